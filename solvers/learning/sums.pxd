from libc.stdint cimport int32_t, int64_t, uint8_t

from ..core.bits cimport word_t
from ..core.queue cimport Queue
from ..core.state cimport State
from .history cimport History, Literal, Removal

# Side 2v stands for variable v, and side 2v + 1 for its negation. So every weight is positive, and every bound a lower.

cdef struct Term:
    int64_t weight
    int64_t span       # Of its values at the start, which no later term of the sum exceeds.
    int32_t side

cdef struct Sum:
    int64_t limit
    int64_t least
    Term* terms
    int32_t size
    int32_t condition  # The side of a Boolean that switches the sum on once it has risen; or -1.

cdef struct Use:
    int64_t weight     # 0 for a condition.
    int32_t sum

cdef struct Side:
    int64_t bound
    int64_t base       # The bound at level 0.
    Use* uses
    int32_t use_count
    int32_t end        # The value that the bound stands for.
    int32_t latest     # Its last move, or -1.

cdef struct Move:
    int64_t bound      # Before the move, as is `end`.
    int32_t end
    int32_t side
    int32_t previous
    int32_t time       # The removals before this one account for it.


cdef class Sums:
    cdef History history
    cdef Sum* sums
    cdef int32_t sum_count
    cdef Side* sides
    cdef uint8_t* watched  # By variable.
    cdef uint8_t* timed    # By variable: it is wide, and Booleans decide how it relates to others.
    cdef Move* moves       # Those above level 0.
    cdef int32_t move_count
    cdef Queue waiting
    cdef int64_t* earlier  # Scratch, by term.

    cdef void wake_all(self) noexcept nogil

    # At level 0, or as its condition is decided.
    cdef void set_limit(self, int32_t number, int64_t limit) noexcept nogil

    # The variable has lost values.
    cdef void read_bounds(self, State* state, int32_t variable) noexcept nogil

    # The history has become shorter.
    cdef void rewind(self, State* state) noexcept nogil

    # All bounds must have been read. False on a failure, which the history then has.
    cdef bint revise(self, State* state, int32_t number) noexcept nogil

    # The value of a Boolean whose sums the hinted values meet, or -1.
    cdef int32_t agreeing_value(self, State* state, int32_t boolean, const int32_t* hints) noexcept nogil

    # As `Reasons.explain`.
    cdef Literal* explain(self, State* state, const Removal* removal, word_t mask, Literal* literals) noexcept nogil

    cdef inline void move(self, State* state, int32_t side, int32_t end) noexcept nogil
    cdef inline void raise_side(self, State* state, int32_t side, int64_t bound, int32_t number) noexcept nogil
    cdef inline Literal* name_bound(self, State* state, int32_t side, int64_t bound, Literal* literals) noexcept nogil
