"""Extended STR (Lecoutre, Paparrizou and Stergiou, 2013): the sweep also drops tuples without pairwise support.

Each link joins two tables, so a tuple has a support there exactly when its block's one sibling still counts a tuple.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.engine cimport Engine
from ..core.state cimport State, set_number
from ..core.tables cimport delete_tuple, has_tuples
from ..gac.constraint_queue cimport ConstraintQueue
from ..gac.tabular_reduction cimport TabularReduction
from .blocks cimport Block, Blocks, Member, blocks_of


@cython.final
cdef class ExtendedReduction(TabularReduction):
    cdef ConstraintQueue queue
    cdef Block* blocks
    cdef Member* member
    cdef bint weak  # A neighbour is not woken when it loses a support.

    def __init__(self, ConstraintQueue queue not None, Blocks blocks not None, int32_t place, incremental, weak):
        cdef Engine engine = queue.engine
        TabularReduction.__init__(self, engine, blocks.tables[place], incremental)
        self.queue = queue
        self.blocks = blocks.blocks
        self.member = blocks.members + place
        self.selective = self.member.link_count > 0
        self.weak = weak

    cdef bint accepts(self, State* state, int32_t row) noexcept nogil:
        cdef const int32_t* numbers = blocks_of(self.member, row)
        cdef Block* block
        cdef int32_t link
        state.fuel -= self.member.link_count
        for link in range(self.member.link_count):
            block = self.blocks + numbers[link]
            if block.orphan or not self.blocks[block.sibling].count:
                delete_tuple(state, self.table, row)
                return False
        return True

    cdef void dropped(self, State* state, const int32_t* rows, int64_t count) noexcept nogil:
        cdef const int32_t* numbers
        cdef Block* block
        cdef int64_t place
        cdef int32_t link
        if self.seen_deletions != self.table.deletions:
            has_tuples(state, self.table)
        state.fuel -= 2 * count * self.member.link_count
        for place in range(count):
            numbers = blocks_of(self.member, rows[place])
            for link in range(self.member.link_count):
                block = self.blocks + numbers[link]
                set_number(state, &block.count, block.count - 1)
                if not block.count and not self.weak and self.blocks[block.sibling].count:
                    self.queue.wake(state, self.blocks[block.sibling].member)
