"""AllSol (Karakashian, 2013) over the variables: one enumeration, which skips branches that can mark nothing new."""

from libc.stdint cimport int32_t

from ..core.bits cimport has_bit
from ..core.propagator cimport Propagator
from ..core.state cimport State, fail, pop_level, push_level, skip_changes
from ..core.tables cimport is_valid
from .backtracking cimport SOLVED, Backtracking
from .bookmark cimport Bookmark
from .marks cimport MarkedTable, Marks


cdef class SomethingNew(Propagator):
    """Fails where every value and tuple left is marked."""

    cdef Marks marks
    cdef int32_t table  # The last witness, which usually still is one.
    cdef int32_t row

    def __init__(self, Marks marks):
        Propagator.__init__(self, marks.engine)
        self.marks = marks

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef MarkedTable* marked = self.marks.tables + self.table
        cdef int32_t step, place, row
        skip_changes(state, &self.cursor)
        if not self.marks.solution_count and self.marks.shared is None:
            return True
        if self.marks.table_count and has_bit(marked.unmarked, self.row) and is_valid(state, marked.table, self.row):
            return True
        state.fuel -= self.marks.table_count + state.variable_count
        for step in range(self.marks.table_count):
            place = (self.table + step) % self.marks.table_count
            if self.marks.tables[place].unmarked_count:
                if self.marks.find_unmarked(state, self.marks.tables + place, &row, 1):
                    self.table, self.row = place, row
                    return True
        for place in range(state.variable_count):
            if self.marks.unmarked_value(state, place) >= 0:
                return True
        # Blaming the last witness draws the search to the tuples that are still in doubt.
        return fail(state, marked.table.number if self.marks.table_count else -1)


cdef void mark_all(Marks marks, Backtracking search):
    cdef State* state = &search.engine.state
    search.variables.reweigh(state)
    search.nogoods.cursor = -1  # PerTuple may have added some.
    with nogil:
        while search.run(state) == SOLVED:
            marks.mark_solution(state)
            search.enumerating = False  # Restarts are harmless: a solution seen before marks nothing.


def enumerate_marking(Marks marks, Backtracking search):
    mark_all(marks, search)
    search.engine.check()


def enumerate_from(Marks marks, Bookmark bookmark):
    cdef State* state = &marks.engine.state
    # A value whose branch is exhausted may be in solutions, so its removal must not outlast the enumeration.
    push_level(state)
    if bookmark.impose(state):
        mark_all(marks, bookmark.search)
        if state.stopped:
            bookmark.keep(state)
            marks.enumerated = bookmark
    pop_level(state)
    marks.engine.check()
