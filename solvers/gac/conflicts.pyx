"""GAC on forbidden tuples, by counting (Li et al., 2013): a value goes when all the tuples that hold it are listed."""

import numpy as np

from libc.stdint cimport int32_t, int64_t

from ..core.domains cimport contains, remove_value, size_of
from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.state cimport State, set_number


cdef class ConflictFilter(Filter):
    cdef const int32_t* rows
    cdef int32_t* order    # The rows that may still be valid come first.
    cdef int64_t valid     # Reversible.
    cdef int32_t* ranks    # Like `rows`, but counting only the values that a column uses.
    cdef int64_t* counts   # Scratch, by rank; zero between revisions.

    def __init__(self, Engine engine, int32_t number, rows):
        Filter.__init__(self, engine, number)
        self.idempotent = False
        self.rows = <int32_t*>engine.hold(rows)
        self.order = <int32_t*>engine.hold(np.arange(len(rows), dtype=np.int32))
        self.valid = len(rows)
        if rows.max(initial=0) > len(rows) + 1024:
            rows = np.stack([np.unique(column, return_inverse=True)[1] for column in rows.T], axis=1).astype(np.int32)
        self.ranks = <int32_t*>engine.hold(rows)
        self.counts = <int64_t*>engine.allocate(int(rows.max(initial=0)) + 1, sizeof(int64_t))

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t position
        cdef int64_t largest = 1
        cdef double space = 1
        for position in range(self.arity):
            space *= size_of(state, self.scope[position])
            largest = max(largest, size_of(state, self.scope[position]))
        if space > <double>self.valid * largest:
            return True
        self.drop_invalid_rows(state)
        for position in range(self.arity):
            largest = size_of(state, self.scope[position])
            if not self.drop_exhausted_values(state, position, <int64_t>(space / largest + 0.5)):
                return False
            if size_of(state, self.scope[position]) != largest:
                break  # The counts are stale now; the deletion brings another revision.
        return True

    cdef void drop_invalid_rows(self, State* state) noexcept nogil:
        cdef int64_t place, valid = self.valid
        cdef int32_t position
        state.fuel -= valid * self.arity
        for place in range(valid - 1, -1, -1):
            for position in range(self.arity):
                if not contains(
                    state, self.scope[position], self.rows[<int64_t>self.order[place] * self.arity + position]
                ):
                    valid -= 1
                    self.order[place], self.order[valid] = self.order[valid], self.order[place]
                    break
        set_number(state, &self.valid, valid)

    cdef bint drop_exhausted_values(self, State* state, int32_t position, int64_t extensions) noexcept nogil:
        cdef int64_t place, cell
        cdef bint consistent = True
        if extensions > self.valid:
            return True
        for place in range(self.valid):
            cell = <int64_t>self.order[place] * self.arity + position
            self.counts[self.ranks[cell]] += 1
            if self.counts[self.ranks[cell]] == extensions:
                consistent &= remove_value(state, self.scope[position], self.rows[cell])
        for place in range(self.valid):
            self.counts[self.ranks[<int64_t>self.order[place] * self.arity + position]] = 0
        return consistent
