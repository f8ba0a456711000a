"""The constraints that a witness can judge and mend by itself: tables, sums and allDifferent."""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from ...core.bits cimport clear_bit, has_bit, lowest_bit, next_bit, set_bit, word_t
from ...core.domains cimport integer_at, rank_of
from ...core.engine cimport Engine
from ...core.state cimport State, Table
from ...core.tables cimport find_tuple, mask_of, tuple_at
from ...search.ranks cimport mask_between
from ..history cimport has_value
from .witness cimport Rule, Witness


cdef inline int32_t words_of(Witness witness, int32_t variable) noexcept nogil:
    return witness.history.first_cell[variable + 1] - witness.history.first_cell[variable]


@cython.final
cdef class PairRule(Rule):
    cdef const word_t* matrices[2]

    def __init__(self, Engine engine not None, int32_t number):
        Rule.__init__(self, engine, engine.network.scopes[number])
        one, other = engine.network.relation(number).matrices
        self.matrices[0], self.matrices[1] = <word_t*>engine.hold(one), <word_t*>engine.hold(other)

    cdef inline const word_t* allowed(self, Witness witness, int32_t position) noexcept nogil:
        cdef int64_t other = witness.values[self.scope[1 - position]]
        return self.matrices[1 - position] + other * words_of(witness, self.scope[position])

    cdef bint holds(self, Witness witness) noexcept nogil:
        return has_bit(self.allowed(witness, 0), witness.values[self.scope[0]])

    cdef bint mend(self, Witness witness) noexcept nogil:
        cdef int32_t word, value = -1, position = witness.locked[self.scope[0]]
        cdef int32_t variable = self.scope[position], first = witness.history.first_cell[variable]
        cdef const word_t* allowed = self.allowed(witness, position)
        cdef word_t left
        if witness.locked[variable]:
            return False
        for word in range(words_of(witness, variable)):
            left = allowed[word] & witness.history.words[first + word]
            if left & witness.unseen[first + word]:
                value = (word << 6) + lowest_bit(left & witness.unseen[first + word])
                break
            if left and value < 0:
                value = (word << 6) + lowest_bit(left)
        if value >= 0:
            witness.change(variable, value)
        return value >= 0

    cdef void keep_allowed(self, Witness witness, int32_t position, word_t* values) noexcept nogil:
        cdef const word_t* allowed = self.allowed(witness, position)
        cdef int32_t word
        for word in range(words_of(witness, self.scope[position])):
            values[word] &= allowed[word]


@cython.final
cdef class TableRule(Rule):
    """Without masks it can only judge."""

    cdef Table* table
    cdef const int32_t* order  # The positions, from the one that it is most loath to change.
    cdef int32_t* row          # Scratch.
    cdef int32_t* words        # Scratch: some rows, as the `count` words that hold any...
    cdef word_t* rows          # ...and their bits.
    cdef int32_t count

    def __init__(self, Engine engine not None, int32_t number, order):
        Rule.__init__(self, engine, engine.network.scopes[number])
        self.table = engine.masked_table(number) if engine.network.relation(number).masks_fit else engine.table(number)
        self.order = engine.int32s(order)
        self.row = <int32_t*>engine.allocate(self.arity, sizeof(int32_t))
        self.words = <int32_t*>engine.allocate(self.table.word_count, sizeof(int32_t))
        self.rows = <word_t*>engine.allocate(self.table.word_count, sizeof(word_t))

    cdef bint holds(self, Witness witness) noexcept nogil:
        cdef int32_t position
        for position in range(self.arity):
            self.row[position] = witness.values[self.scope[position]]
        witness.state.fuel -= 24 + self.arity
        return find_tuple(self.table, self.row) >= 0

    cdef void take_live_rows(self, Witness witness) noexcept nogil:
        cdef int32_t slot
        self.count = self.table.active
        for slot in range(self.count):
            self.words[slot] = self.table.index[slot]
            self.rows[slot] = self.table.live[self.words[slot]]
        witness.state.fuel -= self.count

    cdef bint keep_agreeing(self, Witness witness, int32_t position) noexcept nogil:
        """Keep the rows that have the witness's value there. False, and all are kept, if there is none."""
        cdef const word_t* mask = mask_of(self.table, position, witness.values[self.scope[position]])
        cdef int32_t slot, kept = 0
        cdef word_t rows
        for slot in range(self.count):
            rows = self.rows[slot] & mask[self.words[slot]]
            if rows:
                self.words[kept], self.rows[kept] = self.words[slot], rows
                kept += 1
        witness.state.fuel -= 2 + self.count // 2
        self.count = kept or self.count
        return kept > 0

    cdef bint mend(self, Witness witness) noexcept nogil:
        cdef int32_t position, variable, before = witness.change_count
        if self.table.masks == NULL:
            return False
        self.take_live_rows(witness)
        for position in range(self.arity):
            if witness.locked[self.scope[position]] and not self.keep_agreeing(witness, position):
                return False
        for position in self.order[:self.arity]:
            if not witness.locked[self.scope[position]]:
                self.keep_agreeing(witness, position)
        if not self.count or not self.rows[0]:
            return False
        cdef const int32_t* values = tuple_at(self.table, (self.words[0] << 6) + lowest_bit(self.rows[0]))
        for position in range(self.arity):
            variable = self.scope[position]
            if values[position] != witness.values[variable]:
                if not has_value(witness.history, variable, values[position]):
                    return False
                witness.change(variable, values[position])
        return witness.change_count > before

    cdef void keep_allowed(self, Witness witness, int32_t position, word_t* values) noexcept nogil:
        cdef int32_t other, slot, word_count = words_of(witness, self.scope[position])
        cdef word_t rows
        cdef word_t* found = witness.own
        memset(found, 0, word_count * sizeof(word_t))
        self.count = 0
        if self.table.masks != NULL and next_bit(values, word_count, 0) >= 0:
            self.take_live_rows(witness)
        for other in self.order[:self.arity]:
            if other != position and self.count and not self.keep_agreeing(witness, other):
                self.count = 0
        for slot in range(self.count):
            rows = self.rows[slot]
            while rows:
                set_bit(found, tuple_at(self.table, (self.words[slot] << 6) + lowest_bit(rows))[position])
                rows &= rows - 1
        for slot in range(word_count):
            values[slot] &= found[slot]


