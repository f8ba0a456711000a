"""GAC2001 (Bessiere et al., 2005): the search for a value's support resumes where it last ended."""

cimport cython

from ..core.domains cimport remove_value, value_after
from ..core.engine cimport Engine
from ..core.state cimport out_of_budget, set_number
from .value_index cimport index_values, is_current


cdef class Gac2001(Filter):
    def __init__(self, Engine engine, int32_t number):
        Filter.__init__(self, engine, number, True)
        index_values(&self.index, engine, engine.network.relation(number))
        self.table = engine.table(number)
        self.passed = <int64_t*>engine.allocate(self.index.cell_count, sizeof(int64_t))

    cdef bint accepts(self, State* state, int32_t row) noexcept nogil:
        return True

    @cython.final
    cdef bint seek_support(self, State* state, int64_t cell) noexcept nogil:
        """Says True when out of budget."""
        cdef const int32_t* rows = self.index.rows + self.index.starts[cell]
        cdef int64_t place = self.passed[cell], end = self.index.starts[cell + 1] - self.index.starts[cell]
        while place < end:
            if is_current(state, self.table, rows[place]) and (not self.selective or self.accepts(state, rows[place])):
                break
            place += 1
        if out_of_budget(state, (place - self.passed[cell] + 1) * self.arity):
            return True
        if self.passed[cell] < place < end:
            set_number(state, self.passed + cell, place)
        return place < end

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t position, variable, value
        for position in range(self.arity):
            variable = self.scope[position]
            value = value_after(state, variable, -1)
            while value >= 0 and not state.stopped:
                if not self.seek_support(state, self.index.first_cell[position] + value):
                    if not remove_value(state, variable, value):
                        return False
                value = value_after(state, variable, value)
        return True
