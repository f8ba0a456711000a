"""The loop over clusters, with the four queue strategies of Karakashian (2013).

The printed PRIORITY and DYNAMIC can stop while a leaf is stale, and never visit a lone cluster. Here every strategy
goes on until no cluster is dirty, so all four reach the same fixpoint.
"""

from libc.stdint cimport INT64_MAX

from ...core.bits cimport bit, clear_bit, has_bit, highest_bit, next_bit, set_bit, words_for
from ...core.engine cimport Engine
from ...core.incidence cimport index_incidence, slot_of
from ...core.queue cimport dequeue, enqueue, make_queue
from ...core.state cimport Table, next_change, out_of_budget
from ...core.tables cimport live_count
from .allowance cimport OVERRAN, WIPED_OUT, Verdict, enforce_within

cdef enum:
    RANDOM, STATIC, PRIORITY, DYNAMIC

STRATEGIES = {"random": RANDOM, "static": STATIC, "priority": PRIORITY, "dynamic": DYNAMIC}


cdef inline int32_t previous_bit(const word_t* bits, int64_t start) noexcept nogil:
    """The last set position at or before `start`, or -1."""
    cdef int64_t word = start >> 6
    cdef word_t rest = bits[word] & ((bit(start) << 1) - 1)
    while not rest and word:
        word -= 1
        rest = bits[word]
    return <int32_t>(word << 6) + highest_bit(rest) if rest else -1


cdef inline int64_t spare_values(State* state, Cluster* cluster) noexcept nogil:
    cdef int64_t place, count = 0
    for place in range(cluster.variable_count):
        count += state.variables[cluster.subjects[place]].size - 1
    return count


cdef inline int64_t contents(State* state, Cluster* cluster) noexcept nogil:
    """Values count too, since not every propagator keeps live tuples."""
    cdef int64_t place, count = 1 + spare_values(state, cluster)
    cdef Table* table
    for place in range(cluster.variable_count, cluster.subject_count):
        table = state.tables[cluster.subjects[place] - state.variable_count]
        count += live_count(table) if table != NULL else 0
    return count


