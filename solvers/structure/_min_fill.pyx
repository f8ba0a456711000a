"""Min-fill elimination, with the fill counts kept up to date edge by edge."""

cimport cython
from cpython cimport array
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from ._arrays cimport Rows, address, kept, length, push, row_at, rows_of, spend

import array

import numpy as np


cdef struct Vertex:
    int64_t fill  # Pairs of live neighbours that are not adjacent; INT64_MAX once eliminated.
    int32_t* neighbours  # Eliminated ones linger until `tidy`, so that losing a neighbour costs a hub nothing.
    int32_t listed
    int32_t capacity
    int32_t degree
    int32_t stale  # Whether it waits for a replay of the tournament.


@cython.final
cdef class Elimination:
    cdef list owner
    cdef object meter
    cdef int64_t work
    cdef int32_t count, stale_count
    cdef Vertex* vertices
    cdef int32_t* winners  # A tournament tree: vertex v is leaf `count + v`, and node 1 holds the next to go.
    cdef int32_t* stale
    cdef int32_t* adjacent_to  # `adjacent_to[w] == v` only if w and v are adjacent; exact just after marking v.
    cdef array.array fill_edges

    def __init__(self, neighbours, meter):
        cdef Rows graph = rows_of(neighbours)
        cdef int32_t vertex, other
        self.meter = meter
        self.owner = [np.zeros(graph.count * sizeof(Vertex), np.uint8)]
        self.vertices = <Vertex*>address(self.owner[0])
        self.count = graph.count
        self.winners = kept(self.owner, np.zeros(2 * self.count, np.int32))
        self.stale = kept(self.owner, np.zeros(self.count, np.int32))
        self.adjacent_to = kept(self.owner, np.full(self.count, -1, np.int32))
        self.fill_edges = array.array("i")
        self.count_fill(&graph)
        for vertex in range(self.count):
            self.vertices[vertex].listed = self.vertices[vertex].degree = 0
            for other in row_at(&graph, vertex)[:length(&graph, vertex)]:
                self.attach(vertex, other)
            self.winners[self.count + vertex] = vertex
            spend(meter, &self.work, 1 + length(&graph, vertex))
        for vertex in range(self.count - 1, 0, -1):
            self.play(vertex)

    cdef void release(self) noexcept:
        cdef int32_t vertex
        for vertex in range(self.count):
            PyMem_Free(self.vertices[vertex].neighbours)
        self.count = 0

    cdef int attach(self, int32_t vertex, int32_t other) except -1:
        cdef Vertex* entry = &self.vertices[vertex]
        cdef void* grown
        if entry.listed == entry.capacity:
            grown = PyMem_Realloc(entry.neighbours, (2 * entry.capacity + 4) * sizeof(int32_t))
            if grown == NULL:
                raise MemoryError
            entry.neighbours = <int32_t*>grown
            entry.capacity = 2 * entry.capacity + 4
        entry.neighbours[entry.listed] = other
        entry.listed += 1
        entry.degree += 1
        return 0

    cdef int count_fill(self, Rows* graph) except -1:
        """All pairs of neighbours, less the triangles. Edges point to the higher degree, so each is met once."""
        cdef int32_t vertex, second, third, closed, closes
        cdef int64_t degree
        for vertex in range(self.count):
            degree = length(graph, vertex)
            self.vertices[vertex].fill = degree * (degree - 1) // 2
            for second in row_at(graph, vertex)[:degree]:
                if length(graph, second) > degree or (length(graph, second) == degree and second > vertex):
                    self.attach(vertex, second)
            spend(self.meter, &self.work, 1 + degree)
        for vertex in range(self.count):
            self.mark(vertex)
            for second in self.vertices[vertex].neighbours[:self.vertices[vertex].listed]:
                closed = 0
                for third in self.vertices[second].neighbours[:self.vertices[second].listed]:
                    closes = self.adjacent_to[third] == vertex
                    self.vertices[third].fill -= closes
                    closed += closes
                self.vertices[vertex].fill -= closed
                self.vertices[second].fill -= closed
                spend(self.meter, &self.work, 1 + self.vertices[second].listed)
        return 0

    cdef inline void play(self, int32_t node) noexcept:
        cdef int32_t low = min(self.winners[2 * node], self.winners[2 * node + 1])
        cdef int32_t high = max(self.winners[2 * node], self.winners[2 * node + 1])
        self.winners[node] = high if self.vertices[high].fill < self.vertices[low].fill else low

    cdef void replay(self) noexcept:
        cdef int32_t vertex, node
        for vertex in self.stale[:self.stale_count]:
            self.vertices[vertex].stale = False
            node = (self.count + vertex) >> 1
            while node:
                self.play(node)
                node >>= 1
        self.stale_count = 0

    cdef inline void add_fill(self, int32_t vertex, int64_t change) noexcept:
        self.vertices[vertex].fill += change
        if not self.vertices[vertex].stale:
            self.vertices[vertex].stale = True
            self.stale[self.stale_count] = vertex
            self.stale_count += 1

    cdef inline void tidy(self, Vertex* entry) noexcept:
        cdef int32_t other, live = 0
        if entry.listed != entry.degree:
            for other in entry.neighbours[:entry.listed]:
                entry.neighbours[live] = other
                live += self.vertices[other].fill != INT64_MAX
            entry.listed = live

    cdef inline void mark(self, int32_t vertex) noexcept:
        cdef int32_t other
        cdef Vertex* entry = &self.vertices[vertex]
        self.tidy(entry)
        for other in entry.neighbours[:entry.listed]:
            self.adjacent_to[other] = vertex

    cdef int join(self, int32_t marked, int32_t other) except -1:
        cdef int32_t third, common = 0
        cdef Vertex* entry = &self.vertices[other]
        self.tidy(entry)
        for third in entry.neighbours[:entry.listed]:
            if self.adjacent_to[third] == marked:
                self.add_fill(third, -1)
                common += 1
        self.add_fill(marked, self.vertices[marked].degree - common)
        self.add_fill(other, entry.degree - common)
        self.attach(marked, other)
        self.attach(other, marked)
        self.adjacent_to[other] = marked
        push(self.fill_edges, min(marked, other))
        push(self.fill_edges, max(marked, other))
        return spend(self.meter, &self.work, entry.listed)

    cdef int eliminate(self, int32_t vertex) except -1:
        cdef Vertex* entry = &self.vertices[vertex]
        cdef int32_t place = 0, first, second
        self.tidy(entry)
        while entry.fill:
            first = entry.neighbours[place]
            place += 1
            self.mark(first)
            spend(self.meter, &self.work, self.vertices[first].listed)
            for second in entry.neighbours[place:entry.listed]:
                if self.adjacent_to[second] != first:
                    self.join(first, second)
        # The neighbours now form a clique, so each loses just the pairs of this vertex and one outside the clique.
        for first in entry.neighbours[:entry.listed]:
            self.add_fill(first, entry.degree - self.vertices[first].degree)
            self.vertices[first].degree -= 1
        self.add_fill(vertex, INT64_MAX)
        spend(self.meter, &self.work, 8 * self.stale_count)
        self.replay()
        return 0


