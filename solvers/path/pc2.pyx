"""PC-2 (Mackworth, 1977): a queue of relations, each with the third variable to revise it through."""

from libc.stdint cimport int32_t, int64_t

from ..core.queue cimport Queue, clear_queue, dequeue, enqueue, make_queue
from ..core.state cimport State, fail, out_of_budget
from .pairs cimport EMPTIED, SHRUNK, Arc, Change, Net, complete_arc, revise_through
from .tightener cimport Tightener


cdef class Pc2(Tightener):
    cdef Queue queue  # Of edge * node_count + third node.

    def __init__(self, matrices, ac, maintain):
        Tightener.__init__(self, matrices, ac, maintain)
        make_queue(&self.queue, self.engine, <int64_t>self.net.arc_count // 2 * self.net.node_count)

    cdef bint tighten(self, State* state) noexcept nogil:
        cdef Net* net = self.net
        cdef int32_t edge, third, item, count = net.node_count
        cdef Arc* arc
        cdef Change change
        for edge in range(net.arc_count // 2):
            if out_of_budget(state, count):
                break
            for third in range(count):
                if third != net.arcs[2 * edge].source and third != net.arcs[2 * edge].target:
                    enqueue(&self.queue, edge * count + third)
        while self.queue.size and not out_of_budget(state, 8):
            item = dequeue(&self.queue)
            edge, third = item // count, item % count
            arc = net.arcs + 2 * edge
            change = revise_through(
                net, state, 2 * edge, complete_arc(net, arc.source, third), complete_arc(net, third, arc.target)
            )
            if change == EMPTIED:
                clear_queue(&self.queue)
                return fail(state, arc.constraint)
            for third in range(count if change == SHRUNK else 0):
                if third != arc.source and third != arc.target:
                    enqueue(&self.queue, (complete_arc(net, arc.source, third) >> 1) * count + arc.target)
                    enqueue(&self.queue, (complete_arc(net, arc.target, third) >> 1) * count + arc.source)
            state.fuel -= 4 * count * change
        clear_queue(&self.queue)
        return True
