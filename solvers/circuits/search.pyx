"""Exhaustive search that solves each connected component once (Sang et al., 2004; Thurley, 2006).

The stack is explicit, so depth costs no recursion and a search that is stopped can go on.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free

from ..core.domains cimport assign, first_value, keep_between, last_value, size_of, value_after
from ..core.engine cimport Engine
from ..core.propagator cimport Propagator
from ..core.state cimport State, next_change, out_of_budget, pop_level, push_level, skip_changes
from .cache cimport Cache
from .clauses cimport NO_CLAUSE, Clauses, make_true
from .naturals cimport Natural
from .splitting cimport Component, Splitter
from .tally cimport Tally
from .vectors cimport make_room

cdef enum:
    NARROW = 64  # A wider domain is halved, since fixing it outright costs a step for each of its words.

cdef struct Frame:
    int64_t component
    int32_t tried       # The highest value of its variable that a branch has had.
    int32_t last        # The highest that there is.
    bint in_branch
    bint is_zero        # The open branch has a component without a solution.
    int64_t first_part, next_part, end_part  # The open branch's components.


@cython.final
cdef class ComponentSearch:
    cdef Engine engine
    cdef State* state
    cdef Clauses clauses
    cdef Propagator propagator
    cdef const uint8_t* shared  # By variable: whether the propagator knows of it.
    cdef Splitter splitter
    cdef Cache cache
    cdef Tally tally
    cdef Frame* frames
    cdef int64_t depth, capacity
    cdef readonly int64_t nodes, failures
    cdef readonly bint satisfiable

    def __init__(self, Propagator propagator, shared, Splitter splitter, Cache cache, Tally tally):
        """The clauses know of every two-valued variable that the engine has fixed."""
        self.engine, self.clauses = splitter.engine, splitter.clauses
        self.state, self.shared = splitter.state, <uint8_t*>self.engine.hold(shared)
        self.propagator, self.splitter, self.cache, self.tally = propagator, splitter, cache, tally
        if not self.clauses.refuted:
            self.enter(0)

    def __dealloc__(self):
        free(self.frames)

    def run(self):
        cdef Frame* frame
        with nogil:
            while self.depth and not out_of_budget(self.state, self.clauses.work):
                self.clauses.work = 10
                frame = self.frames + self.depth - 1
                if not frame.in_branch:
                    if frame.tried < frame.last:
                        self.open_branch(frame)
                    else:
                        self.leave(frame)
                elif frame.is_zero or frame.next_part == frame.end_part:
                    self.close_branch(frame)
                else:
                    self.take_part(frame)
        self.engine.check()

    def parts_left(self):
        return [
            self.frames[depth].end_part - self.frames[depth].next_part
            if self.frames[depth].in_branch and not self.frames[depth].is_zero else -1
            for depth in range(self.depth)
        ]

    cdef int enter(self, int64_t component) except -1 nogil:
        cdef int32_t variable = self.splitter.components[component].choice
        cdef int32_t last = last_value(self.state, variable) if variable >= 0 else 0
        make_room(&self.frames, &self.capacity, self.depth + 1, sizeof(Frame))
        self.frames[self.depth] = Frame(component, -1, last, False, False, 0, 0, 0)
        self.depth += 1
        return self.tally.open_sum()

    cdef int leave(self, Frame* frame) except -1 nogil:
        cdef Natural value
        self.tally.close_sum(&value)
        self.depth -= 1
        if not self.depth:
            self.satisfiable = value.size > 0
            return 0
        self.cache.store(self.splitter.components[frame.component].signature, value)
        return self.use(frame - 1, value)

    cdef int take_part(self, Frame* frame) except -1 nogil:
        cdef Natural value
        if self.cache.find(self.splitter.components[frame.next_part].signature, &value):
            return self.use(frame, value)
        return self.enter(frame.next_part)

    cdef int use(self, Frame* frame, Natural value) except -1 nogil:
        frame.next_part += 1
        frame.is_zero = not value.size
        return self.tally.multiply(value) if value.size else 0

    cdef int open_branch(self, Frame* frame) except -1 nogil:
        cdef Component* component = self.splitter.components + frame.component
        cdef int32_t told = self.clauses.trail_size if frame.component else 0, tried = 0
        cdef int64_t cursor
        cdef bint consistent
        self.clauses.forget()
        self.clauses.open_level()
        push_level(self.state)
        skip_changes(self.state, &cursor)
        if component.choice >= 0:
            tried = self.decide(component.choice, frame)
            self.nodes += 1
        self.clauses.recall()
        consistent = self.propagate(told, cursor)
        if self.state.stopped or not consistent:
            self.undo()
            if not self.state.stopped:
                frame.tried = tried
                self.failures += 1
            return 0
        frame.tried, frame.in_branch, frame.is_zero = tried, True, False
        frame.first_part = frame.next_part = self.splitter.size
        self.splitter.split(frame.component)
        frame.end_part = self.splitter.size
        self.cache.mark()
        component = self.splitter.components + frame.component
        return self.tally.open_product(self.splitter.variables + component.first_variable, self.splitter.settled)

    cdef int32_t decide(self, int32_t variable, Frame* frame) noexcept nogil:
        """Narrow the variable to the values of its next branch, and return the highest of them."""
        cdef int32_t value = frame.tried + 1
        if self.state.variables[variable].capacity == 2:
            make_true(self.clauses, 2 * variable + value, NO_CLAUSE)
        elif size_of(self.state, variable) <= NARROW:
            value = value_after(self.state, variable, frame.tried)
            assign(self.state, variable, value)
        else:
            value = frame.last if value else (<int64_t>first_value(self.state, variable) + frame.last) >> 1
            keep_between(self.state, variable, frame.tried + 1, value)
        return value

    cdef bint propagate(self, int32_t told, int64_t cursor) except -1 nogil:
        """The clauses and the engine take turns, from the places `told` in the trail and `cursor` in the log."""
        cdef int32_t literal, variable
        while True:
            if not self.clauses.propagate():
                self.clauses.learn()
                return False
            if not self.state.constraint_count:
                return True
            for literal in self.clauses.trail[told:self.clauses.trail_size]:
                if self.shared[literal >> 1]:
                    assign(self.state, literal >> 1, literal & 1)
            told = self.clauses.trail_size
            self.state.culprit = -1
            if not self.propagator.enforce(self.state):
                if self.state.culprit >= 0:
                    self.state.weights[self.state.culprit] += 1
                return False
            while cursor < self.state.change_count:
                variable = next_change(self.state, &cursor)
                if (
                    variable < self.state.variable_count
                    and self.state.variables[variable].capacity == 2
                    and not self.clauses.truth[2 * variable]
                ):
                    make_true(self.clauses, 2 * variable + first_value(self.state, variable), NO_CLAUSE)
            if told == self.clauses.trail_size or self.state.stopped:
                return True

    cdef void undo(self) noexcept nogil:
        pop_level(self.state)
        self.clauses.backtrack(self.clauses.level_starts.size - 1)

    cdef int close_branch(self, Frame* frame) except -1 nogil:
        # Beside a component without a solution, a learned clause may have cut solutions from the others.
        cdef bint tainted = frame.is_zero and frame.end_part - frame.first_part > 1 and self.clauses.conflicts > 0
        self.cache.unmark(not tainted)
        self.tally.close_product(frame.is_zero)
        self.splitter.size = frame.first_part
        self.undo()
        frame.in_branch = False
        if not frame.is_zero and not self.splitter.components[frame.component].counted:
            frame.tried = frame.last
        return 0
