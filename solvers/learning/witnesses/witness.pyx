"""One solution, kept while it is changed into others. A change costs by the constraints that it touches.

The variables are those of a learning search, and a value is only ever taken from what its domains have left.
"""

cimport cython
from libc.string cimport memcpy, memset

from ...core.bits cimport bit, lowest_bit, popcount
from ...core.engine cimport Engine
from ...core.state cimport out_of_budget
from ..clauses cimport Clauses, Header
from ..history cimport has_value, lowest_value


cdef inline int32_t length_of(const Literal* literals, int64_t clause) noexcept nogil:
    return (<Header*>(literals + clause)).length


cdef inline int64_t list_of(Literal literal) noexcept nogil:
    return 2 * literal.cell + (literal.mask == 2)


cdef class Rule:
    """A constraint that is no clause. This base knows nothing of its meaning, so only propagation can vouch for it."""

    def __init__(self, Engine engine not None, variables):
        self.variables = tuple(variables)
        self.scope = engine.int32s(self.variables)
        self.arity = len(self.variables)

    cdef void moved(self, Witness witness, int32_t position, int32_t old, int32_t new) noexcept nogil:
        pass

    cdef bint holds(self, Witness witness) noexcept nogil:
        return False

    cdef bint mend(self, Witness witness) noexcept nogil:
        return False

    cdef void keep_allowed(self, Witness witness, int32_t position, word_t* values) noexcept nogil:
        cdef const int32_t* first_cell = witness.history.first_cell + self.scope[position]
        memset(values, 0, (first_cell[1] - first_cell[0]) * sizeof(word_t))


