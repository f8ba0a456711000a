"""Which values and tuples have been seen in a solution. PerTuple and AllSol share one set of marks for each engine."""

import numpy as np

cimport cython

from ..core.bits cimport fill_bits, lowest_bit, popcount
from ..core.domains cimport contains, first_value, remove_bits, size_of
from ..core.incidence cimport index_incidence, slot_of
from ..core.state cimport Variable, random_below
from ..core.tables cimport delete_bits, find_tuple, has_tuples, is_valid, log_deletion, mask_of, tuple_at
from .orders cimport ValueOrder

from ..lowering.network import Tabulated

cdef enum:
    VOTES_PER_TABLE = 4
    MASKED_WORDS = 1 << 17


cdef word_t** all_values(Engine engine) except NULL:
    cdef word_t** sets = <word_t**>engine.allocate(engine.state.variable_count, sizeof(word_t*))
    cdef int32_t variable
    for variable in range(engine.state.variable_count):
        sets[variable] = <word_t*>engine.allocate(engine.state.variables[variable].word_count, sizeof(word_t))
        fill_bits(sets[variable], engine.state.variables[variable].capacity)
    return sets


@cython.final
cdef class Marks:
    def __init__(self, Engine engine, Marks shared=None):
        network = engine.network
        cdef State* state = &engine.state
        cdef int32_t variable, place
        cdef MarkedTable* marked
        numbers = [number for number, each in enumerate(network.constraints) if isinstance(each, Tabulated)]
        self.engine = engine
        self.shared = shared
        self.searched = Nogoods(engine)
        self.table_count = len(numbers)
        self.tables = <MarkedTable*>engine.allocate(len(numbers), sizeof(MarkedTable))
        index_incidence(&self.incidence, engine, [network.scopes[number] for number in numbers])
        pending = {}
        for place, number in enumerate(numbers):
            relation = network.relation(number)
            marked = self.tables + place
            marked.by_masks = len(relation.sizes) == 2 and relation.mask_bytes <= 8 * MASKED_WORDS
            marked.table = engine.masked_table(number) if marked.by_masks else engine.table(number)
            if marked.table.arity > 2:
                # A scanned table keeps its live tuples valid only after a deletion, and looking for marks needs that.
                log_deletion(state, marked.table)
            marked.unmarked = <word_t*>engine.allocate(marked.table.word_count, sizeof(word_t))
            marked.unmarked_count = marked.table.count
            fill_bits(marked.unmarked, marked.table.count)
            if shared is not None:
                marked.unmarked = shared.tables[place].unmarked
            for position, holder in enumerate(network.scopes[number]):
                pending[holder] = pending.get(holder, 0) + relation.value_counts(position)
        self.unmarked = all_values(engine) if shared is None else shared.unmarked
        self.unrefuted = all_values(engine) if shared is None else shared.unrefuted
        if shared is not None:
            if shared.deleted == NULL:
                # Only the thread that claims a tuple logs it, so there is one entry for each at most.
                tuple_count = sum([network.relation(number).count for number in numbers])
                shared.deleted = <int64_t*>shared.engine.allocate(tuple_count + 2, sizeof(int64_t))
            self.deleted = shared.deleted
        self.pending = <int32_t**>engine.allocate(state.variable_count, sizeof(int32_t*))
        for variable in range(state.variable_count):
            if variable in pending:
                self.pending[variable] = <int32_t*>engine.hold(pending[variable].astype(np.int32))
        self.solution = <int32_t*>engine.allocate(state.variable_count, sizeof(int32_t))
        self.row = <int32_t*>engine.allocate(state.variable_count, sizeof(int32_t))

    @staticmethod
    def of(Engine engine, Marks shared=None):
        for held in engine.held:
            if isinstance(held, Marks):
                return held
        marks = Marks(engine, shared)
        engine.held.append(marks)
        return marks

    cdef void mark_solution(self, State* state) noexcept nogil:
        cdef int32_t variable, place, position
        cdef MarkedTable* marked
        self.solution_count += 1
        state.fuel -= state.variable_count + 16 * self.table_count
        for variable in range(state.variable_count):
            self.solution[variable] = first_value(state, variable)
            take_bit(self.unmarked[variable], self.solution[variable])
        for place in range(self.table_count):
            marked = self.tables + place
            if marked.unmarked_count:
                for position in range(marked.table.arity):
                    self.row[position] = self.solution[marked.table.scope[position]]
                self.close(marked, find_tuple(marked.table, self.row))

    cdef bint close(self, MarkedTable* marked, int32_t row) noexcept nogil:
        cdef int32_t position
        if not take_bit(marked.unmarked, row):
            return False
        marked.unmarked_count -= 1
        for position in range(marked.table.arity):
            self.pending[marked.table.scope[position]][tuple_at(marked.table, row)[position]] -= 1
        return True

    cdef int32_t find_unmarked(self, State* state, MarkedTable* marked, int32_t* rows, int32_t most) noexcept nogil:
        cdef Table* table = marked.table
        cdef const word_t* first = table.live
        cdef const word_t* second = table.live
        cdef int64_t _, word, slot = random_below(state, table.active)
        cdef int32_t found = 0
        cdef word_t rest
        if marked.by_masks and size_of(state, table.scope[0]) == 1:
            first = mask_of(table, 0, first_value(state, table.scope[0]))
        if marked.by_masks and size_of(state, table.scope[1]) == 1:
            second = mask_of(table, 1, first_value(state, table.scope[1]))
        state.fuel -= table.active
        for _ in range(table.active):
            slot = slot - 1 if slot else table.active - 1
            word = table.index[slot]
            rest = marked.unmarked[word] & table.live[word] & first[word] & second[word]
            while rest:
                rows[found] = (word << 6) + lowest_bit(rest)
                found += is_valid(state, table, rows[found])
                if found == most:
                    return found
                state.fuel -= 2
                rest &= rest - 1
        return found

    cdef int32_t unmarked_value(self, State* state, int32_t variable) noexcept nogil:
        cdef Variable* domain = state.variables + variable
        cdef int64_t word
        cdef word_t candidates
        for word in range(domain.first_word, domain.last_word + 1):
            candidates = domain.bits[word] & self.unmarked[variable][word]
            if candidates:
                return (word << 6) + lowest_bit(candidates)
        return -1

    def delete_unmarked(self):
        cdef State* state = &self.engine.state
        cdef int32_t place, word
        for place in range(state.variable_count):
            for word in range(state.variables[place].word_count):
                remove_bits(state, place, word, self.unmarked[place][word])
        for place in range(self.table_count):
            for word in range(self.tables[place].table.word_count):
                delete_bits(state, self.tables[place].table, word, self.tables[place].unmarked[word])
            has_tuples(state, self.tables[place].table)

    def adopt_deletions(self, Marks other not None):
        cdef State* state = &self.engine.state
        cdef int32_t place, word
        for place in range(state.variable_count):
            for word in range(state.variables[place].word_count):
                remove_bits(state, place, word, ~other.engine.state.variables[place].bits[word])
        for place in range(self.table_count):
            for word in range(self.tables[place].table.word_count):
                delete_bits(state, self.tables[place].table, word, ~other.tables[place].table.live[word])
            has_tuples(state, self.tables[place].table)

    def unsettled(self):
        cdef State* state = &self.engine.state
        cdef int64_t place, word, count = 0
        cdef Table* table
        cdef word_t rest
        for place in range(state.variable_count):
            for word in range(state.variables[place].word_count):
                count += popcount(state.variables[place].bits[word] & self.unmarked[place][word])
        for place in range(self.table_count):
            table = self.tables[place].table
            for word in range(table.word_count):
                rest = self.tables[place].unmarked[word] & table.live[word]
                while rest:
                    count += is_valid(state, table, (word << 6) + lowest_bit(rest))
                    rest &= rest - 1
        return count

    def unmarked_share(self):
        cdef int64_t place, unmarked = 0, total = 0
        for place in range(self.table_count):
            unmarked += self.tables[place].unmarked_count
            total += self.tables[place].table.count
        return unmarked / <double>max(total, 1)


