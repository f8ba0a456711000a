"""Every value that occurs in a solution under some assumptions: on Booleans, the backbone.

Each unseen value is tried by mending the witness, and only then by search. The latest solutions are kept for later
questions, as the changes that led from each to the next.
"""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memcpy, memset

from ...core.arrays cimport address
from ...core.bits cimport clear_bit, has_bit, highest_bit, lowest_bit, word_t
from ...core.engine cimport Engine
from ...core.state cimport State
from ..history cimport History, has_value
from ..search cimport CONTRADICTED, SOLVED, STOPPED, Outcome
from .completion cimport Completion, Task
from .witness cimport Change, Witness


@cython.final
cdef class Recall:
    cdef Witness witness
    cdef History history
    cdef Change* ring      # The first change toward each solution has the complement of its variable.
    cdef int64_t wrap      # One less than the ring's length, a power of two.
    cdef int64_t written
    cdef int32_t* values   # Scratch: an earlier solution...
    cdef int32_t* latest   # ...and the latest one that fits the domains.
    cdef int32_t* pending  # Scratch: the variables whose `values` are not yet seen.
    cdef uint8_t* is_pending

    def __init__(self, Witness witness not None, int64_t capacity):
        cdef Engine engine = witness.history.engine
        cdef int32_t count = witness.history.variable_count
        self.witness, self.history = witness, witness.history
        while self.wrap < capacity - 1:
            self.wrap = 2 * self.wrap + 1
        self.ring = <Change*>engine.allocate(self.wrap + 1, sizeof(Change))
        self.values = <int32_t*>engine.allocate(count, sizeof(int32_t))
        self.latest = <int32_t*>engine.allocate(count, sizeof(int32_t))
        self.pending = <int32_t*>engine.allocate(count + 1, sizeof(int32_t))
        self.is_pending = <uint8_t*>engine.allocate(count, sizeof(uint8_t))

    cdef void record(self) noexcept nogil:
        """The witness has just been accepted."""
        cdef int32_t place
        cdef Change change
        for place in range(self.witness.accepted if self.witness.solutions > 1 else 0):
            change = self.witness.changes[place]
            self.ring[self.written & self.wrap] = Change(change.variable if place else ~change.variable, change.old)
            self.written += 1

    cdef bint replay(self, State* state) noexcept nogil:
        """See the solutions that fit the domains, and make the latest of them the witness. False if there is none."""
        cdef int32_t variable, outside = 0, count = self.history.variable_count, pending_count = count
        cdef int64_t place = self.written, oldest = max(0, self.written - self.wrap - 1)
        cdef bint whole = True, found = False
        cdef Change change
        for variable in range(count):
            self.values[variable] = self.witness.values[variable]
            self.pending[variable], self.is_pending[variable] = variable, True
            outside += not has_value(self.history, variable, self.values[variable])
        while True:
            if whole and not outside:
                if not found:
                    memcpy(self.latest, self.values, count * sizeof(int32_t))
                found = True
                for variable in self.pending[:pending_count]:
                    self.is_pending[variable] = False
                    clear_bit(self.witness.unseen + self.history.first_cell[variable], self.values[variable])
                pending_count = 0
            if place == oldest:
                break
            place -= 1
            change = self.ring[place & self.wrap]
            whole = change.variable < 0
            variable = ~change.variable if whole else change.variable
            outside += has_value(self.history, variable, self.values[variable])
            outside -= has_value(self.history, variable, change.old)
            self.values[variable] = change.old
            self.pending[pending_count] = variable
            pending_count += not self.is_pending[variable]
            self.is_pending[variable] = True
        state.fuel -= 2 * (count + self.written - oldest)
        if found:
            self.return_to_latest()
        return found

    cdef void return_to_latest(self) noexcept nogil:
        cdef int32_t variable
        for variable in range(self.history.variable_count):
            if self.latest[variable] != self.witness.values[variable]:
                self.witness.change(variable, self.latest[variable])
        if self.witness.change_count:
            self.witness.accept()
            self.record()


