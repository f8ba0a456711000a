"""Depth-first search on an explicit stack, with restarts that record nogoods (Lecoutre et al., 2007)."""

cimport cython
from libc.math cimport pow
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport free, realloc

from ..core.domains cimport assign, remove_value, size_of
from ..core.state cimport merge_level, out_of_budget, pop_level, push_level, set_number

cdef enum:
    NEVER, GEOMETRIC, LUBY
    # Past this many literals nothing more is recorded; the growing runs alone then keep the search complete.
    NOGOOD_LITERALS = 1 << 23

RESTART_POLICIES = {"none": NEVER, "geometric": GEOMETRIC, "luby": LUBY}


cdef int64_t luby(int64_t position) noexcept nogil:
    cdef int64_t length = 1
    while length < position:
        length = 2 * length + 1
    return (length + 1) // 2 if length == position else luby(position - length // 2)


cdef class Observer:
    cdef void notify(self, State* state, Event event, int64_t depth, int32_t variable, int32_t value) noexcept nogil:
        pass


cdef class Backtracking:
    def __init__(
        self,
        Propagator propagator not None,
        VariableOrder variables not None,
        ValueOrder values not None,
        *,
        d_way=False,
        restarts="none",
        last_conflict=False,
        Nogoods nogoods=None,
    ):
        self.engine = propagator.engine
        self.propagator = propagator
        self.nogoods = Nogoods(self.engine) if nogoods is None else nogoods
        self.variables = variables
        self.values = values
        self.d_way = d_way
        self.last_conflict = last_conflict
        self.restart_policy = RESTART_POLICIES[restarts]
        self.failure_limit = INT64_MAX
        self.insisted = -1
        self.base_share = 1
        self.literals = <Literal*>self.engine.allocate(self.engine.state.variable_count + 1, sizeof(Literal))
        self.standing = <int64_t*>self.engine.allocate(1, sizeof(int64_t))
        self.plan_restart()

    def __dealloc__(self):
        free(self.decisions)

    cdef Outcome run(self, State* state) noexcept nogil:
        cdef int32_t variable
        cdef bint consistent = not self.at_solution and not self.exhausted and self.settle_base(state)
        self.at_solution = False
        while not out_of_budget(state, 64):
            if not consistent:
                if self.depth == 0:
                    self.exhausted = True
                    return EXHAUSTED
                consistent = self.refute(state)
            elif self.failures >= self.failure_limit:
                break
            elif self.failures >= self.next_restart and not self.enumerating:
                self.record_nogoods(state)
                self.restarts += 1
                self.plan_restart()
                self.variables.restarted(state)
                self.values.restarted(state)
                consistent = self.settle_base(state)
                if self.observer is not None:
                    self.observer.notify(state, RESTARTED, 0, -1, -1)
            else:
                variable = self.insisted
                if variable < 0 or not (self.d_way or size_of(state, variable) > 1):
                    variable = self.variables.select(state)
                if variable >= 0:
                    consistent = self.decide(state, variable)
                elif not state.stopped:
                    self.solutions += 1
                    self.explored += self.share_here()
                    self.at_solution = self.enumerating = True
                    self.values.reached(state, True)
                    if self.observer is not None:
                        self.observer.notify(state, FOUND, self.depth, -1, -1)
                    return SOLVED
        self.record_nogoods(state)
        return STOPPED

    cdef void reset(self, State* state) noexcept nogil:
        self.unwind(state)
        self.nogoods.clear()
        self.at_solution = self.enumerating = self.exhausted = False
        self.run_number = 0
        self.base_share = 1
        self.plan_restart()

    @cython.final
    cdef void rejoin(self, State* state) noexcept:
        """Since the last solution, the caller may have opened levels, or left some of this search's."""
        if self.depth and self.standing[0]:
            while state.depth > self.standing[0]:
                pop_level(state)
        elif self.depth:
            self.depth = 0
            self.reset(state)

    @cython.final
    cdef bint enforce(self, State* state) noexcept nogil:
        cdef int64_t before = -1
        state.culprit = -1
        while before != state.change_count and not state.stopped:
            if not self.propagator.enforce(state):
                return False
            before = state.change_count
            if self.nogoods.literal_count and not self.nogoods.enforce(state):
                return False
            if self.bound is not None and not self.bound.enforce(state):
                return False
            if self.borrowed != NULL and not (<Nogoods>self.borrowed).enforce(state):
                return False
        return True

    @cython.final
    cdef bint settle_base(self, State* state) noexcept nogil:
        """Propagate in a level of its own, so that a stop halfway leaves nothing half done for the next run."""
        push_level(state)
        cdef bint consistent = self.enforce(state)
        if consistent and not state.stopped:
            merge_level(state)
        else:
            pop_level(state)
        self.exhausted = not consistent
        return consistent

    @cython.final
    cdef double share_here(self) noexcept nogil:
        return self.decisions[self.decision_count - 1].share if self.decision_count else self.base_share

    @cython.final
    cdef bint decide(self, State* state, int32_t variable) noexcept nogil:
        # Arithmetic on numbers near underflow is very slow, and a share that small tells nothing.
        cdef double here = max(self.share_here(), 1e-280)
        cdef double share = here / size_of(state, variable)
        cdef Decision decision = Decision(variable, self.values.select(state, variable), True, share, here - share)
        self.remember(decision)
        if state.stopped:
            return True
        self.nodes += 1
        self.depth += 1
        push_level(state)
        assign(state, variable, decision.value)
        cdef bint consistent = self.enforce(state)
        self.insisted = variable if self.last_conflict and not consistent else -1
        return self.conclude(state, consistent, ASSIGNED, decision)

    @cython.final
    cdef bint refute(self, State* state) noexcept nogil:
        """Undo the last assignment and remove its value."""
        pop_level(state)
        if self.depth > self.run_deepest:
            self.run_deepest = self.depth
            self.values.reached(state, False)
        self.depth -= 1
        while not self.decisions[self.decision_count - 1].positive:
            self.decision_count -= 1
        cdef Decision decision = self.decisions[self.decision_count - 1]
        decision.positive, decision.share = False, decision.rest
        self.decisions[self.decision_count - 1] = decision
        if self.depth == 0:
            self.decision_count, self.base_share = 0, decision.share
        if not remove_value(state, decision.variable, decision.value):
            self.exhausted = self.depth == 0
            return False
        if self.d_way:
            self.insisted = decision.variable
            return True
        return self.conclude(state, self.enforce(state) if self.depth else self.settle_base(state), REFUTED, decision)

    @cython.final
    cdef bint conclude(self, State* state, bint consistent, Event event, Decision decision) noexcept nogil:
        self.deepest = max(self.deepest, self.depth)
        if not consistent:
            self.failures += 1
            self.failure_depths += self.depth
            self.explored += decision.share
            self.variables.failed(state)
        if self.observer is not None:
            self.observer.notify(
                state, event if consistent else WIPED_OUT, self.depth, decision.variable, decision.value
            )
        return consistent

    @cython.final
    cdef void remember(self, Decision decision) noexcept nogil:
        cdef Decision* larger
        if self.decision_count == self.decision_capacity:
            larger = <Decision*>realloc(self.decisions, (2 * self.decision_count + 64) * sizeof(Decision))
            if larger == NULL:
                with gil:
                    self.engine.abort(MemoryError())
                return
            self.decisions = larger
            self.decision_capacity = 2 * self.decision_count + 64
        self.decisions[self.decision_count] = decision
        self.decision_count += 1

    @cython.final
    cdef void unwind(self, State* state) noexcept nogil:
        while self.depth:
            pop_level(state)
            self.depth -= 1
        self.decision_count = self.run_deepest = 0
        self.insisted = -1

    @cython.final
    cdef void record_nogoods(self, State* state) noexcept nogil:
        """Go back to the base. Each refutation on the branch is a nogood with the assignments above it."""
        cdef int64_t place, count = self.decision_count
        cdef Literal* end = self.literals + state.variable_count + 1
        cdef Literal* first = end  # Filled backwards, so that the deepest literals are the watched ones.
        self.unwind(state)
        for place in range(count):
            (first - 1)[0] = Literal(self.decisions[place].variable, self.decisions[place].value)
            if self.decisions[place].positive:
                first -= 1
            elif self.nogoods.literal_count < NOGOOD_LITERALS:
                self.nogoods.add(state, first - 1, end - first + 1, -1)
                self.nogoods.cursor = -1

    @cython.final
    cdef void plan_restart(self) noexcept nogil:
        self.run_number += 1
        if self.restart_policy == NEVER:
            self.next_restart = INT64_MAX
        elif self.restart_policy == LUBY:
            self.next_restart = self.failures + 100 * luby(self.run_number)
        else:
            self.next_restart = self.failures + <int64_t>min(100 * pow(1.1, self.run_number - 1), 1e18)

    def next_solution(self):
        cdef State* state = &self.engine.state
        cdef Outcome outcome
        self.rejoin(state)
        if not self.at_solution:
            self.variables.reweigh(state)
        with nogil:
            outcome = self.run(state)
        if outcome == SOLVED and self.depth:
            set_number(state, self.standing, state.depth)
        self.engine.check()
        return None if outcome == STOPPED else outcome == SOLVED

    def exhaust(self):
        cdef State* state = &self.engine.state
        self.rejoin(state)
        self.variables.reweigh(state)
        with nogil:
            while self.run(state) == SOLVED:
                pass
        self.engine.check()

    def settle(self):
        cdef State* state = &self.engine.state
        if not self.exhausted:
            with nogil:
                self.settle_base(state)
        self.engine.check()
        return not self.exhausted

    def return_to_base(self):
        self.rejoin(&self.engine.state)
        if self.at_solution:
            self.record_nogoods(&self.engine.state)
            self.at_solution = self.enumerating = False

    def follow(self, Backtracking other not None):
        self.variables, self.values, self.observer = other.variables, other.values, other.observer
        self.borrowed = <void*>other.nogoods

    def abandon(self):
        self.rejoin(&self.engine.state)
        self.reset(&self.engine.state)

    def share_nogoods(self, Backtracking other not None):
        self.nogoods = other.nogoods
