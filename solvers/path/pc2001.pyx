"""PC-2001 (Bessiere, Regin, Yap and Zhang, 2005): PC-8's queue, with a resumable witness for each pair and third."""

from libc.stdint cimport int32_t, int64_t, uint16_t

from ..core.bits cimport lowest_bit, set_bit, word_t
from ..core.state cimport State
from .pairs cimport Arc, Net, next_common, row_of
from .pc8 cimport Pc8, served_row


cdef class Pc2001(Pc8):
    cdef uint16_t** last  # By edge, then by third node, lower node's value and higher node's value.

    def __init__(self, matrices, ac, maintain, flag, ordering):
        Pc8.__init__(self, matrices, ac, maintain, flag, ordering)
        cdef Net* net = self.net
        cdef int32_t edge
        self.last = <uint16_t**>self.engine.allocate(net.arc_count // 2, sizeof(uint16_t*))
        for edge in range(net.arc_count // 2):
            self.last[edge] = <uint16_t*>self.engine.allocate(
                <int64_t>net.node_count * net.arcs[2 * edge].height * net.arcs[2 * edge + 1].height, sizeof(uint16_t)
            )

    cdef bint revise_row(self, State* state, int32_t ij, int32_t ik, int32_t kj, int32_t value) noexcept nogil:
        cdef Net* net = self.net
        cdef Arc* arc = net.arcs + ij
        cdef int64_t word, partner, width = net.arcs[ij ^ 1].height
        # Both arcs of an edge share its witnesses, so the reverse one swaps the values along with the nodes.
        cdef int64_t step = arc.height if ij & 1 else 1
        cdef uint16_t* last = self.last[ij >> 1] + net.arcs[ik].target * width * arc.height
        last += value if ij & 1 else value * width
        cdef const word_t* thirds = row_of(net, ik, value)
        cdef int32_t witness
        cdef word_t rest, doomed
        cdef bint changed = False
        for word in range(arc.stride):
            rest = row_of(net, ij, value)[word]
            doomed = 0
            while rest:
                partner = (word << 6) + lowest_bit(rest)
                # The search resumes at the stored witness, not after it, since that may still hold.
                witness = 0 if self.first_pass else last[partner * step]
                witness = next_common(thirds, row_of(net, kj ^ 1, partner), net.arcs[ik].stride, witness)
                if witness < 0:
                    doomed |= rest & -rest
                else:
                    last[partner * step] = witness
                    if self.served != NULL:
                        set_bit(served_row(net, self.served, ik, value), witness)
                        set_bit(served_row(net, self.served, kj ^ 1, partner), witness)
                rest &= rest - 1
            if doomed:
                self.remove(state, ij, value, word, doomed)
                changed = True
        state.fuel -= width
        return changed
