"""Conflict-driven search (Marques-Silva and Sakallah, 1999), with saved values and two kinds of restarts in turn."""

import numpy as np

cimport cython
from libc.stdint cimport int32_t

from ..core.arrays cimport address
from ..core.bits cimport bit, word_t
from ..core.domains cimport remove_bits
from ..core.state cimport State, merge_level, out_of_budget, pop_level, push_level
from ..search.guidance cimport Guidance
from .activity cimport decay, drop_top, offer
from .analysis cimport Analysis
from .assumptions cimport Assumptions
from .history cimport DECISION, exclude, has_value, highest_value, lowest_value, undo_last

cdef enum:
    FIRST_REDUCTION = 2000
    REDUCTION_GROWTH = 300
    FIRST_MODE = 2000
    STEADY_RUN = 256
    SHORTEST_RUN = 20
    CANDIDATES = 31
    LOYALTY = 300

cdef double DECAY = 0.93


@cython.final
cdef class LearningSearch:
    def __init__(self, Assumptions assumptions not None, Guidance guidance not None, dict indicators):
        cdef Analysis analysis = assumptions.analysis
        self.assumptions, self.guidance = assumptions, guidance
        self.analysis = analysis
        self.history = analysis.history
        self.propagation = analysis.reasons.propagation
        self.clauses = self.propagation.clauses
        self.engine = self.history.engine
        cdef int32_t variable, number, count = self.history.variable_count
        self.saved = <int32_t*>self.engine.allocate(count, sizeof(int32_t))
        self.target = <int32_t*>self.engine.allocate(count, sizeof(int32_t))
        self.activity.scores = <double*>self.engine.allocate(count, sizeof(double))
        self.activity.heap = <int32_t*>self.engine.allocate(count, sizeof(int32_t))
        self.activity.places = <int32_t*>self.engine.allocate(count, sizeof(int32_t))
        self.activity.variable_count = count
        self.shifts_left = bool(self.engine.network.cost) and len(self.engine.network.cost.variables) == 1
        self.indicated = <int32_t*>self.engine.hold(np.full(2 * count + 1, -1, dtype=np.int32))
        for (variable, value), number in indicators.items():
            self.indicated[2 * number], self.indicated[2 * number + 1] = variable, value
        # It starts where dom/wdeg would, so what an earlier search has found out carries over.
        for number, scope in enumerate(self.engine.network.scopes):
            for variable in scope:
                self.activity.scores[variable] += self.engine.state.weights[number] / self.history.sizes[variable]
        for variable in range(count):
            if self.propagation.sums.timed[variable] or self.indicated[2 * variable] >= 0:
                self.activity.scores[variable] = 0
            elif variable >= self.engine.state.variable_count:
                self.activity.scores[variable] = 0.5
        self.activity.increment = 1
        for variable in range(count):
            self.activity.increment = max(self.activity.increment, self.activity.scores[variable])
            self.activity.places[variable] = self.target[variable] = -1
            if variable < self.engine.state.variable_count and guidance.slopes[variable] < 0:
                self.saved[variable] = self.history.sizes[variable] - 1
            if variable != assumptions.guard:
                offer(&self.activity, variable)
        self.next_mode = FIRST_MODE
        self.next_reduction = FIRST_REDUCTION

    def solve(self):
        cdef State* state = &self.engine.state
        cdef Outcome outcome = EXHAUSTED
        solution = np.empty(state.variable_count, dtype=np.int32)
        cdef int32_t* values = <int32_t*>address(solution)
        self.assumptions.core = []
        if not self.paused:
            self.loyal_until = self.failures + LOYALTY
        if not self.exhausted:
            with nogil:
                outcome = self.run(state, values)
        self.exhausted, self.paused = outcome == EXHAUSTED, outcome == STOPPED
        self.engine.check()
        return solution if outcome == SOLVED else None

    def simplify(self):
        cdef State* state = &self.engine.state
        cdef Outcome outcome = EXHAUSTED
        if not self.exhausted:
            with nogil:
                if self.enter(state) and self.propagation.run(state):
                    outcome = STOPPED if state.stopped else SOLVED
                if outcome == SOLVED:
                    self.tidy_base(state)
                    self.clauses.reduce(state, False)
                self.leave(state, outcome)
        self.exhausted = outcome == EXHAUSTED
        self.engine.check()
        return not self.exhausted

    cdef Outcome run(self, State* state, int32_t* solution) noexcept nogil:
        cdef int32_t variable
        cdef Outcome outcome = self.descend(state) if self.enter(state) else EXHAUSTED
        for variable in range(state.variable_count if outcome == SOLVED else 0):
            solution[variable] = lowest_value(self.history, variable)
        self.leave(state, outcome)
        return outcome

    cdef bint enter(self, State* state) noexcept nogil:
        """The filters work in a level of their own, so that a stop halfway leaves nothing half done."""
        push_level(state)
        return self.propagation.begin(state, not self.settled) and self.assumptions.begin()

    cdef void leave(self, State* state, Outcome outcome) noexcept nogil:
        self.settled = outcome != EXHAUSTED and (outcome != STOPPED or self.history.level > 0)
        self.jump(state, 0)
        if self.settled:
            merge_level(state)
        else:
            pop_level(state)
        self.mirror(state)
        state.fuel -= 8 * self.history.cell_count

    cdef void mirror(self, State* state) noexcept nogil:
        cdef int32_t variable, word
        cdef word_t* words
        for variable in range(state.variable_count):
            words = self.history.words + self.history.first_cell[variable]
            for word in range(state.variables[variable].word_count):
                remove_bits(state, variable, word, ~words[word])

    cdef Outcome descend(self, State* state) noexcept nogil:
        cdef int32_t variable
        cdef bint consistent
        while True:
            consistent = self.propagation.run(state)
            if state.stopped:
                return STOPPED
            if not consistent:
                self.failures += 1
                if not self.history.level or not self.analysis.learn(state, &self.activity):
                    return EXHAUSTED
                self.assert_clause(state)
            elif self.history.level > self.assumptions.levels and self.wants_restart():
                self.restart(state)
            else:
                if not self.history.level:
                    self.tidy_base(state)
                if self.assumptions.find_next():
                    if not self.assumptions.is_possible():
                        self.assumptions.find_core(state, &self.activity)
                        return CONTRADICTED
                    self.open_level(state)
                    self.assumptions.place()
                    continue
                variable = self.select()
                if variable < 0:
                    return STOPPED if state.stopped else SOLVED
                self.decide(state, variable, self.choose_value(state, variable))

    cdef void assert_clause(self, State* state) noexcept nogil:
        if self.steady:
            self.remember_branch(self.history.level_starts[self.history.level])
        self.jump(state, self.analysis.jump)
        cdef int32_t clause = self.clauses.add(self.analysis.clause, self.analysis.length, self.analysis.glue)
        if not state.stopped:
            self.clauses.restrict(self.analysis.clause, self.analysis.length, self.analysis.clause.variable, clause)
        self.recent_glue += (self.analysis.glue - self.recent_glue) / min(self.failures, 32)
        self.usual_glue += (self.analysis.glue - self.usual_glue) / min(self.failures, 8192)
        self.usual_length += (self.analysis.length - self.usual_length) / min(self.failures, 8192)
        decay(&self.activity, DECAY)

    cdef void remember_branch(self, int32_t removals) noexcept nogil:
        cdef int32_t number, variable
        if removals <= self.target_removals:
            return
        self.target_removals = removals
        for number in range(removals):
            variable = self.history.removals[number].variable
            if self.history.sizes[variable] == 1:
                self.target[variable] = lowest_value(self.history, variable)

    cdef void jump(self, State* state, int32_t level) noexcept nogil:
        cdef int32_t variable
        while self.history.level > level:
            state.fuel -= 12 * (self.history.count - self.history.level_starts[self.history.level])
            while self.history.count > self.history.level_starts[self.history.level]:
                variable = self.history.removals[self.history.count - 1].variable
                if self.history.sizes[variable] == 1:
                    self.saved[variable] = lowest_value(self.history, variable)
                    if variable != self.assumptions.guard:
                        offer(&self.activity, variable)
                undo_last(self.history)
            self.history.level -= 1
            pop_level(state)
        self.assumptions.rewind()
        self.propagation.rewind(state)

    cdef bint wants_restart(self) noexcept nogil:
        if self.failures >= min(self.next_mode, self.next_reduction):
            return True
        return self.failures >= self.next_restart and (self.steady or self.recent_glue > 1.1 * self.usual_glue)

    cdef void restart(self, State* state) noexcept nogil:
        self.jump(state, 0 if self.failures >= self.next_reduction else self.assumptions.levels)
        self.restarts += 1
        self.target_removals = 0
        if self.failures >= self.next_mode:
            self.steady = not self.steady
            self.next_mode = self.failures + max(FIRST_MODE, self.failures // 3)
        self.steady_runs += self.steady
        # The lowest set bit is the ruler sequence, which spends alike on runs of every length, as Luby's does.
        self.next_restart = self.failures + (
            STEADY_RUN * (self.steady_runs & -self.steady_runs) if self.steady else SHORTEST_RUN
        )

    cdef void tidy_base(self, State* state) noexcept nogil:
        self.history.forget_base()
        self.propagation.rewind(state)
        if self.failures >= self.next_reduction:
            self.reductions += 1
            self.next_reduction = self.failures + FIRST_REDUCTION + REDUCTION_GROWTH * self.reductions
            self.clauses.reduce(state, True)
        self.assumptions.renew_guard(state)

    cdef int32_t select(self) noexcept nogil:
        """Of the few most active variables, the one with the most activity for each value."""
        cdef int32_t place, variable, best
        cdef const int32_t* sizes = self.history.sizes
        while self.activity.size and sizes[self.activity.heap[0]] == 1:
            drop_top(&self.activity)
        if not self.activity.size:
            return -1
        best = self.activity.heap[0]
        for place in range(1, min(self.activity.size, CANDIDATES) if sizes[best] > 2 else 1):
            variable = self.activity.heap[place]
            if sizes[variable] > 1:
                if self.activity.scores[variable] * sizes[best] > self.activity.scores[best] * sizes[variable]:
                    best = variable
        return best

    cdef void decide(self, State* state, int32_t variable, int32_t value) noexcept nogil:
        cdef int32_t cell, first = self.history.first_cell[variable]
        self.nodes += 1
        self.open_level(state)
        for cell in range(first, self.history.first_cell[variable + 1]):
            exclude(self.history, variable, cell, ~(bit(value) if cell == first + (value >> 6) else 0), DECISION, -1)

    cdef inline int32_t choose_value(self, State* state, int32_t variable) noexcept nogil:
        cdef bint shared = variable < state.variable_count
        cdef int32_t hint
        if self.shifts_left and self.propagation.sums.timed[variable] and self.guidance.slopes[variable] >= 0:
            return lowest_value(self.history, variable)
        if shared:
            hint = self.guidance.hints[variable]
        elif self.indicated[2 * variable] >= 0:
            hint = self.guidance.hints[self.indicated[2 * variable]]
            hint = -1 if hint < 0 else hint == self.indicated[2 * variable + 1]
        else:
            hint = self.propagation.sums.agreeing_value(state, variable, self.guidance.hints)
        if (self.steady or self.failures < self.loyal_until) and has_value(self.history, variable, hint):
            return hint
        if self.steady and has_value(self.history, variable, self.target[variable]):
            return self.target[variable]
        if has_value(self.history, variable, self.saved[variable]):
            return self.saved[variable]
        if shared and self.guidance.slopes[variable] < 0:
            return highest_value(self.history, variable)
        return lowest_value(self.history, variable)

    cdef void open_level(self, State* state) noexcept nogil:
        self.history.level += 1
        self.history.level_starts[self.history.level] = self.history.count
        self.deepest = max(self.deepest, self.history.level)
        push_level(state)
        out_of_budget(state, 64)
