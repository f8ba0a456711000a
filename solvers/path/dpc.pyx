"""Directional path consistency (Dechter and Pearl, 1988): one sweep along an elimination order."""

from libc.stdint cimport int32_t

from ..core.state cimport State, fail, out_of_budget
from .pairs cimport EMPTIED, Net, Node, arc_between, cut_edge, project_arc, rank_among_neighbours, revise_through
from .tightener cimport Tightener


cdef class Dpc(Tightener):
    """Nodes are numbered as they are eliminated, so a node's parents are its higher neighbours."""

    cdef bint tighten(self, State* state) noexcept nogil:
        cdef Net* net = self.net
        cdef int32_t number, first, place, other, up, across
        cdef Node* node
        for number in range(net.node_count):
            node = net.nodes + number
            first = rank_among_neighbours(net, number, number)
            for place in range(first, node.degree):
                up = node.arcs[place]
                # The cut keeps a value that the node has lost from supporting a parent's.
                if cut_edge(net, state, up >> 1) == EMPTIED or project_arc(net, state, up ^ 1) == EMPTIED:
                    return fail(state, net.arcs[up].constraint)
            for place in range(first, node.degree):
                up = node.arcs[place]
                for other in range(place + 1, node.degree):
                    if state.stopped:
                        return True
                    across = arc_between(net, net.arcs[up].target, net.arcs[node.arcs[other]].target)
                    if revise_through(net, state, across, up ^ 1, node.arcs[other]) == EMPTIED:
                        return fail(state, net.arcs[across].constraint)
            if out_of_budget(state, 1):
                break
        return True
