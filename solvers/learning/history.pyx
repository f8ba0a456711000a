"""The memory of a learning search's domains. They start full, whatever the engine's are."""

cimport cython
from libc.stdlib cimport free, malloc

from ..core.bits cimport fill_bits, words_for
from ..core.state cimport Variable


@cython.final
cdef class History:
    def __init__(self, Engine engine not None, int32_t booleans=0):
        cdef Variable* variables = engine.state.variables
        cdef int32_t variable, cell
        self.engine = engine
        self.variable_count = engine.state.variable_count + booleans
        self.first_cell = <int32_t*>engine.allocate(self.variable_count + 1, sizeof(int32_t))
        self.sizes = <int32_t*>engine.allocate(self.variable_count, sizeof(int32_t))
        for variable in range(self.variable_count):
            self.sizes[variable] = variables[variable].capacity if variable < engine.state.variable_count else 2
            self.capacity += self.sizes[variable]
            self.cell_count += words_for(self.sizes[variable])
            self.first_cell[variable + 1] = self.cell_count
        self.words = <word_t*>engine.allocate(self.cell_count + 1, sizeof(word_t))
        self.base = <word_t*>engine.allocate(self.cell_count, sizeof(word_t))
        self.latest = <int32_t*>engine.allocate(self.cell_count, sizeof(int32_t))
        for variable in range(self.variable_count):
            fill_bits(self.words + self.first_cell[variable], self.sizes[variable])
        for cell in range(self.cell_count):
            self.base[cell] = self.words[cell]
            self.latest[cell] = -1
        self.words[self.cell_count] = ~(<word_t>0)
        # Enough for one value at a time. Only the pages that a search reaches become resident.
        self.removals = <Removal*>malloc((self.capacity + 1) * sizeof(Removal))
        self.level_starts = <int32_t*>malloc((self.capacity + 2) * sizeof(int32_t))
        if self.removals == NULL or self.level_starts == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.removals)
        free(self.level_starts)

    cdef void forget_base(self) noexcept nogil:
        """What has left at level 0 needs no reason."""
        cdef int32_t number, cell
        for number in range(self.count):
            cell = self.removals[number].cell
            self.base[cell] = self.words[cell]
            self.latest[cell] = -1
        self.base_version += self.count > 0
        self.count = 0
