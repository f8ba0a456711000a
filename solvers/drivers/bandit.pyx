"""A multi-armed bandit at each depth picks the propagator (Balafrej, Bessiere and Paparrizou, 2015).

A choice is rewarded by the revisions, not the time, that the subtree under it took, so that a search can be repeated.
"""

from libc.math cimport exp, log, sqrt
from libc.stdint cimport int32_t, int64_t

from ..core.engine cimport Engine
from ..core.propagator cimport Propagator
from ..core.state cimport State, set_number, skip_changes
from .parent cimport Parent

cdef struct Arm:
    int64_t pulls      # Rewarded ones.
    double rewards
    double log_costs

cdef struct Pull:
    int64_t calls      # When it was made.
    int32_t depth
    int32_t part


cdef class Bandit(Parent):
    cdef Arm* arms          # By depth, then by child.
    cdef Pull* pulls        # Those not yet rewarded, oldest first.
    cdef int64_t pull_count
    cdef int64_t capacity
    cdef int64_t standing   # Reversible, so the pulls past it are those whose subtrees are finished.
    cdef double exploration

    def __init__(self, Engine engine, children, exploration):
        Parent.__init__(self, engine, children)
        self.exploration = exploration
        self.arms = <Arm*>engine.allocate(<int64_t>(engine.state.variable_count + 1) * self.part_count, sizeof(Arm))
        self.capacity = min(2 * int(engine.sizes().sum()) + 8, 2**20)
        self.pulls = <Pull*>engine.allocate(self.capacity, sizeof(Pull))

    cdef bint propagate(self, State* state) noexcept nogil:
        while self.pull_count > self.standing:
            self.pull_count -= 1
            self.reward(self.pulls + self.pull_count, state.calls)
        cdef int32_t depth = min(state.depth, state.variable_count)
        cdef int32_t part = self.choose(self.arms + <int64_t>depth * self.part_count)
        if self.pull_count < self.capacity:
            self.pulls[self.pull_count] = Pull(state.calls, depth, part)
            self.pull_count += 1
            set_number(state, &self.standing, self.pull_count)
        state.calls += 1
        cdef bint consistent = (<Propagator>self.parts[part]).enforce(state)
        skip_changes(state, &self.cursor)
        return consistent

    cdef void reward(self, Pull* pull, int64_t calls) noexcept nogil:
        """Costs are heavy-tailed, so each is set against their geometric mean at its depth, not against the largest."""
        cdef Arm* arms = self.arms + <int64_t>pull.depth * self.part_count
        cdef double cost = calls - pull.calls, log_costs = 0
        cdef int64_t part, total = 0
        arms[pull.part].pulls += 1
        arms[pull.part].log_costs += log(cost)
        for part in range(self.part_count):
            total += arms[part].pulls
            log_costs += arms[part].log_costs
        arms[pull.part].rewards += 1 / (1 + cost / exp(log_costs / total))

    cdef int32_t choose(self, Arm* arms) noexcept nogil:
        """UCB1."""
        cdef int32_t part, best = 0
        cdef int64_t total = 0
        cdef double bound, highest = -1
        for part in range(self.part_count):
            if not arms[part].pulls:
                return part
            total += arms[part].pulls
        for part in range(self.part_count):
            bound = arms[part].rewards / arms[part].pulls + self.exploration * sqrt(2 * log(total) / arms[part].pulls)
            if bound > highest:
                best, highest = part, bound
        return best

    def tally(self):
        cdef int64_t place
        counts = [0] * self.part_count
        for place in range(<int64_t>(self.engine.state.variable_count + 1) * self.part_count):
            counts[place % self.part_count] += self.arms[place].pulls
        return counts
