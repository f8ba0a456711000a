"""A graph with a bit matrix on each arc, and the steps that all path algorithms share."""

from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport bit, has_bit, lowest_bit, next_bit, popcount, word_t
from ..core.domains cimport remove_bits
from ..core.state cimport State, Table, out_of_budget, save
from ..core.tables cimport delete_bits, has_tuples

cdef enum Change:
    EMPTIED = -1
    SAME = 0
    SHRUNK = 1

cdef struct Node:
    # A variable, or in the dual graph a table, whose values are its tuples.
    const word_t* bits  # The engine's own domain or live set.
    Table* table        # NULL for a variable.
    int32_t variable
    int32_t capacity
    int32_t word_count
    int32_t degree
    int32_t* arcs       # Those that leave it, by ascending target.

cdef struct Arc:
    word_t* rows        # For each value of the source, the target's values that go with it.
    int32_t source
    int32_t target
    int32_t height
    int32_t stride
    int32_t constraint  # To blame; -1 on an added edge.

cdef struct Net:
    Node* nodes
    Arc* arcs           # Edge e is arc 2e, from its lower node, and arc 2e + 1. Each is the other's transpose.
    int32_t node_count
    int32_t arc_count
    word_t* words       # All the matrices.
    int64_t word_count
    bint trailing       # False while they are first built: backtracking past that point rebuilds them.


cdef inline word_t* row_of(Net* net, int32_t arc, int64_t value) noexcept nogil:
    return net.arcs[arc].rows + value * net.arcs[arc].stride


cdef inline int32_t complete_arc(Net* net, int32_t source, int32_t target) noexcept nogil:
    """Only in a complete graph."""
    return net.nodes[source].arcs[target - (target > source)]


cdef inline int32_t rank_among_neighbours(Net* net, int32_t source, int32_t target) noexcept nogil:
    """How many of the source's neighbours are lower than `target`."""
    cdef Node* node = net.nodes + source
    cdef int32_t middle, low = 0, high = node.degree
    while low < high:
        middle = (low + high) >> 1
        if net.arcs[node.arcs[middle]].target < target:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline int32_t arc_between(Net* net, int32_t source, int32_t target) noexcept nogil:
    return net.nodes[source].arcs[rank_among_neighbours(net, source, target)]


cdef inline int32_t next_value(Node* node, int32_t value) noexcept nogil:
    """The next one left, or -1. Start from -1 to visit them all."""
    return next_bit(node.bits, node.word_count, value + 1)


cdef inline int64_t count_common(const word_t* one, const word_t* other, int64_t word_count) noexcept nogil:
    cdef int64_t word, count = 0
    for word in range(word_count):
        count += popcount(one[word] & other[word])
    return count


cdef inline int32_t next_common(const word_t* one, const word_t* other, int64_t count, int64_t start) noexcept nogil:
    """The first position at or after `start` that is in both sets of `count` words, or -1."""
    cdef int64_t word = start >> 6
    cdef word_t rest = one[word] & other[word] & ~(bit(start) - 1)
    while not rest:
        word += 1
        if word == count:
            return -1
        rest = one[word] & other[word]
    return <int32_t>((word << 6) + lowest_bit(rest))


cdef inline bint shrink(State* state, Node* node, int64_t word, word_t doomed) noexcept nogil:
    """False on a wipe-out."""
    if node.table == NULL:
        return remove_bits(state, node.variable, word, doomed)
    delete_bits(state, node.table, word, doomed)
    return node.bits[word] != 0 or has_tuples(state, node.table)


cdef inline void erase(Net* net, State* state, word_t* cell, word_t doomed) noexcept nogil:
    if net.trailing:
        save(state, cell)
    cell[0] &= ~doomed


cdef inline void delete_pairs(
    Net* net, State* state, int32_t arc, int32_t value, int64_t word, word_t doomed
) noexcept nogil:
    """From one word of a row, and from the transpose."""
    erase(net, state, row_of(net, arc, value) + word, doomed)
    while doomed:
        erase(net, state, row_of(net, arc ^ 1, (word << 6) + lowest_bit(doomed)) + (value >> 6), bit(value))
        doomed &= doomed - 1


cdef inline bint is_empty(Net* net, int32_t arc) noexcept nogil:
    cdef int64_t word
    for word in range(<int64_t>net.arcs[arc].height * net.arcs[arc].stride):
        if net.arcs[arc].rows[word]:
            return False
    return True


cdef inline Change change_of(Net* net, int32_t arc, bint changed) noexcept nogil:
    if not changed:
        return SAME
    return EMPTIED if is_empty(net, arc) else SHRUNK


cdef inline word_t unwitnessed(word_t doubted, const word_t* thirds, Arc* onward, int64_t word) noexcept nogil:
    """Those of one word of a row that go with none of the third node's values in `thirds`."""
    cdef int64_t part
    cdef word_t rest
    for part in range((onward.height + 63) >> 6):
        rest = thirds[part]
        while rest:
            doubted &= ~onward.rows[((part << 6) + lowest_bit(rest)) * onward.stride + word]
            if not doubted:
                return 0
            rest &= rest - 1
    return doubted


cdef inline Change revise_through(Net* net, State* state, int32_t ij, int32_t ik, int32_t kj) noexcept nogil:
    """Revise-3: delete the pairs of arc ij that no value of k goes with."""
    cdef Node* node = net.nodes + net.arcs[ij].source
    cdef int32_t value = next_value(node, -1)
    cdef int64_t word, stride = net.arcs[ij].stride
    cdef word_t doomed
    cdef bint changed = False
    state.calls += 1
    while value >= 0 and not out_of_budget(state, stride * (2 + (net.arcs[kj].height >> 4))):
        for word in range(stride):
            doomed = row_of(net, ij, value)[word]
            if doomed:
                doomed = unwitnessed(doomed, row_of(net, ik, value), net.arcs + kj, word)
            if doomed:
                delete_pairs(net, state, ij, value, word, doomed)
                changed = True
        value = next_value(node, value)
    return change_of(net, ij, changed)


cdef inline Change cut_edge(Net* net, State* state, int32_t edge) noexcept nogil:
    """Delete the pairs that hold a deleted value."""
    cdef int32_t arc, value
    cdef int64_t word
    cdef word_t alive, doomed
    cdef bint changed = False
    for arc in range(2 * edge, 2 * edge + 2):
        for value in range(net.arcs[arc].height):
            alive = -<word_t>has_bit(net.nodes[net.arcs[arc].source].bits, value)
            for word in range(net.arcs[arc].stride):
                doomed = row_of(net, arc, value)[word] & ~(alive & net.nodes[net.arcs[arc].target].bits[word])
                if doomed:
                    erase(net, state, row_of(net, arc, value) + word, doomed)
                    changed = True
        state.fuel -= <int64_t>net.arcs[arc].height * net.arcs[arc].stride
    return change_of(net, 2 * edge, changed)


cdef inline Change project_arc(Net* net, State* state, int32_t arc) noexcept nogil:
    """Delete the source's values whose rows are empty."""
    cdef Node* node = net.nodes + net.arcs[arc].source
    cdef int32_t value = next_value(node, -1)
    cdef Change change = SAME
    while value >= 0:
        if next_bit(row_of(net, arc, value), net.arcs[arc].stride, 0) < 0:
            if not shrink(state, node, value >> 6, bit(value)):
                return EMPTIED
            change = SHRUNK
        value = next_value(node, value)
    state.fuel -= node.capacity
    return change
