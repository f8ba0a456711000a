"""Arc consistency on an equation that has two unfixed variables left."""

from libc.stdint cimport int32_t, int64_t

from ..core.domains cimport first_value, integer_at, remove_value, size_of, value_after, value_for
from ..core.state cimport State

cdef enum:
    PAIR_VALUES = 256  # Two variables with more values together are left to their bounds.


cdef inline bint match(
    State* state, int32_t variable, int64_t weight, int32_t other, int64_t other_weight, int64_t total
) noexcept nogil:
    cdef int32_t value = first_value(state, variable)
    cdef int64_t rest
    while value >= 0:
        rest = total - weight * integer_at(state, variable, value)
        if other_weight == 1 or other_weight == -1:  # Spares a division, which would take most of the time.
            if value_for(state, other, rest * other_weight) < 0 and not remove_value(state, variable, value):
                return False
        elif rest % other_weight or value_for(state, other, rest // other_weight) < 0:
            if not remove_value(state, variable, value):
                return False
        value = value_after(state, variable, value)
    return True


cdef inline bint match_pair(
    State* state, int32_t one, int64_t weight, int32_t other, int64_t other_weight, int64_t total
) noexcept nogil:
    if size_of(state, one) + size_of(state, other) > PAIR_VALUES:
        return True
    return match(state, one, weight, other, other_weight, total) and match(
        state, other, other_weight, one, weight, total
    )
