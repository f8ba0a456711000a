"""BTD (Jégou and Terrioux, 2003) and WitnessBTD (Karakashian, 2013), on an explicit stack.

Once a cluster is assigned, the subtrees below it are independent, and each depends only on its separator's values.

A propagator that reasons across constraints may prune one subtree because another has no solution. What is learned
about the first is then true of this branch, but not of its separator. Such entries stay on trial in the cache until
every subtree outside has shown a solution, and are retracted if one fails to.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX

from ...core.domains cimport assign, first_value, remove_value, size_of
from ...core.incidence cimport slot_of
from ...core.state cimport out_of_budget, pop_level, push_level, set_number
from .cache cimport FINISHED, REFUTED, SATISFIABLE, UNKNOWN, Entry
from .counts cimport add, as_integer, multiply, replace


cdef enum:
    DEAD_ENDS_PER_FAILURE = 4


cdef inline int32_t unproven_siblings(Cluster* parent) noexcept nogil:
    return parent.unproven - (not parent.pending[parent.turn].satisfiable)


cdef inline Status status_of(Cluster* cluster) noexcept nogil:
    if not cluster.found:
        return REFUTED
    return SATISFIABLE if cluster.goal == SATISFY else FINISHED


@cython.final
cdef class Subtrees:
    def __init__(
        self, Propagator propagator, tree, VariableOrder order, ValueOrder values, separable, *, cache_bytes, local,
        witness, d_way
    ):
        cdef Engine engine = propagator.engine
        cdef int32_t number, variable_count = engine.state.variable_count
        cdef Cluster* cluster
        self.engine, self.propagator, self.order, self.values = engine, propagator, order, values
        self.scores = order if isinstance(order, ScoredOrder) else ScoredOrder(engine, "dom/ddeg")
        self.nogoods = Nogoods(engine)
        self.cache = Cache(engine, max(map(len, tree.separators), default=0), cache_bytes)
        self.local, self.witness, self.d_way = local, witness, d_way
        self.counted = 0
        self.marked_out = []
        self.main = tree.main
        self.cluster_count = len(tree.variables)
        self.targets = engine.int32s(tree.targets)
        self.separable = <uint8_t*>engine.hold(separable)
        self.hints = engine.int32s([-1] * variable_count)
        self.decisions = <Literal*>engine.allocate(variable_count + self.cluster_count + 1, sizeof(Literal))
        self.separators = <Separator*>engine.allocate(len(tree.separators), sizeof(Separator))
        for number, variables in enumerate(tree.separators):
            self.separators[number] = Separator(engine.int32s(variables), len(variables))
        self.clusters = <Cluster*>engine.allocate(self.cluster_count, sizeof(Cluster))
        for number, (variables, links) in enumerate(zip(tree.variables, tree.links)):
            cluster = self.clusters + number
            cluster.variables, cluster.size = engine.int32s(variables), len(variables)
            cluster.links, cluster.link_count = engine.int32s(links), len(links)
            cluster.pending = <Child*>engine.allocate(len(links), sizeof(Child))
            cluster.suspect = -1

    cdef Status explore(self, State* state, int32_t cluster, int32_t entry, Goal goal) noexcept nogil:
        cdef Cluster* top = self.clusters + cluster
        cdef Cluster* current = top
        cdef Cluster* other
        cdef Child* child
        cdef Step step = BRANCH
        self.floor = state.depth
        self.enter(state, top, entry, goal, False)
        while not out_of_budget(state, 32) and self.failures < self.failure_limit:
            if self.nodes + self.lookups + state.calls > self.work_limit:
                break
            if step == BRANCH:
                step = self.branch(state, current)
            elif step == RETREAT:
                step = self.retreat(state, current)
            elif step == CLOSE:
                while state.depth >= current.base:
                    pop_level(state)
                if current == top:
                    return status_of(top)
                other = self.clusters + self.targets[current.entry ^ 1]
                step = self.report(state, current, other)
                current = other
            elif current.turn == current.pending_count:
                step = self.accept(state, current)
            elif current.witnessing and current.pending[current.turn].satisfiable:
                current.turn += 1
            else:
                child = current.pending + current.turn
                other = self.clusters + self.targets[child.link]
                current.child_trial = self.cache.trial_end
                self.enter(
                    state,
                    other,
                    child.link,
                    SATISFY if current.witnessing else current.goal,
                    not self.local and (current.doubtful or unproven_siblings(current) > 0),
                )
                current, step = other, BRANCH
        if goal == COUNT:
            with gil:
                self.counted = self.bound(current, top)
        self.cache.retract(0, self.cache.trial_end)
        while state.depth > self.floor:
            pop_level(state)
        return UNKNOWN

    cdef void enter(self, State* state, Cluster* cluster, int32_t entry, Goal goal, bint doubtful) noexcept nogil:
        self.scores.synchronise(state)
        push_level(state)
        cluster.entry, cluster.goal, cluster.doubtful = entry, goal, doubtful
        cluster.base = state.depth
        cluster.found = False
        if cluster.suspect == entry ^ 1:
            cluster.suspect = -1

    cdef Step enforce(self, State* state) noexcept nogil:
        cdef int64_t before = -1
        cdef bint consistent = True
        state.culprit = -1
        while consistent and before != state.change_count and not state.stopped:
            consistent = self.propagator.enforce(state)
            before = state.change_count
            if consistent and self.nogoods.literal_count:
                consistent = self.nogoods.enforce(state)
        if consistent:
            return BRANCH
        self.failures += 1
        self.order.failed(state)
        return RETREAT

    cdef bint is_free(self, int32_t variable) noexcept nogil:
        if not self.separable[variable] or self.scores.degrees[variable] >= 0.5:
            return False
        cdef int32_t slot = slot_of(&self.scores.incidence, variable)
        cdef int64_t place
        if slot >= 0:
            for place in range(self.scores.incidence.starts[slot], self.scores.incidence.starts[slot + 1]):
                if self.scores.unfixed[self.scores.incidence.items[place]] > 1:
                    return False
        return True

    cdef int32_t select(self, State* state, Cluster* cluster, bint skip_free) noexcept nogil:
        cdef int32_t variable, best = -1
        cdef int64_t place, settled = cluster.settled
        cdef double score, lowest = INFINITY
        self.scores.synchronise(state)
        if cluster == self.clusters + self.main:
            variable = self.order.select(state)
            if variable < 0 or not (skip_free and self.is_free(variable)):
                return variable
        for place in range(settled, cluster.size):
            variable = cluster.variables[place]
            if size_of(state, variable) == 1:
                cluster.variables[place] = cluster.variables[settled]
                cluster.variables[settled] = variable
                settled += 1
            elif not (skip_free and self.is_free(variable)):
                score = self.scores.score(state, variable)
                if score < lowest or (score == lowest and variable < best):
                    best, lowest = variable, score
        state.fuel -= cluster.size - cluster.settled
        if settled != cluster.settled:
            set_number(state, &cluster.settled, settled)
        return best

    cdef bint is_doomed(self, State* state, Cluster* cluster) noexcept nogil:
        if cluster.suspect < 0:
            return False
        cdef Separator* separator = self.separators + (cluster.suspect >> 1)
        cdef int32_t place
        for place in range(separator.size):
            if size_of(state, separator.variables[place]) > 1:
                return False
        cdef Entry* entry = self.cache.find(state, cluster.suspect, separator)
        return entry != NULL and entry.status == REFUTED

    cdef Step meet_nogood(self) noexcept nogil:
        """Dead ends that the cache reveals must bring on a restart too, but they are cheap and change no weight."""
        self.cached_dead_ends += 1
        self.failures += self.cached_dead_ends % DEAD_ENDS_PER_FAILURE == 0
        return RETREAT

    cdef Step decide(self, State* state, int32_t variable) noexcept nogil:
        cdef int32_t value = self.values.select(state, variable)
        self.nodes += 1
        self.decisions[state.depth - self.floor] = Literal(variable, value)
        push_level(state)
        assign(state, variable, value)
        return self.enforce(state)

    cdef Step branch(self, State* state, Cluster* cluster) noexcept nogil:
        if self.is_doomed(state, cluster):
            return self.meet_nogood()
        cdef int32_t variable = self.select(state, cluster, True)
        return self.decide(state, variable) if variable >= 0 else self.gather(state, cluster)

    cdef Step retreat(self, State* state, Cluster* cluster) noexcept nogil:
        if state.depth == cluster.base:
            return CLOSE
        pop_level(state)
        cdef Literal last = self.decisions[state.depth - self.floor]
        if not remove_value(state, last.variable, last.value):
            return RETREAT
        if cluster.goal == MARK and state.depth == self.floor + 1:
            with gil:
                self.marked_out.append((last.variable, last.value))
        if self.d_way and not self.is_doomed(state, cluster):
            return self.decide(state, last.variable)
        return self.enforce(state)

    cdef Step gather(self, State* state, Cluster* cluster) noexcept nogil:
        """The cluster is assigned. Ask the cache about all its children before searching any."""
        cdef int32_t place, link
        cdef Entry* entry
        cluster.pending_count = cluster.turn = cluster.unproven = 0
        cluster.witnessing = cluster.goal != COUNT or self.witness
        cluster.first_trial = self.cache.trial_end
        replace(&cluster.product, 1)
        state.fuel -= 16 * cluster.link_count
        for place in range(cluster.link_count):
            link = cluster.links[place]
            if link == cluster.entry ^ 1:
                continue
            self.lookups += 1
            entry = self.cache.find(state, link, self.separators + (link >> 1))
            if entry == NULL or (entry.status == SATISFIABLE and cluster.goal != SATISFY):
                cluster.pending[cluster.pending_count] = Child(link, entry != NULL)
                cluster.pending_count += 1
                cluster.unproven += entry == NULL
            elif entry.status == REFUTED:
                cluster.suspect = link
                return self.meet_nogood()
            elif cluster.goal == COUNT:
                multiply(&cluster.product, entry.count)
        for place in range(cluster.settled, cluster.size if cluster.goal == COUNT else 0):
            multiply(&cluster.product, size_of(state, cluster.variables[place]))
        return DESCEND

    cdef Step accept(self, State* state, Cluster* cluster) noexcept nogil:
        """Every child has succeeded, in the search for witnesses or in the one that follows it."""
        cdef int32_t place, variable
        if not cluster.doubtful:
            self.cache.confirm(cluster.first_trial)
        if cluster.goal == SATISFY:
            for place in range(cluster.size):
                variable = cluster.variables[place]
                self.hints[variable] = first_value(state, variable) if size_of(state, variable) == 1 else -1
            cluster.found = True
            return CLOSE
        if cluster.witnessing:
            cluster.witnessing = False
            cluster.turn = 0
            return DESCEND
        if cluster.goal == MARK:
            self.marker.note(state, cluster - self.clusters, cluster.variables, cluster.size)
        else:
            if not cluster.found:
                replace(&cluster.total, 0)
            add(&cluster.total, cluster.product)
        cluster.found = True
        return RETREAT

    cdef Step report(self, State* state, Cluster* child, Cluster* parent) noexcept nogil:
        cdef int32_t link = child.entry
        cdef Count total = child.total if child.found and child.goal == COUNT else 0
        self.cache.store(state, link, self.separators + (link >> 1), status_of(child), total, child.doubtful)
        if not child.found:
            parent.suspect = link
            self.cache.retract(
                parent.first_trial, self.cache.trial_end if unproven_siblings(parent) else parent.child_trial
            )
            return RETREAT
        if child.goal == COUNT:
            multiply(&parent.product, total)
            # A long chain would otherwise hold a huge integer in every cluster.
            replace(&child.total, 0)
            replace(&child.product, 0)
        parent.unproven = unproven_siblings(parent)
        parent.pending[parent.turn].satisfiable = True
        parent.turn += 1
        return DESCEND

    cdef object bound(self, Cluster* cluster, Cluster* top):
        """The solutions that the open clusters are sure of."""
        below = 0
        while True:
            if cluster.found and cluster.goal == COUNT:
                below += as_integer(cluster.total)
            if cluster == top:
                return below
            cluster = self.clusters + self.targets[cluster.entry ^ 1]
            if cluster.goal != COUNT or unproven_siblings(cluster):
                below = 0
            else:
                below = max(below, cluster.pending[cluster.turn].satisfiable) * as_integer(cluster.product)

    cdef Status run(self, int32_t link, Goal goal, object max_work) except *:
        cdef State* state = &self.engine.state
        cdef Status status = UNKNOWN
        self.failure_limit = INT64_MAX
        self.work_limit = INT64_MAX if max_work is None else min(self.work + max_work, INT64_MAX)
        self.order.reweigh(state)
        push_level(state)
        for variable, value in self.marked_out:
            if not remove_value(state, variable, value):
                status = REFUTED
        with nogil:
            if status == REFUTED or self.enforce(state) == RETREAT:
                status = REFUTED
            else:
                status = self.explore(state, self.targets[link], link, goal)
        pop_level(state)
        self.engine.check()
        return status

    @property
    def work(self):
        return self.nodes + self.lookups + self.engine.state.calls

    def count(self, int32_t link):
        cdef Cluster* top = self.clusters + self.targets[link]
        self.counted = 0
        if self.run(link, COUNT, None) == FINISHED:
            self.counted = as_integer(top.total)
            replace(&top.total, 0)
            replace(&top.product, 0)
        return self.counted

    def mark(self, int32_t link, Marker marker not None, max_work):
        self.marker = marker
        if self.run(link, MARK, max_work) == UNKNOWN:
            return False
        self.marked_out.clear()
        return True
