"""The queries, each a pass or two over a smooth decision diagram. They share no scratch memory and hold no lock.

Leaves come first, children before their parents, and the root last. A leaf is some runs of one variable's values,
which are numbered through all the variables. `mask` says which of those are allowed.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from ..core.arrays cimport address
from ..core.bits cimport leading_zeros
from .naturals cimport (
    Natural,
    Product,
    add,
    as_integer,
    begin_product,
    divide_exactly,
    end_product,
    is_less,
    multiply,
    subtract_multiple,
    times,
    trim,
    view,
)
from .signatures cimport next_random
from .vectors cimport Ints, Words, push_int, push_word, reserve_words, zeroed

from itertools import accumulate

import numpy as np

cdef enum:
    OR = 0
    AND = 1


cdef struct Graph:
    int32_t leaf_count, node_count
    const uint8_t* kinds
    const int32_t* starts
    const int32_t* items  # A leaf's are the start and the end of each run.


cdef Graph graph_of(diagram) except *:
    return Graph(
        diagram.leaf_count,
        len(diagram.kinds),
        <uint8_t*>address(diagram.kinds),
        <int32_t*>address(diagram.starts),
        <int32_t*>address(diagram.items),
    )


cdef void count_before(const uint8_t* mask, int64_t size, int32_t* before) noexcept nogil:
    cdef int64_t value
    before[0] = 0
    for value in range(size):
        before[value + 1] = before[value] + mask[value]


cdef inline int32_t allowed_in(Graph* graph, int32_t leaf, const int32_t* before) noexcept nogil:
    cdef int32_t place, total = 0
    for place in range(graph.starts[leaf], graph.starts[leaf + 1], 2):
        total += before[graph.items[place + 1]] - before[graph.items[place]]
    return total


def options(diagram, mask):
    cdef Graph graph = graph_of(diagram)
    cdef list owner = []
    cdef int64_t size = len(mask)
    cdef const uint8_t* allowed = <uint8_t*>address(mask)
    cdef int32_t* sums = <int32_t*>zeroed(owner, size + 1, sizeof(int32_t))
    cdef uint8_t* holds = <uint8_t*>zeroed(owner, graph.node_count, sizeof(uint8_t))
    cdef uint8_t* reached = <uint8_t*>zeroed(owner, graph.node_count, sizeof(uint8_t))
    cdef int32_t node, child, place, total
    result = np.empty(size, dtype=np.bool_)
    cdef uint8_t* possible = <uint8_t*>address(result)
    with nogil:
        count_before(allowed, size, sums)
        for node in range(graph.leaf_count):
            holds[node] = allowed_in(&graph, node, sums) > 0
        for node in range(graph.leaf_count, graph.node_count):
            total = 0
            for child in graph.items[graph.starts[node]:graph.starts[node + 1]]:
                total += holds[child]
            holds[node] = total > graph.kinds[node] * (graph.starts[node + 1] - graph.starts[node] - 1)
        reached[graph.node_count - 1] = True
        for node in range(graph.node_count - 1, graph.leaf_count - 1, -1):
            if reached[node] & holds[node]:
                for child in graph.items[graph.starts[node]:graph.starts[node + 1]]:
                    reached[child] = True
        memset(sums, 0, (size + 1) * sizeof(int32_t))
        for node in range(graph.leaf_count):
            for place in range(graph.starts[node], graph.starts[node + 1], 2):
                sums[graph.items[place]] += reached[node]
                sums[graph.items[place + 1]] -= reached[node]
        total = 0
        for place in range(size):
            total += sums[place]
            possible[place] = allowed[place] & (total > 0)
    return result if holds[graph.node_count - 1] else None


def cheapest(diagram, prices):
    """A value that is not allowed costs infinity."""
    cdef Graph graph = graph_of(diagram)
    cdef list owner = []
    cdef const double* price = <double*>address(prices)
    cdef double* costs = <double*>zeroed(owner, graph.node_count, sizeof(double))
    cdef int32_t* choices = <int32_t*>zeroed(owner, graph.node_count, sizeof(int32_t))
    cdef uint8_t* reached = <uint8_t*>zeroed(owner, graph.node_count, sizeof(uint8_t))
    cdef int32_t node, child, place, value
    cdef double cost
    with nogil:
        for node in range(graph.node_count):
            cost = 0 if graph.kinds[node] == AND else INFINITY
            if node < graph.leaf_count:
                for place in range(graph.starts[node], graph.starts[node + 1], 2):
                    for value in range(graph.items[place], graph.items[place + 1]):
                        if price[value] < cost:
                            cost, choices[node] = price[value], value
            else:
                for child in graph.items[graph.starts[node]:graph.starts[node + 1]]:
                    if graph.kinds[node] == AND:
                        cost += costs[child]
                    elif costs[child] < cost:
                        cost, choices[node] = costs[child], child
            costs[node] = cost
        reached[graph.node_count - 1] = costs[graph.node_count - 1] < INFINITY
        for node in range(graph.node_count - 1, graph.leaf_count - 1, -1):
            if reached[node] and graph.kinds[node] == OR:
                reached[choices[node]] = True
            elif reached[node]:
                for child in graph.items[graph.starts[node]:graph.starts[node + 1]]:
                    reached[child] = True
    if not reached[graph.node_count - 1]:
        return None
    return sorted([choices[node] for node in range(graph.leaf_count) if reached[node]])


def weigh(diagram, list totals, budget):
    """`totals[v]` is the weight of all the values before v. Weights may be negative, so these are Python's integers."""
    cdef Graph graph = graph_of(diagram)
    cdef list weights = []
    cdef int32_t node, place
    for node in range(graph.node_count):
        if not node % 4096:
            budget.check()
        weight = <object>(1 if graph.kinds[node] == AND else 0)
        for place in range(graph.starts[node], graph.starts[node + 1]):
            if node < graph.leaf_count:
                weight += totals[graph.items[place]] * (1 if (place - graph.starts[node]) % 2 else -1)
            elif graph.kinds[node] == AND:
                weight *= weights[graph.items[place]]
            else:
                weight += weights[graph.items[place]]
        weights.append(weight)
    return weights


