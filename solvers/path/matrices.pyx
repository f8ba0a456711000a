"""The owner of a graph's bit matrices. Subclasses say what its nodes and relations are."""

from libc.stdint cimport int64_t

from ..core.arrays cimport address
from ..core.bits cimport fill_bits, word_t, words_for
from .pairs cimport Arc, Node, row_of


cdef class Matrices:
    def __init__(self, Engine engine not None, layout):
        cdef Net* net = &self.net
        cdef const int32_t* ends = <int32_t*>address(layout.edges)
        cdef int32_t number
        cdef int64_t used = 0
        cdef Node* node
        cdef Arc* arc
        self.engine = engine
        self.layout = layout
        self.covers = ()
        net.node_count = len(layout.members)
        net.arc_count = layout.edges.size
        net.nodes = <Node*>engine.allocate(net.node_count, sizeof(Node))
        net.arcs = <Arc*>engine.allocate(net.arc_count, sizeof(Arc))
        for number, (size, degree) in enumerate(zip(layout.sizes.tolist(), layout.degrees.tolist(), strict=True)):
            node = net.nodes + number
            node.capacity = size
            node.word_count = words_for(node.capacity)
            node.arcs = <int32_t*>engine.allocate(degree, sizeof(int32_t))
        for number in range(net.arc_count):
            arc = net.arcs + number
            arc.source, arc.target, arc.constraint = ends[number], ends[number ^ 1], -1
            node = net.nodes + arc.source
            arc.height, arc.stride = node.capacity, net.nodes[arc.target].word_count
            node.arcs[node.degree] = number
            node.degree += 1
            net.word_count += <int64_t>arc.height * arc.stride
        net.words = <word_t*>engine.allocate(net.word_count, sizeof(word_t))
        for number in range(net.arc_count):
            net.arcs[number].rows = net.words + used
            used += <int64_t>net.arcs[number].height * net.arcs[number].stride

    cdef void load(self, State* state, int32_t edge) noexcept nogil:
        """The universal relation."""
        cdef int32_t arc, value
        for arc in range(2 * edge, 2 * edge + 2):
            for value in range(self.net.arcs[arc].height):
                fill_bits(row_of(&self.net, arc, value), self.net.arcs[arc ^ 1].height)

    cdef bint read_tables(self, State* state) noexcept nogil:
        return True

    cdef bint write_tables(self, State* state) noexcept nogil:
        return True

    def added(self):
        return []
