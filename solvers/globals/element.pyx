"""element and channel: a variable that points into a list."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from ..core.domains cimport (
    assign,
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

cdef enum:
    WIDE = 2048  # A domain with more values left is judged by its bounds.


cdef inline bint holds(State* state, int32_t variable, int64_t integer) noexcept nogil:
    return value_for(state, variable, integer) >= 0


cdef bint keep_common(State* state, int32_t variable, int32_t other) noexcept nogil:
    """Keep those of the variable's integers that the other has too."""
    if not keep_bounds(state, variable, lower_bound(state, other), upper_bound(state, other)):
        return False
    cdef int32_t value = first_value(state, variable) if size_of(state, variable) <= WIDE else -1
    while value >= 0:
        if not holds(state, other, integer_at(state, variable, value)) and not remove_value(state, variable, value):
            return False
        value = value_after(state, variable, value)
    return True


@cython.final
cdef class ElementFilter(ListFilter):
    """GAC with residues, where the domains are not wide. The variables are the items, the index and the result."""

    cdef int32_t index, result
    cdef int64_t start
    cdef int64_t* shared   # By item: an integer that it last had in common with the result.
    cdef int32_t* sources  # By the result's value, modulo WIDE: a value of the index that last gave it.

    def __init__(self, Engine engine, int32_t number, int64_t start):
        ListFilter.__init__(self, engine, number)
        self.index, self.result = self.variables[self.count - 2], self.variables[self.count - 1]
        self.start = start
        self.shared = <int64_t*>engine.allocate(self.count, sizeof(int64_t))
        self.sources = <int32_t*>engine.allocate(min(engine.state.variables[self.result].capacity, <int32_t>WIDE), 4)

    cdef inline int64_t place_of(self, State* state, int32_t value) noexcept nogil:
        return integer_at(state, self.index, value) - self.start

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t item, value = first_value(state, self.index)
        cdef int64_t place, lowest = INT64_MAX, highest = -INT64_MAX
        while value >= 0:
            place = self.place_of(state, value)
            if self.meets_result(state, place):
                lowest = min(lowest, lower_bound(state, self.variables[place]))
                highest = max(highest, upper_bound(state, self.variables[place]))
            elif not remove_value(state, self.index, value):
                return False
            value = value_after(state, self.index, value)
        if size_of(state, self.index) == 1:
            item = self.variables[self.place_of(state, first_value(state, self.index))]
            return keep_common(state, self.result, item) and keep_common(state, item, self.result)
        if not keep_bounds(state, self.result, lowest, highest):
            return False
        value = first_value(state, self.result) if size_of(state, self.result) <= WIDE else -1
        while value >= 0:
            if not self.has_source(state, value) and not remove_value(state, self.result, value):
                return False
            value = value_after(state, self.result, value)
        return True

    cdef bint meets_result(self, State* state, int64_t place) noexcept nogil:
        cdef int32_t fewer = self.variables[place], more = self.result
        if holds(state, fewer, self.shared[place]) and holds(state, more, self.shared[place]):
            return True
        if upper_bound(state, fewer) < lower_bound(state, more) or upper_bound(state, more) < lower_bound(state, fewer):
            return False
        if size_of(state, fewer) > size_of(state, more):
            fewer, more = more, fewer
        if size_of(state, fewer) > WIDE:
            return True
        state.fuel -= size_of(state, fewer)
        cdef int32_t value = first_value(state, fewer)
        while value >= 0 and not holds(state, more, integer_at(state, fewer, value)):
            value = value_after(state, fewer, value)
        if value >= 0:
            self.shared[place] = integer_at(state, fewer, value)
        return value >= 0

    cdef bint has_source(self, State* state, int32_t wanted) noexcept nogil:
        cdef int64_t integer = integer_at(state, self.result, wanted)
        cdef int32_t value = value_after(state, self.index, self.sources[wanted % WIDE] - 1)
        if value >= 0 and holds(state, self.variables[self.place_of(state, value)], integer):
            return True
        state.fuel -= size_of(state, self.index)
        value = first_value(state, self.index)
        while value >= 0 and not holds(state, self.variables[self.place_of(state, value)], integer):
            value = value_after(state, self.index, value)
        self.sources[wanted % WIDE] = max(value, 0)
        return value >= 0


@cython.final
cdef class ChannelFilter(ListFilter):
    """Arc consistency on each `first[i] = j implies second[j] = i`. The first list's values are all indexes."""

    cdef int32_t length
    cdef int64_t first_start, second_start
    cdef int64_t* sizes  # Reversible: by variable, as last read.

    def __init__(self, Engine engine, int32_t number, int32_t length, int64_t first_start, int64_t second_start):
        ListFilter.__init__(self, engine, number)
        self.length, self.first_start, self.second_start = length, first_start, second_start
        self.costly = length > 8
        self.sizes = <int64_t*>engine.allocate(self.count, sizeof(int64_t))

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t place
        for place in range(self.count):
            if self.sizes[place] == size_of(state, self.variables[place]):
                continue
            set_number(state, self.sizes + place, size_of(state, self.variables[place]))
            if place >= self.length:
                if not self.drop_pointers(state, place - self.length):
                    return False
            elif self.sizes[place] == 1 and not self.point_back(state, place):
                return False
        return True

    cdef bint drop_pointers(self, State* state, int32_t target) noexcept nogil:
        """Only those that the target may point back at can point at it."""
        cdef int32_t place, value, partner = self.variables[self.length + target]
        state.fuel -= self.length
        for place in range(self.length):
            value = value_for(state, self.variables[place], target + self.second_start)
            if value >= 0 and not holds(state, partner, place + self.first_start):
                if not remove_value(state, self.variables[place], value):
                    return False
        return True

    cdef bint point_back(self, State* state, int32_t place) noexcept nogil:
        cdef int64_t target = lower_bound(state, self.variables[place]) - self.second_start
        cdef int32_t partner = self.variables[self.length + target]
        cdef int32_t back = value_for(state, partner, place + self.first_start)
        return back >= 0 and assign(state, partner, back)
