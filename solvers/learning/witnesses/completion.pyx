"""A learning search that stays near the witness. A variable that it has not fixed keeps the witness's value.

So it decides only where that breaks a constraint, and a solution costs by how much it differs from the last.
"""

cimport cython

from ..history cimport Removal, lowest_value
from ..search cimport CONTRADICTED, EXHAUSTED, SOLVED, STOPPED
from .witness cimport Rule

cdef enum:
    PATIENCE = 24  # After so many failures, the order of activity is the better guide.


@cython.final
cdef class Completion:
    def __init__(self, LearningSearch search not None, Witness witness not None):
        self.search, self.witness = search, witness
        self.assumptions, self.history = search.assumptions, search.history

    cdef Outcome establish(self, State* state) noexcept nogil:
        cdef bint consistent
        while True:
            consistent = self.search.propagation.run(state)
            if state.stopped:
                return STOPPED
            if not consistent:
                self.search.failures += 1
                if not self.history.level or not self.search.analysis.learn(state, &self.search.activity):
                    return EXHAUSTED
                self.search.assert_clause(state)
                continue
            if not self.history.level:
                self.search.tidy_base(state)
            if not self.assumptions.find_next():
                return SOLVED
            if not self.assumptions.is_possible():
                return CONTRADICTED
            self.search.open_level(state)
            self.assumptions.place()

    cdef void retract(self, State* state, int32_t count) noexcept nogil:
        self.search.jump(state, self.assumptions.levels_of(count))
        self.assumptions.count = count
        self.assumptions.next = min(self.assumptions.next, count)

    cdef Outcome find(self, State* state, int32_t met) noexcept nogil:
        if self.history.level and self.search.failures >= self.search.next_reduction:
            self.search.jump(state, 0)
        cdef Outcome outcome = self.find_nearby(state, met) if self.witness.known else self.find_anywhere(state)
        if outcome == SOLVED:
            self.witness.accept()
        else:
            self.witness.undo()
        self.refutations += outcome == CONTRADICTED
        return outcome

    cdef Outcome reach(
        self, State* state, const int32_t* variables, const int32_t* values, int32_t count
    ) noexcept nogil:
        cdef int32_t position
        for position in range(count):
            self.witness.change(variables[position], values[position])
        if self.witness.mend():
            self.witness.accept()
            return SOLVED
        self.witness.undo()
        for position in range(count):
            self.assumptions.add_value(variables[position], values[position])
        cdef Outcome outcome = self.find(state, 0)
        if outcome == SOLVED:
            self.retract(state, 0)
        return outcome

    cdef Outcome find_nearby(self, State* state, int32_t met) noexcept nogil:
        """Steering toward unseen values can lead where there is no solution, so it ends with the first failure."""
        cdef int64_t start = self.search.failures, failures = -1
        cdef int32_t level
        cdef Outcome outcome
        while True:
            outcome = self.establish(state)
            if outcome != SOLVED:
                return outcome
            if failures != self.search.failures:
                failures = self.search.failures
                self.witness.undo()
                if failures > start + PATIENCE:
                    return self.find_anywhere(state)
                level = self.assumptions.levels_of(met)
                self.read = self.history.level_starts[level + 1] if level < self.history.level else self.history.count
            if not self.decide(state, failures == start):
                return SOLVED

    cdef Outcome find_anywhere(self, State* state) noexcept nogil:
        cdef int32_t variable, value
        if self.witness.known and not self.search.paused:
            for variable in range(self.history.variable_count):
                self.search.saved[variable] = self.witness.values[variable]
                self.search.target[variable] = -1
        cdef Outcome outcome = self.search.descend(state)
        self.search.paused = outcome == STOPPED
        for variable in range(self.history.variable_count if outcome == SOLVED else 0):
            value = lowest_value(self.history, variable)
            if value != self.witness.values[variable] or not self.witness.known:
                self.witness.change(variable, value)
        state.fuel -= 2 * self.history.variable_count
        return outcome

    cdef bint decide(self, State* state, bint steering) noexcept nogil:
        """False if there is no need, since the witness has become a solution."""
        cdef int32_t clause, variable = self.displaced()
        if variable < 0:
            while self.witness.inspected < self.witness.change_count:
                self.witness.inspect()
            variable = self.unfixed_suspect()
        if variable >= 0:
            self.search.decide(state, variable, self.witness.preferred(variable, steering))
            return True
        while self.witness.broken_count:
            self.witness.broken_count -= 1
            clause = self.witness.broken[self.witness.broken_count]
            if not self.witness.satisfies(clause):
                # Propagation has left it a literal, and the variables that are locked are fixed.
                self.witness.choose(clause)
                self.search.decide(state, self.witness.chosen_variable, self.witness.chosen_value)
                return True
        return False

    cdef int32_t displaced(self) noexcept nogil:
        """The witness follows the fixed variables. Returns one that has lost its value and has several left, or -1."""
        cdef Removal* removal
        while self.read < self.history.count:
            removal = self.history.removals + self.read
            if removal.bits & self.witness.words[removal.cell]:
                if self.history.sizes[removal.variable] > 1:
                    return removal.variable
                self.witness.change(removal.variable, lowest_value(self.history, removal.variable))
            self.read += 1
        return -1

    cdef int32_t unfixed_suspect(self) noexcept nogil:
        """A variable of a rule that may be broken, or -1. Propagation vouches for a rule whose variables are fixed."""
        cdef void* rule
        cdef int32_t _, position
        while self.witness.suspect_count:
            rule = self.witness.suspects[self.witness.suspect_count - 1]
            position = (<Rule>rule).cursor
            for _ in range((<Rule>rule).arity):
                if self.history.sizes[(<Rule>rule).scope[position]] > 1:
                    if (<Rule>rule).holds(self.witness):
                        break
                    (<Rule>rule).cursor = position
                    return (<Rule>rule).scope[position]
                position = position + 1 if position + 1 < (<Rule>rule).arity else 0
            self.witness.clear_suspect()
        return -1


cdef class Task:
    """Many searches, between which the assumptions stay on the trail."""

    def __init__(self, Completion completion not None):
        self.completion = completion

    def run(self):
        cdef LearningSearch search = self.completion.search
        cdef State* state = &search.engine.state
        cdef int32_t assumed = search.assumptions.count
        cdef Outcome outcome = EXHAUSTED
        search.assumptions.core = []
        if not search.exhausted:
            with nogil:
                if search.enter(state):
                    outcome = self.completion.establish(state)
                if outcome == SOLVED:
                    outcome = self.work(state)
                search.leave(state, outcome)
        search.assumptions.count = assumed
        search.exhausted = outcome == EXHAUSTED
        search.engine.check()
        return outcome == SOLVED

    cdef Outcome work(self, State* state) noexcept nogil:
        return SOLVED