@cython.final
cdef class ValueSearch(Task):
    cdef Witness witness
    cdef History history
    cdef Recall recall
    cdef int32_t variable_count
    cdef int32_t settled    # Each value of the variables before this one is seen or refuted.
    cdef bint satisfied     # The witness meets the assumptions.
    cdef int32_t assumed

    def __init__(self, Completion completion not None, int32_t variable_count, int64_t recalled):
        Task.__init__(self, completion)
        self.witness, self.history = completion.witness, completion.history
        self.recall = Recall(self.witness, recalled)
        self.variable_count = variable_count
        self.ask(())

    def ask(self, assumptions):
        self.completion.assumptions.assume(assumptions, None, True)
        self.assumed = self.completion.assumptions.count
        memset(self.witness.unseen, 255, self.history.cell_count * sizeof(word_t))
        self.settled = 0
        self.satisfied = self.completion.search.paused = False

    def seen(self):
        cdef State* state = self.witness.state
        cdef int32_t variable, value
        cdef int64_t total = 0
        cdef const word_t* unseen
        for variable in range(self.variable_count):
            total += state.variables[variable].capacity
        result = np.empty(total, dtype=np.bool_)
        cdef uint8_t* flags = <uint8_t*>address(result)
        for variable in range(self.variable_count):
            unseen = self.witness.unseen + self.history.first_cell[variable]
            for value in range(state.variables[variable].capacity):
                flags[value] = not has_bit(unseen, value)
            flags += state.variables[variable].capacity
        return result

    cdef Outcome work(self, State* state) noexcept nogil:
        cdef Outcome outcome = SOLVED
        if not self.satisfied:
            if not (self.witness.known and self.recall.replay(state)):
                outcome = self.find_first(state)
            self.satisfied = outcome == SOLVED
        while outcome == SOLVED and self.settled < self.variable_count:
            outcome = self.settle(state, self.settled)
            self.settled += outcome == SOLVED
        return outcome

    cdef Outcome find_first(self, State* state) noexcept nogil:
        cdef Outcome outcome = self.completion.find(state, 0)
        cdef word_t* unseen = self.witness.unseen
        cdef int32_t cell
        if outcome == SOLVED:
            self.recall.record()
            self.completion.retract(state, self.assumed)
            for cell in range(self.history.cell_count):
                unseen[cell] &= ~self.witness.words[cell]
        return outcome

    cdef Outcome settle(self, State* state, int32_t variable) noexcept nogil:
        """The lowest and highest unseen values take turns, since on ordered domains they leave the others most room."""
        cdef int32_t first = self.history.first_cell[variable]
        cdef int32_t word_count = self.history.first_cell[variable + 1] - first
        cdef const word_t* domain = self.history.words + first
        cdef const word_t* unseen = self.witness.unseen + first
        cdef int32_t value, low = 0, high = word_count - 1
        cdef int64_t tries = 0, next_spread = 0
        while not state.stopped:
            while low <= high and not domain[low] & unseen[low]:
                low += 1
            if low > high:
                return SOLVED
            while not domain[high] & unseen[high]:
                high -= 1
            if tries >= next_spread and self.history.sizes[variable] > 2:
                next_spread = tries + 1 if self.witness.spread(variable) > word_count // 8 else 2 * tries + 1
                continue
            tries += 1
            if tries & 1:
                value = (high << 6) + highest_bit(domain[high] & unseen[high])
            else:
                value = (low << 6) + lowest_bit(domain[low] & unseen[low])
            self.witness.change(variable, value)
            if self.witness.mend():
                self.witness.accept()
                self.recall.record()
            else:
                self.witness.undo()
                if not self.search_for_unseen(state, variable):
                    break
        return STOPPED if state.stopped else SOLVED

    cdef bint search_for_unseen(self, State* state, int32_t variable) noexcept nogil:
        """Any of the variable's unseen values will do, so one refutation settles them all. False if none was found."""
        self.completion.assumptions.add_values(variable, self.witness.unseen + self.history.first_cell[variable])
        cdef Outcome outcome = self.completion.find(state, self.assumed)
        if outcome == SOLVED:
            self.recall.record()
        if outcome == SOLVED or outcome == CONTRADICTED:
            self.completion.retract(state, self.assumed)
        return outcome == SOLVED
