"""Walks over graphs."""

from cpython cimport array
from libc.stdint cimport int32_t, int64_t

from ._arrays cimport Rows, kept, length, push, row_at, rows_of, spend

import array

import numpy as np


def meetings(groups_of, members_of, int64_t max_edges, meter):
    """Return the pairs of members that meet in some group, and in how many groups each pair meets."""
    cdef Rows groups = rows_of(groups_of), members = rows_of(members_of)
    cdef list owner = []
    cdef int32_t* shared = kept(owner, np.zeros(groups.count, np.int32))
    cdef array.array edges = array.array("i"), sizes = array.array("i")
    cdef int64_t work = 0, edge, place
    cdef int32_t member, group, other
    for member in range(groups.count):
        for group in row_at(&groups, member)[:length(&groups, member)]:
            place = members.starts[group + 1] - 1
            while members.items[place] > member:
                other = members.items[place]
                if not shared[other]:
                    push(edges, member)
                    push(edges, other)
                shared[other] += 1
                place -= 1
            spend(meter, &work, members.starts[group + 1] - place)
        if len(edges) // 2 > max_edges:
            meter.give_up(f"{max_edges:,} edges")
        for edge in range(len(sizes), len(edges) // 2):
            other = edges.data.as_ints[2 * edge + 1]
            push(sizes, shared[other])
            shared[other] = 0
    meter.spend(work)
    return np.asarray(edges).reshape(-1, 2), np.asarray(sizes)


def explore(neighbours, meter):
    """Depth-first search with Tarjan's low points. Return each vertex's component, and whether it is a cut vertex."""
    cdef Rows graph = rows_of(neighbours)
    cdef list owner = []
    cdef int32_t* component = kept(owner, np.zeros(graph.count, np.int32))
    cdef int32_t* cuts = kept(owner, np.zeros(graph.count, np.int32))
    cdef int32_t* depth = kept(owner, np.full(graph.count, -1, np.int32))
    cdef int32_t* low = kept(owner, np.zeros(graph.count, np.int32))
    cdef int32_t* tried = kept(owner, np.zeros(graph.count, np.int32))
    cdef int32_t* path = kept(owner, np.zeros(graph.count, np.int32))
    cdef int32_t root, top, vertex, other, found = 0
    cdef int64_t work = 0
    for root in range(graph.count):
        if depth[root] >= 0:
            continue
        top = depth[root] = 0
        path[0] = root
        while top >= 0:
            spend(meter, &work, 1)
            vertex = path[top]
            if tried[vertex] < length(&graph, vertex):
                other = row_at(&graph, vertex)[tried[vertex]]
                tried[vertex] += 1
                if depth[other] < 0:
                    top += 1
                    path[top] = other
                    depth[other] = low[other] = top
                low[vertex] = min(low[vertex], depth[other])
                continue
            component[vertex] = found
            top -= 1
            if top >= 0:
                cuts[path[top]] += low[vertex] >= top
                low[path[top]] = min(low[path[top]], low[vertex])
        cuts[root] = cuts[root] > 1
        found += 1
    meter.spend(work)
    return owner[0], owner[1]


cdef inline int push_sorted(array.array found, int32_t* vertices, int32_t size) except -1:
    cdef int32_t filled, place
    array.resize_smart(found, len(found) + size)
    cdef int* row = found.data.as_ints + len(found) - size
    for filled in range(size):
        place = filled
        while place and row[place - 1] > vertices[filled]:
            row[place] = row[place - 1]
            place -= 1
        row[place] = vertices[filled]
    return 0


def connected_subsets(neighbours, int32_t size, int64_t max_count, meter):
    """Grow each set from its lowest vertex. A level picks from the frontier past the previous level's pick."""
    cdef Rows graph = rows_of(neighbours)
    cdef list owner = []
    cdef int32_t* frontier = kept(owner, np.zeros(graph.count, np.int32))
    cdef int32_t* in_frontier = kept(owner, np.zeros(graph.count, np.int32))
    cdef int32_t* chosen = kept(owner, np.zeros(size, np.int32))
    cdef int32_t* cursor = kept(owner, np.zeros(size, np.int32))
    cdef int32_t* end = kept(owner, np.zeros(size, np.int32))
    cdef array.array found = array.array("i")
    cdef int32_t root, level, vertex, other
    cdef int32_t fruitful  # The picks of the levels below this one have led to a set.
    cdef int64_t work = 0, count = 0
    for root in range(graph.count):
        frontier[0] = root
        level = fruitful = cursor[0] = 0
        end[0] = 1
        while level >= 0:
            if cursor[level] == end[level]:
                level -= 1
                if level >= 0:
                    for other in frontier[end[level]:end[level + 1]]:
                        in_frontier[other] = False
                    if fruitful <= level:  # Too few vertices are in reach, and a later pick reaches fewer still.
                        cursor[level] = end[level]
                continue
            vertex = chosen[level] = frontier[cursor[level]]
            cursor[level] += 1
            fruitful = min(fruitful, level)
            if level == size - 1:
                count += 1
                if count > max_count:
                    meter.give_up(f"{max_count:,} sets")
                push_sorted(found, chosen, size)
                fruitful = size
                spend(meter, &work, size)
                continue
            level += 1
            cursor[level] = cursor[level - 1]
            end[level] = end[level - 1]
            for other in row_at(&graph, vertex)[:length(&graph, vertex)]:
                if other > root and not in_frontier[other]:
                    in_frontier[other] = True
                    frontier[end[level]] = other
                    end[level] += 1
            spend(meter, &work, 1 + length(&graph, vertex))
    meter.spend(work)
    return np.asarray(found).reshape(-1, size)


def contained(clusters_of, scopes_of, anchored_at, int32_t variable_count, meter):
    """Return pairs (cluster, scope inside it). Each scope is tried only where its anchor variable occurs."""
    cdef Rows clusters = rows_of(clusters_of), scopes = rows_of(scopes_of), anchored = rows_of(anchored_at)
    cdef list owner = []
    cdef int32_t* last_cluster = kept(owner, np.full(variable_count, -1, np.int32))
    cdef array.array pairs = array.array("i")
    cdef int32_t cluster, anchor, scope, variable
    cdef int64_t work = 0
    for cluster in range(clusters.count):
        for variable in row_at(&clusters, cluster)[:length(&clusters, cluster)]:
            last_cluster[variable] = cluster
        for anchor in row_at(&clusters, cluster)[:length(&clusters, cluster)]:
            spend(meter, &work, 1 + 2 * length(&anchored, anchor))
            for scope in row_at(&anchored, anchor)[:length(&anchored, anchor)]:
                for variable in row_at(&scopes, scope)[:length(&scopes, scope)]:
                    if last_cluster[variable] != cluster:
                        break
                else:
                    push(pairs, cluster)
                    push(pairs, scope)
    meter.spend(work)
    return np.asarray(pairs).reshape(-1, 2)
