"""STR3 (Lecoutre, Likitvivatanavong and Yap, 2015): no tuple is examined twice for one value along a branch.

A deleted value invalidates its tuples, and only the values that depended on those look for another.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport lowest_bit, word_t
from ..core.domains cimport contains, remove_value
from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.state cimport State, Table, Variable, set_number
from ..core.tables cimport tuple_at
from .value_index cimport ValueIndex, full_bits, index_values, take_lost


@cython.final
cdef class Str3(Filter):
    cdef Table* table
    cdef ValueIndex index
    cdef int64_t* separators     # Reversible, by cell: its tuples from this place of the index on are invalid.
    cdef int32_t* invalid        # A sparse set of rows...
    cdef int32_t* places
    cdef int64_t invalid_count   # ...whose size is reversible.
    # The cells that depend on each row, as linked lists. Not trailed: a tuple valid now is valid higher up too.
    cdef int32_t* dependants     # By row: one more than a position, or 0.
    cdef int32_t* next_dependant  # By cell, likewise.
    cdef word_t** seen           # Reversible, by position.
    cdef word_t* seen_live       # Reversible.
    cdef int64_t seen_deletions  # Reversible; -1 before the first revision.

    def __init__(self, Engine engine, int32_t number):
        Filter.__init__(self, engine, number, True)
        index_values(&self.index, engine, engine.network.relation(number))
        self.table = engine.table(number)
        self.separators = <int64_t*>engine.allocate(self.index.cell_count, sizeof(int64_t))
        self.invalid = <int32_t*>engine.allocate(self.table.count, sizeof(int32_t))
        self.places = <int32_t*>engine.allocate(self.table.count, sizeof(int32_t))
        self.dependants = <int32_t*>engine.allocate(self.table.count, sizeof(int32_t))
        self.next_dependant = <int32_t*>engine.allocate(self.index.cell_count, sizeof(int32_t))
        self.seen = <word_t**>engine.allocate(self.arity, sizeof(word_t*))
        self.seen_live = full_bits(engine, self.table.count)
        self.seen_deletions = -1
        cdef int32_t position
        cdef int64_t cell
        for position in range(self.arity):
            self.seen[position] = full_bits(engine, engine.state.variables[self.scope[position]].capacity)
            for cell in range(self.index.first_cell[position], self.index.first_cell[position + 1]):
                self.separators[cell] = self.index.starts[cell + 1]
                if self.separators[cell] > self.index.starts[cell]:
                    self.depend(position, cell, self.index.rows[self.separators[cell] - 1])

    cdef inline void depend(self, int32_t position, int64_t cell, int32_t row) noexcept nogil:
        self.next_dependant[cell] = self.dependants[row]
        self.dependants[row] = position + 1

    cdef inline bint is_invalid(self, int32_t row) noexcept nogil:
        return self.places[row] < self.invalid_count and self.invalid[self.places[row]] == row

    cdef inline void invalidate(self, int32_t row) noexcept nogil:
        if not self.is_invalid(row):
            self.places[row] = self.invalid_count
            self.invalid[self.invalid_count] = row
            self.invalid_count += 1

    cdef bint remove(self, State* state, int32_t position, int32_t value) noexcept nogil:
        """For a value whose tuples are all invalid already."""
        if not remove_value(state, self.scope[position], value):
            return False
        take_lost(state, self.seen[position], state.variables[self.scope[position]].bits, value >> 6)
        return True

    cdef bint remove_absent_values(self, State* state) noexcept nogil:
        cdef int32_t position
        cdef int64_t cell, first
        for position in range(self.arity):
            first = self.index.first_cell[position]
            for cell in range(first, self.index.first_cell[position + 1]):
                if self.index.starts[cell] == self.index.starts[cell + 1]:
                    if not remove_value(state, self.scope[position], cell - first):
                        return False
        return True

    cdef void invalidate_by_values(self, State* state, int32_t position) noexcept nogil:
        cdef Variable* domain = state.variables + self.scope[position]
        cdef int64_t word, cell, place
        cdef word_t lost
        for word in range(domain.word_count):
            lost = take_lost(state, self.seen[position], domain.bits, word)
            while lost:
                cell = self.index.first_cell[position] + (word << 6) + lowest_bit(lost)
                for place in range(self.index.starts[cell], self.separators[cell]):
                    self.invalidate(self.index.rows[place])
                state.fuel -= self.separators[cell] - self.index.starts[cell]
                lost &= lost - 1

    cdef void invalidate_deleted(self, State* state) noexcept nogil:
        cdef int64_t word
        cdef word_t lost
        set_number(state, &self.seen_deletions, self.table.deletions)
        for word in range(self.table.word_count):
            lost = take_lost(state, self.seen_live, self.table.live, word)
            while lost:
                self.invalidate((word << 6) + lowest_bit(lost))
                lost &= lost - 1

    cdef bint move_dependants(self, State* state, int32_t row) noexcept nogil:
        """A value that is gone, or goes now, keeps its tuple: backtracking brings back the two together."""
        cdef int32_t* link = self.dependants + row
        cdef int32_t position, value
        cdef int64_t cell, end
        while link[0]:
            position = link[0] - 1
            value = tuple_at(self.table, row)[position]
            cell = self.index.first_cell[position] + value
            if contains(state, self.scope[position], value):
                end = self.separators[cell]
                while end > self.index.starts[cell] and self.is_invalid(self.index.rows[end - 1]):
                    end -= 1
                state.fuel -= self.separators[cell] - end
                if end > self.index.starts[cell]:
                    if end != self.separators[cell]:
                        set_number(state, self.separators + cell, end)
                    link[0] = self.next_dependant[cell]
                    self.depend(position, cell, self.index.rows[end - 1])
                    continue
                if not self.remove(state, position, value):
                    return False
            link = self.next_dependant + cell
        return True

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int64_t place, before = self.invalid_count
        cdef int32_t position
        if self.seen_deletions < 0 and not self.remove_absent_values(state):
            return False
        set_number(state, &self.invalid_count, before)
        if self.seen_deletions != self.table.deletions:
            self.invalidate_deleted(state)
        for position in range(self.arity):
            self.invalidate_by_values(state, position)
        if self.invalid_count == self.table.count:
            return False
        for place in range(before, self.invalid_count):
            if not self.move_dependants(state, self.invalid[place]):
                return False
        return True
