"""Arc consistency on the dual graph, a block at a time.

With a link for each pair of tables this is PW-AC (Samaras and Stergiou, 2005); with one for each subscope, PW-AC2
(Schneider and Choueiry, 2018). The links must include overlaps of one variable: only then does a single projection
onto the domains give GAC.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport bit, has_bit, lowest_bit, word_t
from ..core.engine cimport Engine
from ..core.incidence cimport Incidence, index_incidence, slot_of
from ..core.propagator cimport Propagator
from ..core.queue cimport Queue, clear_queue, dequeue, enqueue, make_queue
from ..core.state cimport State, Table, Variable, fail, next_change, out_of_budget, save, set_number, set_word
from ..core.tables cimport delete_bits, has_tuples, project
from ..gac.value_index cimport ValueIndex, full_bits, index_values, take_lost
from .blocks cimport Block, Blocks, Member, blocks_of

cdef struct Counted:
    word_t* bits   # Reversible: the tuples that the blocks still count.
    int64_t size   # Reversible.
    ValueIndex index


@cython.final
cdef class PiecewiseConsistency(Propagator):
    cdef Blocks blocks
    cdef Counted* counted  # By member.
    cdef Incidence incidence
    cdef word_t** seen     # Reversible, by the slot of a variable.
    cdef int32_t* emptied  # A stack of the blocks whose siblings must go.
    cdef int64_t emptied_count
    cdef Queue reduced     # The members to project.
    cdef word_t* scratch

    def __init__(self, Engine engine, Blocks blocks not None):
        Propagator.__init__(self, engine, blocks.tables)
        cdef State* state = &engine.state
        cdef int32_t place, slot, subject, widest = 0
        self.blocks = blocks
        self.counted = <Counted*>engine.allocate(blocks.member_count, sizeof(Counted))
        for place, number in enumerate(blocks.tables):
            self.counted[place].size = blocks.members[place].table.count
            self.counted[place].bits = full_bits(engine, self.counted[place].size)
            index_values(&self.counted[place].index, engine, engine.network.relation(number))
        scopes = engine.network.scopes
        listened = [(*scopes[number], state.variable_count + number) for number in blocks.tables]
        index_incidence(&self.incidence, engine, listened)
        self.seen = <word_t**>engine.allocate(self.incidence.slot_count, sizeof(word_t*))
        for slot in range(self.incidence.slot_count):
            subject = self.incidence.subjects[slot]
            if subject < state.variable_count:
                self.seen[slot] = full_bits(engine, state.variables[subject].capacity)
                widest = max(widest, state.variables[subject].word_count)
        self.emptied = <int32_t*>engine.allocate(blocks.block_count, sizeof(int32_t))
        make_queue(&self.reduced, engine, blocks.member_count)
        self.scratch = <word_t*>engine.allocate(widest, sizeof(word_t))

    cdef inline void mark_reduced(self, State* state, int32_t place) noexcept nogil:
        if not self.reduced.queued[place]:
            save(state, &self.counted[place].size)
            enqueue(&self.reduced, place)

    cdef inline bint drop_tuple(self, State* state, int32_t place, int32_t row) noexcept nogil:
        """A wipe-out is blamed on the table that it empties."""
        cdef Counted* counted = self.counted + place
        if not has_bit(counted.bits, row):
            return True
        cdef Member* member = self.blocks.members + place
        cdef const int32_t* numbers = blocks_of(member, row)
        cdef Block* block
        cdef int32_t link
        if counted.size == 1:
            return fail(state, member.table.number)
        self.mark_reduced(state, place)
        counted.size -= 1
        set_word(state, counted.bits + (row >> 6), counted.bits[row >> 6] ^ bit(row))
        state.fuel -= 2 * member.link_count
        for link in range(member.link_count):
            block = self.blocks.blocks + numbers[link]
            if block.count:
                set_number(state, &block.count, block.count - 1)
                if not block.count:
                    self.emptied[self.emptied_count] = numbers[link]
                    self.emptied_count += 1
        return True

    cdef bint drop_block(self, State* state, Block* block) noexcept nogil:
        cdef int64_t place
        if not block.count:
            return True
        # Zeroed first, so that its last tuple does not send the ring round again.
        set_number(state, &block.count, 0)
        state.fuel -= block.size
        for place in range(block.start, block.start + block.size):
            if not self.drop_tuple(state, block.member, self.blocks.rows[place]):
                return False
        return True

    cdef bint drop_values(
        self, State* state, int32_t place, int32_t variable, int64_t word, word_t lost
    ) noexcept nogil:
        cdef ValueIndex* index = &self.counted[place].index
        cdef int32_t position = 0
        cdef int64_t cell, entry
        while self.blocks.members[place].table.scope[position] != variable:
            position += 1
        while lost:
            cell = index.first_cell[position] + (word << 6) + lowest_bit(lost)
            if out_of_budget(state, index.starts[cell + 1] - index.starts[cell]):
                break
            for entry in range(index.starts[cell], index.starts[cell + 1]):
                if not self.drop_tuple(state, place, index.rows[entry]):
                    return False
            lost &= lost - 1
        return True

    cdef bint hear(self, State* state, int32_t slot) noexcept nogil:
        """Stop counting the tuples that a change of a domain or of a table rules out."""
        cdef int32_t subject = self.incidence.subjects[slot], place = self.incidence.items[self.incidence.starts[slot]]
        cdef Table* table = self.blocks.members[place].table
        cdef Variable* domain
        cdef int64_t word, entry
        cdef word_t lost
        if subject >= state.variable_count:
            for word in range(table.word_count):
                lost = self.counted[place].bits[word] & ~table.live[word]
                while lost and not out_of_budget(state, 1):
                    if not self.drop_tuple(state, place, (word << 6) + lowest_bit(lost)):
                        return False
                    lost &= lost - 1
            return True
        domain = state.variables + subject
        for word in range(domain.word_count):
            lost = take_lost(state, self.seen[slot], domain.bits, word)
            if lost:
                for entry in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
                    if not self.drop_values(state, self.incidence.items[entry], subject, word, lost):
                        return False
        return True

    cdef bint drop_siblings(self, State* state) noexcept nogil:
        cdef int32_t number, sibling
        while self.emptied_count and not out_of_budget(state, 4):
            self.emptied_count -= 1
            number = self.emptied[self.emptied_count]
            state.calls += 1
            sibling = self.blocks.blocks[number].sibling
            while sibling != number:
                if not self.drop_block(state, self.blocks.blocks + sibling):
                    return False
                sibling = self.blocks.blocks[sibling].sibling
        return True

    cdef bint publish(self, State* state) noexcept nogil:
        """Bring the engine's live tuples and domains in line with the counted tuples."""
        cdef int32_t place, slot
        cdef Table* table
        while self.reduced.size and not out_of_budget(state, 4):
            place = dequeue(&self.reduced)
            table = self.blocks.members[place].table
            for slot in range(table.active):
                delete_bits(state, table, table.index[slot], ~self.counted[place].bits[table.index[slot]])
            if not has_tuples(state, table) or not project(state, table, self.scratch):
                return fail(state, table.number)
        return True

    cdef bint finish(self, bint consistent) noexcept nogil:
        self.emptied_count = 0
        clear_queue(&self.reduced)
        return consistent

    cdef bint start(self, State* state) noexcept nogil:
        cdef int32_t number
        for number in range(self.blocks.member_count):
            self.mark_reduced(state, number)
        for number in range(self.incidence.slot_count):
            if not self.hear(state, number):
                return self.finish(False)
        for number in range(self.blocks.block_count):
            if out_of_budget(state, 1):
                break
            if self.blocks.blocks[number].orphan and not self.drop_block(state, self.blocks.blocks + number):
                return self.finish(False)
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef int32_t slot
        while (self.cursor < state.change_count or self.reduced.size) and not state.stopped:
            while self.cursor < state.change_count:
                slot = slot_of(&self.incidence, next_change(state, &self.cursor))
                if slot >= 0 and not self.hear(state, slot):
                    return self.finish(False)
            if not self.drop_siblings(state) or not self.publish(state):
                return self.finish(False)
        return self.finish(True)
