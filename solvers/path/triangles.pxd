from libc.stdint cimport int32_t, int64_t, uint8_t

from ..core.queue cimport Queue
from ..core.state cimport State
from .pairs cimport Change
from .tightener cimport Tightener

cdef struct Triangle:
    # Its arcs, for nodes i < j < k.
    int32_t ij
    int32_t ik
    int32_t jk

cdef struct Side:
    # An arc from x to y, and those from its ends to the third node.
    int32_t xy
    int32_t xz
    int32_t yz


cdef class TriangleTightener(Tightener):
    cdef Triangle* triangles  # Sorted along the elimination order.
    cdef int32_t triangle_count
    cdef int64_t* starts      # The triangles on edge e are `items[starts[e]:starts[e + 1]]`.
    cdef int32_t* items
    cdef uint8_t* is_point    # By node: it is an articulation point whose domain is kept in step with its edges.
    cdef Queue points         # Those whose domains have shrunk.

    # The edge has lost pairs, in the given triangle's revision or, for -1, to an articulation point.
    cdef void wake(self, int32_t edge, int32_t triangle) noexcept nogil

    cdef Change revise_side(self, State* state, int32_t triangle, int side) noexcept nogil
    cdef bint revise_triangle(self, State* state, int32_t triangle) noexcept nogil
    cdef bint start_points(self, State* state) noexcept nogil
    cdef bint project_on_points(self, State* state, int32_t edge) noexcept nogil
    cdef bint settle_points(self, State* state) noexcept nogil
    cdef int list_triangles(self) except -1


cdef inline Side side_of(Triangle* triangle, int side) noexcept nogil:
    if side == 0:
        return Side(triangle.ij, triangle.ik, triangle.jk)
    if side == 1:
        return Side(triangle.ik, triangle.ij, triangle.jk ^ 1)
    return Side(triangle.jk, triangle.ij ^ 1, triangle.ik ^ 1)
