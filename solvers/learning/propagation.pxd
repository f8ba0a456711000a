from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport word_t
from ..core.incidence cimport Incidence
from ..core.queue cimport Queue
from ..core.state cimport State
from .clauses cimport Clauses
from .history cimport History
from .sums cimport Sums

cdef struct Arc:
    int32_t source
    int32_t target
    int32_t most_conflicts  # Of any target value: a larger source domain supports them all.
    const word_t* partners  # By source value, the target's values.
    const word_t* supports  # By target value, the source's values.


cdef class Propagation:
    cdef History history
    cdef Clauses clauses
    cdef Sums sums
    cdef Arc* arcs            # A source's arcs are adjacent.
    cdef int64_t* first_arc   # By variable, and one past the last.
    cdef Queue sources
    cdef int32_t* values      # Scratch: a source's values.
    cdef readonly tuple filters
    cdef void** items
    cdef int32_t item_count
    cdef Incidence listeners
    cdef Queue waiting[2]     # The cheap filters, and the costly ones.
    cdef int32_t head         # The next removal to announce.
    cdef int32_t mirrored     # The engine's domains have the removals before this one, if there are filters.

    # Take over the engine's domains at level 0, and treat everything as changed if so told. False if nothing is left.
    cdef bint begin(self, State* state, bint everything) noexcept nogil

    # To a fixpoint. False on a failure, which the history then has; True when out of budget.
    cdef bint run(self, State* state) noexcept nogil

    # The history has become shorter.
    cdef void rewind(self, State* state) noexcept nogil

    cdef inline void announce(self, State* state, int32_t number) noexcept nogil
    cdef bint revise_from(self, State* state, int32_t source) noexcept nogil
    cdef bint revise_wide(self, State* state, Arc* arc) noexcept nogil
    cdef bint revise_filter(self, State* state, int32_t item) noexcept nogil