cdef inline void heap_push(Activity* heap, int32_t size, Activity item) noexcept nogil:
    while size and heap[(size - 1) // 2].ratio < item.ratio:
        heap[size] = heap[(size - 1) // 2]
        size = (size - 1) // 2
    heap[size] = item


cdef inline int32_t heap_pop(Activity* heap, int32_t size) noexcept nogil:
    cdef int32_t place = 0, child = 1, top = heap[0].cluster
    size -= 1
    while child < size:
        child += child + 1 < size and heap[child + 1].ratio > heap[child].ratio
        if heap[child].ratio <= heap[size].ratio:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = heap[size]
    return top


cdef class Clusters(Propagator):
    def __init__(self, Propagator base not None, tree, parts, queue, limit=0, search_limit=0, skips=False):
        cdef Engine engine = base.engine
        Propagator.__init__(self, engine, base.covers)
        self.base = base
        self.parts = tuple(parts)
        self.strategy = STRATEGIES[queue]
        self.limit, self.search_limit, self.skips = limit, search_limit, skips
        self.cluster_count = len(tree)
        self.clusters = <Cluster*>engine.allocate(self.cluster_count, sizeof(Cluster))
        self.dirty = <word_t*>engine.allocate(words_for(self.cluster_count), sizeof(word_t))
        # A cluster can be in the fringe only once.
        self.fringe = <Activity*>engine.allocate(self.cluster_count, sizeof(Activity))
        make_queue(&self.pending, engine, self.cluster_count)

        places = {number: place for place, number in enumerate(tree.clique_order)}
        listened = []
        cdef Cluster* cluster = self.clusters
        for number in tree.clique_order:
            subjects = [*tree.variables[number], *[engine.state.variable_count + c for c in tree.constraints[number]]]
            neighbours = [places[each] for each in (tree.parent[number], *tree.children[number]) if each >= 0]
            part = self.parts[number]
            cluster.part = NULL if part is None else <void*><Propagator?>part
            cluster.subjects, cluster.subject_count = engine.int32s(subjects), len(subjects)
            cluster.neighbours, cluster.neighbour_count = engine.int32s(neighbours), len(neighbours)
            cluster.variable_count = len(tree.variables[number])
            cluster.affordable = INT64_MAX
            listened.append(() if part is None else subjects)
            cluster += 1
        index_incidence(&self.incidence, engine, listened)

    def learned(self):
        return [relation for part in self.parts if part is not None for relation in part.learned()]

    cdef inline void mark(self, int32_t cluster) noexcept nogil:
        set_bit(self.dirty, cluster)
        enqueue(&self.pending, cluster)

    cdef bint start(self, State* state) noexcept nogil:
        cdef int32_t cluster
        # Search propagates its root inside one level.
        self.at_root = not self.started or state.depth <= 1
        self.started = True
        for cluster in range(self.cluster_count):
            if self.clusters[cluster].part != NULL:
                self.mark(cluster)
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef bint consistent = True
        while consistent and not state.stopped:
            consistent = self.base.enforce(state)
            if not consistent:
                break
            self.read_log(state, -1)
            if self.strategy == RANDOM:
                consistent = self.in_arrival_order(state)
            elif self.strategy == STATIC:
                consistent = self.back_and_forth(state)
            else:
                consistent = self.by_activity(state)
            if consistent and self.at_root and not state.stopped:
                consistent = self.resume(state)
            if self.cursor == state.change_count:
                break
        while self.pending.size:
            clear_bit(self.dirty, dequeue(&self.pending))
        self.at_root = False
        return consistent

    cdef bint resume(self, State* state) noexcept nogil:
        return True

    cdef void read_log(self, State* state, int32_t cause) noexcept nogil:
        cdef int32_t slot
        cdef int64_t place
        while self.cursor < state.change_count:
            slot = slot_of(&self.incidence, next_change(state, &self.cursor))
            if slot >= 0:
                state.fuel -= self.incidence.starts[slot + 1] - self.incidence.starts[slot]
                for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
                    if self.incidence.items[place] != cause:
                        self.mark(self.incidence.items[place])

    cdef bint visit(self, State* state, int32_t cluster) noexcept nogil:
        clear_bit(self.dirty, cluster)
        if out_of_budget(state, 16):
            return True
        self.visits += 1
        if not self.enforce_cluster(state, self.clusters + cluster):
            return False
        self.read_log(state, cluster)
        if not state.stopped and not self.base.enforce(state):
            return False
        self.read_log(state, -1)
        return True

    cdef bint enforce_cluster(self, State* state, Cluster* cluster) noexcept nogil:
        cdef int64_t limit = self.limit if self.at_root else self.search_limit
        if cluster.affordable != INT64_MAX and spare_values(state, cluster) > cluster.affordable:
            return True
        if not limit:
            return (<Propagator>cluster.part).enforce(state)
        cdef Verdict verdict = enforce_within(<Propagator>cluster.part, state, limit)
        if verdict == OVERRAN:
            # Not undone by backtracking, so a cluster overruns only a logarithmic number of times.
            cluster.affordable = -1 if self.skips else (spare_values(state, cluster) + 1) // 2 - 1
            self.overruns += 1
        return verdict != WIPED_OUT

    cdef bint in_arrival_order(self, State* state) noexcept nogil:
        while self.pending.size and not state.stopped:
            if not self.visit(state, dequeue(&self.pending)):
                return False
        return True

    cdef bint back_and_forth(self, State* state) noexcept nogil:
        """Along the clique order: first upwards at the root, and first downwards in search."""
        cdef bint upwards = self.at_root
        cdef int64_t words = words_for(self.cluster_count)
        cdef int32_t cluster
        while not state.stopped:
            cluster = next_bit(self.dirty, words, 0) if upwards else previous_bit(self.dirty, self.cluster_count - 1)
            if cluster < 0:
                break
            while cluster >= 0 and not state.stopped:
                if not self.visit(state, cluster):
                    return False
                cluster = next_bit(self.dirty, words, cluster + 1) if upwards else previous_bit(self.dirty, cluster)
            upwards = not upwards
        return True

    cdef bint by_activity(self, State* state) noexcept nogil:
        """Sweep from the dirty leaves, always going on from the visited cluster that lost the most."""
        cdef int32_t _, number, place
        cdef Cluster* cluster
        while self.pending.size and not state.stopped:
            self.sweep += 1
            self.fringe_size = 0
            for _ in range(self.pending.size):
                number = dequeue(&self.pending)
                if has_bit(self.dirty, number):
                    enqueue(&self.pending, number)
                    if self.clusters[number].neighbour_count <= 1 and not self.open(state, number):
                        return False
            for _ in range(self.pending.size):
                while self.fringe_size and not state.stopped:
                    cluster = self.clusters + heap_pop(self.fringe, self.fringe_size)
                    self.fringe_size -= 1
                    cluster.in_fringe = False
                    for place in range(cluster.neighbour_count):
                        if not self.open(state, cluster.neighbours[place]):
                            return False
                # The fringe does not cross a cluster at rest, so what lies beyond needs a start of its own.
                number = dequeue(&self.pending)
                if has_bit(self.dirty, number):
                    enqueue(&self.pending, number)
                    if not self.open(state, number):
                        return False
        return True

    cdef bint open(self, State* state, int32_t number) noexcept nogil:
        """Visit the cluster if it is due, and put it in the fringe. PRIORITY visits it once a sweep."""
        cdef Cluster* cluster = self.clusters + number
        if not has_bit(self.dirty, number) or (self.strategy == PRIORITY and cluster.sweep == self.sweep):
            return True
        cdef int64_t before = contents(state, cluster)
        if not self.visit(state, number):
            return False
        cdef int64_t left = contents(state, cluster)
        if cluster.sweep != self.sweep or not cluster.in_fringe:
            heap_push(self.fringe, self.fringe_size, Activity(<double>(before - left) / left, number))
            self.fringe_size += 1
        cluster.sweep, cluster.in_fringe = self.sweep, True
        return True
