"""The values and tuples that have been seen in a solution."""

from itertools import accumulate, chain

from ...core.bits cimport set_bit
from ...core.domains cimport first_value, remove_bits, size_of, value_after
from ...core.state cimport Table, Variable
from ...core.tables cimport delete_bits, find_tuple, has_tuples


cdef class Marks:
    def __init__(self, Engine engine, tables):
        """`tables` lists, for each cluster, the tables to mark there."""
        cdef State* state = &engine.state
        cdef int32_t number
        self.engine = engine
        self.starts = engine.int64s([0, *accumulate(map(len, tables))])
        self.tables = engine.int32s(list(chain.from_iterable(tables)))
        self.wanted = <int32_t*>engine.allocate(state.variable_count, sizeof(int32_t))
        self.values = <word_t**>engine.allocate(state.variable_count, sizeof(word_t*))
        self.rows = <word_t**>engine.allocate(state.constraint_count, sizeof(word_t*))
        for number in range(state.variable_count):
            self.values[number] = <word_t*>engine.allocate(state.variables[number].word_count, sizeof(word_t))
        for number in chain.from_iterable(tables):
            engine.budget.check()
            self.rows[number] = <word_t*>engine.allocate(engine.table(number).word_count, sizeof(word_t))

    cdef void note(self, State* state, int32_t cluster, const int32_t* variables, int32_t size) noexcept nogil:
        cdef int64_t place, word
        cdef int32_t position, loose, row
        cdef Variable* domain
        cdef Table* table
        for place in range(size):
            domain = state.variables + variables[place]
            for word in range(domain.first_word, domain.last_word + 1):
                self.values[variables[place]][word] |= domain.bits[word]
        for place in range(self.starts[cluster], self.starts[cluster + 1]):
            table = state.tables[self.tables[place]]
            loose = 0
            for position in range(table.arity):
                self.wanted[position] = first_value(state, table.scope[position])
                if size_of(state, table.scope[position]) > 1:
                    loose = position
            while self.wanted[loose] >= 0:
                row = find_tuple(table, self.wanted)
                if row >= 0:
                    set_bit(self.rows[table.number], row)
                self.wanted[loose] = value_after(state, table.scope[loose], self.wanted[loose])
                state.fuel -= 32

    def delete_the_rest(self):
        cdef State* state = &self.engine.state
        cdef int32_t number
        cdef int64_t word
        for number in range(state.variable_count):
            for word in range(state.variables[number].word_count if size_of(state, number) > 1 else 0):
                remove_bits(state, number, word, ~self.values[number][word])
        for number in range(state.constraint_count):
            if self.rows[number] != NULL:
                for word in range(state.tables[number].word_count):
                    delete_bits(state, state.tables[number], word, ~self.rows[number][word])
                has_tuples(state, state.tables[number])
