"""Filters that compare items: the extremum and its index, and the order and the difference of two lists."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from ..core.domains cimport (
    first_value,
    integer_at,
    keep_bounds,
    lower_bound,
    remove_value,
    size_of,
    upper_bound,
    value_after,
    value_for,
)
from ..core.engine cimport Engine
from ..core.state cimport State, set_number
from .lists cimport ListFilter


cdef class ExtremumFilter(ListFilter):
    """Bounds consistency. The last variable is the result. A minimum is the maximum of the negated items."""

    cdef bint largest

    def __init__(self, Engine engine, int32_t number, bint largest):
        ListFilter.__init__(self, engine, number)
        self.largest = largest

    cdef inline int64_t low(self, State* state, int32_t variable) noexcept nogil:
        return lower_bound(state, variable) if self.largest else -upper_bound(state, variable)

    cdef inline int64_t high(self, State* state, int32_t variable) noexcept nogil:
        return upper_bound(state, variable) if self.largest else -lower_bound(state, variable)

    cdef inline bint keep(self, State* state, int32_t variable, int64_t low, int64_t high) noexcept nogil:
        return keep_bounds(state, variable, low, high) if self.largest else keep_bounds(state, variable, -high, -low)

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t place, item, result = self.variables[self.count - 1], candidate = -1, candidates = 0
        cdef int64_t low = -INT64_MAX, high = -INT64_MAX
        for place in range(self.count - 1):
            low = max(low, self.low(state, self.variables[place]))
            high = max(high, self.high(state, self.variables[place]))
        if not self.keep(state, result, low, high):
            return False
        low, high = self.low(state, result), self.high(state, result)
        for place in range(self.count - 1):
            item = self.variables[place]
            if not self.keep(state, item, -INT64_MAX, high):
                return False
            if self.high(state, item) >= low and item != candidate:
                candidate = item
                candidates += 1
        return candidates > 1 or (candidates == 1 and self.keep(state, candidate, low, high))


@cython.final
cdef class ExtremumIndexFilter(ExtremumFilter):
    """The last variable is the index of the extremum. GAC on it, and bounds consistency on the items."""

    cdef int tie
    cdef int64_t start

    def __init__(self, Engine engine, int32_t number, bint largest, int tie, int64_t start):
        ExtremumFilter.__init__(self, engine, number, largest)
        self.tie, self.start = tie, start

    cdef inline bint wins_tie(self, int64_t place, int64_t other) noexcept nogil:
        return self.tie * (other - place) > 0

    cdef inline bint beats(self, int64_t integer, int64_t place, int64_t rival, int64_t other) noexcept nogil:
        return integer > rival or (integer == rival and self.wins_tie(place, other))

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t index = self.variables[self.count - 1], value = first_value(state, index)
        cdef int64_t place, leader = 0, top = -1, floor = self.low(state, self.variables[0]), ceiling = 0, high
        for place in range(1, self.count - 1):
            if self.beats(self.low(state, self.variables[place]), place, floor, leader):
                leader, floor = place, self.low(state, self.variables[place])
        while value >= 0:
            place = integer_at(state, index, value) - self.start
            high = self.high(state, self.variables[place])
            if self.beats(floor, leader, high, place):
                if not remove_value(state, index, value):
                    return False
            elif top < 0 or self.beats(high, place, ceiling, top):
                top, ceiling = place, high
            value = value_after(state, index, value)
        for place in range(self.count - 1):
            if not self.keep(state, self.variables[place], -INT64_MAX, ceiling - self.wins_tie(place, top)):
                return False
        if size_of(state, index) > 1:
            return True
        return self.keep(state, self.variables[top], floor + self.wins_tie(leader, top), INT64_MAX)


@cython.final
cdef class LexFilter(ListFilter):
    """GAC on `left <= right`, or `<` (Frisch et al., 2002). The variables are the two lists, one after the other."""

    cdef bint strict
    cdef int64_t equal  # Reversible: the lists are known to agree before this place. -1 once the order is certain.

    def __init__(self, Engine engine, int32_t number, bint strict):
        ListFilter.__init__(self, engine, number)
        self.strict = strict

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int64_t length = self.count // 2, gap
        cdef int32_t left, right
        while 0 <= self.equal < length:
            left, right = self.variables[self.equal], self.variables[length + self.equal]
            gap = self.rest_is_out_of_order(state, self.equal + 1, length)
            if not keep_bounds(state, left, -INT64_MAX, upper_bound(state, right) - gap):
                return False
            if not keep_bounds(state, right, lower_bound(state, left) + gap, INT64_MAX):
                return False
            if upper_bound(state, left) < lower_bound(state, right):
                set_number(state, &self.equal, -1)
            elif lower_bound(state, left) == upper_bound(state, right):
                set_number(state, &self.equal, self.equal + 1)
            else:
                break
        return self.equal != length or not self.strict

    cdef bint rest_is_out_of_order(self, State* state, int64_t start, int64_t length) noexcept nogil:
        cdef int64_t place, least, most
        for place in range(start, length):
            least = lower_bound(state, self.variables[place])
            most = upper_bound(state, self.variables[length + place])
            if least != most:
                state.fuel -= place - start
                return least > most
        return self.strict


@cython.final
cdef class DifferenceFilter(ListFilter):
    """GAC on `left != right`, for two lists one after the other. It watches two places where they can differ."""

    cdef int32_t[2] watched  # They need no trailing: backtracking only makes more places able to differ.

    def __init__(self, Engine engine, int32_t number):
        ListFilter.__init__(self, engine, number)
        self.watched[1] = 1

    cdef inline bint can_differ(self, State* state, int32_t place) noexcept nogil:
        cdef int32_t left = self.variables[place], right = self.variables[self.count // 2 + place]
        if size_of(state, left) > 1 or size_of(state, right) > 1:
            return True
        return lower_bound(state, left) != lower_bound(state, right)

    cdef bint renew(self, State* state, int32_t watch) noexcept nogil:
        cdef int32_t _step, place = self.watched[watch], length = self.count // 2
        for _step in range(length):
            if place != self.watched[1 - watch] and self.can_differ(state, place):
                self.watched[watch] = place
                return True
            place = place - 1 if place else length - 1
        return False

    cdef bint revise(self, State* state) noexcept nogil:
        cdef bint first = self.renew(state, 0), second = self.renew(state, 1)
        if first == second:
            return first
        cdef int32_t place = self.watched[second]
        cdef int32_t fixed = self.variables[place], other = self.variables[self.count // 2 + place]
        if size_of(state, fixed) > 1:
            fixed, other = other, fixed
        cdef int32_t value = value_for(state, other, lower_bound(state, fixed)) if size_of(state, fixed) == 1 else -1
        return value < 0 or remove_value(state, other, value)
