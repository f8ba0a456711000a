"""Weighted sums: bounds consistency on a range, and arc consistency on a disequation."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.domains cimport keep_bounds, lower_bound, remove_value, size_of, upper_bound, value_for
from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.state cimport State, out_of_budget, set_number
from .last_pair cimport match_pair

cdef struct Term:
    int32_t variable
    int64_t coefficient
    int64_t low   # The variable's bounds, as last read.
    int64_t high


cdef class LinearFilter(Filter):
    """The sums must stay below 2^62 in magnitude."""

    cdef Term* terms    # Those of unfixed variables come first.
    cdef int64_t open   # Reversible: how many those are, or -1 once the constraint cannot fail.
    cdef int64_t fixed  # Reversible: the sum of the others.
    cdef int64_t lowest
    cdef int64_t highest

    def __init__(self, Engine engine, int32_t number, coefficients, int64_t lowest, int64_t highest):
        cdef int32_t position
        Filter.__init__(self, engine, number)
        self.terms = <Term*>engine.allocate(self.arity, sizeof(Term))
        for position in range(self.arity):
            self.terms[position].variable = self.scope[position]
            self.terms[position].coefficient = coefficients[position]
        self.open = self.arity
        self.lowest = lowest
        self.highest = highest

    @cython.final
    cdef inline void retire_fixed_terms(self, State* state) noexcept nogil:
        cdef int64_t place, open = self.open, fixed = self.fixed
        for place in range(open - 1, -1, -1):
            if size_of(state, self.terms[place].variable) == 1:
                fixed += self.terms[place].coefficient * lower_bound(state, self.terms[place].variable)
                open -= 1
                self.terms[place], self.terms[open] = self.terms[open], self.terms[place]
        if open != self.open:
            set_number(state, &self.open, open)
            set_number(state, &self.fixed, fixed)


@cython.final
cdef class SumWithin(LinearFilter):
    cdef bint revise(self, State* state) noexcept nogil:
        cdef int64_t place, least, most, widest
        cdef Term* term
        while self.open >= 0:
            self.retire_fixed_terms(state)
            least = most = self.fixed
            widest = 0
            for place in range(self.open):
                term = self.terms + place
                term.low = lower_bound(state, term.variable)
                term.high = upper_bound(state, term.variable)
                least += min(term.coefficient * term.low, term.coefficient * term.high)
                most += max(term.coefficient * term.low, term.coefficient * term.high)
                widest = max(widest, max(term.coefficient, -term.coefficient) * (term.high - term.low))
            if least > self.highest or most < self.lowest:
                return False
            if self.lowest <= least and most <= self.highest:
                set_number(state, &self.open, -1)
            elif widest <= min(self.highest - least, most - self.lowest):
                return self.open != 2 or self.lowest != self.highest or self.match_last_pair(state)
            elif not self.narrow_terms(state, self.highest - least, most - self.lowest):
                return False
            elif most <= self.highest or self.lowest <= least or out_of_budget(state, 4 * self.open):
                break  # With one side to enforce, the bounds that were moved are not the ones that it reads.
        return True

    cdef bint narrow_terms(self, State* state, int64_t rise, int64_t fall) noexcept nogil:
        """No term may lie more than `rise` above its least value, or more than `fall` below its greatest."""
        cdef int64_t place, weight, up, down
        cdef Term* term
        for place in range(self.open):
            term = self.terms + place
            weight = max(term.coefficient, -term.coefficient)
            if weight * (term.high - term.low) > min(rise, fall):
                up, down = (rise, fall) if term.coefficient > 0 else (fall, rise)
                if weight > 1:
                    up, down = up // weight, down // weight
                if not keep_bounds(state, term.variable, term.high - down, term.low + up):
                    return False
        return True

    cdef bint match_last_pair(self, State* state) noexcept nogil:
        cdef Term one = self.terms[0], other = self.terms[1]
        cdef int64_t total = self.lowest - self.fixed
        return match_pair(state, one.variable, one.coefficient, other.variable, other.coefficient, total)


@cython.final
cdef class SumOutside(LinearFilter):
    """The sum differs from `lowest`."""

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t value
        if self.open < 0:
            return True
        if self.open > 1 and size_of(state, self.terms[0].variable) > 1 and size_of(state, self.terms[1].variable) > 1:
            return True
        self.retire_fixed_terms(state)
        cdef int64_t rest = self.lowest - self.fixed
        if self.open != 1:
            return self.open > 1 or rest != 0
        set_number(state, &self.open, -1)
        if rest % self.terms.coefficient:
            return True
        value = value_for(state, self.terms.variable, rest // self.terms.coefficient)
        return value < 0 or remove_value(state, self.terms.variable, value)
