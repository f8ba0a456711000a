"""Partial path consistency by a queue of triangles (Reeson, 2016)."""

from libc.stdint cimport int32_t, int64_t

from ..core.queue cimport Queue, clear_queue, dequeue, enqueue, make_queue
from ..core.state cimport State, out_of_budget
from .triangles cimport TriangleTightener


cdef class DeltaPpc(TriangleTightener):
    cdef Queue queue

    def __init__(self, matrices, ac, maintain, points):
        TriangleTightener.__init__(self, matrices, ac, maintain, points)
        make_queue(&self.queue, self.engine, self.triangle_count)

    cdef void wake(self, int32_t edge, int32_t triangle) noexcept nogil:
        cdef int64_t place
        for place in range(self.starts[edge], self.starts[edge + 1]):
            if self.items[place] != triangle:
                enqueue(&self.queue, self.items[place])

    cdef bint tighten(self, State* state) noexcept nogil:
        cdef int32_t triangle
        for triangle in range(self.triangle_count):
            enqueue(&self.queue, triangle)
        cdef bint consistent = self.start_points(state)
        while consistent and self.queue.size and not out_of_budget(state, 1):
            consistent = self.revise_triangle(state, dequeue(&self.queue))
        clear_queue(&self.queue)
        return consistent
