"""The revisions that are weaker than GAC. None keeps any state between calls."""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from ..core.bits cimport has_bit, set_bit, word_t
from ..core.domains cimport first_value, remove_bits, remove_value, size_of, value_after
from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.state cimport State, Table, Variable, out_of_budget
from ..core.tables cimport find_tuple, tuple_at
from ..gac.value_index cimport ValueIndex, index_values


@cython.final
cdef class TupleCheck(Filter):
    """Looks the assigned values up in the table: alone, or if `forward`, with each value of a last future variable."""

    cdef Table* table
    cdef int32_t* values
    cdef bint forward

    def __init__(self, Engine engine, int32_t number, bint forward):
        Filter.__init__(self, engine, number)
        self.table = engine.table(number)
        self.values = <int32_t*>engine.allocate(self.arity, sizeof(int32_t))
        self.forward = forward

    cdef inline bint is_allowed(self) noexcept nogil:
        cdef int32_t row = find_tuple(self.table, self.values)
        return row >= 0 and has_bit(self.table.live, row)

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t position, value, future = -1
        for position in range(self.arity):
            if size_of(state, self.scope[position]) == 1:
                self.values[position] = first_value(state, self.scope[position])
            elif future >= 0 or not self.forward:
                return True
            else:
                future = position
        if future < 0:
            return self.is_allowed()
        value = value_after(state, self.scope[future], -1)
        while value >= 0 and not out_of_budget(state, 16):
            self.values[future] = value
            if not self.is_allowed() and not remove_value(state, self.scope[future], value):
                return False
            value = value_after(state, self.scope[future], value)
        return True


@cython.final
cdef class PartnerCheck(Filter):
    """Forward checking on a binary table: the other domain is intersected with a row of a bit matrix."""

    cdef const word_t* partners[2]

    def __init__(self, Engine engine, int32_t number):
        Filter.__init__(self, engine, number)
        first, second = engine.network.relation(number).matrices
        self.partners[0] = <word_t*>engine.hold(first)
        self.partners[1] = <word_t*>engine.hold(second)

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t side = size_of(state, self.scope[0]) > 1
        if size_of(state, self.scope[side]) > 1:
            return True
        cdef Variable* other = state.variables + self.scope[1 - side]
        cdef const word_t* row = self.partners[side] + <int64_t>first_value(state, self.scope[side]) * other.word_count
        cdef int64_t word
        for word in range(other.first_word, other.last_word + 1):
            if not remove_bits(state, self.scope[1 - side], word, ~row[word]):
                return False
        return True


@cython.final
cdef class ProjectionCheck(Filter):
    """Forward checking on each projection of a table onto its assigned variables and one future variable."""

    cdef Table* table
    cdef ValueIndex index
    cdef int32_t* values  # Scratch, by position: the assigned value, or -1.
    cdef word_t** found   # Scratch, by position.

    def __init__(self, Engine engine, int32_t number):
        Filter.__init__(self, engine, number)
        index_values(&self.index, engine, engine.network.relation(number))
        self.table = engine.table(number)
        self.idempotent = False
        self.values = <int32_t*>engine.allocate(self.arity, sizeof(int32_t))
        self.found = <word_t**>engine.allocate(self.arity, sizeof(word_t*))
        cdef int32_t position
        for position in range(self.arity):
            words = engine.state.variables[self.scope[position]].word_count
            self.found[position] = <word_t*>engine.allocate(words, sizeof(word_t))

    cdef int64_t rarest_assignment(self, State* state) noexcept nogil:
        """Fill the scratch space, and return the cell of the assigned value with the fewest tuples, or -1."""
        cdef const int64_t* starts = self.index.starts
        cdef int64_t cell, best = -1
        cdef int32_t position, variable
        for position in range(self.arity):
            variable = self.scope[position]
            memset(self.found[position], 0, state.variables[variable].word_count * sizeof(word_t))
            self.values[position] = first_value(state, variable) if size_of(state, variable) == 1 else -1
            cell = self.index.first_cell[position] + self.values[position]
            if self.values[position] >= 0:
                if best < 0 or starts[cell + 1] - starts[cell] < starts[best + 1] - starts[best]:
                    best = cell
        return best

    cdef inline bint matches(self, const int32_t* row) noexcept nogil:
        cdef int32_t position
        for position in range(self.arity):
            if self.values[position] >= 0 and self.values[position] != row[position]:
                return False
        return True

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int64_t place, word, cell = self.rarest_assignment(state)
        cdef int32_t position
        cdef const int32_t* row
        if cell < 0:
            return True
        for place in range(self.index.starts[cell], self.index.starts[cell + 1]):
            row = tuple_at(self.table, self.index.rows[place])
            if self.matches(row) and has_bit(self.table.live, self.index.rows[place]):
                for position in range(self.arity):
                    set_bit(self.found[position], row[position])
        state.fuel -= (self.index.starts[cell + 1] - self.index.starts[cell]) * self.arity
        for position in range(self.arity):
            for word in range(state.variables[self.scope[position]].word_count):
                if not remove_bits(state, self.scope[position], word, ~self.found[position][word]):
                    return False
        return True
