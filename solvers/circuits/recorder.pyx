"""The search as a diagram: a node for each branch and each component, and equal nodes made once."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport calloc, free, qsort
from libc.string cimport memcmp, memcpy

from ..core.domains cimport first_value, last_value, size_of, value_after
from ..core.engine cimport Engine
from .clauses cimport Clauses
from .naturals cimport Natural
from .signatures cimport scrambled
from .tally cimport Tally
from .vectors cimport Ints, Words, by_size, copy_of, no_memory, push_int, push_word, reserve_ints, zeroed

import numpy as np

from ..errors import UnsupportedError

cdef enum:
    OR = 0
    AND = 1
    LEAF = 2    # Its items are a variable and the first and last value of each run.
    TRUE = 0    # The node that is made first.
    BUNDLE_BITS = 2
    LOOSE_LEAVES = 2


@cython.final
cdef class Recorder(Tally):
    cdef list owner
    cdef Ints kinds, starts, items
    cdef int32_t* table          # Open addressing; a node plus 1.
    cdef int64_t table_size, most_items
    cdef Ints stack, marks       # The children of the open sums and products, and where each one's begin.
    cdef const int64_t* face_starts
    cdef const int32_t* faces    # By variable: those of the problem that it stands for, doubled, plus 1 if flipped.
    cdef const int32_t* places
    cdef int32_t* known          # For a two-valued variable, a node for each value and one for both.
    cdef Words leaves
    cdef uint64_t result

    def __init__(self, Engine engine, Clauses clauses, faces, places, int64_t most_items):
        Tally.__init__(self, engine, clauses)
        self.owner = []
        self.face_starts, self.faces = <int64_t*>engine.hold(faces.starts), <int32_t*>engine.hold(faces.items)
        self.places, self.most_items = <int32_t*>engine.hold(places), most_items
        self.known = <int32_t*>zeroed(self.owner, 3 * clauses.variable_count, sizeof(int32_t))
        push_int(&self.starts, 0)
        reserve_ints(&self.stack, 1)
        reserve_ints(&self.items, 1)
        self.rehash(256)
        self.node(AND, 0)

    def __dealloc__(self):
        free(self.kinds.data)
        free(self.starts.data)
        free(self.items.data)
        free(self.table)
        free(self.stack.data)
        free(self.marks.data)
        free(self.leaves.data)

    cdef int32_t* slot_for(self, int32_t kind, const int32_t* items, int64_t count) noexcept nogil:
        cdef uint64_t slot = kind
        cdef int32_t item, node
        for item in items[:count]:
            slot = (slot + item + 1) * 0x9E3779B97F4A7C15ULL
        slot = scrambled(slot)
        while True:
            slot = (slot + 1) & (self.table_size - 1)
            node = self.table[slot] - 1
            if node < 0 or (
                self.kinds.data[node] == kind
                and self.starts.data[node + 1] - self.starts.data[node] == count
                and not memcmp(self.items.data + self.starts.data[node], items, count * sizeof(int32_t))
            ):
                return self.table + slot

    cdef int rehash(self, int64_t size) except -1 nogil:
        cdef int32_t node
        cdef int32_t* starts = self.starts.data
        free(self.table)
        self.table, self.table_size = <int32_t*>calloc(size, sizeof(int32_t)), size
        if self.table == NULL:
            return no_memory()
        for node in range(self.kinds.size):
            self.slot_for(self.kinds.data[node], self.items.data + starts[node], starts[node + 1] - starts[node])[0] = (
                node + 1
            )
        return 0

    cdef int refuse(self) except -1 with gil:
        raise UnsupportedError(f"the decision diagram would have more than {self.most_items:,} edges")

    cdef int32_t node(self, int32_t kind, int64_t start) except -1 nogil:
        """The node of the items on the stack from `start` on, which leave it."""
        cdef int64_t count = self.stack.size - start
        cdef int32_t* items = self.stack.data + start
        cdef int32_t* slot
        self.stack.size = start
        if count == 1:
            return items[0]
        slot = self.slot_for(kind, items, count)
        if slot[0]:
            return slot[0] - 1
        if self.items.size + count > self.most_items:
            return self.refuse()
        reserve_ints(&self.items, self.items.size + count)
        memcpy(self.items.data + self.items.size, items, count * sizeof(int32_t))
        self.items.size += count
        push_int(&self.starts, self.items.size)
        push_int(&self.kinds, kind)
        slot[0] = self.kinds.size
        if 2 * self.kinds.size > self.table_size:
            self.rehash(2 * self.table_size)
        return self.kinds.size - 1

    cdef int32_t run_leaf(self, int32_t variable, int32_t first, int32_t last) except -1 nogil:
        push_int(&self.stack, variable)
        push_int(&self.stack, first)
        push_int(&self.stack, last)
        return self.node(LEAF, self.stack.size - 3)

    cdef int32_t boolean_node(self, int32_t variable, int32_t value) except -1 nogil:
        """The value 2 means either."""
        cdef int64_t place, start = self.stack.size, first = self.face_starts[variable]
        cdef int32_t face
        cdef int32_t* known = self.known + 3 * variable + value
        if known[0]:
            return known[0]
        if value < 2:
            for face in self.faces[first:self.face_starts[variable + 1]]:
                push_int(&self.stack, self.run_leaf(face >> 1, value ^ (face & 1), value ^ (face & 1)))
        elif self.face_starts[variable + 1] == first + 1:
            push_int(&self.stack, self.run_leaf(self.faces[first] >> 1, 0, 1))
        else:
            for place in range(2):
                push_int(&self.stack, self.boolean_node(variable, place))
        known[0] = self.node(AND if value < 2 else OR, start)
        return known[0]

    cdef int32_t domain_node(self, int32_t variable) except -1 nogil:
        cdef int64_t start = self.stack.size
        cdef int32_t value, last
        if self.state.variables[variable].capacity == 2:
            value = self.clauses.truth[2 * variable + 1]
            return self.boolean_node(variable, value > 0 if value else 2)
        value, last = first_value(self.state, variable), last_value(self.state, variable)
        if last - value < size_of(self.state, variable):
            return self.run_leaf(variable, value, last)
        self.state.fuel -= size_of(self.state, variable)
        push_int(&self.stack, variable)
        last = -2
        while value >= 0:
            if value > last + 1:
                push_int(&self.stack, value)
                push_int(&self.stack, value)
            self.stack.data[self.stack.size - 1] = last = value
            value = value_after(self.state, variable, value)
        return self.node(LEAF, start)

    cdef int bundle(self) except -1 nogil:
        """Join the leaves of neighbouring variables, and those groups in turn, so that branches can share them.

        The branches of a long clause or a group of alternatives would otherwise take quadratic room.
        """
        cdef uint64_t* leaves = self.leaves.data
        cdef int64_t place, kept, start = self.stack.size
        cdef uint64_t group
        if self.leaves.size > 1:
            qsort(leaves, self.leaves.size, sizeof(uint64_t), by_size)
        while self.leaves.size > LOOSE_LEAVES:
            place = kept = 0
            while place < self.leaves.size:
                group = leaves[place] >> (32 + BUNDLE_BITS)
                while place < self.leaves.size and leaves[place] >> (32 + BUNDLE_BITS) == group:
                    push_int(&self.stack, <int32_t>leaves[place])
                    place += 1
                leaves[kept] = group << 32 | self.node(AND, start)
                kept += 1
            self.leaves.size = kept
        return 0

    cdef int open_sum(self) except -1 nogil:
        return push_int(&self.marks, self.stack.size)

    cdef int open_product(self, const int32_t* settled, int32_t count) except -1 nogil:
        cdef int32_t variable
        cdef uint64_t leaf
        push_int(&self.marks, self.stack.size)
        self.leaves.size = 0
        for variable in settled[:count]:
            if self.face_starts[variable + 1] > self.face_starts[variable]:
                push_word(&self.leaves, <uint64_t>self.places[variable] << 32 | self.domain_node(variable))
        self.state.fuel -= 20 * self.leaves.size
        self.bundle()
        for leaf in self.leaves.data[:self.leaves.size]:
            push_int(&self.stack, <int32_t>leaf)
        return 0

    cdef int multiply(self, Natural factor) except -1 nogil:
        return 0 if factor.words[0] == TRUE else push_int(&self.stack, factor.words[0])

    cdef int close_product(self, bint is_zero) except -1 nogil:
        self.marks.size -= 1
        if is_zero:
            self.stack.size = self.marks.data[self.marks.size]
            return 0
        return push_int(&self.stack, self.node(AND, self.marks.data[self.marks.size]))

    cdef int close_sum(self, Natural* value) except -1 nogil:
        self.marks.size -= 1
        value[0] = Natural(&self.result, self.stack.size > self.marks.data[self.marks.size])
        if value.size:
            self.result = self.node(OR, self.marks.data[self.marks.size])
        return 0

    cdef int gather(self, int32_t node, const int32_t* uses, const int32_t* numbers, Ints* children) except -1 nogil:
        """The node's children by their new numbers. One that has none gives its own children instead."""
        cdef int32_t child
        push_int(&self.stack, node)
        while self.stack.size:
            self.stack.size -= 1
            node = self.stack.data[self.stack.size]
            for child in self.items.data[self.starts.data[node]:self.starts.data[node + 1]]:
                if uses[child] == 1:
                    push_int(&self.stack, child)
                else:
                    push_int(children, numbers[child])
        return 0

    def finish(self):
        """Drop what the root does not reach, and merge a node into its only parent if they are of one kind."""
        cdef list owner = []
        cdef int32_t node, child, count = 0, root = self.result
        cdef int32_t* uses = <int32_t*>zeroed(owner, root + 1, sizeof(int32_t))
        cdef int32_t* numbers = <int32_t*>zeroed(owner, root + 1, sizeof(int32_t))
        cdef int32_t* kinds = self.kinds.data
        cdef Ints new_kinds = Ints(NULL, 0, 0), starts = Ints(NULL, 0, 0), items = Ints(NULL, 0, 0)
        try:
            with nogil:
                uses[root] = 2
                for node in range(root, -1, -1):
                    if uses[node] and kinds[node] != LEAF:
                        for child in self.items.data[self.starts.data[node]:self.starts.data[node + 1]]:
                            uses[child] += 1 if kinds[child] == kinds[node] else 2
                push_int(&starts, 0)
                for node in range(root + 1):
                    if uses[node] < 2:
                        continue
                    if kinds[node] == LEAF:
                        for child in self.items.data[self.starts.data[node]:self.starts.data[node + 1]]:
                            push_int(&items, child)
                    else:
                        self.gather(node, uses, numbers, &items)
                    push_int(&starts, items.size)
                    push_int(&new_kinds, kinds[node])
                    numbers[node] = count
                    count += 1
            return [np.frombuffer(each, np.int32) for each in (copy_of(&new_kinds), copy_of(&starts), copy_of(&items))]
        finally:
            free(new_kinds.data)
            free(starts.data)
            free(items.data)
