"""GAC3rm (Lecoutre and Hemery, 2007): a support, once found, is the residue of every value that it holds."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.domains cimport remove_value, value_after
from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.state cimport State, Table, out_of_budget
from ..core.tables cimport tuple_at
from .value_index cimport ValueIndex, index_values, is_current


@cython.final
cdef class Gac3rm(Filter):
    cdef Table* table
    cdef ValueIndex index
    cdef int32_t* residues  # By cell: one more than a row, or 0. Not trailed, so a search starts from the first tuple.

    def __init__(self, Engine engine, int32_t number):
        Filter.__init__(self, engine, number, True)
        index_values(&self.index, engine, engine.network.relation(number))
        self.table = engine.table(number)
        self.residues = <int32_t*>engine.allocate(self.index.cell_count, sizeof(int32_t))

    cdef bint seek_support(self, State* state, int64_t cell) noexcept nogil:
        cdef int64_t place
        cdef int32_t position, row = self.residues[cell] - 1
        if row >= 0 and is_current(state, self.table, row):
            return True
        for place in range(self.index.starts[cell], self.index.starts[cell + 1]):
            row = self.index.rows[place]
            state.fuel -= 2
            if is_current(state, self.table, row):
                for position in range(self.arity):
                    self.residues[self.index.first_cell[position] + tuple_at(self.table, row)[position]] = row + 1
                return True
        return False

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t position, variable, value
        for position in range(self.arity):
            variable = self.scope[position]
            value = value_after(state, variable, -1)
            while value >= 0 and not out_of_budget(state, self.arity):
                if not self.seek_support(state, self.index.first_cell[position] + value):
                    if not remove_value(state, variable, value):
                        return False
                value = value_after(state, variable, value)
        return True
