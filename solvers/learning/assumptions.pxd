from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport word_t
from ..core.state cimport State
from .activity cimport Activity
from .analysis cimport Analysis
from .history cimport History, Literal
from .sums cimport Sums


cdef class Assumptions:
    cdef Analysis analysis
    cdef History history
    cdef Sums sums
    cdef public list core

    cdef object arrays          # The owners of the next four.
    cdef Literal* literals      # Each assumption's cells, ascending.
    cdef int32_t* starts        # By assumption, and one past the last.
    cdef int32_t* variables
    cdef int32_t* placed_at     # By level: the assumption that opened it.
    cdef int32_t count
    cdef int32_t next           # All before it hold.
    cdef int32_t levels         # How many they have opened.

    cdef readonly int32_t guard        # The Boolean that switches the tentative limit on; -1 without a cost.
    cdef readonly int64_t guard_limit  # The learned clauses hold if the guard means this limit, or a lower one.
    cdef int64_t limit
    cdef int64_t tentative_limit
    cdef int64_t no_limit
    cdef int64_t scale          # The relaxed sums' limits are `scale * limit + offset`. Without any, it is 0.
    cdef int64_t offset
    cdef bint guarded           # The first assumption is the guard.
    cdef bint retiring          # The guard is fixed at level 0, until no clause names it.

    # One more, for which `assume` has left room: the variable takes this value, or one of those in its own words.
    cdef void add_value(self, int32_t variable, int32_t value) noexcept nogil
    cdef void add_values(self, int32_t variable, const word_t* words) noexcept nogil

    # How many levels the first so many have opened.
    cdef int32_t levels_of(self, int32_t count) noexcept nogil

    # At level 0, before propagation. False if there is no solution.
    cdef bint begin(self) noexcept nogil

    # At level 0, with everything propagated and forgotten.
    cdef void renew_guard(self, State* state) noexcept nogil

    # Move to the first assumption that does not hold yet. False if all do.
    cdef bint find_next(self) noexcept nogil
    cdef bint is_possible(self) noexcept nogil

    # Make it the decision of the level that has just been opened.
    cdef void place(self) noexcept nogil

    # It is impossible: set `core`.
    cdef void find_core(self, State* state, Activity* activity) noexcept nogil

    # Or only find out which of the levels are to blame.
    cdef void trace(self, State* state, Activity* activity) noexcept nogil
    cdef bint is_blamed(self, int32_t level) noexcept nogil

    # The history has left levels.
    cdef void rewind(self) noexcept nogil

    cdef void set_limit(self, int32_t number, int64_t limit) noexcept nogil
    cdef int32_t values_left(self) noexcept nogil
