"""PerTuple (Karakashian, 2013) on a witness: one try for each row of a table that no solution has had.

The tables are taken depth first along their shared variables, so that the next solution is near the last.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memcmp

from ...core.bits cimport clear_bit, has_bit, next_bit, set_bit, word_t
from ...core.engine cimport Engine
from ...core.state cimport State, Table, out_of_budget
from ...core.tables cimport delete_bits, find_tuple, has_tuples, is_valid, tuple_at
from ..search cimport CONTRADICTED, SOLVED, STOPPED, Outcome
from .completion cimport Completion, Task
from .witness cimport Witness

cdef struct Marked:
    Table* table
    word_t* open        # The rows that are neither seen nor refuted.
    word_t* refuted
    int32_t open_count
    int64_t seen_at     # The solution that was last looked up in it.


@cython.final
cdef class RowSearch(Task):
    cdef Witness witness
    cdef Marked* tables
    cdef int32_t table_count
    cdef int64_t* starts    # By variable: where its tables begin among the members...
    cdef int64_t* ends      # ...and end. A table that has no open row drops out.
    cdef int32_t* members
    cdef int32_t* stack     # The tables to take next. Each gets on it once.
    cdef int32_t stack_size
    cdef uint8_t* stacked   # By table.
    cdef uint8_t* expanded  # By variable: its tables are stacked.
    cdef int32_t unreached  # The tables before this one have been stacked.
    cdef int32_t current    # Or -1.
    cdef int32_t* row       # Scratch.

    def __init__(self, Completion completion not None, numbers):
        Task.__init__(self, completion)
        cdef Engine engine = completion.history.engine
        cdef int32_t place, variable, count = engine.state.variable_count
        cdef Table* table
        self.witness = completion.witness
        self.table_count, self.current = len(numbers), -1
        self.tables = <Marked*>engine.allocate(self.table_count, sizeof(Marked))
        self.stack = <int32_t*>engine.allocate(self.table_count, sizeof(int32_t))
        self.stacked = <uint8_t*>engine.allocate(self.table_count, sizeof(uint8_t))
        self.expanded = <uint8_t*>engine.allocate(count, sizeof(uint8_t))
        self.row = <int32_t*>engine.allocate(count, sizeof(int32_t))
        self.starts = <int64_t*>engine.allocate(count + 1, sizeof(int64_t))
        self.ends = <int64_t*>engine.allocate(count, sizeof(int64_t))
        for place, number in enumerate(numbers):
            table = self.tables[place].table = engine.table(number)
            self.open_rows(engine, self.tables + place)
            for variable in table.scope[:table.arity]:
                self.starts[variable + 1] += 1
        for variable in range(count):
            self.ends[variable] = self.starts[variable]
            self.starts[variable + 1] += self.starts[variable]
        self.members = <int32_t*>engine.allocate(self.starts[count], sizeof(int32_t))
        for place in range(self.table_count):
            table = self.tables[place].table
            for variable in table.scope[:table.arity]:
                self.members[self.ends[variable]] = place
                self.ends[variable] += 1

    cdef int open_rows(self, Engine engine, Marked* marked) except -1:
        cdef Table* table = marked.table
        cdef int32_t row
        marked.open = <word_t*>engine.allocate(table.word_count, sizeof(word_t))
        marked.refuted = <word_t*>engine.allocate(table.word_count, sizeof(word_t))
        if table.word_count > 64:
            engine.budget.check()
        for row in range(table.count):
            if has_bit(table.live, row) and is_valid(&engine.state, table, row):
                set_bit(marked.open, row)
                marked.open_count += 1
        self.look_up(&engine.state, marked)
        return 0

    def delete_refuted(self):
        cdef int32_t place, word
        for place in range(self.table_count):
            for word in range(self.tables[place].table.word_count):
                delete_bits(self.witness.state, self.tables[place].table, word, self.tables[place].refuted[word])
            has_tuples(self.witness.state, self.tables[place].table)

    cdef Outcome work(self, State* state) noexcept nogil:
        while self.current >= 0 or self.take_next():
            self.settle(state, self.tables + self.current)
            if out_of_budget(state, 8):
                return STOPPED
            self.current = -1
        return SOLVED

    cdef bint take_next(self) noexcept nogil:
        cdef int32_t variable, member
        while not self.stack_size and self.unreached < self.table_count:
            self.push(self.unreached)
            self.unreached += 1
        if not self.stack_size:
            return False
        self.stack_size -= 1
        self.current = self.stack[self.stack_size]
        for variable in self.tables[self.current].table.scope[:self.tables[self.current].table.arity]:
            if not self.expanded[variable]:
                self.expanded[variable] = True
                for member in self.members[self.starts[variable]:self.ends[variable]]:
                    self.push(member)
        return True

    cdef inline void push(self, int32_t place) noexcept nogil:
        if not self.stacked[place]:
            self.stacked[place] = True
            self.stack[self.stack_size] = place
            self.stack_size += 1

    cdef void settle(self, State* state, Marked* marked) noexcept nogil:
        cdef Table* table = marked.table
        cdef int32_t row = next_bit(marked.open, table.word_count, 0)
        cdef Outcome outcome
        while row >= 0 and not state.stopped:
            outcome = self.completion.reach(state, table.scope, tuple_at(table, row), table.arity)
            if outcome == SOLVED:
                self.close(marked, row)
                marked.seen_at = self.witness.solutions
                self.see_changes(state)
            elif outcome == CONTRADICTED:
                self.refute(marked, row, self.completion.assumptions.next + 1)
                self.completion.retract(state, 0)
            row = next_bit(marked.open, table.word_count, row + 1)

    cdef void refute(self, Marked* marked, int32_t row, int32_t length) noexcept nogil:
        """No solution has the row's first so many values. The other rows that begin with them follow it."""
        cdef const int32_t* values = tuple_at(marked.table, row)
        while row < marked.table.count and not memcmp(values, tuple_at(marked.table, row), length * sizeof(int32_t)):
            set_bit(marked.refuted, row)
            self.close(marked, row)
            row += 1

    cdef inline void close(self, Marked* marked, int32_t row) noexcept nogil:
        marked.open_count -= has_bit(marked.open, row)
        clear_bit(marked.open, row)

    cdef void see_changes(self, State* state) noexcept nogil:
        cdef int32_t number, variable
        cdef int64_t place
        cdef Marked* marked
        for number in range(self.witness.accepted):
            variable = self.witness.changes[number].variable
            if variable >= state.variable_count or self.witness.changes[number].old == self.witness.values[variable]:
                continue
            for place in range(self.ends[variable] - 1, self.starts[variable] - 1, -1):
                marked = self.tables + self.members[place]
                if not marked.open_count:
                    self.ends[variable] -= 1
                    self.members[place] = self.members[self.ends[variable]]
                elif marked.seen_at != self.witness.solutions:
                    self.look_up(state, marked)

    cdef void look_up(self, State* state, Marked* marked) noexcept nogil:
        cdef int32_t position
        for position in range(marked.table.arity):
            self.row[position] = self.witness.values[marked.table.scope[position]]
        self.close(marked, find_tuple(marked.table, self.row))
        marked.seen_at = self.witness.solutions
        state.fuel -= 16
