"""Tabular reduction on rows that may hold stars (Jefferson and Nightingale, 2013).

It needs no masks, so it also serves plain tables whose domains are too wide for Compact-Table.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from ..core.bits cimport has_bit, set_bit, word_t
from ..core.domains cimport contains, remove_bits
from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.state cimport State, Table, Variable, set_number
from ..core.tables cimport delete_tuple, has_tuples


cdef class ShortTableFilter(Filter):
    cdef const int32_t* rows
    cdef Table* table       # NULL if the rows are not a relation's tuples.
    cdef int32_t* order     # The valid rows come first.
    cdef int64_t valid      # Reversible.
    cdef word_t* supported  # Scratch.

    def __init__(self, Engine engine, int32_t number, rows=None):
        Filter.__init__(self, engine, number, rows is None)
        if rows is None:
            self.table = engine.table(number)
            rows = engine.network.relation(number).tuples
        self.rows = <int32_t*>engine.hold(rows)
        self.order = <int32_t*>engine.hold(np.arange(len(rows), dtype=np.int32))
        self.valid = len(rows)
        cdef int32_t position, widest = 0
        for position in range(self.arity):
            widest = max(widest, engine.state.variables[self.scope[position]].word_count)
        self.supported = <word_t*>engine.allocate(widest, sizeof(word_t))

    cdef bint is_valid(self, State* state, int64_t row) noexcept nogil:
        cdef const int32_t* values = self.rows + row * self.arity
        cdef int32_t position
        for position in range(self.arity):
            if values[position] >= 0 and not contains(state, self.scope[position], values[position]):
                return False
        return self.table == NULL or has_bit(self.table.live, row)

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int64_t place, valid = self.valid
        cdef int32_t position
        state.fuel -= valid * self.arity
        for place in range(valid - 1, -1, -1):
            if not self.is_valid(state, self.order[place]):
                if self.table != NULL:
                    delete_tuple(state, self.table, self.order[place])
                valid -= 1
                self.order[place], self.order[valid] = self.order[valid], self.order[place]
        if not valid or (self.table != NULL and not has_tuples(state, self.table)):
            return False
        set_number(state, &self.valid, valid)
        for position in range(self.arity):
            if state.variables[self.scope[position]].size > 1:
                self.drop_unsupported_values(state, position)
        return True

    cdef void drop_unsupported_values(self, State* state, int32_t position) noexcept nogil:
        cdef Variable* domain = state.variables + self.scope[position]
        cdef int64_t place, word, missing = domain.size
        cdef int32_t value
        memset(self.supported + domain.first_word, 0, (domain.last_word - domain.first_word + 1) * sizeof(word_t))
        for place in range(self.valid):
            value = self.rows[<int64_t>self.order[place] * self.arity + position]
            if value < 0:
                return
            missing -= not has_bit(self.supported, value)
            if not missing:
                return
            set_bit(self.supported, value)
        for word in range(domain.first_word, domain.last_word + 1):
            remove_bits(state, self.scope[position], word, ~self.supported[word])
