"""From a failure to a clause: resolve until one variable is left at the deepest level, then drop what is implied.

This is the first unique implication point (Zhang et al., 2001) and recursive minimisation (Sörensson and Biere, 2009),
on sets of removed values as in generalised nogoods (Katsirelos and Bacchus, 2005).
"""

cimport cython
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport calloc, free, malloc

from ..core.engine cimport Engine
from .activity cimport bump
from .clauses cimport header_of, note_use
from .history cimport CLAUSE, DECISION

cdef enum:
    DEEPEST = 40


cdef inline int32_t holder(History history, int32_t number, word_t mask) noexcept nogil:
    """The last removal of any of the values, from this one back along its cell; -1 if there is none."""
    while number >= 0 and not history.removals[number].bits & mask:
        number = history.removals[number].previous
    return number


cdef inline bint is_marked(const Removal* removal) noexcept nogil:
    return removal.needed or removal.implied or removal.hopeless


@cython.final
cdef class Analysis:
    def __init__(self, Reasons reasons not None):
        self.reasons = reasons
        self.history = reasons.history
        cdef Engine engine = self.history.engine
        cdef int64_t variable, cells = self.history.cell_count, variables = self.history.variable_count
        self.clause = <Literal*>engine.allocate(cells, sizeof(Literal))
        self.places = <int32_t*>engine.allocate(cells, sizeof(int32_t))
        self.levels = <int32_t*>engine.allocate(cells, sizeof(int32_t))
        self.open_counts = <int32_t*>engine.allocate(variables, sizeof(int32_t))
        self.bumped_at = <int64_t*>engine.allocate(variables, sizeof(int64_t))
        for variable in range(variables):
            # The Booleans that order such variables are far better to branch on.
            self.bumped_at[variable] = INT64_MAX if reasons.propagation.sums.timed[variable] else 0
        self.stack = <Literal*>engine.allocate(3 * cells + 1024, sizeof(Literal))
        self.stack_limit = self.stack + 2 * cells + 1000
        self.marked = <int32_t*>malloc((self.history.capacity + 1) * sizeof(int32_t))
        self.level_stamps = <int64_t*>calloc(self.history.capacity + 2, sizeof(int64_t))
        if self.marked == NULL or self.level_stamps == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.marked)
        free(self.level_stamps)

    cdef bint learn(self, State* state, Activity* activity) noexcept nogil:
        cdef Literal* end = self.explain_failure(state)
        cdef Literal* literal = self.stack
        cdef int32_t number
        self.level = 0
        while literal < end:
            number = holder(self.history, self.history.latest[literal.cell], literal.mask)
            if number >= 0:
                self.level = max(self.level, self.history.removals[number].level)
            literal += 1
        if not self.level:
            return False
        self.stamp += 2
        self.need(activity, self.stack, end)
        self.resolve(state, activity)
        self.minimise(state)
        self.write_clause()
        return True

    cdef void trace(self, State* state, Activity* activity, const Literal* literals, const Literal* end) noexcept nogil:
        cdef Removal* removal = self.history.removals + self.history.count
        self.stamp += 2
        self.level = -1
        self.need(activity, literals, end)
        while removal > self.history.removals:
            removal -= 1
            if removal.needed and removal.cause == DECISION:
                self.level_stamps[removal.level] = self.stamp
            elif removal.needed:
                self.need(activity, self.stack, self.reasons.explain(state, removal, removal.needed, self.stack))
            removal.needed = 0
        state.fuel -= self.history.count + 24 * self.marked_count
        self.marked_count = 0

    cdef Literal* explain_failure(self, State* state) noexcept nogil:
        cdef Removal* failure = &self.history.failure
        cdef Literal* end = self.reasons.explain(state, failure, failure.bits, self.stack)
        cdef int32_t cell, variable = failure.variable
        if failure.cause == CLAUSE:
            note_use(header_of(self.reasons.clauses, failure.reason))
        if variable >= 0:
            for cell in range(self.history.first_cell[variable], self.history.first_cell[variable + 1]):
                end[0] = Literal(~self.history.words[cell], cell, variable)
                end += 1
        return end

    cdef void need(self, Activity* activity, const Literal* literals, const Literal* end) noexcept nogil:
        """A removal also answers for the earlier values that its reason excludes, which keeps their reasons out."""
        cdef Removal* removal
        cdef int32_t number
        cdef word_t mask
        while literals < end:
            mask = literals.mask & self.history.base[literals.cell]
            number = holder(self.history, self.history.latest[literals.cell], mask)
            while number >= 0:
                removal = self.history.removals + number
                if not removal.needed:
                    self.marked[self.marked_count] = number
                    self.marked_count += 1
                    if removal.level == self.level:
                        self.open_variables += not self.open_counts[removal.variable]
                        self.open_counts[removal.variable] += 1
                    if self.bumped_at[removal.variable] < self.stamp:
                        self.bumped_at[removal.variable] = self.stamp
                        bump(activity, removal.variable)
                removal.needed |= mask & removal.excluded
                mask &= ~removal.excluded
                number = holder(self.history, removal.previous, mask) if mask else -1
            literals += 1

    cdef void resolve(self, State* state, Activity* activity) noexcept nogil:
        cdef Removal* removal = self.history.removals + self.history.count
        while self.open_variables > 1:
            removal -= 1
            if removal.needed:
                self.need(activity, self.stack, self.reasons.explain(state, removal, removal.needed, self.stack))
                if removal.cause == CLAUSE:
                    note_use(header_of(self.reasons.clauses, removal.reason))
                removal.needed = 0
                self.open_counts[removal.variable] -= 1
                self.open_variables -= not self.open_counts[removal.variable]
        state.fuel -= 24 * self.marked_count

    cdef void minimise(self, State* state) noexcept nogil:
        cdef int32_t place, count = self.marked_count
        cdef Removal* removal
        for place in range(count):
            self.level_stamps[self.history.removals[self.marked[place]].level] = self.stamp
        for place in range(count):
            removal = self.history.removals + self.marked[place]
            if removal.level < self.level and self.follows(state, self.marked[place], removal.needed, self.stack, 0):
                removal.needed = 0

    cdef bint follows(self, State* state, int32_t number, word_t mask, Literal* stack, int32_t depth) noexcept nogil:
        """Whether the needed removals before this one rule out the values."""
        cdef Removal* removal = self.history.removals + number
        if removal.hopeless or self.level_stamps[removal.level] != self.stamp or not self.reasons.is_cheap(removal):
            return False
        if depth > DEEPEST or stack > self.stack_limit:
            return False
        if not is_marked(removal):
            self.marked[self.marked_count] = number
            self.marked_count += 1
        cdef Literal* end = self.reasons.explain(state, removal, mask, stack)
        cdef Removal* earlier
        cdef word_t rest, missing
        while stack < end:
            rest = stack.mask & self.history.base[stack.cell]
            number = holder(self.history, self.history.latest[stack.cell], rest)
            while number >= 0:
                earlier = self.history.removals + number
                missing = rest & earlier.excluded & ~(earlier.needed | earlier.implied)
                if missing and not self.follows(state, number, missing, end, depth + 1):
                    removal.hopeless = True
                    return False
                rest &= ~earlier.excluded
                number = holder(self.history, earlier.previous, rest) if rest else -1
            stack += 1
        removal.implied |= mask
        return True

    cdef void write_clause(self) noexcept nogil:
        """One literal for each cell with needed removals. It clears all marks."""
        cdef int32_t number, place, first = 0, second = -1
        cdef Removal* removal
        self.length = self.glue = self.jump = self.open_variables = 0
        for number in range(self.marked_count):
            removal = self.history.removals + self.marked[number]
            if removal.needed:
                if not self.places[removal.cell]:
                    self.clause[self.length] = Literal(0, removal.cell, removal.variable)
                    self.levels[self.length] = 0
                    self.length += 1
                    self.places[removal.cell] = self.length
                place = self.places[removal.cell] - 1
                self.clause[place].mask |= removal.needed
                self.levels[place] = max(self.levels[place], removal.level)
                first = place if removal.level == self.level else first
            self.open_counts[removal.variable] = removal.needed = removal.implied = removal.hopeless = 0
        self.marked_count = 0
        self.clause[0], self.clause[first] = self.clause[first], self.clause[0]
        self.levels[0], self.levels[first] = self.levels[first], self.levels[0]
        for place in range(self.length):
            self.places[self.clause[place].cell] = 0
            self.glue += self.level_stamps[self.levels[place]] != self.stamp + 1
            self.level_stamps[self.levels[place]] = self.stamp + 1
            if self.clause[place].variable != self.clause.variable and self.levels[place] > self.jump:
                second, self.jump = place, self.levels[place]
        if second >= 0:
            self.clause[1], self.clause[second] = self.clause[second], self.clause[1]
