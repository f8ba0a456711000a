from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport word_t
from ..core.filters cimport Filter
from ..core.state cimport State, Table, Variable

cdef struct Checked:
    # A position whose values the sweep tests.
    int32_t position
    const word_t* bits

cdef struct Sought:
    # A position whose supported values the sweep collects.
    int32_t position
    int32_t missing
    word_t* found


cdef class TabularReduction(Filter):
    cdef Table* table
    cdef int32_t* order          # The current tuples come first.
    cdef int64_t size            # Reversible.
    cdef bint incremental        # STR2 rather than STR1.
    cdef bint selective          # A tuple must also pass `accepts`.
    cdef int64_t* seen_sizes     # Reversible, by position.
    cdef int64_t seen_deletions  # Reversible.
    cdef word_t** found          # Scratch, by position.
    cdef Checked* checked
    cdef int32_t checked_count
    cdef Sought* sought
    cdef int32_t sought_count

    # A further test of a valid tuple.
    cdef bint accepts(self, State* state, int32_t row) noexcept nogil

    # These tuples have just left the table.
    cdef void dropped(self, State* state, const int32_t* rows, int64_t count) noexcept nogil

    cdef void choose_positions(self, State* state) noexcept nogil
    cdef int64_t sweep(self, State* state) noexcept nogil
