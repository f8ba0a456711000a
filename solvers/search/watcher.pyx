"""An observer that counts by depth, and calls Python only at a breakpoint or when asked to.

What a step removed is read off the trail afterwards, so the search records nothing for it.
"""

import numpy as np

from ..lowering.network import Tabulated

from libc.stdint cimport int32_t, int64_t, uint32_t

from ..core.arrays cimport address
from ..core.bits cimport has_bit, highest_bit, next_bit, word_t
from ..core.domains cimport contains, integer_at, remove_bits
from ..core.engine cimport Engine
from ..core.state cimport Saved, State, Table, Variable
from .backtracking cimport ASSIGNED, FOUND, REFUTED, RESTARTED, WIPED_OUT, Backtracking, Event, Observer
from .orders cimport ValueOrder

cdef enum:
    STRIP = 32

EVENTS = {ASSIGNED: "assigned", REFUTED: "refuted", WIPED_OUT: "wipe-out", RESTARTED: "restarted", FOUND: "found"}


cdef inline void exchange(Saved* entry) noexcept nogil:
    """Undo a change, or do it again."""
    cdef word_t content = entry.cell[0]
    entry.cell[0] = entry.content
    entry.content = content


cdef class Watcher(Observer):
    cdef Engine engine
    cdef public object listener
    cdef public bint wanted
    cdef public int64_t break_depth
    cdef public int32_t break_variable
    cdef public bint break_wipe_out
    cdef public bint at_root
    cdef readonly object by_depth
    cdef int64_t* counts
    cdef int64_t calls  # The engine's, when they were last counted.
    cdef object held_marks
    cdef int64_t* marks      # By depth: the size of the trail before the assignment.
    cdef int64_t step_start  # The size of the trail before the last event.

    def __init__(self, Engine engine not None):
        self.engine = engine
        self.break_depth = self.break_variable = -1
        # Under d-way branching a variable that is already fixed may be assigned too, but still only once.
        self.by_depth = np.zeros((engine.state.variable_count + 2, 3), dtype=np.int64)
        self.counts = <int64_t*>address(self.by_depth)
        self.held_marks = np.zeros(engine.state.variable_count + 3, dtype=np.int64)
        self.marks = <int64_t*>address(self.held_marks)
        self.calls = engine.state.calls

    cdef void notify(self, State* state, Event event, int64_t depth, int32_t variable, int32_t value) noexcept nogil:
        cdef int64_t level = min(depth, state.variable_count + 1)
        cdef int64_t* row = self.counts + 3 * level
        # Even a wipe-out leaves an assigned value in its domain, and a refuted one out of it.
        cdef bint assigned = variable >= 0 and contains(state, variable, value)
        row[0] += assigned
        row[1] += event == WIPED_OUT
        self.count_calls(state, row)
        self.at_root = False
        if assigned:
            self.step_start = self.marks[level] = state.levels[state.depth - 1].trail_size
        else:
            # Propagation at the root starts the trail anew.
            self.step_start = self.marks[level + 1] if state.depth else 0
        cdef bint at_wipe_out = self.break_wipe_out and event == WIPED_OUT
        cdef bint at_variable = variable >= 0 and variable == self.break_variable
        cdef bint at_depth = assigned and depth == self.break_depth
        if self.wanted or at_wipe_out or at_variable or at_depth:
            with gil:
                hit = "wipe-out" if at_wipe_out else "variable" if at_variable else "depth" if at_depth else None
                self.tell((EVENTS[event], assigned, depth, variable, value, state.culprit, hit))

    cdef void notify_root(self, State* state) noexcept nogil:
        self.count_calls(state, self.counts)
        if self.at_root:
            self.at_root = False
            self.step_start = state.trail_size if state.depth else 0
            if self.wanted:
                with gil:
                    self.tell(("root", False, 0, -1, -1, -1, None))

    cdef void tell(self, tuple event) noexcept:
        try:
            self.listener(*event)
        except BaseException as error:
            self.engine.abort(error)

    cdef void count_calls(self, State* state, int64_t* row) noexcept nogil:
        row[2] += state.calls - self.calls
        self.calls = state.calls

    def observe(self, search):
        search.observer = self
        search.values = _Counting(search.values, self)

    def count_root(self):
        self.count_calls(&self.engine.state, self.counts)

    def skip_calls(self):
        self.calls = self.engine.state.calls

    def branch(self, Backtracking search not None):
        cdef int64_t place
        return [
            (search.decisions[place].variable, search.decisions[place].value, search.decisions[place].positive)
            for place in range(search.decision_count)
        ]

    def values(self, int32_t variable):
        cdef Variable* domain = self.domain(variable)
        cdef int64_t word
        words = np.array([domain.bits[word] for word in range(domain.word_count)], dtype="<u8")
        return int.from_bytes(words.tobytes(), "little")

    def remove(self, int32_t variable, values):
        cdef Variable* domain = self.domain(variable)
        for word, doomed in enumerate(np.frombuffer(values.to_bytes(8 * domain.word_count, "little"), dtype="<u8")):
            remove_bits(&self.engine.state, variable, word, doomed)

    cdef Variable* domain(self, int32_t variable) except NULL:
        if not 0 <= variable < self.engine.state.variable_count:
            raise IndexError(f"there is no variable {variable}")
        return self.engine.state.variables + variable

    def removed(self):
        cdef State* state = &self.engine.state
        cdef int64_t place
        sizes = self.engine.sizes()
        for place in range(state.trail_size - 1, self.step_start - 1, -1):
            exchange(state.trail + place)
        try:
            before = {each: self.values(each) for each in np.flatnonzero(self.engine.sizes() != sizes).tolist()}
        finally:
            for place in range(self.step_start, state.trail_size):
                exchange(state.trail + place)
        return {variable: values & ~self.values(variable) for variable, values in before.items()}

    def domains(self):
        result = np.zeros((self.engine.state.variable_count, 4), dtype=np.int64)
        cdef int64_t* row = <int64_t*>address(result)
        cdef State* state = &self.engine.state
        cdef Variable* domain
        cdef int32_t variable, part, parts, found
        cdef int64_t word
        for variable in range(state.variable_count):
            domain = state.variables + variable
            parts = min(domain.capacity, STRIP)
            for part in range(parts):
                found = next_bit(domain.bits, domain.word_count, <int64_t>part * domain.capacity // parts)
                if 0 <= found < <int64_t>(part + 1) * domain.capacity // parts:
                    row[1] |= (<uint32_t>1) << part
            # The usual look-ups of the bounds write to the trail, and looking must change nothing.
            word = domain.last_word
            while not domain.bits[word]:
                word -= 1
            row[0] = domain.size
            row[2] = integer_at(state, variable, next_bit(domain.bits, domain.word_count, 0))
            row[3] = integer_at(state, variable, (word << 6) + highest_bit(domain.bits[word]))
            row += 4
        return result

    def live_count(self, int32_t constraint):
        """Reads the relation itself: asking the engine for a table that it lacks would change what filters do."""
        normal = self.engine.network.constraints[constraint]
        if constraint < 0 or not isinstance(normal, Tabulated):
            raise ValueError(f"constraint {constraint} is no table")
        cdef State* state = &self.engine.state
        cdef Table* table = state.tables[constraint]
        scope, tuples = np.array(normal.scope, dtype=np.int32), normal.relation.tuples
        cdef const int32_t* variables = <int32_t*>address(scope)
        cdef const int32_t* values = <int32_t*>address(tuples)
        cdef int64_t row, place, live = 0, arity = len(scope), count = len(tuples)
        for row in range(count):
            if table == NULL or has_bit(table.live, row):
                place = 0
                while place < arity and contains(state, variables[place], values[row * arity + place]):
                    place += 1
                live += place == arity
        return live


cdef class _Counting(ValueOrder):
    """The search does not announce its root. It has been there if it chooses a value with no event before."""

    cdef ValueOrder order
    cdef Watcher watcher

    def __init__(self, ValueOrder order not None, Watcher watcher not None):
        ValueOrder.__init__(self, order.engine)
        self.order = order
        self.watcher = watcher

    cdef int32_t select(self, State* state, int32_t variable) noexcept nogil:
        self.watcher.notify_root(state)
        return self.order.select(state, variable)

    cdef void reached(self, State* state, bint solution) noexcept nogil:
        self.order.reached(state, solution)

    cdef void restarted(self, State* state) noexcept nogil:
        self.order.restarted(state)
