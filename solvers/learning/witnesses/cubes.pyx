"""Which assignments to a few Booleans occur in a solution, settled by whole cubes and not one by one.

A clause of 16 literals allows 65,535 tuples, and a formula can be thousands of such clauses on some dozen variables.
So scopes that lie within one pool of at most 64 variables share two stores of cubes: those in which each assignment
is part of a solution, and those in which none is.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from ...core.bits cimport bit, fill_bits, lowest_bit, next_bit, popcount, word_t, words_for
from ...core.engine cimport Engine
from ...core.state cimport State, out_of_budget
from ..search cimport CONTRADICTED, SOLVED, STOPPED, Outcome
from .completion cimport Completion, Task
from .witness cimport Witness

cdef enum:
    WIDEST = 16
    STORED = 1 << 16

cdef struct Cube:
    word_t fixed   # Places in the pool.
    word_t values

cdef struct Store:
    Cube* cubes
    int32_t size


cdef inline word_t rows_with(int32_t position) noexcept nogil:
    """Of the 64 rows in a word, those in which one of the first six variables is 1."""
    return ~(<word_t>0) // (bit(1 << position) + 1) << (1 << position)


cdef inline void keep(Store* store, Cube cube) noexcept nogil:
    """A full store drops the half that has been of least use lately."""
    if store.size == STORED:
        store.size //= 2
    store.cubes[store.size] = cube
    store.size += 1


@cython.final
cdef class CubeSearch(Task):
    cdef Witness witness
    cdef const int32_t* pools     # 64 places for each, with -1 in the spare ones.
    cdef const int32_t* pool_of   # By scope; ascending.
    cdef const word_t* scopes     # As places in their pools.
    cdef const int64_t* offsets   # By scope: where its rows begin among the bits.
    cdef word_t* bits
    cdef int32_t scope_count
    cdef readonly int32_t settled
    cdef bint begun               # The fields below are those of the next scope.
    cdef const int32_t* pool
    cdef int32_t arity
    cdef int32_t places[WIDEST]
    cdef int32_t variables[WIDEST]
    cdef word_t* open             # The rows that are neither seen nor refuted.
    cdef int64_t open_count
    cdef word_t halves[6]
    cdef Store seen
    cdef Store refuted
    cdef Cube* idle               # Scratch.

    def __init__(self, Completion completion not None, pools, pool_of, scopes, offsets, bits):
        Task.__init__(self, completion)
        cdef Engine engine = completion.history.engine
        cdef int32_t position
        self.witness = completion.witness
        self.pools, self.pool_of = <int32_t*>engine.hold(pools), <int32_t*>engine.hold(pool_of)
        self.scopes, self.offsets = <word_t*>engine.hold(scopes), <int64_t*>engine.hold(offsets)
        self.bits = <word_t*>engine.hold(bits)
        self.scope_count = len(scopes)
        self.open = <word_t*>engine.allocate(words_for(1 << WIDEST), sizeof(word_t))
        self.seen.cubes = <Cube*>engine.allocate(STORED, sizeof(Cube))
        self.refuted.cubes = <Cube*>engine.allocate(STORED, sizeof(Cube))
        self.idle = <Cube*>engine.allocate(STORED, sizeof(Cube))
        for position in range(6):
            self.halves[position] = rows_with(position)

    cdef Outcome work(self, State* state) noexcept nogil:
        while self.settled < self.scope_count:
            if not self.begun:
                self.begin(state)
            while self.open_count and not state.stopped:
                self.settle_row(state, next_bit(self.open, words_for(1 << self.arity), 0))
            if out_of_budget(state, 16):
                return STOPPED
            self.settled += 1
            self.begun = False
        return SOLVED

    cdef void begin(self, State* state) noexcept nogil:
        cdef word_t rest = self.scopes[self.settled]
        cdef const int32_t* pool = self.pools + 64 * <int64_t>self.pool_of[self.settled]
        if pool != self.pool:
            self.pool = pool
            self.seen.size = self.refuted.size = 0
        self.arity = 0
        while rest:
            self.places[self.arity] = lowest_bit(rest)
            self.variables[self.arity] = pool[lowest_bit(rest)]
            self.arity += 1
            rest &= rest - 1
        self.open_count = 1 << self.arity
        fill_bits(self.open, self.open_count)
        fill_bits(self.bits + self.offsets[self.settled], self.open_count)
        self.recall(state, &self.refuted, True)
        self.recall(state, &self.seen, False)
        self.begun = True

    cdef void recall(self, State* state, Store* store, bint refuting) noexcept nogil:
        """The cubes that settle something move to the front, since the next scope is much like this one."""
        cdef word_t outside = ~self.scopes[self.settled] if refuting else 0
        cdef int32_t place = 0, useful = 0
        cdef Cube cube
        while place < store.size and self.open_count:
            cube = store.cubes[place]
            if not cube.fixed & outside and self.close(state, cube, refuting):
                store.cubes[useful] = cube
                useful += 1
            else:
                self.idle[place - useful] = cube
            place += 1
        memcpy(store.cubes + useful, self.idle, (place - useful) * sizeof(Cube))
        state.fuel -= place

    cdef bint close(self, State* state, Cube cube, bint refuting) noexcept nogil:
        """Settle the rows that agree with the cube. False if none was open."""
        cdef word_t* bits = self.bits + self.offsets[self.settled]
        cdef word_t rows = ~(<word_t>0), closed
        cdef int64_t free = 0, word = 0, part = 0, before = self.open_count
        cdef int32_t position
        for position in range(min(6, self.arity)):
            closed = self.halves[position] ^ -((cube.values >> self.places[position]) & 1)
            rows &= ~(closed & -((cube.fixed >> self.places[position]) & 1))
        for position in range(6, self.arity):
            free |= ((~cube.fixed >> self.places[position]) & 1) << (position - 6)
            word |= (((cube.fixed & cube.values) >> self.places[position]) & 1) << (position - 6)
        while True:
            closed = self.open[word | part] & rows
            if closed:
                self.open[word | part] ^= closed
                self.open_count -= popcount(closed)
                if refuting:
                    bits[word | part] &= ~closed
            part = (part - free) & free
            if not part:
                break
        state.fuel -= 8 + ((1 << popcount(free)) >> 1)
        return self.open_count < before

    cdef void settle_row(self, State* state, int32_t row) noexcept nogil:
        cdef int32_t position
        cdef int32_t values[WIDEST]
        cdef Cube cube
        for position in range(self.arity):
            values[position] = (row >> position) & 1
        cdef Outcome outcome = self.completion.reach(state, self.variables, values, self.arity)
        if outcome == SOLVED:
            cube = self.widened_witness()
            keep(&self.seen, cube)
            self.close(state, cube, False)
        elif outcome == CONTRADICTED:
            cube = self.core(state, row)
            self.completion.retract(state, 0)
            keep(&self.refuted, cube)
            self.close(state, cube, True)

    cdef Cube widened_witness(self) noexcept nogil:
        """Free as many variables as no clause needs, those of the scope first."""
        cdef word_t rest, scope = self.scopes[self.settled]
        cdef Cube cube = Cube(~(<word_t>0), 0)
        cdef int32_t place, turn
        for turn in range(2):
            rest = ~scope if turn else scope
            while rest:
                place = lowest_bit(rest)
                rest &= rest - 1
                if self.pool[place] >= 0:
                    cube.values |= <word_t>self.witness.values[self.pool[place]] << place
                    cube.fixed ^= <word_t>self.witness.blank(self.pool[place]) << place
        for place in range(64):
            if not cube.fixed & bit(place):
                self.witness.restore(self.pool[place])
        return cube

    cdef Cube core(self, State* state, int32_t row) noexcept nogil:
        """The part of the row that has been refuted."""
        cdef int32_t position, level
        cdef Cube cube = Cube(bit(self.places[self.completion.assumptions.next]), 0)
        self.completion.assumptions.trace(state, &self.completion.search.activity)
        for level in range(1, self.completion.assumptions.levels + 1):
            if self.completion.assumptions.is_blamed(level):
                cube.fixed |= bit(self.places[self.completion.assumptions.placed_at[level]])
        for position in range(self.arity):
            cube.values |= <word_t>((row >> position) & 1) << self.places[position]
        return cube