def slopes(diagram, list weights, int64_t value_count, budget):
    """Darwiche's derivatives (2003). A weight may be 0, so a child's is never divided out."""
    cdef Graph graph = graph_of(diagram)
    cdef list above = [0] * (graph.node_count - 1) + [1], steps = [0] * (value_count + 1), earlier
    cdef int32_t node, place, first
    for node in range(graph.node_count - 1, -1, -1):
        if not node % 1024:
            budget.check()
        slope, first = above.pop(), graph.starts[node]
        if node < graph.leaf_count:
            for place in range(first, graph.starts[node + 1]):
                steps[graph.items[place]] += -slope if (place - first) % 2 else slope
        elif graph.kinds[node] == OR:
            for place in range(first, graph.starts[node + 1]):
                above[graph.items[place]] += slope
        else:
            earlier = [1]
            for place in range(first, graph.starts[node + 1] - 1):
                earlier.append(earlier[place - first] * weights[graph.items[place]])
            for place in range(graph.starts[node + 1] - 1, first - 1, -1):
                above[graph.items[place]] += slope * earlier.pop()
                slope *= weights[graph.items[place]]
    return list(accumulate(steps[:value_count]))


@cython.final
cdef class Census:
    """Each node's number of solutions under one mask."""

    cdef list owner
    cdef Graph graph
    cdef int64_t value_count
    cdef const uint8_t* allowed
    cdef int32_t* before   # By value: how many before it are allowed.
    cdef int32_t* sizes    # By node: the words of its count.
    cdef uint64_t* cells   # The count if it is one word, or else its place in `long_counts`.
    cdef Words long_counts, total, spare
    cdef Product product
    cdef Ints stack
    cdef uint64_t random

    def __init__(self, diagram, mask):
        cdef int32_t node
        self.owner = [diagram, mask]
        self.graph, self.value_count, self.allowed = graph_of(diagram), len(mask), <uint8_t*>address(mask)
        self.before = <int32_t*>zeroed(self.owner, self.value_count + 1, sizeof(int32_t))
        self.sizes = <int32_t*>zeroed(self.owner, self.graph.node_count, sizeof(int32_t))
        self.cells = <uint64_t*>zeroed(self.owner, self.graph.node_count, sizeof(uint64_t))
        with nogil:
            count_before(self.allowed, self.value_count, self.before)
            for node in range(self.graph.leaf_count):
                self.cells[node] = allowed_in(&self.graph, node, self.before)
                self.sizes[node] = self.cells[node] > 0
            for node in range(self.graph.leaf_count, self.graph.node_count):
                if self.graph.kinds[node] == AND:
                    self.multiply_children(node)
                else:
                    self.add_children(node)

    def __dealloc__(self):
        free(self.long_counts.data)
        free(self.total.data)
        free(self.spare.data)
        free(self.product.large.data)
        free(self.stack.data)

    cdef inline Natural at(self, int32_t node) noexcept nogil:
        if self.sizes[node] > 1:
            return Natural(self.long_counts.data + self.cells[node], self.sizes[node])
        return Natural(self.cells + node, self.sizes[node])

    cdef inline int keep(self, int32_t node, Words* count) except -1 nogil:
        cdef uint64_t word
        self.sizes[node] = count.size
        if count.size == 1:
            self.cells[node] = count.data[0]
        elif count.size:
            self.cells[node] = self.long_counts.size
            for word in count.data[:count.size]:
                push_word(&self.long_counts, word)
        return 0

    cdef inline int multiply_children(self, int32_t node) except -1 nogil:
        cdef int32_t child
        begin_product(&self.product)
        for child in self.graph.items[self.graph.starts[node]:self.graph.starts[node + 1]]:
            if not self.sizes[child]:
                return 0
            times(&self.product, self.at(child), &self.spare)
        end_product(&self.product)
        return self.keep(node, &self.product.large)

    cdef inline int add_children(self, int32_t node) except -1 nogil:
        cdef int32_t child
        self.total.size = 0
        for child in self.graph.items[self.graph.starts[node]:self.graph.starts[node + 1]]:
            add(&self.total, self.at(child))
        return self.keep(node, &self.total)

    def count(self):
        return as_integer(self.at(self.graph.node_count - 1))

    cdef int pass_down(self, int32_t node, Words* flows) except -1 nogil:
        """A node's flow is the number of the root's solutions that go through it."""
        cdef int32_t child
        if self.graph.kinds[node] == OR:
            divide_exactly(&self.total, view(flows + node), self.at(node), &self.spare)
        for child in self.graph.items[self.graph.starts[node]:self.graph.starts[node + 1]]:
            if self.graph.kinds[node] == AND:
                add(flows + child, view(flows + node))
            elif self.sizes[child]:
                multiply(&self.spare, view(&self.total), self.at(child))
                add(flows + child, view(&self.spare))
        free(flows[node].data)
        flows[node].data = NULL
        return 0

    def counts(self):
        cdef Words* flows = <Words*>zeroed(self.owner, self.graph.node_count, sizeof(Words))
        cdef int32_t node, place, root = self.graph.node_count - 1
        cdef list steps = [0] * (self.value_count + 1)
        try:
            with nogil:
                add(flows + root, self.at(root))
                for node in range(root, self.graph.leaf_count - 1, -1):
                    if flows[node].size:
                        self.pass_down(node, flows)
            for node in range(self.graph.leaf_count):
                if flows[node].size:
                    divide_exactly(&self.total, view(flows + node), self.at(node), &self.spare)
                    share = as_integer(view(&self.total))
                    for place in range(self.graph.starts[node], self.graph.starts[node + 1], 2):
                        steps[self.graph.items[place]] += share
                        steps[self.graph.items[place + 1]] -= share
        finally:
            for node in range(root + 1):
                free(flows[node].data)
        share = 0
        for place in range(self.value_count):
            if steps[place]:
                share += steps[place]
            steps[place] = share if self.allowed[place] else 0
        steps.pop()
        return steps

    cdef int draw_below(self, Natural bound) except -1 nogil:
        """Into `total`, by rejection, so that every number is as likely as any other."""
        cdef int64_t place
        reserve_words(&self.total, bound.size)
        while True:
            for place in range(bound.size):
                self.total.data[place] = next_random(&self.random)
            self.total.data[bound.size - 1] >>= leading_zeros(bound.words[bound.size - 1])
            self.total.size = bound.size
            trim(&self.total)
            if is_less(view(&self.total), bound):
                return 0

    cdef int32_t drawn_child(self, int32_t node) except -1 nogil:
        cdef int32_t child = 0
        self.draw_below(self.at(node))
        for child in self.graph.items[self.graph.starts[node]:self.graph.starts[node + 1]]:
            if is_less(view(&self.total), self.at(child)):
                break
            subtract_multiple(self.total.data, self.total.size, self.at(child), 1)
            trim(&self.total)
        return child

    cdef int32_t drawn_value(self, int32_t leaf) except -1 nogil:
        cdef int32_t middle, rank = 0, place = self.graph.starts[leaf]
        if self.cells[leaf] > 1:
            self.draw_below(self.at(leaf))
            rank = self.total.data[0] if self.total.size else 0
        cdef int32_t low = self.graph.items[place], high = self.graph.items[place + 1]
        while rank >= self.before[high] - self.before[low]:
            rank -= self.before[high] - self.before[low]
            place += 2
            low, high = self.graph.items[place], self.graph.items[place + 1]
        rank += self.before[low]
        while high - low > 1:
            middle = (low + high) >> 1
            if self.before[middle] > rank:
                high = middle
            else:
                low = middle
        return low

    def sample(self, int64_t number, int32_t width, uint64_t seed):
        cdef int32_t node, child
        result = np.empty((number, width), dtype=np.int32)
        cdef int32_t* cell = <int32_t*>address(result)
        self.random = seed
        with nogil:
            for _ in range(number):
                push_int(&self.stack, self.graph.node_count - 1)
                while self.stack.size:
                    self.stack.size -= 1
                    node = self.stack.data[self.stack.size]
                    if node < self.graph.leaf_count:
                        cell[0] = self.drawn_value(node)
                        cell += 1
                    elif self.graph.kinds[node] == OR:
                        push_int(&self.stack, self.drawn_child(node))
                    else:
                        for child in self.graph.items[self.graph.starts[node]:self.graph.starts[node + 1]]:
                            push_int(&self.stack, child)
        result.sort(axis=1)
        return result