cdef inline int64_t integer_of(State* state, int32_t variable, int32_t value) noexcept nogil:
    return integer_at(state, variable, value) if variable < state.variable_count else value


@cython.final
cdef class SumRule(Rule):
    """An `Inequality`. The variable of its condition comes last."""

    cdef const int64_t* weights
    cdef int32_t term_count
    cdef int32_t switched_on  # The condition's value, or -1 if there is none.
    cdef int64_t slack

    def __init__(self, Engine engine not None, inequality):
        variables, weights, slack, condition = inequality
        Rule.__init__(self, engine, [*variables, condition[0]] if condition else variables)
        self.weights = engine.int64s(weights)
        self.term_count = len(variables)
        self.switched_on = condition[1] if condition else -1
        for variable, weight in zip(variables, weights):
            slack -= weight * integer_of(&engine.state, variable, 0)
        self.slack = slack

    cdef void moved(self, Witness witness, int32_t position, int32_t old, int32_t new) noexcept nogil:
        cdef int32_t variable = self.scope[position]
        if position < self.term_count:
            self.slack -= self.weights[position] * (
                integer_of(witness.state, variable, new) - integer_of(witness.state, variable, old)
            )

    cdef inline bint is_off(self, Witness witness) noexcept nogil:
        return self.switched_on >= 0 and witness.values[self.scope[self.term_count]] != self.switched_on

    cdef bint holds(self, Witness witness) noexcept nogil:
        return self.slack >= 0 or self.is_off(witness)

    cdef (int64_t, int64_t) fitting(self, Witness witness, int32_t position) noexcept nogil:
        """The first and last value of one term that leave the sum within its limit. With none, the last comes first."""
        cdef State* state = witness.state
        cdef int32_t variable = self.scope[position]
        cdef int32_t last = state.variables[variable].capacity - 1 if variable < state.variable_count else 1
        cdef int64_t weight = self.weights[position], size = max(weight, -weight)
        if not weight:
            return 0, (last if self.slack >= 0 else -1)
        cdef int64_t lowest = integer_of(state, variable, 0), highest = integer_of(state, variable, last)
        cdef int64_t room = self.slack // size if self.slack >= 0 else -((size - 1 - self.slack) // size)
        cdef int64_t present = integer_of(state, variable, witness.values[variable])
        if room >= (highest - present if weight > 0 else present - lowest):
            return 0, last
        if room < (lowest - present if weight > 0 else present - highest):
            return 0, -1
        if weight > 0:
            return 0, (rank_of(state, variable, present + room + 1) - 1 if last > 1 else 0)
        return (rank_of(state, variable, present - room) if last > 1 else 1), last

    cdef int32_t easing(self, Witness witness, int32_t position) noexcept nogil:
        """The nearest value that mends the sum, or else the one that does most for it. -1 if that is not left."""
        cdef int32_t variable = self.scope[position], value
        cdef int64_t first, last
        first, last = self.fitting(witness, position)
        if first <= last:
            value = last if self.weights[position] > 0 else first
        elif self.weights[position] >= 0:
            value = 0
        else:
            value = witness.state.variables[variable].capacity - 1 if variable < witness.state.variable_count else 1
        return value if value != witness.values[variable] and has_value(witness.history, variable, value) else -1

    cdef bint mend(self, Witness witness) noexcept nogil:
        cdef int32_t _, variable, value
        if self.switched_on >= 0:
            variable = self.scope[self.term_count]
            if not witness.locked[variable] and has_value(witness.history, variable, 1 - self.switched_on):
                witness.change(variable, 1 - self.switched_on)
                return True
        for _ in range(self.term_count):
            self.cursor = self.cursor + 1 if self.cursor + 1 < self.term_count else 0
            witness.state.fuel -= 4
            value = -1 if witness.locked[self.scope[self.cursor]] else self.easing(witness, self.cursor)
            if value >= 0:
                witness.change(self.scope[self.cursor], value)
                return True
        return False

    cdef void keep_allowed(self, Witness witness, int32_t position, word_t* values) noexcept nogil:
        cdef int64_t word, first, last
        if position == self.term_count:
            if self.slack < 0:
                clear_bit(values, self.switched_on)
        elif not self.is_off(witness):
            first, last = self.fitting(witness, position)
            for word in range(words_of(witness, self.scope[position])):
                values[word] &= mask_between(word, first, last) if first >> 6 <= word <= last >> 6 else 0


