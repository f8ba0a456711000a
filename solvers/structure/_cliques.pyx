"""A greedy cover of a graph's edges by cliques."""

from cpython cimport array
from libc.stdint cimport int32_t, int64_t

from ._arrays cimport Rows, address, kept, length, push, row_at, rows_of, spend

import array

import numpy as np


cdef inline int64_t arc_between(Rows* graph, int32_t vertex, int32_t other) noexcept:
    """Its place among the graph's items, or -1. The vertex has a neighbour."""
    cdef int64_t half, low = graph.starts[vertex], count = length(graph, vertex)
    while count > 1:
        half = count >> 1
        low += half if graph.items[low + half] <= other else 0
        count -= half
    return low if graph.items[low] == other else -1


def cover(neighbours, edges, int64_t max_steps, meter):
    """Return the size of each clique, and their vertices. A step is one candidate weighed."""
    cdef Rows graph = rows_of(neighbours)
    cdef list owner = []
    cdef int32_t* ends = <int32_t*>address(edges)
    cdef int32_t* covered = kept(owner, np.zeros(len(neighbours.items), np.int32))  # On the arc from the lower end.
    cdef int32_t* candidates = kept(owner, np.zeros(graph.count, np.int32))
    cdef int32_t* keeps = kept(owner, np.zeros(graph.count, np.int32))  # For a candidate: those that it is joined to.
    cdef int32_t* clique = kept(owner, np.zeros(graph.count, np.int32))
    cdef array.array sizes = array.array("i"), members = array.array("i")
    cdef int32_t one, other, vertex, best, fewest, size, count, left
    cdef int64_t edge, steps = 0, work = 0
    for edge in range(len(edges)):
        one, other = ends[2 * edge], ends[2 * edge + 1]
        if steps > max_steps:
            break
        if one == other or covered[arc_between(&graph, min(one, other), max(one, other))]:
            continue
        if length(&graph, one) > length(&graph, other):
            one, other = other, one
        clique[0], clique[1], size, count = one, other, 2, 0
        for vertex in row_at(&graph, one)[:length(&graph, one)]:
            if arc_between(&graph, other, vertex) >= 0:
                candidates[count], keeps[vertex] = vertex, 0
                count += 1
        spend(meter, &work, 4 * length(&graph, one))
        for vertex in candidates[:count]:
            tell(&graph, vertex, candidates, count, keeps, 1)
            spend(meter, &work, count)
        while count:
            steps += count
            best, fewest = candidates[0], count
            for vertex in candidates[:count]:
                best = vertex if keeps[vertex] > keeps[best] else best
                fewest = min(fewest, keeps[vertex])
            if fewest == count - 1:
                break
            clique[size] = best
            size += 1
            for vertex in candidates[:count]:
                if arc_between(&graph, best, vertex) < 0:
                    tell(&graph, vertex, candidates, count, keeps, -1)
                    spend(meter, &work, count)
            left = 0
            for vertex in candidates[:count]:
                candidates[left] = vertex
                left += arc_between(&graph, best, vertex) >= 0
            count = left
        for vertex in candidates[:count]:
            clique[size] = vertex
            size += 1
        push(sizes, size)
        for one in clique[:size]:
            push(members, one)
            for other in clique[:size]:
                if one < other:
                    covered[arc_between(&graph, one, other)] = True
            spend(meter, &work, 4 * size)
    meter.spend(work)
    return np.asarray(sizes), np.asarray(members)


cdef void tell(Rows* graph, int32_t vertex, int32_t* candidates, int32_t count, int32_t* keeps, int change) noexcept:
    """Change the count of each candidate that is joined to the vertex. Those of other vertices may change too."""
    cdef int32_t other
    if length(graph, vertex) <= 16 * <int64_t>count:
        for other in row_at(graph, vertex)[:length(graph, vertex)]:
            keeps[other] += change
    else:
        for other in candidates[:count]:
            keeps[other] += change if arc_between(graph, vertex, other) >= 0 else 0
