"""Bit matrices between tables: two tuples go together if they agree on the variables that they share."""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from ..core.bits cimport set_bit, word_t
from ..core.engine cimport Engine
from ..core.state cimport State, out_of_budget
from ..core.tables cimport drop_invalid, tuple_at
from .matrices cimport Matrices
from .pairs cimport Arc, Net, Node, next_value, row_of


cdef class DualMatrices(Matrices):
    cdef int32_t* shared  # Scratch: for each shared variable, its positions in the two scopes.

    def __init__(self, Engine engine, layout):
        Matrices.__init__(self, engine, layout)
        cdef Net* net = &self.net
        cdef int32_t node, arc, widest = 0
        self.listened = []
        for node, number in enumerate(layout.members):
            net.nodes[node].table = engine.table(number)
            net.nodes[node].bits = net.nodes[node].table.live
            widest = max(widest, net.nodes[node].table.arity)
            # Compact-Table drops a deleted value's tuples without a word, so the variables must be heard too.
            self.listened.append((*engine.network.scopes[number], engine.state.variable_count + number))
        for arc in range(net.arc_count):
            net.arcs[arc].constraint = net.nodes[net.arcs[arc].target].table.number
        self.shared = <int32_t*>engine.allocate(2 * widest, sizeof(int32_t))

    cdef void load(self, State* state, int32_t edge) noexcept nogil:
        cdef Net* net = &self.net
        cdef Arc* arc = net.arcs + 2 * edge
        cdef Node* source = net.nodes + arc.source
        cdef Node* target = net.nodes + arc.target
        cdef int32_t side, position, other, row, partner, count = 0
        for position in range(source.table.arity):
            for other in range(target.table.arity):
                if source.table.scope[position] == target.table.scope[other]:
                    self.shared[2 * count], self.shared[2 * count + 1] = position, other
                    count += 1
        if not count:
            Matrices.load(self, state, edge)
            return
        for side in range(2):
            memset(arc[side].rows, 0, <int64_t>arc[side].height * arc[side].stride * sizeof(word_t))
        row = next_value(source, -1)
        while row >= 0 and not out_of_budget(state, target.capacity):
            for partner in range(target.capacity):
                if agree(tuple_at(source.table, row), tuple_at(target.table, partner), self.shared, count):
                    set_bit(row_of(net, 2 * edge, row), partner)
                    set_bit(row_of(net, 2 * edge + 1, partner), row)
            row = next_value(source, row)

    cdef bint read_tables(self, State* state) noexcept nogil:
        cdef int32_t node
        for node in range(self.net.node_count):
            if out_of_budget(state, 1):
                break
            if not drop_invalid(state, self.net.nodes[node].table):
                return False
        return True


cdef inline bint agree(const int32_t* one, const int32_t* other, const int32_t* shared, int32_t count) noexcept nogil:
    cdef int32_t place
    for place in range(count):
        if one[shared[2 * place]] != other[shared[2 * place + 1]]:
            return False
    return True
