"""Dual consistency: the pair (x=a, y=b) goes if arc consistency after x=a deletes b (Lecoutre, Cardon and Vion)."""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from ..core.bits cimport word_t
from ..core.domains cimport assign, remove_value, size_of
from ..core.queue cimport enqueue
from ..core.state cimport State, out_of_budget, pop_level, push_level, save, skip_changes
from .pairs cimport Net, Node, delete_pairs, next_value, row_of
from .tightener cimport Tightener


cdef class Scdc1(Tightener):
    """Laps over the variables, with every probe propagated from scratch."""

    cdef word_t** kept          # By node: its domain in the last probe.
    cdef int64_t turn           # Visits so far in this run.
    cdef int64_t* modified_at   # By node: the last turn in which it or one of its relations shrank.

    def __init__(self, matrices, maintain):
        Tightener.__init__(self, matrices, True, maintain)
        cdef int32_t node
        self.kept = <word_t**>self.engine.allocate(self.net.node_count, sizeof(word_t*))
        self.modified_at = <int64_t*>self.engine.allocate(self.net.node_count, sizeof(int64_t))
        for node in range(self.net.node_count):
            self.kept[node] = <word_t*>self.engine.allocate(self.net.nodes[node].word_count, sizeof(word_t))

    cdef bint tighten(self, State* state) noexcept nogil:
        cdef int32_t node, settled = 0, count = self.net.node_count
        for node in range(count):
            self.modified_at[node] = 0
        self.turn = 0
        while settled < count and not out_of_budget(state, 1):
            node = self.turn % count
            self.turn += 1
            if size_of(state, self.net.nodes[node].variable) > 1 and not self.visit(state, node):
                return False
            # A variable's own deletions change none of its probes, so it counts as settled at once.
            settled = 1 if self.modified_at[node] == self.turn else settled + 1
        return True

    cdef bint visit(self, State* state, int32_t number) noexcept nogil:
        cdef Net* net = self.net
        cdef Node* node = net.nodes + number
        cdef int32_t place, other, value = next_value(node, -1)
        cdef int64_t before
        cdef bint consistent
        skip_changes(state, &before)
        while value >= 0 and not out_of_budget(state, 4 * node.degree):
            push_level(state)
            assign(state, node.variable, value)
            consistent = self.probe(state, number)
            for place in range(node.degree if consistent else 0):
                other = net.arcs[node.arcs[place]].target
                memcpy(self.kept[other], net.nodes[other].bits, net.nodes[other].word_count * sizeof(word_t))
            pop_level(state)
            if consistent:
                self.keep_pairs(state, number, value)
            elif remove_value(state, node.variable, value):
                self.modified_at[number] = self.turn
            else:
                return False
            value = next_value(node, value)
        if self.modified_at[number] != self.turn:
            return True
        for place in range(node.degree):
            if self.modified_at[net.arcs[node.arcs[place]].target] == self.turn:
                self.arcs.measure(state, node.arcs[place])
                self.arcs.measure(state, node.arcs[place] ^ 1)
        enqueue(&self.arcs.queue, number)
        if not self.arcs.resume(state):
            return False
        for other in range(net.node_count if state.change_count != before else 0):
            self.modified_at[other] = self.turn
        return True

    cdef bint probe(self, State* state, int32_t node) noexcept nogil:
        enqueue(&self.arcs.queue, node)
        return self.arcs.resume(state)

    cdef void keep_pairs(self, State* state, int32_t number, int32_t value) noexcept nogil:
        cdef Net* net = self.net
        cdef int32_t place, arc, other
        cdef int64_t word
        cdef word_t doomed
        for place in range(net.nodes[number].degree):
            arc = net.nodes[number].arcs[place]
            other = net.arcs[arc].target
            for word in range(net.arcs[arc].stride):
                doomed = row_of(net, arc, value)[word] & net.nodes[other].bits[word] & ~self.kept[other][word]
                if doomed:
                    delete_pairs(net, state, arc, value, word, doomed)
                    self.modified_at[number] = self.modified_at[other] = self.turn


cdef class Sdc2(Scdc1):
    """On a complete graph a value's rows record its last probe, so forward checking is enough to restore that."""

    cdef bint probe(self, State* state, int32_t node) noexcept nogil:
        cdef int32_t other, count = self.net.node_count
        if self.turn <= count:
            return Scdc1.probe(self, state, node)
        if not self.arcs.revise_from(state, node):
            return False
        save(state, &self.arcs.cursor)
        skip_changes(state, &self.arcs.cursor)
        for other in range(count):
            if self.turn - self.modified_at[other] < count:
                enqueue(&self.arcs.queue, other)
        return self.arcs.resume(state)
