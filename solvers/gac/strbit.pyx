"""STRbit (Wang, Xia, Yap and Li, 2016): STR3's lists of tuples, as lists of the non-zero words of bit masks."""

from weakref import WeakKeyDictionary

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.arrays cimport address
from ..core.bits cimport bit, lowest_bit, word_t
from ..core.domains cimport remove_bits
from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.state cimport State, Table, Variable, set_number, set_word
from .value_index cimport ValueIndex, full_bits, index_values, take_lost

cdef struct BitSupport:
    int64_t word
    word_t mask

cdef object bit_tables = WeakKeyDictionary()


cdef tuple bit_table(ValueIndex* index, budget):
    """Where each cell's bit supports start, and the supports."""
    cdef int64_t cell, place, row, count = 0, most = index.starts[index.cell_count]
    budget.reserve(most * sizeof(BitSupport))
    starts_array = np.zeros(index.cell_count + 1, dtype=np.int64)
    supports_array = np.zeros((most, 2), dtype=np.uint64)
    cdef int64_t* starts = <int64_t*>address(starts_array)
    cdef BitSupport* supports = <BitSupport*>address(supports_array)
    for cell in range(index.cell_count):
        for place in range(index.starts[cell], index.starts[cell + 1]):
            row = index.rows[place]
            if count == starts[cell] or supports[count - 1].word != row >> 6:
                supports[count].word = row >> 6
                count += 1
            supports[count - 1].mask |= bit(row)
        starts[cell + 1] = count
    return starts_array, supports_array[:count].copy()


@cython.final
cdef class StrBit(Filter):
    cdef Table* table  # Its live bits are the algorithm's valid bits.
    cdef const int64_t* first_cell
    cdef const int64_t* starts
    cdef const BitSupport* supports
    cdef int64_t* ends           # Reversible, by cell: its supports from here on hold no live tuple.
    cdef word_t** seen           # Reversible, by position.
    cdef int64_t seen_deletions  # Reversible; -1 before the first revision.

    def __init__(self, Engine engine, int32_t number):
        Filter.__init__(self, engine, number, True)
        cdef ValueIndex index
        cdef int32_t position
        relation = engine.network.relation(number)
        index_values(&index, engine, relation)
        if relation not in bit_tables:
            bit_tables[relation] = bit_table(&index, engine.budget)
        starts, supports = bit_tables[relation]
        self.table = engine.table(number)
        self.first_cell = index.first_cell
        self.starts = <int64_t*>engine.hold(starts)
        self.supports = <BitSupport*>engine.hold(supports)
        self.ends = <int64_t*>engine.hold(starts[1:].copy())
        self.seen_deletions = -1
        self.seen = <word_t**>engine.allocate(self.arity, sizeof(word_t*))
        for position in range(self.arity):
            self.seen[position] = full_bits(engine, engine.state.variables[self.scope[position]].capacity)

    cdef bint drop_invalid_tuples(self, State* state, int32_t position) noexcept nogil:
        """True if a tuple went."""
        cdef Variable* domain = state.variables + self.scope[position]
        cdef word_t* live = self.table.live
        cdef const BitSupport* support
        cdef int64_t word, cell, place
        cdef word_t lost
        cdef bint dropped = False
        for word in range(domain.word_count):
            lost = take_lost(state, self.seen[position], domain.bits, word)
            while lost:
                cell = self.first_cell[position] + (word << 6) + lowest_bit(lost)
                for place in range(self.starts[cell], self.ends[cell]):
                    support = self.supports + place
                    if live[support.word] & support.mask:
                        set_word(state, live + support.word, live[support.word] & ~support.mask)
                        dropped = True
                state.fuel -= self.ends[cell] - self.starts[cell]
                lost &= lost - 1
        return dropped

    cdef bint drop_unsupported_values(self, State* state, int32_t position) noexcept nogil:
        cdef Variable* domain = state.variables + self.scope[position]
        cdef const word_t* live = self.table.live
        cdef int64_t word, cell, end
        cdef word_t rest, doomed
        for word in range(domain.word_count):
            rest = domain.bits[word]
            doomed = 0
            while rest:
                cell = self.first_cell[position] + (word << 6) + lowest_bit(rest)
                end = self.ends[cell]
                while end > self.starts[cell] and not live[self.supports[end - 1].word] & self.supports[end - 1].mask:
                    end -= 1
                state.fuel -= self.ends[cell] - end + 1
                if end == self.starts[cell]:
                    doomed |= rest & -rest
                elif end != self.ends[cell]:
                    set_number(state, self.ends + cell, end)
                rest &= rest - 1
            if not remove_bits(state, self.scope[position], word, doomed):
                return False
            take_lost(state, self.seen[position], domain.bits, word)
        return True

    cdef bint revise(self, State* state) noexcept nogil:
        cdef bint dropped = self.seen_deletions != self.table.deletions
        cdef int32_t position
        if dropped:
            set_number(state, &self.seen_deletions, self.table.deletions)
        for position in range(self.arity):
            dropped |= self.drop_invalid_tuples(state, position)
        for position in range(self.arity if dropped else 0):
            if not self.drop_unsupported_values(state, position):
                return False
        return True
