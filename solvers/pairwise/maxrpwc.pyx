"""Max restricted pairwise consistency (Bessiere, Stergiou and Walsh, 2008).

A value needs, in each of its tables, a valid tuple that agrees with some valid tuple of every overlapping table. No
tuple is deleted. Both searches resume where they last ended; the second keeps one pointer for a whole block.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.domains cimport size_of
from ..core.engine cimport Engine
from ..core.state cimport State, Table, out_of_budget, set_number
from ..gac.constraint_queue cimport ConstraintQueue
from ..gac.gac2001 cimport Gac2001
from ..gac.value_index cimport is_current
from .blocks cimport Block, Blocks, Member, blocks_of


@cython.final
cdef class MaxRestrictedPairwise(Gac2001):
    cdef ConstraintQueue queue
    cdef Blocks blocks
    cdef Member* member
    cdef int64_t announced  # Reversible: `progress` when the neighbours were last woken.

    def __init__(self, ConstraintQueue queue not None, Blocks blocks not None, int32_t place):
        cdef Engine engine = queue.engine
        Gac2001.__init__(self, engine, blocks.tables[place])
        self.queue = queue
        self.blocks = blocks
        self.member = blocks.members + place
        self.selective = self.member.link_count > 0

    cdef bint has_valid_tuple(self, State* state, Block* block) noexcept nogil:
        cdef Table* table = self.blocks.members[block.member].table
        cdef int64_t count = block.count
        while count and not is_current(state, table, self.blocks.rows[block.start + count - 1]):
            count -= 1
        state.fuel -= (block.count - count + 1) * table.arity
        if count != block.count:
            set_number(state, &block.count, count)
        return count > 0

    cdef bint accepts(self, State* state, int32_t row) noexcept nogil:
        cdef const int32_t* numbers = blocks_of(self.member, row)
        cdef Block* blocks = self.blocks.blocks
        cdef int32_t link, sibling
        if out_of_budget(state, 1):
            return True
        for link in range(self.member.link_count):
            if blocks[numbers[link]].orphan:
                return False
            sibling = blocks[numbers[link]].sibling
            while sibling != numbers[link]:
                if not self.has_valid_tuple(state, blocks + sibling):
                    return False
                sibling = blocks[sibling].sibling
        return True

    cdef int64_t progress(self, State* state) noexcept nogil:
        """Grows whenever the table may have lost a valid tuple."""
        cdef int64_t total = self.table.deletions
        cdef int32_t position
        for position in range(self.arity):
            total += state.variables[self.scope[position]].capacity - size_of(state, self.scope[position])
        return total

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t column, link
        cdef int64_t entry
        if not Gac2001.revise(self, state):
            return False
        if self.announced != self.progress(state):
            set_number(state, &self.announced, self.progress(state))
            for column in range(self.member.link_count):
                link = self.member.links[column]
                for entry in range(self.blocks.link_starts[link], self.blocks.link_starts[link + 1]):
                    self.queue.wake(state, self.blocks.link_members[entry])
        return True
