"""Acyclic tables made minimal by semijoins, up their join tree and down again (Yannakakis, 1981).

The semijoins hash their rows, so they take linear time, need no masks, and keep nothing for each tuple.
"""

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memset

from ...core.bits cimport highest_bit, lowest_bit, popcount, word_t
from ...core.state cimport out_of_budget, set_number
from ...core.tables cimport delete_bits, has_tuples, live_count, tuple_at


cdef inline int32_t bits_for(int64_t rows) noexcept nogil:
    """Of a slot's number, in a hash table that these rows fill at most by half."""
    return highest_bit(rows | 1) + 2


cdef inline int32_t* slot_for(
    int32_t* slots, int32_t bits, Side source, Side seeker, int64_t row, int32_t shared
) noexcept nogil:
    """The slot of a source's row that agrees with the seeker's, or the free one where it would be."""
    cdef const int32_t* values = tuple_at(seeker.table, row)
    cdef const int32_t* held
    cdef uint64_t slot = 0
    cdef int32_t place
    for place in range(shared):
        slot = ((slot >> 32 ^ slot) + <uint64_t>values[seeker.positions[place]]) * 0x9E3779B97F4A7C15ULL
    slot >>= 64 - bits
    while slots[slot] >= 0:
        held, place = tuple_at(source.table, slots[slot]), 0
        while place < shared and held[source.positions[place]] == values[seeker.positions[place]]:
            place += 1
        if place == shared:
            break
        slot = (slot + 1) & ((1ULL << bits) - 1)
    return slots + slot


@cython.final
cdef class Semijoins:
    def __init__(self, Engine engine not None):
        self.engine = engine

    cdef int admit(self, Table* table) except -1:
        cdef int64_t needed = 1LL << bits_for(table.count)
        if needed > self.capacity:
            self.slots = <int32_t*>self.engine.allocate(needed, sizeof(int32_t))
            self.capacity = needed
        return 0

    cdef int64_t reduce(self, State* state, Side target, Side source, int32_t shared, int64_t live) noexcept nogil:
        cdef int32_t word, bits = bits_for(live)
        cdef int64_t row, deleted = 0
        cdef word_t rest, doomed
        memset(self.slots, -1, sizeof(int32_t) << bits)
        for word in source.table.index[:source.table.active]:
            rest = source.table.live[word]
            if out_of_budget(state, (1 + shared) * popcount(rest)):
                return 0
            while rest:
                row = (<int64_t>word << 6) + lowest_bit(rest)
                slot_for(self.slots, bits, source, source, row, shared)[0] = <int32_t>row
                rest &= rest - 1
        for word in target.table.index[:target.table.active]:
            rest, doomed = target.table.live[word], 0
            if out_of_budget(state, (1 + shared) * popcount(rest)):
                break
            while rest:
                row = (<int64_t>word << 6) + lowest_bit(rest)
                if slot_for(self.slots, bits, source, target, row, shared)[0] < 0:
                    doomed |= rest & -rest
                rest &= rest - 1
            delete_bits(state, target.table, word, doomed)
            deleted += popcount(doomed)
        return deleted


@cython.final
cdef class JoinTree:
    def __init__(self, Semijoins semijoins not None, tables, parents):
        cdef Engine engine = semijoins.engine
        cdef Node* node
        self.semijoins = semijoins
        self.nodes = <Node*>engine.allocate(len(tables), sizeof(Node))
        scopes = engine.network.scopes
        positions = [{variable: position for position, variable in enumerate(scopes[number])} for number in tables]
        for number, parent, own in zip(tables, parents, positions):
            node = self.nodes + self.count
            self.count += 1
            node.own.table, node.settled = engine.table(number), -1
            semijoins.admit(node.own.table)
            if parent >= 0:
                above = positions[parent]
                shared = [variable for variable in own if variable in above]
                node.parent, node.shared = self.nodes + <int32_t>parent, len(shared)
                node.own.positions = engine.int32s([own[variable] for variable in shared])
                node.above = Side(node.parent.own.table, engine.int32s([above[variable] for variable in shared]))

    cdef bint settle(self, State* state) noexcept nogil:
        # A table that has lost nothing since the tree was minimal has nothing to tell its neighbours.
        cdef int32_t place
        cdef Node* node
        for place in range(self.count):
            self.nodes[place].live = live_count(self.nodes[place].own.table)
        for place in range(self.count - 1, 0, -1):
            node = self.nodes + place
            if node.live != node.settled and not state.stopped:
                node.parent.live -= self.semijoins.reduce(state, node.above, node.own, node.shared, node.live)
                if not has_tuples(state, node.above.table):
                    return False
        for place in range(1, self.count):
            node = self.nodes + place
            if node.parent.live != node.parent.settled and not state.stopped:
                node.live -= self.semijoins.reduce(state, node.own, node.above, node.shared, node.parent.live)
                if not has_tuples(state, node.own.table):
                    return False
        for place in range(self.count):
            node = self.nodes + place
            if node.live != node.settled and not state.stopped:
                set_number(state, &node.settled, node.live)
        return True
