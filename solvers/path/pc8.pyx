"""PC-8 (Chmeiss and Jegou, 1998): a queue of shrunken rows, with Reeson's flags and ordering (2016)."""

from libc.string cimport memset

from ..core.bits cimport has_bit, lowest_bit, next_bit, set_bit
from ..core.queue cimport clear_queue, dequeue, enqueue, make_queue
from ..core.state cimport fail, out_of_budget
from .pairs cimport Arc, complete_arc, delete_pairs, is_empty, next_value, unwitnessed


cdef class Pc8(Tightener):
    def __init__(self, matrices, ac, maintain, flag, ordering):
        Tightener.__init__(self, matrices, ac, maintain)
        cdef int32_t arc
        self.ordering = ordering
        self.first_row = <int32_t*>self.engine.allocate(self.net.arc_count + 1, sizeof(int32_t))
        for arc in range(self.net.arc_count):
            self.first_row[arc + 1] = self.first_row[arc] + self.net.arcs[arc].height
        make_queue(&self.queue, self.engine, self.first_row[self.net.arc_count])
        make_queue(&self.early, self.engine, self.first_row[self.net.arc_count] if ordering else 0)
        if flag:
            self.served = <word_t*>self.engine.allocate(self.net.word_count, sizeof(word_t))

    cdef bint tighten(self, State* state) noexcept nogil:
        if self.served != NULL:
            memset(self.served, 0, self.net.word_count * sizeof(word_t))
        self.filling = &self.early if self.ordering else &self.queue
        self.first_pass = True
        cdef bint consistent = self.check_all(state)
        self.filling = &self.queue
        self.first_pass = False
        consistent = consistent and self.drain(state, &self.early) and self.drain(state, &self.queue)
        clear_queue(&self.early)
        clear_queue(&self.queue)
        return consistent

    cdef bint check_all(self, State* state) noexcept nogil:
        """The ordering relies on this pass being lexicographic, with the third node innermost."""
        cdef Net* net = self.net
        cdef int32_t edge, third, ik, kj, value
        cdef Arc* arc
        cdef bint changed
        for edge in range(net.arc_count // 2):
            arc = net.arcs + 2 * edge
            for third in range(net.node_count):
                if third == arc.source or third == arc.target:
                    continue
                ik, kj = complete_arc(net, arc.source, third), complete_arc(net, third, arc.target)
                changed = False
                state.calls += 1
                value = next_value(net.nodes + arc.source, -1)
                while value >= 0:
                    if out_of_budget(state, 16 * arc.stride):
                        return True
                    changed |= self.revise_row(state, 2 * edge, ik, kj, value)
                    value = next_value(net.nodes + arc.source, value)
                if changed and is_empty(net, 2 * edge):
                    return fail(state, arc.constraint)
        return True

    cdef bint drain(self, State* state, Queue* queue) noexcept nogil:
        cdef Net* net = self.net
        cdef int32_t row, ik, ij, i, j, k
        while queue.size and not state.stopped:
            row = dequeue(queue)
            ik = arc_of_row(self.first_row, net.arc_count, row)
            i, k = net.arcs[ik].source, net.arcs[ik].target
            state.calls += 1
            # Only relations checked before a first-pass deletion can have relied on it. Those have j < k; the
            # thesis's prose has the inequality backwards.
            for j in range(k if queue == &self.early else net.node_count):
                if j == i or j == k:
                    continue
                ij = complete_arc(net, i, j)
                if out_of_budget(state, 16 * net.arcs[ij].stride):
                    break
                if self.revise_row(state, ij, ik, complete_arc(net, k, j), row - self.first_row[ik]):
                    if is_empty(net, ij):
                        return fail(state, net.arcs[ij].constraint)
        return True

    cdef bint revise_row(self, State* state, int32_t ij, int32_t ik, int32_t kj, int32_t value) noexcept nogil:
        cdef int64_t word
        cdef word_t doomed
        cdef bint changed = False
        for word in range(self.net.arcs[ij].stride):
            doomed = row_of(self.net, ij, value)[word]
            if not doomed:
                continue
            if self.served == NULL:
                doomed = unwitnessed(doomed, row_of(self.net, ik, value), self.net.arcs + kj, word)
            else:
                doomed = self.flag_witnesses(doomed, ik, kj, value, word)
            if doomed:
                self.remove(state, ij, value, word, doomed)
                changed = True
        return changed

    cdef word_t flag_witnesses(
        self, word_t doubted, int32_t ik, int32_t kj, int32_t value, int64_t word
    ) noexcept nogil:
        """Flag both sides of each pair's first witness, and return the pairs that have none."""
        cdef Net* net = self.net
        cdef int32_t third = -1
        cdef word_t witnessed
        while doubted:
            third = next_bit(row_of(net, ik, value), net.arcs[ik].stride, third + 1)
            if third < 0:
                break
            witnessed = doubted & row_of(net, kj, third)[word]
            if witnessed:
                set_bit(served_row(net, self.served, ik, value), third)
                served_row(net, self.served, kj, third)[word] |= witnessed
                doubted ^= witnessed
        return doubted

    cdef void remove(self, State* state, int32_t arc, int32_t value, int64_t word, word_t doomed) noexcept nogil:
        cdef int32_t partner
        delete_pairs(self.net, state, arc, value, word, doomed)
        while doomed:
            partner = (word << 6) + lowest_bit(doomed)
            if (
                self.served == NULL
                or has_bit(served_row(self.net, self.served, arc, value), partner)
                or has_bit(served_row(self.net, self.served, arc ^ 1, partner), value)
            ):
                enqueue(self.filling, self.first_row[arc] + value)
                enqueue(self.filling, self.first_row[arc ^ 1] + partner)
            doomed &= doomed - 1


cdef int32_t arc_of_row(const int32_t* first_row, int32_t arc_count, int32_t row) noexcept nogil:
    cdef int32_t middle, low = 0, high = arc_count
    while high - low > 1:
        middle = low + ((high - low) >> 1)
        if first_row[middle] <= row:
            low = middle
        else:
            high = middle
    return low
