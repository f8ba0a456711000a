"""What the partial path consistency algorithms share: the triangles of a chordal graph, and its articulation points."""

from ..core.queue cimport clear_queue, dequeue, enqueue, make_queue
from ..core.state cimport fail, out_of_budget
from .pairs cimport (
    EMPTIED,
    SHRUNK,
    Net,
    Node,
    arc_between,
    cut_edge,
    project_arc,
    rank_among_neighbours,
    revise_through,
)


cdef class TriangleTightener(Tightener):
    def __init__(self, matrices, ac, maintain, points):
        Tightener.__init__(self, matrices, ac, maintain)
        cdef int32_t triangle, edge, edge_count = self.net.arc_count // 2
        cdef int side
        self.is_point = <uint8_t*>self.engine.allocate(self.net.node_count, sizeof(uint8_t))
        for point in points:
            self.is_point[point] = True
        make_queue(&self.points, self.engine, self.net.node_count)
        self.triangles = <Triangle*>self.engine.allocate(matrices.layout.triangle_count, sizeof(Triangle))
        self.list_triangles()
        self.starts = <int64_t*>self.engine.allocate(edge_count + 1, sizeof(int64_t))
        self.items = <int32_t*>self.engine.allocate(3LL * self.triangle_count, sizeof(int32_t))
        for triangle in range(self.triangle_count):
            for side in range(3):
                self.starts[side_of(self.triangles + triangle, side).xy >> 1] += 1
        for edge in range(edge_count):
            self.starts[edge + 1] += self.starts[edge]
        for triangle in range(self.triangle_count - 1, -1, -1):
            if not triangle & 0xFFFFF:
                self.engine.budget.check()
            for side in range(3):
                edge = side_of(self.triangles + triangle, side).xy >> 1
                self.starts[edge] -= 1
                self.items[self.starts[edge]] = triangle

    cdef int list_triangles(self) except -1:
        """Nodes are numbered as they are eliminated, so a node's higher neighbours form a clique."""
        cdef Net* net = self.net
        cdef int32_t number, place, other, ij, ik
        cdef Node* node
        for number in range(net.node_count):
            self.engine.budget.check()
            node = net.nodes + number
            for place in range(rank_among_neighbours(net, number, number), node.degree):
                for other in range(place + 1, node.degree):
                    ij, ik = node.arcs[place], node.arcs[other]
                    self.triangles[self.triangle_count] = Triangle(
                        ij, ik, arc_between(net, net.arcs[ij].target, net.arcs[ik].target)
                    )
                    self.triangle_count += 1
        return 0

    cdef void wake(self, int32_t edge, int32_t triangle) noexcept nogil:
        pass

    cdef Change revise_side(self, State* state, int32_t triangle, int side) noexcept nogil:
        cdef Side arcs = side_of(self.triangles + triangle, side)
        return revise_through(self.net, state, arcs.xy, arcs.xz, arcs.yz ^ 1)

    cdef bint revise_triangle(self, State* state, int32_t triangle) noexcept nogil:
        """One round settles it: a pair that has a witness is part of a triple, and no pair of a triple is deleted."""
        cdef int side
        cdef int32_t edge
        cdef Change change
        for side in range(3):
            change = self.revise_side(state, triangle, side)
            edge = side_of(self.triangles + triangle, side).xy >> 1
            if change == SHRUNK:
                self.wake(edge, triangle)
                state.fuel -= self.starts[edge + 1] - self.starts[edge]
            if change == EMPTIED or (change == SHRUNK and not self.project_on_points(state, edge)):
                clear_queue(&self.points)
                return fail(state, self.net.arcs[2 * edge].constraint)
        return not self.points.size or self.settle_points(state)

    cdef bint start_points(self, State* state) noexcept nogil:
        cdef int32_t edge
        for edge in range(self.net.arc_count // 2):
            if not out_of_budget(state, 1) and not self.project_on_points(state, edge):
                clear_queue(&self.points)
                return fail(state, self.net.arcs[2 * edge].constraint)
        return self.settle_points(state)

    cdef bint project_on_points(self, State* state, int32_t edge) noexcept nogil:
        """Both ends: the thesis's Revise-3+AP skips the second where the first is an articulation point too."""
        cdef int32_t arc
        cdef Change change
        for arc in range(2 * edge, 2 * edge + 2):
            if self.is_point[self.net.arcs[arc].source]:
                change = project_arc(self.net, state, arc)
                if change == EMPTIED:
                    return False
                if change == SHRUNK:
                    enqueue(&self.points, self.net.arcs[arc].source)
        return True

    cdef bint settle_points(self, State* state) noexcept nogil:
        cdef int32_t place, edge
        cdef Node* node
        cdef Change change
        while self.points.size and not out_of_budget(state, 1):
            node = self.net.nodes + dequeue(&self.points)
            for place in range(node.degree):
                edge = node.arcs[place] >> 1
                change = cut_edge(self.net, state, edge)
                if change == SHRUNK:
                    self.wake(edge, -1)
                if change == EMPTIED or (change == SHRUNK and not self.project_on_points(state, edge)):
                    clear_queue(&self.points)
                    return fail(state, self.net.arcs[2 * edge].constraint)
        clear_queue(&self.points)
        return True
