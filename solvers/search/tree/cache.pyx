"""What is known of each subtree under each assignment of its separator, in bounded memory.

A full cache drops its older half, which costs time but never an answer. Dropping everything would make a long chain
of clusters exponential, since each needs what was just learned of the next.
"""

cimport cython
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy, memmove

from ...core.bits cimport highest_bit
from ...core.domains cimport first_value
from ...core.engine cimport Engine
from .counts cimport add, as_integer, replace

cdef enum:
    HEADER_WORDS = 2
    FIRST_SLOTS = 16

cdef uint64_t MIXER = 0x9E3779B97F4A7C15ULL
cdef uint64_t OFFSET = 0xFFFFFFFFULL


cdef bint enlarge(void** array, int64_t* capacity, int64_t needed) noexcept nogil:
    if needed <= capacity[0]:
        return True
    cdef void* larger = realloc(array[0], (needed + needed // 2) * 8)
    if larger != NULL:
        array[0] = larger
        capacity[0] = needed + needed // 2
    return larger != NULL


cdef int64_t bytes_of(Count count) noexcept:
    return as_integer(count).__sizeof__() if count < 0 else 0


@cython.final
cdef class Cache:
    def __init__(self, Engine engine, int64_t widest_separator, int64_t byte_limit):
        self.byte_limit = min(byte_limit, <int64_t>OFFSET * 8)
        self.key = <uint64_t*>engine.allocate(widest_separator + 1, sizeof(uint64_t))
        self.slots = <uint64_t*>calloc(FIRST_SLOTS, sizeof(uint64_t))
        if self.slots == NULL:
            raise MemoryError
        self.slot_count = FIRST_SLOTS
        self.word_count = 1

    def __dealloc__(self):
        cdef int64_t slot
        for slot in range(self.slot_count if self.integer_bytes else 0):
            if self.slots[slot]:
                replace(&(<Entry*>(self.words + (self.slots[slot] & OFFSET))).count, 0)
        free(self.words)
        free(self.slots)
        free(self.trials)

    cdef inline uint64_t* locate(self, State* state, int32_t link, Separator* separator) noexcept nogil:
        """The slot that holds the entry, or the free one where it belongs."""
        cdef int32_t place, variable, width, used = 0, length = 0
        cdef uint64_t packed = 0, mixed = link
        for place in range(separator.size):
            variable = separator.variables[place]
            width = highest_bit((state.variables[variable].capacity - 1) | 1) + 1
            if used + width > 64:
                self.key[length] = packed
                length += 1
                packed = used = 0
            packed = packed << width | <uint64_t>first_value(state, variable)
            used += width
        self.key[length] = packed
        self.key_length = length = length + 1
        for place in range(length):
            mixed = mixed * MIXER + self.key[place]
            mixed = (mixed ^ mixed >> 32) * MIXER
        self.key_hash = mixed = mixed & ~OFFSET
        cdef int64_t slot = (mixed >> 32) & (self.slot_count - 1)
        cdef uint64_t* entry
        while self.slots[slot]:
            entry = self.words + (self.slots[slot] & OFFSET)
            if self.slots[slot] & ~OFFSET == mixed and (<Entry*>entry).link == link:
                place = 0
                while place < length and entry[HEADER_WORDS + place] == self.key[place]:
                    place += 1
                if place == length:
                    break
            slot = (slot + 1) & (self.slot_count - 1)
        return self.slots + slot

    cdef Entry* find(self, State* state, int32_t link, Separator* separator) noexcept nogil:
        cdef uint64_t slot = self.locate(state, link, separator)[0]
        if not slot:
            return NULL
        cdef Entry* entry = <Entry*>(self.words + (slot & OFFSET))
        self.hits += entry.status != UNKNOWN
        return entry if entry.status != UNKNOWN else NULL

    cdef void store(
        self, State* state, int32_t link, Separator* separator, Status status, Count count, bint on_trial
    ) noexcept nogil:
        while not self.make_room(HEADER_WORDS + separator.size + 1):
            self.retract(0, self.trial_end)
            if not self.entry_count or not self.rehash(self.slot_count, self.word_count // 2):
                return
            self.evictions += 1
        cdef uint64_t* slot = self.locate(state, link, separator)
        if <int64_t>(slot[0] & OFFSET) <= self.word_count - self.word_count // 4:
            # An old entry is written afresh, so that the news in it is not the next to be dropped.
            if slot[0]:
                self.set_count(<Entry*>(self.words + (slot[0] & OFFSET)), 0)
            self.entry_count += not slot[0]
            slot[0] = self.key_hash | self.word_count
            (<Entry*>(self.words + self.word_count))[0] = Entry(0, link, UNKNOWN)
            memcpy(self.words + self.word_count + HEADER_WORDS, self.key, self.key_length * sizeof(uint64_t))
            self.word_count += HEADER_WORDS + self.key_length
        cdef Entry* entry = <Entry*>(self.words + (slot[0] & OFFSET))
        entry.status = status
        self.set_count(entry, count)
        self.stored += 1
        if on_trial and status != SATISFIABLE:
            self.trials[self.trial_end - self.trial_start] = slot[0] & OFFSET
            self.trial_end += 1

    cdef void confirm(self, int64_t start) noexcept nogil:
        self.trial_end = max(start, self.trial_start)

    cdef void retract(self, int64_t start, int64_t end) noexcept nogil:
        """A positive count may have been too low, but the solutions that it saw are real."""
        cdef int64_t place
        cdef Entry* entry
        for place in range(max(start - self.trial_start, 0), end - self.trial_start):
            entry = <Entry*>(self.words + self.trials[place])
            if entry.status != SATISFIABLE:
                entry.status = SATISFIABLE if entry.status == FINISHED else UNKNOWN
        if end == self.trial_end:
            self.confirm(start)

    cdef int clear(self) except -1:
        self.confirm(0)
        if not self.rehash(FIRST_SLOTS, self.word_count - 1):
            raise MemoryError
        return 0

    cdef bint make_room(self, int64_t words) noexcept nogil:
        cdef int64_t trials = self.trial_end - self.trial_start + 1
        cdef bint crowded = 2 * self.entry_count >= self.slot_count
        cdef int64_t total = self.word_count + words + trials + self.slot_count * (3 if crowded else 1)
        return (
            8 * total + self.integer_bytes <= self.byte_limit
            and enlarge(<void**>&self.words, &self.word_capacity, self.word_count + words)
            and enlarge(<void**>&self.trials, &self.trial_capacity, trials)
            and (not crowded or self.rehash(2 * self.slot_count, 0))
        )

    cdef bint rehash(self, int64_t count, int64_t shift) noexcept nogil:
        """Move to a table of `count` slots, and all entries down by `shift` words. Those that fall off are lost."""
        cdef int64_t old, slot
        cdef uint64_t* slots = <uint64_t*>calloc(count, sizeof(uint64_t))
        if slots == NULL:
            return False
        for old in range(self.slot_count):
            if <int64_t>(self.slots[old] & OFFSET) > shift:
                slot = (self.slots[old] >> 32) & (count - 1)
                while slots[slot]:
                    slot = (slot + 1) & (count - 1)
                slots[slot] = self.slots[old] - shift
            elif self.slots[old]:
                self.set_count(<Entry*>(self.words + (self.slots[old] & OFFSET)), 0)
                self.entry_count -= 1
        free(self.slots)
        self.slots, self.slot_count = slots, count
        self.word_count -= shift
        if shift:
            memmove(self.words + 1, self.words + 1 + shift, (self.word_count - 1) * sizeof(uint64_t))
        return True

    cdef void set_count(self, Entry* entry, Count count) noexcept nogil:
        if (entry.count | count) < 0:
            with gil:
                self.integer_bytes += bytes_of(count) - bytes_of(entry.count)
        replace(&entry.count, 0)
        add(&entry.count, count)
