from libc.stdint cimport int32_t, int64_t, uint8_t

from ..core.engine cimport Engine
from ..core.incidence cimport Incidence
from ..core.state cimport State


cdef class VariableOrder:
    cdef readonly Engine engine

    # An unfixed variable to branch on, or -1 if there is none.
    cdef int32_t select(self, State* state) noexcept nogil

    # Propagation has just failed; `state.culprit` is to blame.
    cdef void failed(self, State* state) noexcept nogil

    # Catch up with the log. `select` does so itself; a call at a shallow level spares the deeper ones the work.
    cdef void synchronise(self, State* state) noexcept nogil

    # Another search on this engine may have changed the weights.
    cdef void reweigh(self, State* state) noexcept nogil

    cdef void restarted(self, State* state) noexcept nogil


cdef class ScoredOrder(VariableOrder):
    cdef int rule
    cdef uint8_t* eligible
    cdef Incidence incidence
    cdef const int64_t* scope_starts
    cdef const int32_t* scope_items
    cdef int32_t* unfixed      # By constraint, as of the last synchronisation.
    cdef uint8_t* fixed        # By variable, likewise.
    cdef double* degrees       # By variable: the weight of its constraints that have two unfixed variables.
    cdef double* weights       # By constraint: the engine's under dom/wdeg, otherwise its own.
    cdef int64_t cursor        # Reversible.
    cdef int32_t* seen         # The changed variables, complemented where the change fixed them.
    cdef int64_t seen_count
    cdef int64_t seen_capacity
    cdef int64_t seen_mark     # Reversible, so the entries past it are those that backtracking has undone.
    cdef int32_t* block_best   # The best variable of each block of 64, or -1; -2 if it must be found again.
    cdef double* block_score

    # Lower is better. Valid after `synchronise`.
    cdef double score(self, State* state, int32_t variable) noexcept nogil
    cdef inline void add_weight(self, int32_t constraint, double weight) noexcept nogil
    cdef inline void count_fixed(self, State* state, int32_t variable, int step) noexcept nogil
    cdef inline void note(self, State* state, int32_t variable) noexcept nogil


cdef class ValueOrder:
    cdef readonly Engine engine

    # A value of the variable's current domain. The base class takes the lowest.
    cdef int32_t select(self, State* state, int32_t variable) noexcept nogil

    # The branch now open is the deepest so far, or a solution.
    cdef void reached(self, State* state, bint solution) noexcept nogil

    cdef void restarted(self, State* state) noexcept nogil
