"""Partial path consistency by sweeping the triangles to and fro along the elimination order (Reeson, 2016)."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t
from libc.string cimport memset

from ..core.bits cimport has_bit, lowest_bit, word_t
from ..core.state cimport State, out_of_budget
from .pairs cimport Change, Net, Node, change_of, delete_pairs, next_common, next_value, row_of
from .triangles cimport Side, Triangle, TriangleTightener, side_of

cdef struct Witnesses:
    # For the pairs of one arc, in one triangle: the value of the third node.
    uint16_t* cells
    int64_t row_step
    int64_t column_step


cdef class SigmaPpc(TriangleTightener):
    cdef uint8_t* dirty
    cdef int64_t dirty_count

    def __init__(self, matrices, ac, maintain, points):
        TriangleTightener.__init__(self, matrices, ac, maintain, points)
        self.dirty = <uint8_t*>self.engine.allocate(self.triangle_count, sizeof(uint8_t))

    cdef void wake(self, int32_t edge, int32_t triangle) noexcept nogil:
        cdef int64_t place
        for place in range(self.starts[edge], self.starts[edge + 1]):
            if self.items[place] != triangle and not self.dirty[self.items[place]]:
                self.dirty[self.items[place]] = True
                self.dirty_count += 1

    cdef bint tighten(self, State* state) noexcept nogil:
        cdef int32_t step, triangle
        cdef bint forward = True
        memset(self.dirty, True, self.triangle_count)
        self.dirty_count = self.triangle_count
        if not self.start_points(state):
            return False
        while self.dirty_count:
            for step in range(self.triangle_count):
                if out_of_budget(state, 1):
                    return True
                triangle = step if forward else self.triangle_count - 1 - step
                if self.dirty[triangle]:
                    self.dirty[triangle] = False
                    self.dirty_count -= 1
                    if not self.revise_triangle(state, triangle):
                        return False
            forward = not forward
        return True


cdef class SupportedSigmaPpc(SigmaPpc):
    """A witness is either shared by the three pairs of its triple, or one pair's own and resumed as in PC-2001."""

    cdef uint16_t* cells
    cdef int64_t* offsets  # By triangle; its three sides follow each other.
    cdef bint shared
    cdef bint used

    def __init__(self, matrices, ac, maintain, points, shared):
        SigmaPpc.__init__(self, matrices, ac, maintain, points)
        cdef int32_t number
        cdef Triangle* each
        self.shared = shared
        self.offsets = <int64_t*>self.engine.allocate(self.triangle_count + 1, sizeof(int64_t))
        for number in range(self.triangle_count):
            each = self.triangles + number
            self.offsets[number + 1] = (
                self.offsets[number] + area(self.net, each.ij) + area(self.net, each.ik) + area(self.net, each.jk)
            )
        self.cells = <uint16_t*>self.engine.allocate(self.offsets[self.triangle_count], sizeof(uint16_t))

    cdef bint tighten(self, State* state) noexcept nogil:
        if self.used and not self.shared:
            # Backtracking may have brought back the values before a pointer.
            memset(self.cells, 0, self.offsets[self.triangle_count] * sizeof(uint16_t))
        self.used = True
        return SigmaPpc.tighten(self, state)

    cdef Witnesses witnesses_of(self, int32_t triangle, int32_t arc) noexcept nogil:
        cdef Triangle* each = self.triangles + triangle
        cdef uint16_t* cells = self.cells + self.offsets[triangle]
        cdef int32_t upward = arc & ~1
        cdef int64_t width = self.net.arcs[arc | 1].height
        if upward != each.ij:
            cells += area(self.net, each.ij) + (area(self.net, each.ik) if upward == each.jk else 0)
        return Witnesses(cells, 1, width) if arc & 1 else Witnesses(cells, width, 1)

    cdef Change revise_side(self, State* state, int32_t triangle, int side) noexcept nogil:
        cdef Net* net = self.net
        cdef Side arcs = side_of(self.triangles + triangle, side)
        cdef Witnesses xy = self.witnesses_of(triangle, arcs.xy)
        cdef Witnesses xz = self.witnesses_of(triangle, arcs.xz)
        cdef Witnesses yz = self.witnesses_of(triangle, arcs.yz)
        cdef Node* node = net.nodes + net.arcs[arcs.xy].source
        cdef int32_t y, z, x = next_value(node, -1)
        cdef int64_t word
        cdef word_t rest, doomed
        cdef const word_t* with_x
        cdef const word_t* with_y
        cdef bint changed = False
        state.calls += 1
        while x >= 0 and not out_of_budget(state, net.arcs[arcs.yz].height):
            with_x = row_of(net, arcs.xz, x)
            for word in range(net.arcs[arcs.xy].stride):
                rest = row_of(net, arcs.xy, x)[word]
                doomed = 0
                while rest:
                    y = (word << 6) + lowest_bit(rest)
                    with_y = row_of(net, arcs.yz, y)
                    z = cell(xy, x, y)[0]
                    if not (has_bit(with_x, z) and has_bit(with_y, z)):
                        z = next_common(with_x, with_y, net.arcs[arcs.xz].stride, 0 if self.shared else z)
                        if z < 0:
                            doomed |= rest & -rest
                        else:
                            cell(xy, x, y)[0] = z
                            if self.shared:
                                cell(xz, x, z)[0] = y
                                cell(yz, y, z)[0] = x
                    rest &= rest - 1
                if doomed:
                    delete_pairs(net, state, arcs.xy, x, word, doomed)
                    changed = True
            x = next_value(node, x)
        return change_of(net, arcs.xy, changed)


cdef inline int64_t area(Net* net, int32_t arc) noexcept nogil:
    return <int64_t>net.arcs[arc].height * net.arcs[arc ^ 1].height


cdef inline uint16_t* cell(Witnesses witnesses, int64_t row, int64_t column) noexcept nogil:
    return witnesses.cells + row * witnesses.row_step + column * witnesses.column_step
