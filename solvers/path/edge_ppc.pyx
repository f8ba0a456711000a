"""Partial path consistency by a queue of edges: Bliek and Sam-Haroud's (1999), or with articulation points PPC+AP."""

from libc.stdint cimport int32_t, int64_t

from ..core.queue cimport Queue, clear_queue, dequeue, enqueue, make_queue
from ..core.state cimport State, out_of_budget
from .triangles cimport TriangleTightener


cdef class EdgePpc(TriangleTightener):
    cdef Queue queue

    def __init__(self, matrices, ac, maintain, points):
        TriangleTightener.__init__(self, matrices, ac, maintain, points)
        make_queue(&self.queue, self.engine, self.net.arc_count // 2)

    cdef void wake(self, int32_t edge, int32_t triangle) noexcept nogil:
        enqueue(&self.queue, edge)

    cdef bint tighten(self, State* state) noexcept nogil:
        cdef int32_t edge
        cdef int64_t place
        for edge in range(self.net.arc_count // 2):
            enqueue(&self.queue, edge)
        cdef bint consistent = self.start_points(state)
        while consistent and self.queue.size and not out_of_budget(state, 1):
            edge = dequeue(&self.queue)
            for place in range(self.starts[edge], self.starts[edge + 1]):
                consistent = consistent and self.revise_triangle(state, self.items[place])
        clear_queue(&self.queue)
        return consistent
