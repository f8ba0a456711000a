from libc.stdint cimport int32_t, int64_t, uint64_t

from ...core.state cimport State
from .counts cimport Count

cdef enum Status:
    UNKNOWN, REFUTED, SATISFIABLE, FINISHED  # The last means counted, or marked.

cdef struct Separator:
    const int32_t* variables
    int32_t size

cdef struct Entry:
    # The packed values of the separator follow it.
    Count count
    int32_t link
    int32_t status


cdef class Cache:
    cdef readonly int64_t stored
    cdef readonly int64_t hits
    cdef readonly int64_t evictions
    cdef int64_t byte_limit
    cdef int64_t integer_bytes  # Held by counts too large for a word.
    cdef uint64_t* words        # The entries, end to end.
    cdef int64_t word_count
    cdef int64_t word_capacity
    cdef uint64_t* slots        # Half a hash above an entry's offset, or 0.
    cdef int64_t slot_count
    cdef int64_t entry_count
    cdef uint64_t* key          # Scratch, with its length and hash.
    cdef int32_t key_length
    cdef uint64_t key_hash

    # The offsets of the entries on trial. Positions count from the first ever, so that they outlast an eviction.
    cdef int64_t* trials
    cdef int64_t trial_capacity
    cdef int64_t trial_start
    cdef int64_t trial_end

    # The separator's variables must be fixed. NULL if nothing is known; valid until the next `store`.
    cdef Entry* find(self, State* state, int32_t link, Separator* separator) noexcept nogil
    cdef void store(
        self, State* state, int32_t link, Separator* separator, Status status, Count count, bint on_trial
    ) noexcept nogil

    # Settle the trials from one position on, or between two.
    cdef void confirm(self, int64_t start) noexcept nogil
    cdef void retract(self, int64_t start, int64_t end) noexcept nogil

    cdef int clear(self) except -1

    cdef inline uint64_t* locate(self, State* state, int32_t link, Separator* separator) noexcept nogil
    cdef bint make_room(self, int64_t words) noexcept nogil
    cdef bint rehash(self, int64_t count, int64_t shift) noexcept nogil
    cdef void set_count(self, Entry* entry, Count count) noexcept nogil
