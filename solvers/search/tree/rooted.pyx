"""BTD as plain search, so that the root cluster gets restarts, nogoods and every option (Jégou and Terrioux, 2014).

The search assigns one cluster after another, parents first, and passes a cluster only if each of its subtrees has a
solution. So below the root it merely reads solutions off. A restart moves the root to where the failures are.
"""

from itertools import accumulate, chain

from libc.stdint cimport INT64_MAX, int32_t, int64_t

from ...core.domains cimport contains, size_of
from ...core.propagator cimport Propagator
from ...core.state cimport State, fail, set_number
from ..backtracking cimport Backtracking
from ..orders cimport ValueOrder, VariableOrder
from .cache cimport REFUTED, UNKNOWN, Status
from .subtrees cimport SATISFY, Cluster, Subtrees


cdef class RootedTree(Propagator):
    cdef Subtrees subtrees
    cdef readonly Backtracking search
    cdef readonly int64_t root_moves
    cdef int32_t* sequence     # The clusters, parents first...
    cdef int32_t* entries      # ...and the link that leads to each.
    cdef int64_t passed        # Reversible: how many of them are assigned and known to extend.
    cdef int64_t wanted        # How many to assign.
    cdef const int64_t* starts  # The constraints within cluster c are `constraints[starts[c]:starts[c + 1]]`.
    cdef const int32_t* constraints

    def __init__(self, Subtrees subtrees, tree, **search_options):
        engine = subtrees.engine
        Propagator.__init__(self, engine, subtrees.propagator.covers)
        self.subtrees = subtrees
        self.sequence = <int32_t*>self.engine.allocate(subtrees.cluster_count, sizeof(int32_t))
        self.entries = <int32_t*>self.engine.allocate(subtrees.cluster_count, sizeof(int32_t))
        self.starts = self.engine.int64s([0, *accumulate(map(len, tree.constraints))])
        self.constraints = self.engine.int32s(list(chain.from_iterable(tree.constraints)))
        self.root_at(subtrees.main)
        self.search = Backtracking(
            self, _Variables(self), _Values(self), d_way=subtrees.d_way, nogoods=subtrees.nogoods, **search_options
        )

    cdef void root_at(self, int32_t root) noexcept nogil:
        cdef int32_t place, turn, link, count = 1
        cdef Cluster* cluster
        self.sequence[0], self.entries[0] = root, -1
        for place in range(self.subtrees.cluster_count):
            cluster = self.subtrees.clusters + self.sequence[place]
            cluster.suspect = -1
            for turn in range(cluster.link_count):
                link = cluster.links[turn]
                if link != self.entries[place] ^ 1:
                    self.sequence[count], self.entries[count] = self.subtrees.targets[link], link
                    count += 1

    cdef double blame(self, State* state, int32_t cluster) noexcept nogil:
        cdef int64_t place
        cdef double total = 0
        for place in range(self.starts[cluster], self.starts[cluster + 1]):
            total += state.weights[self.constraints[place]] - 1
        return total

    cdef void move_root(self, State* state) noexcept nogil:
        cdef int32_t cluster, best = self.sequence[0]
        # What the cache holds is for one direction of each edge, so a move must promise a clear gain.
        cdef double blame, most = 2 * self.blame(state, best) + 32
        for cluster in range(self.subtrees.cluster_count):
            blame = self.blame(state, cluster)
            if blame > most:
                best, most = cluster, blame
        if best != self.sequence[0]:
            self.root_moves += 1
            self.root_at(best)

    cdef bint enforce(self, State* state) noexcept nogil:
        cdef Cluster* cluster
        cdef Status status
        if not self.subtrees.propagator.enforce(state):
            return False
        while self.passed < self.wanted and not state.stopped:
            cluster = self.subtrees.clusters + self.sequence[self.passed]
            if self.subtrees.is_doomed(state, cluster):
                return fail(state, -1)
            if not is_assigned(state, cluster):
                break
            status = self.check_subtrees(state)
            if status == REFUTED:
                return fail(state, -1)
            if status == UNKNOWN:
                break
            set_number(state, &self.passed, self.passed + 1)
            self.search.enumerating = True
            self.search.failure_limit = INT64_MAX
        return True

    cdef Status check_subtrees(self, State* state) noexcept nogil:
        """Failures below count toward the search's restart. It is then due before anything else is chosen."""
        cdef int64_t before = self.subtrees.failures, limit = self.search.failure_limit
        if not self.search.enumerating:
            limit = min(limit, self.search.next_restart)
        self.subtrees.failure_limit = before + min(limit - self.search.failures, INT64_MAX - before)
        self.subtrees.work_limit = INT64_MAX
        cdef Status status = self.subtrees.explore(
            state, self.sequence[self.passed], self.entries[self.passed], SATISFY
        )
        self.search.failures += self.subtrees.failures - before
        return status

    def next_solution(self, bint whole, max_failures):
        self.wanted = self.subtrees.cluster_count if whole else 1
        if not self.search.enumerating:
            self.search.failure_limit = INT64_MAX if max_failures is None else self.search.failures + max_failures
        elif whole and not self.search.at_solution:
            # A stop below the root has left nogoods that span clusters.
            self.subtrees.local = False
        return self.search.next_solution()

    def return_to_base(self):
        self.search.rejoin(&self.engine.state)
        self.search.record_nogoods(&self.engine.state)
        self.search.at_solution = False

    def forget(self, bint local):
        self.search.abandon()
        self.subtrees.cache.clear()
        self.subtrees.local = local


cdef inline bint is_assigned(State* state, Cluster* cluster) noexcept nogil:
    cdef int64_t settled = cluster.settled
    while settled < cluster.size and size_of(state, cluster.variables[settled]) == 1:
        settled += 1
    if settled != cluster.settled:
        set_number(state, &cluster.settled, settled)
    return settled == cluster.size


cdef class _Variables(VariableOrder):
    cdef RootedTree tree

    def __init__(self, RootedTree tree):
        VariableOrder.__init__(self, tree.engine)
        self.tree = tree

    cdef int32_t select(self, State* state) noexcept nogil:
        if self.tree.passed == self.tree.wanted:
            return -1
        return self.tree.subtrees.select(
            state, self.tree.subtrees.clusters + self.tree.sequence[self.tree.passed], False
        )

    cdef void failed(self, State* state) noexcept nogil:
        self.tree.subtrees.order.failed(state)

    cdef void reweigh(self, State* state) noexcept nogil:
        self.tree.subtrees.order.reweigh(state)

    cdef void restarted(self, State* state) noexcept nogil:
        self.tree.subtrees.order.restarted(state)


cdef class _Values(ValueOrder):
    """Below the root, the witnesses just found spare a second search."""

    cdef RootedTree tree

    def __init__(self, RootedTree tree):
        ValueOrder.__init__(self, tree.engine)
        self.tree = tree

    cdef int32_t select(self, State* state, int32_t variable) noexcept nogil:
        cdef int32_t hint = self.tree.subtrees.hints[variable]
        if self.tree.passed and hint >= 0 and contains(state, variable, hint):
            return hint
        return self.tree.subtrees.values.select(state, variable)

    cdef void reached(self, State* state, bint solution) noexcept nogil:
        self.tree.subtrees.values.reached(state, solution)

    cdef void restarted(self, State* state) noexcept nogil:
        self.tree.subtrees.values.restarted(state)
        self.tree.move_root(state)