@cython.final
cdef class Witness:
    def __init__(self, Clauses clauses not None, rules):
        cdef Engine engine = clauses.history.engine
        cdef int32_t variable, count = clauses.history.variable_count, cells = clauses.history.cell_count
        self.history = clauses.history
        self.state = &engine.state
        self.values = <int32_t*>engine.allocate(count, sizeof(int32_t))
        self.locked = <uint8_t*>engine.allocate(count, sizeof(uint8_t))
        self.changes = <Change*>engine.allocate(count, sizeof(Change))
        self.words = <word_t*>engine.allocate(cells, sizeof(word_t))
        self.unseen = <word_t*>engine.allocate(cells, sizeof(word_t))
        self.allowed = <word_t*>engine.allocate(cells, sizeof(word_t))
        self.own = <word_t*>engine.allocate(cells, sizeof(word_t))
        memset(self.unseen, 255, cells * sizeof(word_t))
        for variable in range(count):
            self.words[self.history.first_cell[variable]] = 1
        self.literals = <Literal*>engine.allocate(clauses.literal_count, sizeof(Literal))
        if clauses.literal_count:
            memcpy(self.literals, clauses.literals, clauses.literal_count * sizeof(Literal))
        self.index_clauses(clauses.literal_count)
        self.rules = tuple(rules)
        self.index_rules()

    cdef int index_clauses(self, int64_t literal_count) except -1:
        cdef Engine engine = self.history.engine
        cdef int64_t place, clause = 0, list_count = 2 * self.history.cell_count
        cdef int64_t* ends = <int64_t*>engine.allocate(list_count + 2, sizeof(int64_t))
        cdef Literal blocker
        while clause < literal_count:
            for place in range(clause + 1, clause + 1 + length_of(self.literals, clause)):
                ends[list_of(self.literals[place]) + 2] += 1
            clause += 1 + length_of(self.literals, clause)
        for place in range(list_count):
            ends[place + 2] += ends[place + 1]
        self.occurrences = <Occurrence*>engine.allocate(ends[list_count + 1], sizeof(Occurrence))
        self.broken = <int32_t*>engine.allocate(ends[list_count + 1], sizeof(int32_t))
        clause = 0
        while clause < literal_count:
            for place in range(clause + 1, clause + 1 + length_of(self.literals, clause)):
                blocker = self.literals[clause + 1 + (place == clause + 1)]
                self.occurrences[ends[list_of(self.literals[place]) + 1]] = Occurrence(
                    blocker.mask, blocker.cell, clause
                )
                ends[list_of(self.literals[place]) + 1] += 1
            clause += 1 + length_of(self.literals, clause)
        self.first_occurrence = ends
        return 0

    cdef int index_rules(self) except -1:
        cdef Engine engine = self.history.engine
        cdef int32_t variable, position, count = self.history.variable_count
        cdef int64_t* ends = <int64_t*>engine.allocate(count + 2, sizeof(int64_t))
        cdef Rule rule
        for rule in self.rules:
            for position in range(rule.arity):
                ends[rule.scope[position] + 2] += 1
        for variable in range(count):
            ends[variable + 2] += ends[variable + 1]
        self.roles = <Role*>engine.allocate(ends[count + 1], sizeof(Role))
        for rule in self.rules:
            for position in range(rule.arity):
                self.roles[ends[rule.scope[position] + 1]] = Role(<void*>rule, position)
                ends[rule.scope[position] + 1] += 1
        self.first_role = ends
        self.suspects = <void**>engine.allocate(len(self.rules), sizeof(void*))
        return 0

    cdef inline void put(self, int32_t variable, int32_t value) noexcept nogil:
        cdef int32_t old = self.values[variable], first = self.history.first_cell[variable]
        cdef int64_t place
        if value == old:
            return
        self.values[variable] = value
        self.words[first + (old >> 6)] = 0
        self.words[first + (value >> 6)] = bit(value)
        for place in range(self.first_role[variable], self.first_role[variable + 1]):
            (<Rule>self.roles[place].rule).moved(self, self.roles[place].position, old, value)

    cdef void change(self, int32_t variable, int32_t value) noexcept nogil:
        self.changes[self.change_count] = Change(variable, self.values[variable])
        self.change_count += 1
        self.locked[variable] = True
        self.put(variable, value)

    cdef void accept(self) noexcept nogil:
        cdef int32_t place, variable, cell
        for place in range(self.change_count):
            variable = self.changes[place].variable
            cell = self.history.first_cell[variable] + (self.values[variable] >> 6)
            self.unseen[cell] &= ~self.words[cell]
        self.accepted = self.change_count
        self.solutions += 1
        self.known = True
        self.release()

    cdef void undo(self) noexcept nogil:
        cdef int32_t place
        for place in range(self.change_count):
            self.put(self.changes[place].variable, self.changes[place].old)
        self.release()

    cdef void release(self) noexcept nogil:
        cdef int32_t place
        for place in range(self.change_count):
            self.locked[self.changes[place].variable] = False
        self.state.fuel -= 4 * self.change_count
        self.change_count = self.inspected = self.broken_count = 0
        while self.suspect_count:
            self.clear_suspect()

    cdef void clear_suspect(self) noexcept nogil:
        self.suspect_count -= 1
        (<Rule>self.suspects[self.suspect_count]).suspect = False

    cdef inline (int64_t, int64_t) occurrences_of(self, int32_t variable, int32_t value) noexcept nogil:
        """They include all literals that the value makes true."""
        cdef int64_t* lists = self.first_occurrence + 2 * (self.history.first_cell[variable] + (value >> 6))
        if value & 63 != 1:
            return lists[0], lists[1]
        if variable >= self.state.variable_count or self.state.variables[variable].capacity == 2:
            return lists[1], lists[2]
        return lists[0], lists[2]

    cdef inline const Literal* true_literal(self, int32_t clause, int32_t ignored) noexcept nogil:
        """One that is not on the ignored variable, or NULL."""
        cdef const Literal* literal = self.literals + clause + 1
        cdef const Literal* end = literal + length_of(self.literals, clause)
        self.state.fuel -= 4 + ((end - literal) >> 2)
        while literal < end:
            if self.words[literal.cell] & literal.mask and literal.variable != ignored:
                return literal
            literal += 1
        return NULL

    cdef bint satisfies(self, int32_t clause) noexcept nogil:
        return self.true_literal(clause, -1) != NULL

    cdef inline bint is_kept(self, Occurrence* occurrence) noexcept nogil:
        if self.words[occurrence.blocker_cell] & occurrence.blocker_mask:
            return True
        cdef const Literal* found = self.true_literal(occurrence.clause, -1)
        if found != NULL:
            occurrence.blocker_mask, occurrence.blocker_cell = found.mask, found.cell
        return found != NULL

    cdef bint blank(self, int32_t variable) noexcept nogil:
        cdef Occurrence* occurrence
        cdef int64_t start, end
        if self.first_role[variable] < self.first_role[variable + 1]:
            return False
        start, end = self.occurrences_of(variable, self.values[variable])
        self.state.fuel -= (end - start) >> 1
        self.words[self.history.first_cell[variable]] = 0
        for occurrence in self.occurrences[start:end]:
            if not self.is_kept(occurrence):
                self.restore(variable)
                return False
        return True

    cdef void restore(self, int32_t variable) noexcept nogil:
        self.words[self.history.first_cell[variable]] = bit(self.values[variable])

    cdef void inspect(self) noexcept nogil:
        cdef Change change = self.changes[self.inspected]
        cdef Occurrence* occurrence
        cdef int64_t place, start, end
        self.inspected += 1
        if change.old == self.values[change.variable]:
            return
        start, end = self.occurrences_of(change.variable, change.old)
        for occurrence in self.occurrences[start:end]:
            if not self.is_kept(occurrence):
                self.broken[self.broken_count] = occurrence.clause
                self.broken_count += 1
        self.state.fuel -= (end - start) >> 1
        for place in range(self.first_role[change.variable], self.first_role[change.variable + 1]):
            self.state.fuel -= 4
            if not (<Rule>self.roles[place].rule).suspect:
                (<Rule>self.roles[place].rule).suspect = True
                self.suspects[self.suspect_count] = self.roles[place].rule
                self.suspect_count += 1

    cdef int32_t choose(self, int32_t clause) noexcept nogil:
        """An unseen value if there is one. Among equals, the change that can break the fewest clauses."""
        cdef const Literal* literals = self.literals + clause + 1
        cdef Literal literal
        cdef int32_t place, count = 0
        cdef int64_t start, end, least = 0
        cdef word_t left
        for place in range(length_of(self.literals, clause)):
            literal = literals[place]
            left = literal.mask & self.history.words[literal.cell]
            if not left or self.locked[literal.variable]:
                continue
            start, end = self.occurrences_of(literal.variable, self.values[literal.variable])
            if left & self.unseen[literal.cell]:
                left &= self.unseen[literal.cell]
                end -= 1LL << 40
            if not count or end - start < least:
                least = end - start
                self.chosen_variable = literal.variable
                self.chosen_value = ((literal.cell - self.history.first_cell[literal.variable]) << 6) + lowest_bit(left)
            count += 1
        self.state.fuel -= 2 * length_of(self.literals, clause)
        return count

    cdef int32_t preferred(self, int32_t variable, bint steering) noexcept nogil:
        cdef int32_t cell, first = self.history.first_cell[variable]
        for cell in range(first, self.history.first_cell[variable + 1] if steering else first):
            if self.history.words[cell] & self.unseen[cell]:
                return ((cell - first) << 6) + lowest_bit(self.history.words[cell] & self.unseen[cell])
        if has_value(self.history, variable, self.values[variable]):
            return self.values[variable]
        return lowest_value(self.history, variable)

    cdef bint mend(self) noexcept nogil:
        """Clauses that leave a choice wait until last, since the other changes may satisfy them."""
        cdef int64_t start
        cdef void* rule
        while not out_of_budget(self.state, 4):
            if self.inspected < self.change_count:
                start = self.broken_count
                self.inspect()
                if not self.mend_forced(start):
                    return False
            elif self.suspect_count:
                rule = self.suspects[self.suspect_count - 1]
                if (<Rule>rule).holds(self):
                    self.clear_suspect()
                elif not (<Rule>rule).mend(self):
                    return False
            elif self.broken_count:
                self.broken_count -= 1
                if not self.satisfies(self.broken[self.broken_count]):
                    if not self.choose(self.broken[self.broken_count]):
                        return False
                    self.change(self.chosen_variable, self.chosen_value)
            else:
                return True
        return False

    cdef bint mend_forced(self, int64_t start) noexcept nogil:
        cdef int64_t place, end = self.broken_count
        cdef int32_t choices
        self.broken_count = start
        for place in range(start, end):
            if place > start and self.satisfies(self.broken[place]):
                continue
            choices = self.choose(self.broken[place])
            if not choices:
                return False
            if choices == 1:
                self.change(self.chosen_variable, self.chosen_value)
            else:
                self.broken[self.broken_count] = self.broken[place]
                self.broken_count += 1
        return True

    cdef int64_t spread(self, int32_t variable) noexcept nogil:
        cdef int32_t cell, first = self.history.first_cell[variable], after = self.history.first_cell[variable + 1]
        cdef int32_t clause
        cdef int64_t place, start, end, found = 0
        cdef Literal* literal
        for cell in range(first, after):
            self.allowed[cell] = self.history.words[cell] & self.unseen[cell]
        start, end = self.occurrences_of(variable, self.values[variable])
        for place in range(start, end):
            clause = self.occurrences[place].clause
            if self.true_literal(clause, variable) != NULL:
                continue
            memset(self.own + first, 0, (after - first) * sizeof(word_t))
            for literal in self.literals[clause + 1:clause + 1 + length_of(self.literals, clause)]:
                if literal.variable == variable:
                    self.own[literal.cell] |= literal.mask
            for cell in range(first, after):
                self.allowed[cell] &= self.own[cell]
            self.state.fuel -= after - first
        for place in range(self.first_role[variable], self.first_role[variable + 1]):
            (<Rule>self.roles[place].rule).keep_allowed(self, self.roles[place].position, self.allowed + first)
            self.state.fuel -= 4 + after - first
        for cell in range(first, after):
            found += popcount(self.allowed[cell])
            self.unseen[cell] &= ~self.allowed[cell]
        self.state.fuel -= 2 * (after - first)
        return found
