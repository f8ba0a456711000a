"""nValues, judged by the integers that the fixed items have taken. Its cost does not grow with the domains."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport bit, word_t
from ..core.domains cimport keep_bounds, lower_bound, remove_bits, remove_value, size_of, upper_bound, value_for
from ..core.engine cimport Engine
from ..core.state cimport State
from .lists cimport ListFilter


@cython.final
cdef class VarietyFilter(ListFilter):
    """The last variable is the number of distinct integers among the others, not counting the excepted."""

    cdef const int64_t* excepted
    cdef int32_t excepted_count
    cdef int64_t* used   # Ascending: the excepted integers and those of the fixed items.
    cdef int32_t used_count
    cdef int32_t* fresh  # The variables that can take some other integer.

    def __init__(self, Engine engine, int32_t number, excepted):
        ListFilter.__init__(self, engine, number)
        self.costly = self.count > 16
        self.excepted, self.excepted_count = engine.int64s(sorted(set(excepted))), len(set(excepted))
        self.used = <int64_t*>engine.allocate(self.count + self.excepted_count, sizeof(int64_t))
        self.fresh = <int32_t*>engine.allocate(self.count, sizeof(int32_t))

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t place, item, shared, fresh_count = 0, total = self.variables[self.count - 1]
        cdef bint one_more = False
        self.collect_used(state)
        cdef int64_t taken = self.used_count - self.excepted_count
        for place in range(self.count - 1):
            item = self.variables[place]
            if size_of(state, item) > 1:
                shared = self.count_used(state, item)
                one_more |= shared == 0
                if shared < size_of(state, item):
                    self.fresh[fresh_count] = item
                    fresh_count += 1
        if not keep_bounds(state, total, taken + one_more, taken + fresh_count):
            return False
        if upper_bound(state, total) == taken:
            for place in range(fresh_count):
                if not self.keep_used(state, self.fresh[place]):
                    return False
        elif lower_bound(state, total) == taken + fresh_count:
            for place in range(fresh_count):
                if not self.drop_used(state, self.fresh[place]):
                    return False
        return True

    cdef void collect_used(self, State* state) noexcept nogil:
        cdef int32_t place, slot, later
        cdef int64_t integer
        for place in range(self.excepted_count):
            self.used[place] = self.excepted[place]
        self.used_count = self.excepted_count
        for place in range(self.count - 1):
            if size_of(state, self.variables[place]) > 1:
                continue
            integer, slot = lower_bound(state, self.variables[place]), self.used_count
            while slot and self.used[slot - 1] > integer:
                slot -= 1
            if not slot or self.used[slot - 1] != integer:
                for later in range(self.used_count, slot, -1):
                    self.used[later] = self.used[later - 1]
                self.used[slot] = integer
                self.used_count += 1
        state.fuel -= <int64_t>self.count * self.used_count

    cdef inline int32_t count_used(self, State* state, int32_t variable) noexcept nogil:
        """Exact only where the domain is small enough to hold nothing else; otherwise 0 or 1."""
        cdef int32_t place, count = 0
        for place in range(self.used_count):
            count += value_for(state, variable, self.used[place]) >= 0
            if count and size_of(state, variable) > self.used_count:
                break
        return count

    cdef bint drop_used(self, State* state, int32_t variable) noexcept nogil:
        cdef int32_t place, value
        for place in range(self.used_count):
            value = value_for(state, variable, self.used[place])
            if value >= 0 and not remove_value(state, variable, value):
                return False
        return True

    cdef bint keep_used(self, State* state, int32_t variable) noexcept nogil:
        cdef int32_t value, place = 0
        cdef int64_t word
        cdef word_t kept
        for word in range(state.variables[variable].first_word, state.variables[variable].last_word + 1):
            kept = 0
            while place < self.used_count:
                value = value_for(state, variable, self.used[place])
                if value >> 6 > word:
                    break
                kept |= bit(value) if value >= 0 else 0
                place += 1
            if not remove_bits(state, variable, word, ~kept):
                return False
        return True
