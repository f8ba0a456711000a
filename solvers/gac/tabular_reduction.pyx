"""Simple tabular reduction: STR1 (Ullmann, 2007) and STR2 (Lecoutre, 2011).

Both sweep all current tuples. STR2 tests only the variables that have changed, and stops collecting supports for a
variable once all its values have one.
"""

cimport cython
from libc.string cimport memset

from ..core.bits cimport has_bit, set_bit
from ..core.domains cimport remove_bits, size_of
from ..core.engine cimport Engine
from ..core.state cimport set_number
from ..core.tables cimport tuple_at


cdef class TabularReduction(Filter):
    def __init__(self, Engine engine, int32_t number, bint incremental):
        Filter.__init__(self, engine, number, True)
        cdef int32_t row, position
        cdef Variable* domain
        self.table = engine.table(number)
        self.incremental = incremental
        self.size = self.table.count
        self.order = <int32_t*>engine.allocate(self.size, sizeof(int32_t))
        for row in range(self.size):
            self.order[row] = row
        self.seen_sizes = <int64_t*>engine.allocate(self.arity, sizeof(int64_t))
        self.found = <word_t**>engine.allocate(self.arity, sizeof(word_t*))
        self.checked = <Checked*>engine.allocate(self.arity, sizeof(Checked))
        self.sought = <Sought*>engine.allocate(self.arity, sizeof(Sought))
        for position in range(self.arity):
            domain = engine.state.variables + self.scope[position]
            self.seen_sizes[position] = domain.capacity
            self.found[position] = <word_t*>engine.allocate(domain.word_count, sizeof(word_t))

    cdef bint accepts(self, State* state, int32_t row) noexcept nogil:
        return True

    cdef void dropped(self, State* state, const int32_t* rows, int64_t count) noexcept nogil:
        pass

    @cython.final
    cdef void choose_positions(self, State* state) noexcept nogil:
        cdef int32_t position
        cdef Variable* domain
        self.checked_count = self.sought_count = 0
        for position in range(self.arity):
            domain = state.variables + self.scope[position]
            if not self.incremental or domain.size != self.seen_sizes[position]:
                self.checked[self.checked_count] = Checked(position, domain.bits)
                self.checked_count += 1
            if domain.size > 1:
                memset(self.found[position], 0, domain.word_count * sizeof(word_t))
                self.sought[self.sought_count] = Sought(position, <int32_t>domain.size, self.found[position])
                self.sought_count += 1

    @cython.final
    cdef int64_t sweep(self, State* state) noexcept nogil:
        """Move the tuples that fail behind the others, and return how many are left."""
        cdef int64_t place, size = self.size
        cdef int32_t row, slot, value, checked_count = self.checked_count, sought_count = self.sought_count
        cdef bint kept, deleted_elsewhere = self.seen_deletions != self.table.deletions
        cdef const int32_t* values
        cdef Sought* sought
        for place in range(size - 1, -1, -1):
            row = self.order[place]
            values = tuple_at(self.table, row)
            slot = 0
            while slot < checked_count and has_bit(self.checked[slot].bits, values[self.checked[slot].position]):
                slot += 1
            kept = slot == checked_count and (not deleted_elsewhere or has_bit(self.table.live, row))
            if not kept or (self.selective and not self.accepts(state, row)):
                size -= 1
                self.order[place] = self.order[size]
                self.order[size] = row
                continue
            for slot in range(sought_count - 1, -1, -1):
                sought = self.sought + slot
                value = values[sought.position]
                if not has_bit(sought.found, value):
                    set_bit(sought.found, value)
                    sought.missing -= 1
                    if not sought.missing and self.incremental:
                        sought_count -= 1
                        sought[0] = self.sought[sought_count]
        self.sought_count = sought_count
        state.fuel -= self.size * self.arity
        return size

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t slot, position, variable
        cdef int64_t word
        self.choose_positions(state)
        cdef int64_t size = self.sweep(state)
        if not size:
            return False
        if size != self.size:
            self.dropped(state, self.order + size, self.size - size)
            set_number(state, &self.size, size)
        if self.seen_deletions != self.table.deletions:
            set_number(state, &self.seen_deletions, self.table.deletions)
        for slot in range(self.sought_count):
            variable = self.scope[self.sought[slot].position]
            for word in range(state.variables[variable].word_count):
                remove_bits(state, variable, word, ~self.sought[slot].found[word])
        if self.incremental:
            for position in range(self.arity):
                if self.seen_sizes[position] != size_of(state, self.scope[position]):
                    set_number(state, self.seen_sizes + position, size_of(state, self.scope[position]))
        return True
