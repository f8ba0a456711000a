"""Marking a cluster's solutions. The marks are the engine's own, so PerTuple and AllSol can go on from them."""

from itertools import accumulate, chain

from ...core.bits cimport has_bit, word_t
from ...core.domains cimport first_value, size_of, value_after
from ...core.engine cimport Engine
from ...core.state cimport Table, Variable
from ...core.tables cimport find_tuple
from ..marks cimport MarkedTable


cdef class Marker:
    def __init__(self, Engine engine, tree):
        """The network must be known to have a solution."""
        self.marks = Marks.of(engine)
        waiting = {self.marks.tables[place].table.number: place for place in range(self.marks.table_count)}
        # Each table goes to the highest cluster that holds it, and to cluster 0 if all its variables are fixed.
        tables = [[] for _ in tree.variables]
        for cluster in tree.from_the_top():
            tables[cluster] = [waiting.pop(number) for number in tree.constraints[cluster] if number in waiting]
        tables[0] = list(waiting.values())
        self.starts = engine.int64s([0, *accumulate(map(len, tables))])
        self.tables = engine.int32s(list(chain.from_iterable(tables)))
        fixed = sorted(set(range(engine.state.variable_count)).difference(*tree.variables))
        self.note(&engine.state, 0, engine.int32s(fixed), len(fixed))
        self.marks.solution_count = max(self.marks.solution_count, 1)

    cdef void note(self, State* state, int32_t cluster, const int32_t* variables, int32_t size) noexcept nogil:
        cdef int32_t* values = self.marks.row
        cdef int64_t place, word
        cdef int32_t position, loose, row
        cdef word_t* unmarked
        cdef Variable* domain
        cdef MarkedTable* marked
        cdef Table* table
        for place in range(size):
            domain = state.variables + variables[place]
            unmarked = self.marks.unmarked[variables[place]]
            for word in range(domain.first_word, domain.last_word + 1):
                unmarked[word] &= ~domain.bits[word]
        for place in range(self.starts[cluster], self.starts[cluster + 1]):
            marked = self.marks.tables + self.tables[place]
            if not marked.unmarked_count:
                continue
            table = marked.table
            loose = 0
            for position in range(table.arity):
                values[position] = first_value(state, table.scope[position])
                if size_of(state, table.scope[position]) > 1:
                    loose = position
            while values[loose] >= 0:
                row = find_tuple(table, values)
                if has_bit(marked.unmarked, row):
                    self.marks.close(marked, row)
                values[loose] = value_after(state, table.scope[loose], values[loose])
                state.fuel -= 32

    def delete_the_rest(self):
        self.marks.delete_unmarked()
