cimport cython
from libc.stdint cimport int64_t, uint32_t

from .naturals cimport Natural
from .signatures cimport Signature
from .vectors cimport Words


@cython.final
cdef class Cache:
    cdef Words entries      # In the order of their making. Place 0 is no entry.
    cdef uint32_t* buckets  # Each leads to its newest entry, and that to the one before.
    cdef int64_t bucket_count, most_words
    cdef Words marks
    cdef readonly int64_t count, hits, evictions

    cdef bint find(self, Signature signature, Natural* value) noexcept nogil
    cdef int store(self, Signature signature, Natural value) except -1 nogil
    cdef int mark(self) except -1 nogil
    cdef void unmark(self, bint keep) noexcept nogil
    cdef void evict(self) noexcept nogil
    cdef int relink(self, int64_t bucket_count) except -1 nogil
