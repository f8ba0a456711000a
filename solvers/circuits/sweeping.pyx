"""The backbone and the equivalent literals of some clauses, by SAT sweeping (Kuehlmann, 2004).

Variables that have agreed in every solution seen form a class. Each is then proven equal to its leader, or a
solution that parts them refines all the classes. The backbone is the class of a variable that is always false.
"""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t, uint64_t
from libc.stdlib cimport qsort

from ..core.engine cimport Engine
from ..core.state cimport State, out_of_budget
from .clauses cimport NO_CLAUSE, Clauses, make_true
from .signatures cimport next_random
from .vectors cimport by_size, zeroed

import numpy as np

cdef enum:
    REFUTED = 0
    FOUND = 1
    UNDECIDED = 2
    CONSTANT = -1      # As a leader.
    PATIENCE = 30      # The conflicts after which a call stops trying to part many classes at once.
    MOST_CONFLICTS = 2000
    FIRST_RESTART = 64

cdef struct Link:
    int32_t earlier, later
    int64_t stamp


@cython.final
cdef class Sweeper:
    cdef list owner
    cdef Engine engine
    cdef State* state
    cdef Clauses clauses
    cdef int64_t work_left
    cdef uint64_t random

    cdef Link* links           # The variables by their latest conflict (Biere and Fröhlich, 2015).
    cdef int32_t newest, cursor
    cdef int64_t clock
    cdef uint64_t* sorted
    cdef int8_t* phases

    cdef int32_t* suspects     # Those that are neither proven equal to their leader nor leaders themselves.
    cdef int32_t suspect_count, next_suspect
    cdef int32_t* leaders
    cdef int32_t* splinters    # By leader plus 1: who leads those that the current solution has parted from it.
    cdef int8_t* first_values  # In the first solution. All comparisons are of changes from that.
    cdef int32_t* equals

    def __init__(self, Engine engine, Clauses clauses, variables, int64_t work):
        cdef int32_t variable, count = clauses.variable_count
        self.owner = [np.arange(0, 2 * count, 2, dtype=np.int32)]
        self.engine, self.state, self.clauses, self.work_left = engine, &engine.state, clauses, work
        self.equals = <int32_t*>engine.hold(self.owner[0])
        self.links = <Link*>zeroed(self.owner, count, sizeof(Link))
        self.sorted = <uint64_t*>zeroed(self.owner, count, sizeof(uint64_t))
        self.phases = <int8_t*>zeroed(self.owner, count, sizeof(int8_t))
        self.first_values = <int8_t*>zeroed(self.owner, count, sizeof(int8_t))
        self.suspects = <int32_t*>zeroed(self.owner, count, sizeof(int32_t))
        self.leaders = <int32_t*>zeroed(self.owner, count, sizeof(int32_t))
        self.splinters = <int32_t*>zeroed(self.owner, count + 1, sizeof(int32_t))
        self.newest = self.cursor = -1
        for variable in variables:
            self.append(variable)
            self.suspects[self.suspect_count], self.leaders[variable] = variable, CONSTANT
            self.suspect_count += 1

    def run(self):
        with nogil:
            self.sweep()
            self.clauses.backtrack(0)
        self.engine.check()
        return self.owner[0]

    cdef int sweep(self) except -1 nogil:
        cdef int32_t variable, leader, outcome
        cdef int32_t pair[2]
        if self.solve(NULL, 0, 10 * MOST_CONFLICTS) != FOUND:
            return 0
        for variable in self.suspects[:self.suspect_count]:
            self.first_values[variable] = self.clauses.truth[2 * variable + 1] > 0
        while self.suspect_count and self.work_left > 0 and not self.state.stopped:
            variable = self.suspects[self.suspect_count - 1]
            leader = self.leaders[variable]
            pair[0] = self.unchanged(variable) ^ 1
            if leader == CONSTANT:
                outcome = self.solve(pair, 1, MOST_CONFLICTS)
            else:
                pair[1] = self.unchanged(leader)
                outcome = self.solve(pair, 2, MOST_CONFLICTS)
                if outcome == REFUTED:
                    pair[0], pair[1] = pair[0] ^ 1, pair[1] ^ 1
                    outcome = self.solve(pair, 2, MOST_CONFLICTS)
                if outcome == REFUTED:
                    self.equals[variable] = 2 * leader + (self.first_values[variable] ^ self.first_values[leader])
            if outcome == FOUND:
                self.refine()
            else:
                self.suspect_count -= 1
        return 0

    cdef inline int32_t unchanged(self, int32_t variable) noexcept nogil:
        return 2 * variable + self.first_values[variable]

    cdef inline int8_t leader_truth(self, int32_t leader) noexcept nogil:
        return 1 if leader == CONSTANT else self.clauses.truth[self.unchanged(leader)]

    cdef void refine(self) noexcept nogil:
        cdef int32_t variable, leader, kept = 0
        for variable in self.suspects[:self.suspect_count]:
            self.splinters[self.leaders[variable] + 1] = -1
        for variable in self.suspects[:self.suspect_count]:
            leader = self.leaders[variable]
            if self.clauses.truth[self.unchanged(variable)] != self.leader_truth(leader):
                if self.splinters[leader + 1] < 0:
                    self.splinters[leader + 1] = variable
                    continue
                self.leaders[variable] = self.splinters[leader + 1]
            self.suspects[kept] = variable
            kept += 1
        self.suspect_count = kept

    cdef int solve(self, const int32_t* assumptions, int32_t count, int64_t most_conflicts) except -1 nogil:
        """A refuted single assumption leaves its opposite true at the root."""
        cdef int64_t conflicts = 0, restart = FIRST_RESTART
        cdef int32_t literal
        self.back_to(0)
        self.next_suspect = 0
        while not self.clauses.refuted:
            self.work_left -= self.clauses.work
            if out_of_budget(self.state, self.clauses.work) or self.work_left < 0 or conflicts > most_conflicts:
                return UNDECIDED
            self.clauses.work = 4
            if not self.clauses.propagate():
                self.recover()
                conflicts += 1
            elif conflicts >= restart:
                restart += restart // 2
                self.back_to(0)
            elif self.clauses.level_starts.size < count:
                literal = assumptions[self.clauses.level_starts.size]
                if self.clauses.truth[literal] < 0:
                    return REFUTED
                self.clauses.open_level()
                if not self.clauses.truth[literal]:
                    make_true(self.clauses, literal, NO_CLAUSE)
            else:
                literal = self.parting_literal() if count and conflicts < PATIENCE else -1
                if literal < 0:
                    literal = self.next_literal(conflicts < PATIENCE)
                if literal < 0:
                    return FOUND
                self.clauses.open_level()
                make_true(self.clauses, literal, NO_CLAUSE)
        return UNDECIDED

    cdef int32_t parting_literal(self) noexcept nogil:
        cdef int32_t variable
        while self.next_suspect < self.suspect_count:
            variable = self.suspects[self.next_suspect]
            self.next_suspect += 1
            if not self.clauses.truth[2 * variable]:
                if self.leader_truth(self.leaders[variable]):
                    return self.unchanged(variable) ^ (self.leader_truth(self.leaders[variable]) > 0)
                self.next_suspect -= 1
                return 2 * self.leaders[variable] + (next_random(&self.random) & 1)
        return -1

    cdef int32_t next_literal(self, bint at_random) noexcept nogil:
        while self.cursor >= 0 and self.clauses.truth[2 * self.cursor]:
            self.cursor = self.links[self.cursor].earlier
            self.clauses.work += 1
        if self.cursor < 0:
            return -1
        return 2 * self.cursor + (next_random(&self.random) & 1 if at_random else self.phases[self.cursor])

    cdef int recover(self) except -1 nogil:
        """Learn from the conflict, and jump back to where the lesson asserts its first literal."""
        cdef int32_t place, variable
        cdef int32_t* lesson
        if not self.clauses.level_starts.size:
            self.clauses.refuted = True
            return 0
        self.clauses.learn()
        for place in range(self.clauses.visited.size):
            variable = self.clauses.visited.data[place]
            self.sorted[place] = <uint64_t>self.links[variable].stamp << 31 | variable
        qsort(self.sorted, self.clauses.visited.size, sizeof(uint64_t), by_size)
        for place in range(self.clauses.visited.size):
            self.move_to_front(self.sorted[place] & 0x7FFFFFFF)
        lesson = self.clauses.lesson.data
        self.back_to(self.clauses.levels[lesson[1] >> 1] if self.clauses.lesson.size > 1 else 0)
        make_true(self.clauses, lesson[0], self.clauses.latest)
        return self.clauses.forget()

    cdef void back_to(self, int64_t level) noexcept nogil:
        cdef int32_t literal
        if level >= self.clauses.level_starts.size:
            return
        for literal in self.clauses.trail[self.clauses.level_starts.data[level]:self.clauses.trail_size]:
            self.phases[literal >> 1] = literal & 1
            if self.cursor < 0 or self.links[literal >> 1].stamp > self.links[self.cursor].stamp:
                self.cursor = literal >> 1
        self.clauses.backtrack(level)

    cdef void append(self, int32_t variable) noexcept nogil:
        self.clock += 1
        self.links[variable] = Link(self.newest, -1, self.clock)
        if self.newest >= 0:
            self.links[self.newest].later = variable
        self.newest = self.cursor = variable

    cdef void move_to_front(self, int32_t variable) noexcept nogil:
        cdef Link link = self.links[variable]
        if link.later >= 0:
            self.links[link.later].earlier = link.earlier
            if link.earlier >= 0:
                self.links[link.earlier].later = link.later
            self.append(variable)
