"""Bit matrices between variables: the binary constraints, intersected where they share a scope."""

import numpy as np

from libc.stdint cimport int32_t, int64_t

from ..core.arrays cimport address
from ..core.bits cimport bit, has_bit, lowest_bit, word_t
from ..core.engine cimport Engine
from ..core.state cimport State, Table, fail, out_of_budget
from ..core.tables cimport delete_bits, has_tuples, tuple_at
from .matrices cimport Matrices
from .pairs cimport Arc, Net, Node, arc_between, count_common, delete_pairs, next_value, row_of

cdef struct Stated:
    int32_t number
    int32_t arc             # From the first variable of its scope.
    const word_t* rows[2]   # As the network has them, for that arc and its reverse.
    int32_t next_on_edge    # One more than its place, or 0.


cdef class PrimalMatrices(Matrices):
    cdef Stated* stated
    cdef int32_t stated_count
    cdef int32_t* first_on_edge  # One more than its place, or 0.

    def __init__(self, Engine engine, layout, constraints):
        Matrices.__init__(self, engine, layout)
        cdef Net* net = &self.net
        cdef Stated* each
        cdef int32_t node, side
        self.covers = constraints
        self.listened = [(variable,) for variable in layout.members]
        node_of = {variable: place for place, variable in enumerate(layout.members)}
        for node in range(net.node_count):
            net.nodes[node].variable = layout.members[node]
            net.nodes[node].bits = engine.state.variables[net.nodes[node].variable].bits
        self.stated = <Stated*>engine.allocate(len(constraints), sizeof(Stated))
        self.first_on_edge = <int32_t*>engine.allocate(net.arc_count // 2, sizeof(int32_t))
        for number in constraints:
            engine.budget.check()
            first, second = engine.network.scopes[number]
            each = self.stated + self.stated_count
            self.stated_count += 1
            each.number = number
            each.arc = arc_between(net, node_of[first], node_of[second])
            each.next_on_edge = self.first_on_edge[each.arc >> 1]
            self.first_on_edge[each.arc >> 1] = self.stated_count
            for side in range(2):
                each.rows[side] = <word_t*>engine.hold(engine.network.relation(number).matrices[side])
                net.arcs[each.arc ^ side].constraint = each.number

    cdef void load(self, State* state, int32_t edge) noexcept nogil:
        cdef int32_t side, link = self.first_on_edge[edge]
        cdef int64_t word
        cdef Stated* each
        cdef Arc* arc
        Matrices.load(self, state, edge)
        while link:
            each = self.stated + link - 1
            for side in range(2):
                arc = self.net.arcs + (each.arc ^ side)
                for word in range(<int64_t>arc.height * arc.stride):
                    arc.rows[word] &= each.rows[side][word]
            link = each.next_on_edge

    cdef bint read_tables(self, State* state) noexcept nogil:
        cdef int32_t place, arc
        cdef int64_t row
        cdef Table* table
        cdef const int32_t* pair
        for place in range(self.stated_count):
            table = state.tables[self.stated[place].number]
            if table == NULL or not table.deletions:
                continue
            if out_of_budget(state, table.count):
                break
            arc = self.stated[place].arc
            for row in range(table.count):
                pair = tuple_at(table, row)
                if not has_bit(table.live, row) and has_bit(row_of(&self.net, arc, pair[0]), pair[1]):
                    delete_pairs(&self.net, state, arc, pair[0], pair[1] >> 6, bit(pair[1]))
        return True

    cdef bint write_tables(self, State* state) noexcept nogil:
        cdef int32_t place
        cdef Stated* each
        for place in range(self.stated_count):
            each = self.stated + place
            if out_of_budget(state, self.net.arcs[each.arc].height):
                break
            # Listing a loose relation's tuples is dear, so it waits until one must be deleted.
            if not has_lost_a_tuple(&self.net, each):
                continue
            if state.tables[each.number] == NULL:
                with gil:
                    try:
                        self.engine.table(each.number)
                    except BaseException as error:
                        self.engine.abort(error)
            if not state.stopped and not write_table(&self.net, state, each):
                return fail(state, each.number)
        return True

    def added(self):
        cdef Net* net = &self.net
        cdef int32_t edge
        cdef Node* source
        cdef Node* target
        relations = []
        for edge in range(net.arc_count // 2):
            if not self.first_on_edge[edge] and not is_universal(net, 2 * edge):
                source, target = net.nodes + net.arcs[2 * edge].source, net.nodes + net.arcs[2 * edge].target
                scope = tuple(sorted((source.variable, target.variable)))
                relations.append((scope, live_pairs(net, 2 * edge + (source.variable > target.variable))))
        return sorted(relations, key=lambda relation: relation[0])


cdef bint has_lost_a_tuple(Net* net, Stated* stated) noexcept nogil:
    cdef Arc* arc = net.arcs + stated.arc
    cdef int32_t value = next_value(net.nodes + arc.source, -1)
    cdef int64_t word, place
    while value >= 0:
        for word in range(arc.stride):
            place = <int64_t>value * arc.stride + word
            if stated.rows[0][place] & net.nodes[arc.target].bits[word] & ~arc.rows[place]:
                return True
        value = next_value(net.nodes + arc.source, value)
    return False


cdef bint write_table(Net* net, State* state, Stated* stated) noexcept nogil:
    cdef Table* table = state.tables[stated.number]
    cdef int64_t slot, word
    cdef word_t rest, doomed
    cdef const int32_t* pair
    for slot in range(table.active):
        word = table.index[slot]
        rest = table.live[word]
        doomed = 0
        while rest:
            pair = tuple_at(table, (word << 6) + lowest_bit(rest))
            if not has_bit(row_of(net, stated.arc, pair[0]), pair[1]):
                doomed |= rest & -rest
            rest &= rest - 1
        delete_bits(state, table, word, doomed)
    state.fuel -= 32 * table.active
    return has_tuples(state, table)


cdef int64_t count_pairs(Net* net, int32_t arc) noexcept nogil:
    """Those within the current domains."""
    cdef Node* source = net.nodes + net.arcs[arc].source
    cdef Node* target = net.nodes + net.arcs[arc].target
    cdef int32_t value = next_value(source, -1)
    cdef int64_t count = 0
    while value >= 0:
        count += count_common(row_of(net, arc, value), target.bits, target.word_count)
        value = next_value(source, value)
    return count


cdef bint is_universal(Net* net, int32_t arc) noexcept nogil:
    cdef Node* source = net.nodes + net.arcs[arc].source
    cdef Node* target = net.nodes + net.arcs[arc].target
    return count_pairs(net, arc) == (
        count_common(source.bits, source.bits, source.word_count)
        * count_common(target.bits, target.bits, target.word_count)
    )


cdef object live_pairs(Net* net, int32_t arc):
    pairs = np.empty((count_pairs(net, arc), 2), dtype=np.int32)
    cdef int32_t* pair = <int32_t*>address(pairs)
    cdef Node* source = net.nodes + net.arcs[arc].source
    cdef Node* target = net.nodes + net.arcs[arc].target
    cdef int32_t value = next_value(source, -1)
    cdef int64_t word
    cdef word_t rest
    while value >= 0:
        for word in range(target.word_count):
            rest = row_of(net, arc, value)[word] & target.bits[word]
            while rest:
                pair[0], pair[1] = value, (word << 6) + lowest_bit(rest)
                pair += 2
                rest &= rest - 1
        value = next_value(source, value)
    return pairs
