"""Values to try first: those of a hint, and otherwise the cheap ones."""

cimport cython

from ..core.domains cimport contains, first_value, last_value
from ..core.state cimport State
from .orders cimport ValueOrder
from .ranks cimport index_range


@cython.final
cdef class Guidance:
    def __init__(self, Engine engine not None):
        self.engine = engine
        self.hints = engine.int32s([-1] * engine.state.variable_count)
        self.slopes = <int8_t*>engine.allocate(engine.state.variable_count, sizeof(int8_t))
        if cost := engine.network.cost:
            self.lean(cost.variables, cost.weights)

    def lean(self, variables, weights):
        cdef int32_t variable
        for variable, weight in zip(variables, weights):
            self.engine._require(variable)
            self.slopes[variable] = 1 if weight > 0 else -1

    def follow(self, codes):
        cdef State* state = &self.engine.state
        cdef int32_t variable, first, last
        for variable in range(state.variable_count):
            self.hints[variable] = -1
        for variable, code in zip(range(state.variable_count), codes):
            first, last = index_range(state, variable, (code, code))
            if first == last:
                self.hints[variable] = first


@cython.final
cdef class GuidedValues(ValueOrder):
    cdef Guidance guidance
    cdef ValueOrder order

    def __init__(self, Guidance guidance not None, ValueOrder order not None):
        ValueOrder.__init__(self, order.engine)
        self.guidance, self.order = guidance, order

    cdef int32_t select(self, State* state, int32_t variable) noexcept nogil:
        cdef int32_t hint = self.guidance.hints[variable]
        if hint >= 0 and contains(state, variable, hint):
            return hint
        if not self.guidance.slopes[variable]:
            return self.order.select(state, variable)
        return first_value(state, variable) if self.guidance.slopes[variable] > 0 else last_value(state, variable)

    cdef void reached(self, State* state, bint solution) noexcept nogil:
        self.order.reached(state, solution)

    cdef void restarted(self, State* state) noexcept nogil:
        self.order.restarted(state)
