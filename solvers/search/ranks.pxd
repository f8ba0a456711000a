"""From ranges of integers to ranges of value indexes, and from those to bits."""

from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport bit, word_t
from ..core.domains cimport integer_at, rank_of
from ..core.state cimport State


cdef inline (int64_t, int64_t) index_range(State* state, int32_t variable, object interval):
    """The first and last index within an inclusive pair of integers of any size. With none, the last comes first."""
    cdef int32_t count = state.variables[variable].capacity
    lowest, highest = integer_at(state, variable, 0), integer_at(state, variable, count - 1)
    low, high = interval
    cdef int64_t first = count if low > <object>highest else rank_of(state, variable, max(low, <object>lowest))
    if high < <object>lowest:
        return first, -1
    return first, (count if high >= <object>highest else rank_of(state, variable, high + 1)) - 1


cdef inline word_t mask_between(int64_t word, int64_t low, int64_t high) noexcept nogil:
    """The indexes from `low` to `high` in one of the words that they span."""
    cdef word_t mask = ~(bit(low) - 1) if word == low >> 6 else ~(<word_t>0)
    return mask & ((bit(high) << 1) - 1) if word == high >> 6 else mask
