from libc.stdint cimport int32_t, int64_t

from ..core.incidence cimport Incidence
from ..core.propagator cimport Propagator
from ..core.queue cimport Queue
from ..core.state cimport State
from ..drivers.parent cimport Parent

cdef struct Ranked:
    double score
    int32_t slot


cdef class Prober(Parent):
    cdef Propagator base
    cdef int mode
    cdef int64_t patience
    cdef int64_t call_limit   # A driver may lower it: probing ends early when `state.calls` gets there.
    cdef const int32_t* constraints
    cdef Incidence incidence  # From its variables to their constraints.
    cdef Ranked* ranking      # The variables that were unfixed when this call began, by dom/wdeg.
    cdef int32_t ranked_count
    cdef Queue queue
    cdef bint pending         # It has been started, and has not probed since.

    # Probe the variable's values, and leave the base at its fixpoint. False on a wipe-out.
    cdef bint visit(self, State* state, int32_t variable) noexcept nogil

    # Called inside each probe that has not failed. Its changes are in the log from `since` on.
    cdef void survived(self, State* state, int64_t since) noexcept nogil

    cdef bint must_end(self, State* state) noexcept nogil
    cdef bint has_news(self, State* state) noexcept nogil
    cdef void rank(self, State* state) noexcept nogil
    cdef bint visit_slot(self, State* state, int32_t slot) noexcept nogil
    cdef bint run_passes(self, State* state) noexcept nogil
    cdef bint run_queue(self, State* state) noexcept nogil
    cdef bint run_while_fruitful(self, State* state) noexcept nogil
