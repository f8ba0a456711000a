"""Clauses in one buffer, each ended by 0, until a solver takes them. Variable 1 is true."""

from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.stdint cimport int32_t, int64_t

from ...core.arrays cimport address

import numpy as np

from ...errors import UnsupportedError

cdef enum:
    TRUE = 1
    FALSE = -1
    LITERALS_PER_CLAUSE = 4
    # Solvers index by twice the variable's number, and Kissat takes fewer than 2^28.
    MOST_VARIABLES = (1 << 28) - 1


cdef class Clauses:
    """`size` counts the variables and clauses, and long clauses several times. It may not pass `limit`."""

    cdef int32_t* cells
    cdef Py_ssize_t length, capacity
    cdef Py_ssize_t start  # Of the clause being written.
    cdef bint satisfied  # Whether that clause has a true literal.
    cdef readonly int64_t variables, count, size
    cdef public int64_t limit

    def __init__(self, limit):
        self.variables = TRUE
        self.limit = limit

    def __dealloc__(self):
        PyMem_Free(self.cells)

    cpdef reserve(self, size):
        """Decline before making something of about this size, if it cannot fit."""
        if size > self.limit - self.size:
            raise UnsupportedError(f"it would take over {self.limit} clauses; sat(clauses=N) allows more")

    cdef inline int push(self, int32_t cell) except -1:
        cdef void* grown
        if self.length == self.capacity:
            grown = PyMem_Realloc(self.cells, (2 * self.capacity + 256) * sizeof(int32_t))
            if grown == NULL:
                raise MemoryError
            self.cells = <int32_t*> grown
            self.capacity = 2 * self.capacity + 256
        self.cells[self.length] = cell
        self.length += 1
        return 0

    cdef inline int write(self, int32_t literal) except -1:
        if literal == TRUE:
            self.satisfied = True
        elif literal != FALSE:
            self.push(literal)
        return 0

    cdef inline int end(self) except -1:
        cdef int64_t size = 1 + (self.length - self.start) // LITERALS_PER_CLAUSE
        if self.satisfied:
            self.length, self.satisfied = self.start, False
            return 0
        if self.length == self.start:
            self.push(FALSE)
        self.push(0)
        self.start = self.length
        self.count += 1
        self.size += size
        if self.size > self.limit:
            self.reserve(1)
        return 0

    cpdef int32_t fresh(self, int64_t count=1) except 0:
        """The first of so many new variables."""
        self.reserve(count)
        if self.variables + count > MOST_VARIABLES:
            raise UnsupportedError(f"it would take over {MOST_VARIABLES} variables")
        self.size += count
        self.variables += count
        return self.variables - count + 1

    def add(self, *literals):
        for literal in literals:
            self.write(literal)
        self.end()

    def add_each(self, int32_t shared, *columns):
        """A clause for each place of the lists, with the shared literal in all."""
        cdef Py_ssize_t place
        for place in range(len(columns[0])):
            self.write(shared)
            for column in columns:
                self.write(column[place])
            self.end()

    def add_pairs(self, list literals, int32_t shared):
        """No two of the literals are true, unless the shared one is."""
        cdef Py_ssize_t one, other
        for one in range(len(literals)):
            for other in range(one):
                self.write(shared)
                self.write(-<int32_t> literals[other])
                self.write(-<int32_t> literals[one])
                self.end()

    def extend(self, cells):
        """Clauses from an array in which 0 ends each."""
        cells = np.ascontiguousarray(cells, dtype=np.int32)
        cdef const int32_t* cell = <const int32_t*> address(cells)
        cdef Py_ssize_t place
        for place in range(cells.size):
            if cell[place]:
                self.write(cell[place])
            else:
                self.end()

    def stamp(self, Clauses pattern, list literals):
        """The pattern's clauses, with `literals[v]` for its variable v."""
        cdef Py_ssize_t place
        cdef int32_t cell
        for place in range(pattern.length):
            cell = pattern.cells[place]
            if cell > 0:
                self.write(literals[cell])
            elif cell < 0:
                self.write(-<int32_t> literals[-cell])
            else:
                self.end()

    def add_sum(self, first, second, total, int32_t shared, int32_t overflow):
        """`first + second <= total` in the order encoding (Tamura et al., 2009), unless the shared literal is true.

        Each is a list of ascending values and a list of literals that say "at least this value". `overflow` stands for
        a total above its last value.
        """
        cdef list values, order, other_values, other_order, sums, sum_order
        values, order = first
        other_values, other_order = second
        sums, sum_order = total
        cdef Py_ssize_t one, other, reached, needed, skipped = len(other_values)
        cdef int64_t value, both, least = sums[0]
        for one in range(len(values)):
            value = values[one]
            while skipped and value + <int64_t> other_values[skipped - 1] > least:
                skipped -= 1
            reached = 0
            for other in range(skipped, len(other_values)):
                both = value + <int64_t> other_values[other]
                needed = first_at_least(sums, both, reached)
                if needed == reached:
                    continue
                reached = needed
                self.write(shared)
                self.write(-<int32_t> order[one])
                self.write(-<int32_t> other_order[other])
                self.write(sum_order[reached] if reached < len(sums) else overflow)
                self.end()
                if reached == len(sums):
                    break

    def drain(self, add_clause):
        """Hand over the clauses that have been added since the last time."""
        cdef Py_ssize_t place
        cdef list clause = []
        for place in range(self.length):
            if self.cells[place]:
                clause.append(self.cells[place])
            else:
                add_clause(clause)
                clause = []
        PyMem_Free(self.cells)
        self.cells = NULL
        self.length = self.capacity = self.start = 0


cdef inline Py_ssize_t first_at_least(list values, int64_t wanted, Py_ssize_t low) except -1:
    cdef Py_ssize_t middle, high = len(values)
    while low < high:
        middle = (low + high) // 2
        if <int64_t> values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low
