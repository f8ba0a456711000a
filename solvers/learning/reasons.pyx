"""Why values were removed, worked out only when a failure depends on them (Gent, Miguel and Moore, 2010)."""

cimport cython
from libc.stdlib cimport qsort
from libc.string cimport memset

from ..core.bits cimport fill_bits, has_bit, lowest_bit
from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.tables cimport mask_of
from .clauses cimport header_of
from .history cimport ARC, CLAUSE, FILTER, SUM, removed_before
from .propagation cimport Arc

cdef enum:
    CHEAP_WORDS = 2
    CHEAP_TERMS = 4


cdef int ascending(const void* one, const void* other) noexcept nogil:
    return (<int32_t*>one)[0] - (<int32_t*>other)[0]


@cython.final
cdef class Reasons:
    def __init__(self, Propagation propagation not None, tables):
        self.propagation = propagation
        self.clauses = propagation.clauses
        self.history = propagation.history
        self.relevance = Relevance(self.history, propagation.filters)
        cdef Engine engine = self.history.engine
        cdef int32_t item, variable, longest = 0
        cdef int64_t values, most_values = 0
        cdef Table* table
        self.explained = <Explained*>engine.allocate(propagation.item_count, sizeof(Explained))
        for item, each in enumerate(propagation.filters):
            if each.number in tables:
                table = engine.masked_table(each.number)
                self.explained[item] = Explained(table, <word_t*>engine.allocate(table.word_count, sizeof(word_t)), -1)
                longest = max(longest, table.word_count)
                values = 0
                for variable in engine.network.scopes[each.number]:
                    values += engine.state.variables[variable].capacity
                most_values = max(most_values, values)
        self.pending = <word_t*>engine.allocate(longest, sizeof(word_t))
        self.index = <int32_t*>engine.allocate(longest, sizeof(int32_t))
        self.chosen = <word_t*>engine.allocate(self.history.cell_count, sizeof(word_t))
        self.positions = <int32_t*>engine.allocate(self.history.variable_count, sizeof(int32_t))
        self.cursors = <int32_t*>engine.allocate(most_values + 1, sizeof(int32_t))

    cdef bint is_cheap(self, const Removal* removal) noexcept nogil:
        if removal.cause == SUM:
            return self.propagation.sums.sums[removal.reason].size <= CHEAP_TERMS
        if removal.cause != FILTER:
            return removal.cause == CLAUSE or removal.cause == ARC
        cdef Table* table = self.explained[removal.reason].table
        return table != NULL and table.word_count <= CHEAP_WORDS

    cdef Literal* explain(self, State* state, const Removal* removal, word_t mask, Literal* literals) noexcept nogil:
        cdef const Literal* stated
        cdef int32_t place, length, variable, cell
        if removal.cause == CLAUSE:
            stated = self.clauses.literals + removal.reason + 1
            length = header_of(self.clauses, removal.reason).length
            state.fuel -= 8 + 4 * length
            for place in range(length):
                literals[0] = stated[place]
                literals += stated[place].variable != removal.variable
            return literals
        if removal.cause == ARC:
            return self.by_arc(state, removal, mask, literals)
        if removal.cause == SUM:
            return self.propagation.sums.explain(state, removal, mask, literals)
        cdef void* current = self.propagation.items[removal.reason]
        cdef bint tabled = self.explained[removal.reason].table != NULL
        cdef bint sifted = not tabled and self.relevance.mark(state, removal, mask)
        if tabled:
            self.cover(state, removal, mask)
        # A sound filter removes a value only if the other domains hold no support, so they are always a reason.
        for place in range((<Filter>current).arity):
            variable = (<Filter>current).scope[place]
            if variable == removal.variable or (sifted and self.relevance.marks[variable] != self.relevance.stamp):
                continue
            for cell in range(self.history.first_cell[variable], self.history.first_cell[variable + 1]):
                mask = self.chosen[cell] if tabled else removed_before(self.history, cell, removal.start)
                self.chosen[cell] = 0
                literals[0] = Literal(mask, cell, variable)
                literals += mask != 0
                state.fuel -= 6
        return literals

    cdef Literal* by_arc(self, State* state, const Removal* removal, word_t mask, Literal* literals) noexcept nogil:
        """The values' supports have all gone."""
        cdef Arc* arc = self.propagation.arcs + removal.reason
        cdef int32_t first = self.history.first_cell[arc.source]
        cdef int64_t word, stride = self.history.first_cell[arc.source + 1] - first
        cdef const word_t* rows = arc.supports + ((removal.cell - self.history.first_cell[arc.target]) << 6) * stride
        cdef word_t rest, supports, gone
        for word in range(stride):
            rest, supports = mask, 0
            gone = self.history.base[first + word] & ~self.history.words[first + word]
            while rest and gone & ~supports:
                supports |= rows[lowest_bit(rest) * stride + word]
                rest &= rest - 1
                state.fuel -= 1
            literals[0] = Literal(supports & gone, first + word, arc.source)
            literals += literals.mask != 0
        state.fuel -= 8 * stride
        return literals

    cdef void cover(self, State* state, const Removal* removal, word_t mask) noexcept nogil:
        """Choose removed values that hit every tuple of the masked ones: those needed anyway, then the earliest."""
        cdef Explained* explained = self.explained + removal.reason
        cdef Table* table = explained.table
        cdef Removal* removals = self.history.removals
        cdef int32_t position, variable, cell, number, count = 0
        for position in range(table.arity):
            variable = table.scope[position]
            self.positions[variable] = position
            if variable == removal.variable:
                continue
            for cell in range(self.history.first_cell[variable], self.history.first_cell[variable + 1]):
                number = self.history.latest[cell]
                while number >= 0:
                    self.cursors[count] = number
                    count += number < removal.start
                    number = removals[number].previous
        self.gather(state, explained, removal, mask)
        qsort(self.cursors, count, sizeof(int32_t), ascending)
        state.fuel -= 16 * count
        for position in range(count):
            number = self.cursors[position]
            self.rule_out(state, table, removals + number, removals[number].needed & removals[number].bits)
        for position in range(count):
            number = self.cursors[position]
            self.rule_out(state, table, removals + number, ~removals[number].needed & removals[number].bits)

    cdef void gather(self, State* state, Explained* explained, const Removal* removal, word_t mask) noexcept nogil:
        """The tuples that hold one of the values, or all if the table has failed, and that level 0 has left."""
        cdef Table* table = explained.table
        cdef int32_t position, value, word, first
        cdef const word_t* row
        if explained.base_version != self.history.base_version:
            explained.base_version = self.history.base_version
            fill_bits(explained.base, table.count)
            for position in range(table.arity):
                first = self.history.first_cell[table.scope[position]]
                for value in range(state.variables[table.scope[position]].capacity):
                    if not has_bit(self.history.base + first, value):
                        row = mask_of(table, position, value)
                        state.fuel -= table.word_count
                        for word in range(table.word_count):
                            explained.base[word] &= ~row[word]
        memset(self.pending, 0 if removal.variable >= 0 else 255, table.word_count * sizeof(word_t))
        while removal.variable >= 0 and mask:
            value = ((removal.cell - self.history.first_cell[removal.variable]) << 6) + lowest_bit(mask)
            row = mask_of(table, self.positions[removal.variable], value)
            for word in range(table.word_count):
                self.pending[word] |= row[word]
            state.fuel -= table.word_count // 2
            mask &= mask - 1
        self.active = 0
        for word in range(table.word_count):
            self.pending[word] &= explained.base[word]
            self.index[self.active] = word
            self.active += self.pending[word] != 0
        state.fuel -= table.word_count

    cdef void rule_out(self, State* state, Table* table, const Removal* removal, word_t values) noexcept nogil:
        """Choose each of the removal's values that some pending tuple holds."""
        cdef int32_t slot, word, active, offset = (removal.cell - self.history.first_cell[removal.variable]) << 6
        cdef const word_t* row
        cdef word_t hit
        while values and self.active:
            row = mask_of(table, self.positions[removal.variable], offset + lowest_bit(values))
            hit = active = 0
            for slot in range(self.active):
                word = self.index[slot]
                hit |= self.pending[word] & row[word]
                self.pending[word] &= ~row[word]
                self.index[active] = word
                active += self.pending[word] != 0
            state.fuel -= 2 + self.active
            self.active = active
            if hit:
                self.chosen[removal.cell] |= values & -values
            values &= values - 1
