"""The orders of a search annotation. Variables that it leaves out come last, by orders of our own."""

from collections import Counter
from itertools import chain

from ..problem.annotations import VALUE_RULES, VARIABLE_RULES

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t

from ..core.domains cimport first_value, integer_at, last_value, lower_bound, size_of, upper_bound, value_after
from ..core.state cimport State, random_below, set_number
from .orders cimport ScoredOrder, ValueOrder, VariableOrder

# As `VARIABLE_RULES` and `VALUE_RULES` list them.
cdef enum:
    INPUT_ORDER, FIRST_FAIL, ANTI_FIRST_FAIL, SMALLEST, LARGEST, OCCURRENCE, MOST_CONSTRAINED, MAX_REGRET, DOM_W_DEG

cdef enum:
    LOWEST, HIGHEST, MIDDLE, MEDIAN, RANDOM


@cython.final
cdef class PhasedVariables(VariableOrder):
    cdef ScoredOrder rest
    cdef int32_t* variables  # Of all phases in turn.
    cdef int32_t* rules      # By place in `variables`,
    cdef int32_t* ends       # as is the end of its phase,
    cdef int32_t* degrees    # and its variable's number of constraints.
    cdef int64_t count
    cdef int64_t start       # Reversible: the variables at earlier places are fixed.

    def __init__(self, phases, ScoredOrder rest not None):
        VariableOrder.__init__(self, rest.engine)
        variables, rules, ends = [], [], []
        for phase in phases:
            variables += phase.variables
            rules += [VARIABLE_RULES.index(phase.variable_rule)] * len(phase.variables)
            ends += [len(variables)] * len(phase.variables)
        for variable in variables:
            self.engine._require(variable)
        degrees = Counter(chain.from_iterable(self.engine.network.scopes))
        self.rest, self.count = rest, len(variables)
        self.variables = self.engine.int32s(variables)
        self.rules = self.engine.int32s(rules)
        self.ends = self.engine.int32s(ends)
        self.degrees = self.engine.int32s([degrees[variable] for variable in variables])

    cdef int32_t select(self, State* state) noexcept nogil:
        cdef int64_t place, best = self.start
        cdef double score, lowest = INFINITY
        while best < self.count and size_of(state, self.variables[best]) == 1:
            best += 1
        if best != self.start:
            set_number(state, &self.start, best)
        if best == self.count:
            return self.rest.select(state)
        if self.rules[best] == INPUT_ORDER:
            return self.variables[best]
        if self.rules[best] == DOM_W_DEG:
            self.rest.synchronise(state)
        state.fuel -= self.ends[best] - best
        for place in range(self.start, self.ends[self.start]):
            if size_of(state, self.variables[place]) > 1:
                score = self.score(state, place)
                if score < lowest:
                    best, lowest = place, score
        return self.variables[best]

    cdef inline double score(self, State* state, int64_t place) noexcept nogil:
        """Lower is better."""
        cdef int32_t variable = self.variables[place], rule = self.rules[place]
        if rule == FIRST_FAIL:
            return size_of(state, variable)
        if rule == ANTI_FIRST_FAIL:
            return -size_of(state, variable)
        if rule == SMALLEST:
            return lower_bound(state, variable)
        if rule == LARGEST:
            return -upper_bound(state, variable)
        if rule == OCCURRENCE:
            return -self.degrees[place]
        if rule == MOST_CONSTRAINED:
            return size_of(state, variable) + 1.0 / (2 + self.degrees[place])
        if rule == DOM_W_DEG:
            return self.rest.score(state, variable)
        cdef int32_t second = value_after(state, variable, first_value(state, variable))
        return <double>lower_bound(state, variable) - integer_at(state, variable, second)

    cdef void failed(self, State* state) noexcept nogil:
        self.rest.failed(state)

    cdef void synchronise(self, State* state) noexcept nogil:
        self.rest.synchronise(state)

    cdef void reweigh(self, State* state) noexcept nogil:
        self.rest.reweigh(state)


cdef int32_t value_of_rank(State* state, int32_t variable, int64_t rank) noexcept nogil:
    cdef int32_t value = first_value(state, variable)
    if last_value(state, variable) - value + 1 == size_of(state, variable):
        return <int32_t>(value + rank)
    state.fuel -= rank
    for _ in range(rank):
        value = value_after(state, variable, value)
    return value


cdef int32_t middle_value(State* state, int32_t variable) noexcept nogil:
    """The nearest to the mean of the bounds, and of two the lower."""
    cdef double mean = (<double>lower_bound(state, variable) + upper_bound(state, variable)) / 2
    cdef int32_t value = first_value(state, variable), later = value_after(state, variable, value)
    while later >= 0 and fabs(integer_at(state, variable, later) - mean) < mean - integer_at(state, variable, value):
        value, later = later, value_after(state, variable, later)
        state.fuel -= 1
    return value


@cython.final
cdef class PhasedValues(ValueOrder):
    cdef ValueOrder rest
    cdef int32_t* rules  # By variable, that of its first phase, or -1.

    def __init__(self, phases, ValueOrder rest not None):
        ValueOrder.__init__(self, rest.engine)
        rules = [-1] * self.engine.state.variable_count
        for phase in reversed(phases):
            rule = VALUE_RULES.index(phase.value_rule)
            for variable in phase.variables:
                self.engine._require(variable)
                rules[variable] = rule
        self.rest, self.rules = rest, self.engine.int32s(rules)

    cdef int32_t select(self, State* state, int32_t variable) noexcept nogil:
        cdef int32_t rule = self.rules[variable]
        if rule == LOWEST:
            return first_value(state, variable)
        if rule == HIGHEST:
            return last_value(state, variable)
        if rule == MIDDLE:
            return middle_value(state, variable)
        if rule == MEDIAN:
            return value_of_rank(state, variable, (size_of(state, variable) - 1) // 2)
        if rule == RANDOM:
            return value_of_rank(state, variable, random_below(state, size_of(state, variable)))
        return self.rest.select(state, variable)
