"""The promise heuristic (Geelen, 1992): the value that leaves the largest product of the neighbours' domain sizes.

Each value is tried, and each constraint on the variable is revised once. On binary constraints that is forward
checking; on an allDifferent it takes the value from the others, and whatever more its filter finds.
"""

from ..gac.gac3rm import Gac3rm
from ..lowering.network import Tabulated
from .checks import PartnerCheck

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t, int64_t, uint8_t

from ..core.domains cimport assign, size_of, value_after
from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.incidence cimport Incidence, index_incidence, slot_of
from ..core.state cimport State, out_of_budget, pop_level, push_level
from ..search.orders cimport ValueOrder

cdef enum:
    MOST_TRIED = 1024  # Of a wider domain, only the lowest values are compared.

cdef double TIE = 1e-9  # Equal products must tie, however their logarithms were rounded.


cdef object revision(Engine engine, int32_t number):
    constraint = engine.network.constraints[number]
    if not isinstance(constraint, Tabulated):
        return constraint.make_filter(engine, number)
    return (PartnerCheck if constraint.relation.matrices_fit else Gac3rm)(engine, number)


@cython.final
cdef class PromisingValues(ValueOrder):
    cdef list filters
    cdef void** items
    cdef Incidence incidence
    cdef int32_t* neighbours  # Scratch.
    cdef int32_t neighbour_count
    cdef uint8_t* listed

    def __init__(self, Engine engine):
        ValueOrder.__init__(self, engine)
        cdef int32_t number
        self.filters = [revision(engine, number) for number in range(engine.state.constraint_count)]
        # The trail may point into the filters.
        engine.held.append(self.filters)
        self.items = <void**>engine.allocate(len(self.filters), sizeof(void*))
        for number, each in enumerate(self.filters):
            self.items[number] = <void*><Filter?>each
        index_incidence(&self.incidence, engine, list(engine.network.scopes))
        self.neighbours = <int32_t*>engine.allocate(engine.state.variable_count, sizeof(int32_t))
        self.listed = <uint8_t*>engine.allocate(engine.state.variable_count, sizeof(uint8_t))

    cdef void list_neighbours(self, State* state, int32_t slot) noexcept nogil:
        cdef int64_t place
        cdef int32_t position, variable
        cdef void* item
        self.neighbour_count = 0
        for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
            item = self.items[self.incidence.items[place]]
            for position in range((<Filter>item).arity):
                variable = (<Filter>item).scope[position]
                if not self.listed[variable] and size_of(state, variable) > 1:
                    self.listed[variable] = True
                    self.neighbours[self.neighbour_count] = variable
                    self.neighbour_count += 1
        for position in range(self.neighbour_count):
            self.listed[self.neighbours[position]] = False

    cdef double promise(self, State* state, int32_t slot) noexcept nogil:
        """The logarithm of the product, with the variable assigned."""
        cdef int64_t place
        cdef double total = 0
        for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
            if out_of_budget(state, 16) or not (<Filter>self.items[self.incidence.items[place]]).revise(state):
                return -INFINITY
        for place in range(self.neighbour_count):
            total += log(size_of(state, self.neighbours[place]))
        return total

    cdef int32_t select(self, State* state, int32_t variable) noexcept nogil:
        cdef int32_t slot = slot_of(&self.incidence, variable), value = value_after(state, variable, -1)
        cdef int32_t best = value, tried = 0
        cdef double promise, highest = -INFINITY
        if slot < 0 or size_of(state, variable) == 1:
            return best
        self.list_neighbours(state, slot)
        while value >= 0 and tried < MOST_TRIED and not state.stopped:
            push_level(state)
            assign(state, variable, value)
            promise = self.promise(state, slot)
            pop_level(state)
            if promise > highest + TIE:
                best, highest = value, promise
            value = value_after(state, variable, value)
            tried += 1
        return best