def eliminate(neighbours, int64_t max_width, meter):
    """Return the order, how many neighbours each step's vertex had left, those neighbours, and the fill edges."""
    cdef array.array order = array.array("i"), degrees = array.array("i"), later = array.array("i")
    cdef Elimination elimination = Elimination.__new__(Elimination)
    cdef int32_t vertex, other
    cdef Vertex* entry
    try:
        elimination.__init__(neighbours, meter)
        while len(order) < elimination.count:
            vertex = elimination.winners[1]
            entry = &elimination.vertices[vertex]
            if entry.degree > max_width:
                meter.give_up(f"a width of {max_width:,}")
            elimination.eliminate(vertex)
            push(order, vertex)
            push(degrees, entry.degree)
            for other in entry.neighbours[:entry.listed]:
                push(later, other)
    finally:
        elimination.release()
    meter.spend(elimination.work)
    return np.asarray(order), np.asarray(degrees), np.asarray(later), np.asarray(elimination.fill_edges).reshape(-1, 2)


def list_triangles(order, later_of, triangles, meter):
    """Fill `triangles`, which has a row for each pair of later neighbours."""
    cdef Rows later = rows_of(later_of)
    cdef int32_t* vertices = <int32_t*>address(order)
    cdef int32_t* row = <int32_t*>address(triangles)
    cdef int32_t vertex, second, third
    cdef int64_t work = 0
    for vertex in vertices[:later.count]:
        for second in range(length(&later, vertex)):
            for third in row_at(&later, vertex)[second + 1:length(&later, vertex)]:
                row[0], row[1], row[2] = vertex, row_at(&later, vertex)[second], third
                row += 3
            spend(meter, &work, length(&later, vertex))
    meter.spend(work)
