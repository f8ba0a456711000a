from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport word_t
from ..core.state cimport State
from .activity cimport Activity
from .history cimport History, Literal, Removal
from .reasons cimport Reasons


cdef class Analysis:
    cdef History history
    cdef Reasons reasons

    # What `learn` leaves: a clause whose first literal it asserts at `jump`, and whose second became false there.
    cdef Literal* clause
    cdef int32_t length
    cdef int32_t glue
    cdef int32_t jump

    cdef int32_t level          # The deepest that the failure depends on.
    cdef int32_t* marked        # The removals that have had any mark.
    cdef int32_t marked_count
    cdef int32_t* open_counts   # By variable: its needed removals at `level`.
    cdef int32_t open_variables
    cdef int64_t stamp
    cdef int64_t* bumped_at     # By variable.
    cdef int64_t* level_stamps
    cdef int32_t* places        # By cell: one more than its place in the clause, or 0.
    cdef int32_t* levels        # By place in the clause.
    cdef Literal* stack
    cdef Literal* stack_limit   # One more explanation fits from here.

    # From the history's failure. False if that depends on no decision.
    cdef bint learn(self, State* state, Activity* activity) noexcept nogil

    # Why some values are absent, traced back to decisions. Their levels get the stamp in `level_stamps`.
    cdef void trace(self, State* state, Activity* activity, const Literal* literals, const Literal* end) noexcept nogil

    cdef Literal* explain_failure(self, State* state) noexcept nogil
    cdef void need(self, Activity* activity, const Literal* literals, const Literal* end) noexcept nogil
    cdef void resolve(self, State* state, Activity* activity) noexcept nogil
    cdef void minimise(self, State* state) noexcept nogil
    cdef bint follows(self, State* state, int32_t number, word_t mask, Literal* stack, int32_t depth) noexcept nogil
    cdef void write_clause(self) noexcept nogil
