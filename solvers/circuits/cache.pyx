"""The values of components by their signatures, in bounded room. What was stored since a mark can be taken back."""

cimport cython
from libc.stdlib cimport calloc, free
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memmove

from .signatures cimport same
from .vectors cimport no_memory, push_word, reserve_words

cdef struct Entry:
    Signature signature
    uint32_t earlier
    uint32_t state  # Twice the number of words that follow, plus 1 if it has been found since the last eviction.

cdef enum:
    ENTRY_WORDS = 3


cdef inline int64_t span_of(Entry* entry) noexcept nogil:
    return ENTRY_WORDS + (entry.state >> 1)


@cython.final
cdef class Cache:
    def __init__(self, int64_t most_bytes):
        # A fifth is left for the buckets.
        self.most_words = min(most_bytes // 10, <int64_t>1 << 31)
        push_word(&self.entries, 0)
        self.relink(256)

    def __dealloc__(self):
        free(self.entries.data)
        free(self.marks.data)
        free(self.buckets)

    cdef bint find(self, Signature signature, Natural* value) noexcept nogil:
        """The value is valid until the next `store`."""
        cdef uint32_t place = self.buckets[signature.low & (self.bucket_count - 1)]
        cdef Entry* entry
        while place:
            entry = <Entry*>(self.entries.data + place)
            if same(entry.signature, signature):
                entry.state |= 1
                value[0] = Natural(<uint64_t*>entry + ENTRY_WORDS, entry.state >> 1)
                self.hits += 1
                return True
            place = entry.earlier
        return False

    cdef int store(self, Signature signature, Natural value) except -1 nogil:
        cdef uint32_t* bucket
        cdef Entry* entry
        if self.entries.size > self.most_words:
            self.evict()
            self.relink(self.bucket_count)
        elif self.count > self.bucket_count:
            self.relink(2 * self.bucket_count)
        reserve_words(&self.entries, self.entries.size + ENTRY_WORDS + value.size)
        bucket = self.buckets + (signature.low & (self.bucket_count - 1))
        entry = <Entry*>(self.entries.data + self.entries.size)
        entry[0] = Entry(signature, bucket[0], 2 * value.size)
        if value.size:
            memcpy(<uint64_t*>entry + ENTRY_WORDS, value.words, 8 * value.size)
        bucket[0] = self.entries.size
        self.entries.size += span_of(entry)
        self.count += 1
        return 0

    cdef int mark(self) except -1 nogil:
        return push_word(&self.marks, self.entries.size)

    cdef void unmark(self, bint keep) noexcept nogil:
        self.marks.size -= 1
        cdef int64_t start = self.marks.data[self.marks.size], place = start
        cdef uint32_t* bucket
        cdef Entry* entry
        if keep:
            return
        while place < self.entries.size:
            entry = <Entry*>(self.entries.data + place)
            bucket = self.buckets + (entry.signature.low & (self.bucket_count - 1))
            while bucket[0] >= start:
                bucket[0] = (<Entry*>(self.entries.data + bucket[0])).earlier
            place += span_of(entry)
            self.count -= 1
        self.entries.size = start

    cdef void evict(self) noexcept nogil:
        """Keep the newest third, and up to another third of entries that have been of use."""
        cdef int64_t span, place = 1, kept = 1, mark = 0, third = self.entries.size // 3
        cdef Entry* entry
        while place < self.entries.size:
            while mark < self.marks.size and <int64_t>self.marks.data[mark] <= place:
                self.marks.data[mark] = kept
                mark += 1
            entry = <Entry*>(self.entries.data + place)
            span = span_of(entry)
            if place > 2 * third or (entry.state & 1 and kept < third):
                entry.state &= ~1
                memmove(self.entries.data + kept, entry, 8 * span)
                kept += span
            else:
                self.count -= 1
            place += span
        for mark in range(mark, self.marks.size):
            self.marks.data[mark] = kept
        self.entries.size = kept
        self.evictions += 1

    cdef int relink(self, int64_t bucket_count) except -1 nogil:
        cdef int64_t place = 1
        cdef uint32_t* bucket
        cdef Entry* entry
        free(self.buckets)
        self.buckets, self.bucket_count = <uint32_t*>calloc(bucket_count, sizeof(uint32_t)), bucket_count
        if self.buckets == NULL:
            return no_memory()
        while place < self.entries.size:
            entry = <Entry*>(self.entries.data + place)
            bucket = self.buckets + (entry.signature.low & (bucket_count - 1))
            entry.earlier, bucket[0] = bucket[0], place
            place += span_of(entry)
        return 0
