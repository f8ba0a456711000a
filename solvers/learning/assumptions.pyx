"""Assumptions as the first decisions, so that every learned clause holds without them (Eén and Sörensson, 2003).

A tentative limit on the cost is a sum under a Boolean guard. When the limit becomes final, or gives way to a looser
one, the guard is fixed, cleared out of the clauses, and used again.
"""

import numpy as np

cimport cython

from ..core.arrays cimport address
from ..core.bits cimport bit, popcount
from ..search.ranks cimport index_range, mask_between
from .history cimport DECISION, exclude
from .sums cimport Side

cdef enum:
    FINAL_SUM, TENTATIVE_SUM
    RELAXED = 2  # How far after each of those its relaxed form comes.

cdef enum:
    OFF = 1
    ON = 2


@cython.final
cdef class Assumptions:
    def __init__(self, Analysis analysis not None, bint costed, int64_t scale=0, int64_t offset=0):
        self.scale, self.offset = scale, offset
        self.analysis = analysis
        self.history = analysis.history
        self.sums = analysis.reasons.propagation.sums
        self.core = []
        self.guard = self.history.engine.state.variable_count if costed else -1
        self.no_limit = self.limit = self.guard_limit = self.sums.sums[FINAL_SUM].limit if costed else 0

    def tighten(self, int64_t limit):
        self.limit = min(self.limit, limit)

    def assume(self, assumptions, tentative_limit, bint extensible=False):
        cdef State* state = &self.history.engine.state
        cdef int32_t variable, first, place = 0, end = 0
        cdef int64_t low, high, word, spare = self.history.cell_count if extensible else 0, room = 1 + spare
        self.count = self.next = self.levels = 0
        self.guarded = tentative_limit is not None and self.guard >= 0
        for variable, values in assumptions:
            if not 0 <= variable < state.variable_count:
                raise IndexError(f"there is no variable {variable}")
            room += state.variables[variable].word_count if values.size > 1 else 1
        self.arrays = np.empty(room * sizeof(Literal), np.uint8), np.zeros((3, len(assumptions) + spare + 2), np.int32)
        self.literals = <Literal*>address(self.arrays[0])
        self.starts = <int32_t*>address(self.arrays[1][0])
        self.variables = <int32_t*>address(self.arrays[1][1])
        self.placed_at = <int32_t*>address(self.arrays[1][2])
        if self.guarded:
            self.tentative_limit = tentative_limit
            self.literals[0] = Literal(ON, self.history.first_cell[self.guard], self.guard)
            self.variables[0] = self.guard
            self.starts[1] = place = end = 1
        for variable, values in assumptions:
            first = self.history.first_cell[variable]
            for interval in values.intervals:
                low, high = index_range(state, variable, interval)
                for word in range(low >> 6, (high >> 6) + 1 if low <= high else 0):
                    if end == self.starts[place] or self.literals[end - 1].cell != first + word:
                        self.literals[end] = Literal(0, first + word, variable)
                        end += 1
                    self.literals[end - 1].mask |= mask_between(word, low, high)
            self.variables[place] = variable
            place += 1
            self.starts[place] = end
        self.count = place

    cdef void add_value(self, int32_t variable, int32_t value) noexcept nogil:
        cdef int32_t end = self.starts[self.count]
        self.literals[end] = Literal(bit(value), self.history.first_cell[variable] + (value >> 6), variable)
        self.variables[self.count] = variable
        self.count += 1
        self.starts[self.count] = end + 1

    cdef void add_values(self, int32_t variable, const word_t* words) noexcept nogil:
        cdef int32_t cell, first = self.history.first_cell[variable], end = self.starts[self.count]
        for cell in range(first, self.history.first_cell[variable + 1]):
            self.literals[end] = Literal(words[cell - first], cell, variable)
            end += 1
        self.variables[self.count] = variable
        self.count += 1
        self.starts[self.count] = end

    cdef int32_t levels_of(self, int32_t count) noexcept nogil:
        cdef int32_t levels = self.levels
        while levels and self.placed_at[levels] >= count:
            levels -= 1
        return levels

    cdef bint begin(self) noexcept nogil:
        cdef word_t dropped = 0
        self.next = self.levels = 0
        if self.guard < 0:
            return True
        self.set_limit(FINAL_SUM, self.limit)
        self.set_limit(TENTATIVE_SUM, self.no_limit)
        if self.retiring or self.guard_limit == self.no_limit:
            return True
        if self.limit <= self.guard_limit:
            dropped = OFF
        elif self.guarded and self.tentative_limit > self.guard_limit:
            dropped = ON
        self.retiring = dropped != 0
        return exclude(self.history, self.guard, self.history.first_cell[self.guard], dropped, DECISION, -1)

    cdef void set_limit(self, int32_t number, int64_t limit) noexcept nogil:
        self.sums.set_limit(number, limit)
        if self.scale:
            self.sums.set_limit(number + RELAXED, self.scale * limit + self.offset)

    cdef void renew_guard(self, State* state) noexcept nogil:
        cdef int32_t cell
        cdef Side* sides
        if self.retiring:
            self.analysis.reasons.clauses.reduce(state, False)
            cell, sides = self.history.first_cell[self.guard], self.sums.sides + 2 * self.guard
            self.history.words[cell] = self.history.base[cell] = ON | OFF
            self.history.sizes[self.guard] = 2
            sides[0].bound = sides[0].base = sides[0].end = 0
            sides[1].bound = sides[1].base = -1
            sides[1].end = 1
            self.guard_limit = self.no_limit
            self.retiring = False

    cdef int32_t values_left(self) noexcept nogil:
        cdef int32_t place, left = 0
        for place in range(self.starts[self.next], self.starts[self.next + 1]):
            left += popcount(self.literals[place].mask & self.history.words[self.literals[place].cell])
        return left

    cdef bint find_next(self) noexcept nogil:
        while self.next < self.count and self.values_left() == self.history.sizes[self.variables[self.next]]:
            self.next += 1
        return self.next < self.count

    cdef bint is_possible(self) noexcept nogil:
        return self.values_left() > 0

    cdef void place(self) noexcept nogil:
        cdef int32_t cell, variable = self.variables[self.next], place = self.starts[self.next]
        cdef word_t kept
        if variable == self.guard:
            self.guard_limit = self.tentative_limit
            self.set_limit(TENTATIVE_SUM, self.guard_limit)
        for cell in range(self.history.first_cell[variable], self.history.first_cell[variable + 1]):
            kept = 0
            if place < self.starts[self.next + 1] and self.literals[place].cell == cell:
                kept = self.literals[place].mask
                place += 1
            exclude(self.history, variable, cell, ~kept, DECISION, -1)
        self.levels += 1
        self.placed_at[self.levels] = self.next
        self.next += 1

    cdef void trace(self, State* state, Activity* activity) noexcept nogil:
        cdef Literal* literals = self.literals + self.starts[self.next]
        self.analysis.trace(state, activity, literals, self.literals + self.starts[self.next + 1])

    cdef bint is_blamed(self, int32_t level) noexcept nogil:
        return self.analysis.level_stamps[level] == self.analysis.stamp

    cdef void find_core(self, State* state, Activity* activity) noexcept nogil:
        cdef int32_t level
        self.trace(state, activity)
        with gil:
            for level in range(1, self.levels + 1):
                if self.is_blamed(level):
                    self.core.append(self.placed_at[level] - self.guarded)
            self.core.append(self.next - self.guarded)

    cdef void rewind(self) noexcept nogil:
        if self.history.level < self.levels:
            self.levels = self.history.level
            self.next = self.placed_at[self.levels + 1]
