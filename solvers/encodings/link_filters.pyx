"""Arc consistency on the links of an encoding, which stay predicates. A tuple variable's values are a table's rows."""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from ..core.bits cimport bit, has_bit, lowest_bit, popcount, set_bit, word_t, words_for
from ..core.domains cimport remove_bits, remove_value, size_of, value_after
from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.state cimport State, Variable, set_number
from ..gac.value_index cimport ValueIndex, full_bits, index_values, take_lost


@cython.final
cdef class HiddenLinkFilter(Filter):
    """All the links of one tuple variable together (Mamoulis and Stergiou, 2001). It comes first in the scope."""

    cdef ValueIndex index
    cdef int64_t* first_cell  # By place in the scope, like `seen`.
    cdef word_t** seen        # Reversible.
    cdef int64_t* passed      # Reversible, by cell: how many of its tuples are known to be gone.
    cdef int64_t seen_size    # Reversible: the tuple variable's; 0 before the first revision.

    def __init__(self, Engine engine, int32_t number, relation, positions):
        Filter.__init__(self, engine, number)
        cdef int32_t place
        index_values(&self.index, engine, relation)
        self.passed = <int64_t*>engine.allocate(self.index.cell_count, sizeof(int64_t))
        self.first_cell = <int64_t*>engine.allocate(self.arity, sizeof(int64_t))
        self.seen = <word_t**>engine.allocate(self.arity, sizeof(word_t*))
        for place in range(1, self.arity):
            self.first_cell[place] = self.index.first_cell[<int32_t>positions[place - 1]]
            self.seen[place] = full_bits(engine, engine.state.variables[self.scope[place]].capacity)

    cdef bint drop_tuples(self, State* state, int64_t cell) noexcept nogil:
        cdef int64_t word, entry = self.index.starts[cell] + self.passed[cell], end = self.index.starts[cell + 1]
        cdef word_t doomed
        state.fuel -= end - entry
        while entry < end:
            word, doomed = self.index.rows[entry] >> 6, 0
            while entry < end and self.index.rows[entry] >> 6 == word:
                doomed |= bit(self.index.rows[entry])
                entry += 1
            if not remove_bits(state, self.scope[0], word, doomed):
                return False
        return True

    cdef bint has_support(self, State* state, int64_t cell) noexcept nogil:
        cdef const word_t* left = state.variables[self.scope[0]].bits
        cdef int64_t first = self.index.starts[cell] + self.passed[cell], end = self.index.starts[cell + 1]
        cdef int64_t entry = first
        while entry < end and not has_bit(left, self.index.rows[entry]):
            entry += 1
        state.fuel -= entry - first + 1
        if entry != first:
            set_number(state, self.passed + cell, entry - self.index.starts[cell])
        return entry < end

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t place, value
        cdef int64_t word
        cdef word_t lost
        cdef Variable* domain
        for place in range(1, self.arity):
            domain = state.variables + self.scope[place]
            for word in range(domain.word_count):
                lost = take_lost(state, self.seen[place], domain.bits, word)
                while lost:
                    if not self.drop_tuples(state, self.first_cell[place] + (word << 6) + lowest_bit(lost)):
                        return False
                    lost &= lost - 1
        if self.seen_size == size_of(state, self.scope[0]):
            return True
        set_number(state, &self.seen_size, size_of(state, self.scope[0]))
        for place in range(1, self.arity):
            value = value_after(state, self.scope[place], -1)
            while value >= 0:
                if not self.has_support(state, self.first_cell[place] + value):
                    if not remove_value(state, self.scope[place], value):
                        return False
                value = value_after(state, self.scope[place], value)
        return True


@cython.final
cdef class AgreementFilter(Filter):
    """Two tuple variables agree when their values have the same key."""

    cdef const int32_t* keys[2]
    cdef word_t* present[2]  # Scratch: the keys of each side.
    cdef int64_t word_count

    def __init__(self, Engine engine, int32_t number, keys, int64_t key_count):
        Filter.__init__(self, engine, number)
        cdef int32_t side
        self.word_count = words_for(key_count)
        for side in range(2):
            self.keys[side] = <int32_t*>engine.hold(keys[side])
            self.present[side] = <word_t*>engine.allocate(self.word_count, sizeof(word_t))

    cdef int64_t sweep(self, State* state, int32_t side, const word_t* allowed) noexcept nogil:
        """Keep the values with an allowed key, or all if that is NULL. Note and count their keys; 0 on failure."""
        cdef Variable* domain = state.variables + self.scope[side]
        cdef int64_t word, count = 0
        cdef int32_t key
        cdef word_t rest, doomed
        memset(self.present[side], 0, self.word_count * sizeof(word_t))
        state.fuel -= domain.size + self.word_count
        for word in range(domain.first_word, domain.last_word + 1):
            rest, doomed = domain.bits[word], 0
            while rest:
                key = self.keys[side][(word << 6) + lowest_bit(rest)]
                if allowed == NULL or has_bit(allowed, key):
                    set_bit(self.present[side], key)
                else:
                    doomed |= rest & -rest
                rest &= rest - 1
            if not remove_bits(state, self.scope[side], word, doomed):
                return 0
        for word in range(self.word_count):
            count += popcount(self.present[side][word])
        return count

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t smaller = size_of(state, self.scope[1]) < size_of(state, self.scope[0])
        cdef int64_t offered = self.sweep(state, smaller, NULL)
        cdef int64_t shared = self.sweep(state, 1 - smaller, self.present[smaller])
        if 0 < shared < offered:
            self.sweep(state, smaller, self.present[1 - smaller])
        return shared > 0
