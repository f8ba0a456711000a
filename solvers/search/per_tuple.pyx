"""PerTuple (Karakashian, 2013) over the variables: one search for each value and tuple that no solution has marked."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport has_bit, next_bit
from ..core.domains cimport assign, remove_value
from ..core.engine cimport Engine
from ..core.nogoods cimport Literal, Nogoods
from ..core.state cimport State, Table, out_of_budget, pop_level, push_level
from ..core.tables cimport delete_tuple, is_valid, tuple_at
from .backtracking cimport EXHAUSTED, SOLVED, STOPPED, Backtracking, Outcome
from .marks cimport MarkedTable, Marks

cdef enum:
    REFUTED_LITERALS = 1 << 21


@cython.final
cdef class TupleSearches:
    cdef Engine engine
    cdef Marks marks
    cdef Backtracking search
    cdef Nogoods refuted  # Deleted binary tuples, since bit matrices do not read live tuples.
    cdef readonly int64_t refutations

    def __init__(self, Marks marks, Backtracking search, Nogoods refuted):
        """The search's propagator includes `refuted`."""
        self.engine = search.engine
        self.marks = marks
        self.search = search
        self.refuted = refuted

    def run(self):
        cdef State* state = &self.engine.state
        cdef bint satisfiable
        self.search.variables.reweigh(state)
        with nogil:
            satisfiable = self.find_first_solution(state)
            if satisfiable and not state.stopped:
                self.settle_values(state)
                self.settle_tuples(state)
        self.engine.check()
        return satisfiable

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
        cdef int32_t variable, value
        for variable in range(state.variable_count):
            while self.rest(state):
                value = self.marks.unmarked_value(state, variable)
                if value < 0:
                    break
                if self.extend(state, &variable, &value, 1) == EXHAUSTED:
                    remove_value(state, variable, value)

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
                    outcome = self.extend(state, table.scope, tuple_at(table, row), table.arity)
                    if outcome == STOPPED:
                        return
                    if outcome == EXHAUSTED:
                        self.delete(state, table, row)
                if has_bit(marked.unmarked, row):
                    self.marks.close(marked, row)
                row = next_bit(marked.unmarked, table.word_count, row + 1)

    cdef bint rest(self, State* state) noexcept nogil:
        """Propagate the deletions so far. A solution is known, so only the budget can end this."""
        if out_of_budget(state, 16):
            return False
        self.search.settle_base(state)
        self.search.variables.synchronise(state)
        return not state.stopped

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
        self.refutations += outcome == EXHAUSTED
        self.search.reset(state)
        pop_level(state)
        return outcome

    cdef void delete(self, State* state, Table* table, int32_t row) noexcept nogil:
        cdef Literal literals[2]
        delete_tuple(state, table, row)
        if table.arity == 2 and self.refuted.literal_count < REFUTED_LITERALS:
            # Both values are in solutions and the pair is in none, so neither variable is fixed.
            literals[0] = Literal(table.scope[0], tuple_at(table, row)[0])
            literals[1] = Literal(table.scope[1], tuple_at(table, row)[1])
            self.refuted.add(state, literals, 2, table.number)
