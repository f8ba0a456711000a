"""Arc consistency on matrices that another algorithm tightens. It carries that algorithm's work into the search."""

cimport cython
from libc.string cimport memset

from ..core.bits cimport lowest_bit, word_t
from ..core.engine cimport Engine
from ..core.incidence cimport index_incidence
from ..core.queue cimport clear_queue, dequeue, enqueue, make_queue
from ..core.state cimport fail, out_of_budget, save, set_number, skip_changes
from ..core.tables cimport drop_invalid
from ..singleton.listeners cimport enqueue_listeners
from .pairs cimport Arc, Node, count_common, next_common, next_value, row_of, shrink


@cython.final
cdef class Arcs(Propagator):
    def __init__(self, Matrices matrices not None):
        cdef Engine engine = matrices.engine
        Propagator.__init__(self, engine)
        cdef int32_t node, widest = 0
        self.matrices = matrices
        self.net = &matrices.net
        index_incidence(&self.incidence, engine, matrices.listened)
        make_queue(&self.queue, engine, self.net.node_count)
        self.most_conflicts = <int32_t*>engine.allocate(self.net.arc_count, sizeof(int32_t))
        self.binding = <int32_t**>engine.allocate(self.net.node_count, sizeof(int32_t*))
        self.binding_count = <int32_t*>engine.allocate(self.net.node_count, sizeof(int32_t))
        for node in range(self.net.node_count):
            self.binding[node] = <int32_t*>engine.allocate(self.net.nodes[node].degree, sizeof(int32_t))
            widest = max(widest, self.net.nodes[node].capacity)
        self.values = <int32_t*>engine.allocate(widest, sizeof(int32_t))

    cdef void reset(self, State* state) noexcept nogil:
        cdef int32_t arc
        set_number(state, &self.ready, True)
        set_number(state, &self.cursor, -1)
        memset(self.most_conflicts, 0, self.net.arc_count * sizeof(int32_t))
        memset(self.binding_count, 0, self.net.node_count * sizeof(int32_t))
        for arc in range(self.net.arc_count):
            if out_of_budget(state, 1):
                break
            self.measure(state, arc)

    cdef void measure(self, State* state, int32_t arc) noexcept nogil:
        cdef int32_t node = self.net.arcs[arc].source
        cdef Node* source = self.net.nodes + node
        cdef Node* target = self.net.nodes + self.net.arcs[arc].target
        cdef int64_t size = count_common(source.bits, source.bits, source.word_count), fewest = size
        cdef int32_t value = next_value(target, -1)
        while value >= 0:
            fewest = min(fewest, count_common(row_of(self.net, arc ^ 1, value), source.bits, source.word_count))
            value = next_value(target, value)
        state.fuel -= <int64_t>target.capacity * source.word_count
        if size - fewest > self.most_conflicts[arc]:
            if not self.most_conflicts[arc]:
                self.binding[node][self.binding_count[node]] = arc
                self.binding_count[node] += 1
            self.most_conflicts[arc] = size - fewest

    cdef bint start(self, State* state) noexcept nogil:
        cdef int32_t node
        for node in range(self.net.node_count if self.ready else 0):
            enqueue(&self.queue, node)
        return True

    cdef bint resume(self, State* state) noexcept nogil:
        save(state, &self.cursor)
        return self.propagate(state)

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef bint consistent = True
        if not self.ready:
            skip_changes(state, &self.cursor)
        while consistent:
            enqueue_listeners(state, &self.cursor, &self.incidence, &self.queue)
            if not self.queue.size or out_of_budget(state, 16):
                break
            consistent = self.revise_from(state, dequeue(&self.queue))
        clear_queue(&self.queue)
        return consistent

    cdef bint revise_from(self, State* state, int32_t node) noexcept nogil:
        cdef Node* source = self.net.nodes + node
        cdef int32_t place, arc
        cdef int64_t word, size = 0
        cdef word_t rest
        if source.table != NULL and not drop_invalid(state, source.table):
            return False
        for word in range(source.word_count):
            rest = source.bits[word]
            while rest:
                self.values[size] = (word << 6) + lowest_bit(rest)
                size += 1
                rest &= rest - 1
        state.calls += self.binding_count[node]
        state.fuel -= self.binding_count[node] * (2 + size)
        for place in range(self.binding_count[node]):
            arc = self.binding[node][place]
            if size <= self.most_conflicts[arc] and not self.revise(state, arc, size):
                return fail(state, self.net.arcs[arc].constraint)
        return True

    cdef bint revise(self, State* state, int32_t number, int64_t size) noexcept nogil:
        """By the union of the source's rows where that is short, and else by seeking a support for each value."""
        cdef Arc* arc = self.net.arcs + number
        cdef Node* source = self.net.nodes + arc.source
        cdef Node* target = self.net.nodes + arc.target
        cdef int64_t word, place
        cdef word_t rest, doomed
        cdef const word_t* supports
        for word in range(arc.stride):
            doomed = rest = target.bits[word]
            if not rest:
                continue
            if size <= 64:
                for place in range(size):
                    doomed &= ~arc.rows[<int64_t>self.values[place] * arc.stride + word]
            else:
                while rest:
                    supports = row_of(self.net, number ^ 1, (word << 6) + lowest_bit(rest))
                    if next_common(supports, source.bits, source.word_count, 0) >= 0:
                        doomed ^= rest & -rest
                    rest &= rest - 1
            state.fuel -= size
            if doomed and not shrink(state, target, word, doomed):
                return False
        return True
