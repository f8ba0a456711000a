"""PerTuple (Karakashian, 2013) over the variables: one search for each value and tuple that no solution has marked."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport has_bit, next_bit
from ..core.domains cimport assign, remove_bits, remove_value, size_of
from ..core.engine cimport Engine
from ..core.nogoods cimport Literal, Nogoods
from ..core.state cimport State, Table, out_of_budget, pop_level, push_level
from ..core.tables cimport delete_tuple, is_valid, tuple_at
from .backtracking cimport EXHAUSTED, SOLVED, STOPPED, Backtracking, Outcome
from .marks cimport MarkedTable, Marks, append_entry, entry_at, take_bit

cdef enum:
    REFUTED_LITERALS = 1 << 21


@cython.final
cdef class TupleSearches:
    cdef Engine engine
    cdef Marks marks
    cdef Backtracking search
    cdef Nogoods refuted  # Deleted binary tuples, since bit matrices do not read live tuples.
    cdef bint sharing     # Other threads work on the same marks.
    cdef bint searched    # Since their deletions were last read.
    cdef int64_t adopted  # Entries read from their log of tuples.
    cdef bint consistent
    cdef readonly int64_t refutations

    def __init__(self, Marks marks, Backtracking search, Nogoods refuted):
        """The search's propagator includes `refuted`."""
        self.engine = search.engine
        self.marks = marks
        self.search = search
        self.refuted = refuted

    def run(self):
        cdef State* state = &self.engine.state
        self.search.variables.reweigh(state)
        self.sharing = self.marks.shared is not None
        with nogil:
            # Threads split even the search for a first solution, by the values of one variable.
            self.consistent = self.sharing or self.find_first_solution(state)
            if self.rest(state):
                self.settle_values(state)
                self.settle_tuples(state)
        self.engine.check()
        return self.consistent

    cdef bint find_first_solution(self, State* state) noexcept nogil:
        """Unlike the later searches this one may be long, so a stop does not reset it."""
        if self.marks.solution_count:
            self.search.reset(state)
            return True
        cdef Outcome outcome = self.search.run(state)
        if outcome == SOLVED:
            self.marks.mark_solution(state)
            self.search.reset(state)
        return outcome != EXHAUSTED

    cdef void settle_values(self, State* state) noexcept nogil:
        """The search's own first choice goes first: refuting its values is the shortest way to the other deletions."""
        cdef int32_t variable = self.search.variables.select(state)
        if variable >= 0:
            self.settle_variable(state, variable)
        for variable in range(state.variable_count):
            self.settle_variable(state, variable)

    cdef void settle_variable(self, State* state, int32_t variable) noexcept nogil:
        cdef int32_t value
        while self.rest(state):
            value = self.marks.unmarked_value(state, variable)
            if value < 0:
                return
            # A thread claims a target by taking its mark. Alone it must not, since a stop has to leave it unsettled.
            if self.sharing and not take_bit(self.marks.unmarked[variable], value):
                continue
            if self.extend(state, &variable, &value, 1) == EXHAUSTED:
                take_bit(self.marks.unrefuted[variable], value)
                self.consistent = remove_value(state, variable, value)

    cdef void settle_tuples(self, State* state) noexcept nogil:
        cdef int32_t place, row
        cdef MarkedTable* marked
        cdef Table* table
        cdef Outcome outcome
        for place in range(self.marks.table_count):
            marked = self.marks.tables + place
            table = marked.table
            row = next_bit(marked.unmarked, table.word_count, 0)
            while row >= 0 and self.rest(state):
                if has_bit(table.live, row) and is_valid(state, table, row):
                    if not self.sharing or self.marks.close(marked, row):
                        outcome = self.extend(state, table.scope, tuple_at(table, row), table.arity)
                        if outcome == STOPPED:
                            return
                        if outcome == EXHAUSTED:
                            self.delete(state, table, row)
                            if self.sharing:
                                append_entry(self.marks.deleted, <int64_t>place << 32 | row)
                self.marks.close(marked, row)
                row = next_bit(marked.unmarked, table.word_count, row + 1)

    cdef bint rest(self, State* state) noexcept nogil:
        """Propagate the deletions so far. False if there is no going on."""
        if not self.consistent or out_of_budget(state, 16):
            return False
        if self.sharing and self.searched:
            self.adopt_refutations(state)
        self.searched = False
        self.consistent = self.consistent and self.search.settle_base(state)
        self.search.variables.synchronise(state)
        return self.consistent and not state.stopped

    cdef void adopt_refutations(self, State* state) noexcept nogil:
        """Each deletion shortens the later refutations, so a thread that saw only its own would search far more."""
        cdef int32_t variable, word, row
        cdef Table* table
        cdef int64_t entry = entry_at(self.marks.deleted, self.adopted)
        while entry >= 0:
            table, row = self.marks.tables[entry >> 32].table, <int32_t>entry
            if has_bit(table.live, row) and is_valid(state, table, row):
                self.delete(state, table, row)
            self.adopted += 1
            entry = entry_at(self.marks.deleted, self.adopted)
        for variable in range(state.variable_count):
            for word in range(state.variables[variable].word_count):
                self.consistent &= remove_bits(state, variable, word, ~self.marks.unrefuted[variable][word])

    cdef Outcome extend(
        self, State* state, const int32_t* variables, const int32_t* values, int32_t count
    ) noexcept nogil:
        cdef int32_t position
        push_level(state)
        for position in range(count):
            assign(state, variables[position], values[position])
        cdef Outcome outcome = self.search.run(state)
        if outcome == SOLVED:
            self.marks.mark_solution(state)
        self.searched = True
        self.refutations += outcome == EXHAUSTED
        self.search.reset(state)
        pop_level(state)
        return outcome

    cdef void delete(self, State* state, Table* table, int32_t row) noexcept nogil:
        cdef Literal literals[2]
        delete_tuple(state, table, row)
        if table.arity == 2 and self.refuted.literal_count < REFUTED_LITERALS:
            literals[0] = Literal(table.scope[0], tuple_at(table, row)[0])
            literals[1] = Literal(table.scope[1], tuple_at(table, row)[1])
            self.refuted.add(state, literals, 2, table.number)
            if size_of(state, table.scope[0]) == 1 or size_of(state, table.scope[1]) == 1:
                self.refuted.cursor = -1