cdef class Steering(ValueOrder):
    """Prefers the value that most unmarked tuples vote for, so that each solution marks as much as it can.

    That can lead where there is no solution, so after a restart it follows the last solution until it finds another.
    """

    cdef Marks marks
    cdef bint cautious
    cdef int32_t* votes  # Scratch, by value; zero between calls.
    cdef int32_t* voted  # Scratch.

    def __init__(self, Marks marks):
        ValueOrder.__init__(self, marks.engine)
        self.marks = marks
        cdef int32_t slot, widest = 0
        for slot in range(marks.incidence.slot_count):
            widest = max(widest, self.engine.state.variables[marks.incidence.subjects[slot]].capacity)
        self.votes = <int32_t*>self.engine.allocate(widest, sizeof(int32_t))
        self.voted = <int32_t*>self.engine.allocate(widest, sizeof(int32_t))

    cdef int32_t select(self, State* state, int32_t variable) noexcept nogil:
        cdef int32_t value = -1
        if not self.cautious and self.marks.solution_count:
            value = self.marks.unmarked_value(state, variable)
            if value < 0 and self.marks.pending[variable] != NULL:
                value = self.elect(state, variable)
        if value < 0:
            value = self.marks.solution[variable]
        return value if contains(state, variable, value) else first_value(state, variable)

    cdef int32_t elect(self, State* state, int32_t variable) noexcept nogil:
        cdef Incidence* incidence = &self.marks.incidence
        cdef int32_t slot = slot_of(incidence, variable), best = -1, voted_count = 0
        cdef int32_t rows[VOTES_PER_TABLE]
        cdef int32_t position, found, value, weight
        cdef int32_t* pending = self.marks.pending[variable]
        cdef int64_t place
        cdef MarkedTable* marked
        for place in range(incidence.starts[slot], incidence.starts[slot + 1]):
            marked = self.marks.tables + incidence.items[place]
            if not marked.unmarked_count:
                continue
            position = 0
            while marked.table.scope[position] != variable:
                position += 1
            # A binary table whose other variable is fixed promises a mark; any other vote is only a hope.
            weight = 4 if marked.table.arity == 2 and size_of(state, marked.table.scope[1 - position]) == 1 else 1
            if marked.by_masks and weight == 1:
                continue
            for found in range(self.marks.find_unmarked(state, marked, rows, VOTES_PER_TABLE)):
                value = tuple_at(marked.table, rows[found])[position]
                if not self.votes[value]:
                    self.voted[voted_count] = value
                    voted_count += 1
                self.votes[value] += weight
        for found in range(voted_count):
            value = self.voted[found]
            if best < 0 or self.votes[value] > self.votes[best]:
                best = value
        for found in range(voted_count):
            self.votes[self.voted[found]] = 0
        if best < 0:
            for value in range(state.variables[variable].capacity):
                if pending[value] > (pending[best] if best >= 0 else 0) and contains(state, variable, value):
                    best = value
        return best

    cdef void reached(self, State* state, bint solution) noexcept nogil:
        self.cautious &= not solution

    cdef void restarted(self, State* state) noexcept nogil:
        self.cautious = True
