"""The domains of a learning search, and why each value left them.

A cell is one word of one variable's domain. A literal says that the variable takes one of some values of a cell, so
a clause can hold any set of values, a bound among them, without an encoding.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t

from ..core.bits cimport has_bit, highest_bit, lowest_bit, popcount, word_t
from ..core.engine cimport Engine

cdef enum Cause:
    DECISION, CLAUSE, ARC, FILTER, SUM

cdef struct Literal:
    word_t mask
    int32_t cell
    int32_t variable

cdef struct Removal:
    word_t bits        # The values that left.
    word_t excluded    # All that the reason rules out, some of which had left already.
    word_t needed      # During an analysis: those that the failure depends on...
    word_t implied     # ...and those that follow from the learned clause's other removals.
    int32_t cell
    int32_t variable   # -1 in a failure that has no variable of its own.
    int32_t previous   # The cell's removal before this one, or -1.
    int32_t level
    int32_t reason     # Which clause, arc, filter or sum.
    int32_t start      # The reason depends only on the removals before this one.
    uint8_t cause
    uint8_t hopeless   # During an analysis: it does not follow from the clause.


cdef class History:
    cdef Engine engine
    cdef int32_t variable_count  # The engine's, and then Booleans of its own.
    cdef int32_t cell_count
    cdef int32_t* first_cell    # By variable, and one past the last.
    cdef int32_t* sizes
    cdef word_t* words          # By cell. One more, past the last, is always full.
    cdef word_t* base           # The words at level 0.
    cdef int64_t base_version
    cdef int32_t* latest        # By cell: its last removal, or -1.
    cdef Removal* removals      # Those of level 0 are forgotten before the first decision.
    cdef int32_t count
    cdef int64_t capacity
    cdef int32_t level
    cdef int32_t* level_starts  # How many removals there were before each level's decision.
    cdef Removal failure

    cdef void forget_base(self) noexcept nogil


cdef inline bint is_wide(History history, int32_t variable) noexcept nogil:
    return history.first_cell[variable + 1] - history.first_cell[variable] > 1


cdef inline int32_t lowest_value(History history, int32_t variable) noexcept nogil:
    cdef int32_t cell = history.first_cell[variable]
    while not history.words[cell]:
        cell += 1
    return ((cell - history.first_cell[variable]) << 6) + lowest_bit(history.words[cell])


cdef inline int32_t highest_value(History history, int32_t variable) noexcept nogil:
    cdef int32_t cell = history.first_cell[variable + 1] - 1
    while not history.words[cell]:
        cell -= 1
    return ((cell - history.first_cell[variable]) << 6) + highest_bit(history.words[cell])


cdef inline bint has_value(History history, int32_t variable, int32_t value) noexcept nogil:
    return value >= 0 and has_bit(history.words + history.first_cell[variable], value)


cdef inline bint blame(History history, Cause cause, int32_t reason) noexcept nogil:
    history.failure.cause = cause
    history.failure.reason = reason
    history.failure.variable = -1
    history.failure.start = history.count
    return False


cdef inline bint exclude(
    History history, int32_t variable, int32_t cell, word_t excluded, Cause cause, int32_t reason
) noexcept nogil:
    """False, with `failure` set and nothing removed, where that would empty the domain."""
    cdef word_t bits = history.words[cell] & excluded
    if not bits:
        return True
    cdef int32_t size = history.sizes[variable] - popcount(bits)
    cdef Removal* removal = history.removals + history.count if size else &history.failure
    removal[0] = Removal(
        bits, excluded, 0, 0, cell, variable, history.latest[cell], history.level, reason, history.count, cause, False
    )
    if size:
        history.sizes[variable] = size
        history.words[cell] ^= bits
        history.latest[cell] = history.count
        history.count += 1
    return size > 0


cdef inline void undo_last(History history) noexcept nogil:
    history.count -= 1
    cdef Removal* removal = history.removals + history.count
    history.words[removal.cell] |= removal.bits
    history.sizes[removal.variable] += popcount(removal.bits)
    history.latest[removal.cell] = removal.previous


cdef inline word_t removed_before(History history, int32_t cell, int32_t start) noexcept nogil:
    """Above level 0."""
    cdef word_t left = history.words[cell]
    cdef int32_t number = history.latest[cell]
    while number >= start:
        left |= history.removals[number].bits
        number = history.removals[number].previous
    return history.base[cell] & ~left
