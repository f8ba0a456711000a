"""PerTuple (Karakashian, 2013) over the variables: one search for each value and tuple that no solution has marked."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport has_bit, next_bit
from ..core.domains cimport assign, contains, remove_bits, remove_value, size_of
from ..core.engine cimport Engine
from ..core.nogoods cimport Literal, Nogoods
from ..core.state cimport State, Table, out_of_budget, pop_level, push_level
from ..core.tables cimport delete_tuple, is_valid, tuple_at
from .backtracking cimport EXHAUSTED, SOLVED, STOPPED, Backtracking, Outcome
from .bookmark cimport Bookmark
from .marks cimport MarkedTable, Marks, append_entry, entry_at, take_bit

cdef enum:
    REFUTED_LITERALS = 1 << 21

# Taking on earlier work costs each search a pass over all domains, so it must rule out a fair share of the tree.
cdef double LEAST_ENUMERATED = 0.01

cdef struct Target:
    MarkedTable* marked  # NULL for a value.
    int32_t variable
    int32_t number       # The row, or the value.


cdef inline bint is_left(State* state, Table* table, int32_t row) noexcept nogil:
    return has_bit(table.live, row) and is_valid(state, table, row)


@cython.final
cdef class TupleSearches:
    cdef Engine engine
    cdef Marks marks
    cdef Backtracking search
    cdef Nogoods refuted  # Deleted binary tuples, since bit matrices do not read live tuples.
    cdef Nogoods own_nogoods  # Of the search for one target.
    cdef bint sharing     # Other threads work on the same marks.
    cdef bint searched    # Since their deletions were last read.
    cdef int64_t adopted  # Entries read from their log of tuples.
    cdef bint consistent
    cdef double first_explored  # The share of the tree that the search for a first solution covered.
    cdef bint paused      # A stop has left the search for `target` at `bookmark`.
    cdef Target target
    cdef Bookmark bookmark
    cdef readonly int64_t refutations

    def __init__(self, Marks marks, Backtracking search, Nogoods refuted):
        """The search's propagator includes `refuted`."""
        self.engine = search.engine
        self.marks = marks
        self.search = search
        self.refuted = refuted
        self.own_nogoods = search.nogoods
        self.bookmark = Bookmark(search)

    def run(self):
        cdef State* state = &self.engine.state
        self.search.variables.reweigh(state)
        self.sharing = self.marks.shared is not None
        with nogil:
            if self.paused:
                self.resume(state)
            else:
                # Threads split even the search for a first solution, by the values of one variable.
                self.consistent = self.sharing or self.find_first_solution(state)
            if self.rest(state):
                self.settle_values(state)
                self.settle_tuples(state)
        self.engine.check()
        return self.consistent

    cdef bint find_first_solution(self, State* state) noexcept nogil:
        """AllSol begins with the same search, so the two keep its nogoods together. A stop loses nothing."""
        if self.marks.solution_count:
            self.search.reset(state)
            return True
        if self.marks.enumerated is not None and not self.marks.enumerated.impose(state):
            return False
        self.use_nogoods(self.marks.searched)
        cdef Outcome outcome = self.search.run(state)
        if outcome == SOLVED:
            self.marks.mark_solution(state)
            self.search.record_nogoods(state)
            self.first_explored = self.search.explored
        self.use_nogoods(self.own_nogoods)
        if outcome == SOLVED:
            self.search.reset(state)
        return outcome != EXHAUSTED

    cdef void use_nogoods(self, Nogoods nogoods) noexcept nogil:
        with gil:
            self.search.nogoods = nogoods
        nogoods.cursor = -1

    cdef void resume(self, State* state) noexcept nogil:
        """This comes before any propagation at the root, since the search's nogoods hold only under its target."""
        if self.is_open(state, self.target):
            self.settle(state, self.target)
        else:
            self.paused = False
            self.search.reset(state)

    cdef bint is_open(self, State* state, Target target) noexcept nogil:
        cdef MarkedTable* marked = target.marked
        cdef int32_t number = target.number
        if marked == NULL:
            return has_bit(self.marks.unmarked[target.variable], number) and contains(state, target.variable, number)
        return has_bit(marked.unmarked, number) and is_left(state, marked.table, number)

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
            self.settle(state, Target(NULL, variable, value))

    cdef void settle_tuples(self, State* state) noexcept nogil:
        cdef int32_t place, row
        cdef MarkedTable* marked
        cdef Table* table
        for place in range(self.marks.table_count):
            marked = self.marks.tables + place
            table = marked.table
            row = next_bit(marked.unmarked, table.word_count, 0)
            while row >= 0 and self.rest(state):
                if is_left(state, table, row):
                    if not self.sharing or self.marks.close(marked, row):
                        self.settle(state, Target(marked, -1, row))
                        if self.paused:
                            return
                self.marks.close(marked, row)
                row = next_bit(marked.unmarked, table.word_count, row + 1)

    cdef bint rest(self, State* state) noexcept nogil:
        """Propagate the deletions so far. False if there is no going on."""
        if not self.consistent or self.paused or out_of_budget(state, 16):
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
            if is_left(state, table, row):
                self.delete(state, table, row)
            self.adopted += 1
            entry = entry_at(self.marks.deleted, self.adopted)
        for variable in range(state.variable_count):
            for word in range(state.variables[variable].word_count):
                self.consistent &= remove_bits(state, variable, word, ~self.marks.unrefuted[variable][word])

    cdef void settle(self, State* state, Target target) noexcept nogil:
        cdef MarkedTable* marked = target.marked
        cdef int32_t number = target.number
        self.target = target
        if marked == NULL:
            if self.extend(state, &target.variable, &number, 1) == EXHAUSTED:
                take_bit(self.marks.unrefuted[target.variable], number)
                self.consistent = remove_value(state, target.variable, number)
        elif self.extend(state, marked.table.scope, tuple_at(marked.table, number), marked.table.arity) == EXHAUSTED:
            self.delete(state, marked.table, number)
            if self.sharing:
                append_entry(self.marks.deleted, <int64_t>(marked - self.marks.tables) << 32 | number)

    cdef Outcome extend(
        self, State* state, const int32_t* variables, const int32_t* values, int32_t count
    ) noexcept nogil:
        cdef int32_t position
        push_level(state)
        for position in range(count):
            assign(state, variables[position], values[position])
        cdef Outcome outcome = EXHAUSTED
        if not self.paused or self.bookmark.impose(state):
            outcome = self.search_unenumerated(state)
        self.searched = True
        self.refutations += outcome == EXHAUSTED
        self.paused = outcome == STOPPED
        if self.paused:
            self.bookmark.keep(state)
        else:
            self.search.reset(state)
        pop_level(state)
        return outcome

    cdef Outcome search_unenumerated(self, State* state) noexcept nogil:
        """A solution with an unmarked target cannot be where AllSol, or the search for a first one, has been."""
        if self.marks.enumerated is not None and self.marks.enumerated.search.explored >= LEAST_ENUMERATED:
            if not self.marks.enumerated.impose(state):
                return EXHAUSTED
            self.search.borrowed = <void*>self.marks.searched
        elif self.first_explored >= LEAST_ENUMERATED:
            self.marks.searched.cursor = -1
            self.search.borrowed = <void*>self.marks.searched
        cdef Outcome outcome = self.search.run(state)
        self.search.borrowed = NULL
        if outcome == SOLVED:
            self.marks.mark_solution(state)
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