@cython.final
cdef class DistinctRule(Rule):
    """It mends a clash by a swap. A slot is an integer plus its variable's offset, counted from the lowest."""

    cdef const int64_t* shifts  # By position: from an integer to its slot.
    cdef int32_t* counts        # By slot.
    cdef int32_t* holders       # By slot: the exclusive or of their positions, which names a single one.
    cdef int32_t clashes
    cdef int32_t displaced      # The position whose slot another has entered last...
    cdef int64_t vacated        # ...and the slot that was left for it.

    def __init__(self, Engine engine not None, variables, shifts, int64_t slot_count):
        Rule.__init__(self, engine, variables)
        self.shifts = engine.int64s(shifts)
        self.counts = <int32_t*>engine.allocate(slot_count, sizeof(int32_t))
        self.holders = <int32_t*>engine.allocate(slot_count, sizeof(int32_t))
        cdef int32_t position
        for position in range(self.arity):
            self.enter(self.slot(&engine.state, position, 0), position)

    cdef inline int64_t slot(self, State* state, int32_t position, int32_t value) noexcept nogil:
        return integer_at(state, self.scope[position], value) + self.shifts[position]

    cdef inline void enter(self, int64_t slot, int32_t position) noexcept nogil:
        self.clashes += self.counts[slot] > 0
        self.counts[slot] += 1
        self.holders[slot] ^= position

    cdef void moved(self, Witness witness, int32_t position, int32_t old, int32_t new) noexcept nogil:
        cdef int64_t left = self.slot(witness.state, position, old), entered = self.slot(witness.state, position, new)
        self.counts[left] -= 1
        self.holders[left] ^= position
        self.clashes -= self.counts[left] > 0
        if self.counts[entered] == 1:
            self.displaced, self.vacated = self.holders[entered], left
        self.enter(entered, position)

    cdef bint holds(self, Witness witness) noexcept nogil:
        return not self.clashes

    cdef bint mend(self, Witness witness) noexcept nogil:
        cdef State* state = witness.state
        cdef int32_t position = self.displaced, variable = self.scope[position]
        cdef const word_t* domain = witness.history.words + witness.history.first_cell[variable]
        cdef int32_t word_count = words_of(witness, variable)
        if witness.locked[variable] or self.counts[self.slot(state, position, witness.values[variable])] < 2:
            return False
        cdef int32_t value = rank_of(state, variable, self.vacated - self.shifts[position])
        value = next_bit(domain, word_count, value)
        if value < 0 or self.counts[self.slot(state, position, value)]:
            value = next_bit(domain, word_count, 0)
        while value >= 0 and self.counts[self.slot(state, position, value)]:
            value = next_bit(domain, word_count, value + 1)
            state.fuel -= 1
        if value >= 0:
            witness.change(variable, value)
        return value >= 0

    cdef void keep_allowed(self, Witness witness, int32_t position, word_t* values) noexcept nogil:
        cdef int32_t word_count = words_of(witness, self.scope[position]), value = next_bit(values, word_count, 0)
        while value >= 0:
            if self.counts[self.slot(witness.state, position, value)]:
                clear_bit(values, value)
            value = next_bit(values, word_count, value + 1)
            witness.state.fuel -= 1
