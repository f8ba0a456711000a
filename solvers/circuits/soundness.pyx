"""Whether a diagram from outside has the shape that the passes rely on."""

from libc.math cimport exp2, log2
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from ..core.arrays cimport address
from .signatures cimport Signature, add_member, random_signature, same
from .vectors cimport zeroed

import os

cdef enum:
    OR = 0
    AND = 1
    LEAF = 2

cdef struct Extent:
    Signature variables
    int64_t variable_count
    double space  # The logarithms of how many tuples its variables form...
    double count  # ...and of how many it claims.


cdef bint measure_leaf(
    const int32_t* runs, int32_t size, const int64_t* offsets, const int32_t* owners, int64_t end, Extent* extent
) noexcept:
    cdef int32_t place, variable
    cdef int64_t count = 0
    if size < 2 or size % 2 or not 0 <= runs[0] < end:
        return False
    variable = owners[runs[0]]
    for place in range(1, size):
        if not runs[place - 1] < runs[place] <= offsets[variable + 1]:
            return False
        count += (runs[place] - runs[place - 1]) * (place % 2)
    extent.variable_count, extent.count = 1, log2(count)
    extent.space = log2(offsets[variable + 1] - offsets[variable])
    return True


cdef bint absorb(Extent* parent, Extent* child, int32_t kind, bint is_first) noexcept:
    if is_first:
        parent[0] = child[0]
    elif kind == AND:
        add_member(&parent.variables, child.variables)
        parent.variable_count += child.variable_count
        parent.space += child.space
        parent.count += child.count
    else:
        parent.count = max(parent.count, child.count) + log2(1 + exp2(-abs(parent.count - child.count)))
        return parent.variable_count == child.variable_count and same(parent.variables, child.variables)
    return True


def fault_of(diagram, offsets, owners, shown):
    """The sets of variables are compared by hashes with fresh keys, which no file can have been made to suit."""
    cdef list owner = []
    cdef const uint8_t* kinds = <uint8_t*>address(diagram.kinds)
    cdef const int32_t* starts = <int32_t*>address(diagram.starts)
    cdef const int32_t* items = <int32_t*>address(diagram.items)
    cdef const int32_t* variable_of = <int32_t*>address(owners)
    cdef const int64_t* firsts = <int64_t*>address(offsets)
    cdef int32_t node, place, size, leaf_count = diagram.leaf_count, count = len(diagram.kinds)
    cdef int64_t width = len(shown), value_count = len(owners), item_count = len(diagram.items)
    cdef Signature* keys = <Signature*>zeroed(owner, len(offsets), sizeof(Signature))
    cdef Extent* extents = <Extent*>zeroed(owner, count, sizeof(Extent))
    cdef Extent* extent = extents
    cdef Signature wanted = Signature(0, 0)
    cdef uint64_t random = int.from_bytes(os.urandom(8), "little")
    for place in range(<int64_t>len(offsets)):
        keys[place] = random_signature(&random)
    for place in shown:
        add_member(&wanted, keys[place])
    if not count or starts[0] or starts[count] != item_count:
        return "its arrays do not fit together"
    for node in range(count):
        extent = extents + node
        if not starts[node] <= starts[node + 1] <= item_count or kinds[node] > LEAF:
            return f"node {node} is malformed"
        size = starts[node + 1] - starts[node]
        if (kinds[node] == LEAF) != (node < leaf_count) or (not size and count > 1):
            return f"node {node} is out of place"
        if node < leaf_count:
            if not measure_leaf(items + starts[node], size, firsts, variable_of, value_count, extent):
                return f"leaf {node} is no set of one variable's values"
            extent.variables = keys[variable_of[items[starts[node]]]]
            continue
        for place in range(starts[node], starts[node + 1]):
            if not 0 <= items[place] < node:
                return f"node {node} has a child that does not come before it"
            if not absorb(extent, extents + items[place], kinds[node], place == starts[node]):
                return f"the branches of node {node} differ in their variables"
        if extent.variable_count > width or extent.count > extent.space * (1 + 1e-9) + 1e-6:
            return f"node {node} counts a variable or a solution twice"
    if (size or kinds[0] != OR) and not (extent.variable_count == width and same(extent.variables, wanted)):
        return "its root does not hold each variable once"
    return None
