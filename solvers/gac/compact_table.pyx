"""Compact-Table (Demeulenaere et al., 2016): GAC on one table, with its live tuples in a sparse bit set."""

cimport cython

from ..core.bits cimport fill_bits, lowest_bit
from ..core.domains cimport remove_bits
from ..core.engine cimport Engine
from ..core.state cimport Saved, reserve_trail, set_number, set_word
from ..core.tables cimport has_tuples


cdef inline bint intersect(State* state, Table* table, const word_t** masks, int64_t count, word_t flip) noexcept nogil:
    """Keep the tuples in the union of the masks, or with `flip` all ones those outside it. True if any went."""
    reserve_trail(state, table.active)
    cdef Saved* bottom = state.trail + state.trail_size
    cdef Saved* entry = bottom
    cdef word_t* live = table.live
    cdef int32_t* index = table.index
    cdef int64_t slot, mask, active = table.active
    cdef int32_t word
    cdef word_t covered, before, after
    # Whether a word changes or empties is unpredictable, so the loop does both without a branch.
    for slot in range(active - 1, -1, -1):
        word = index[slot]
        covered = masks[0][word]
        for mask in range(1, count):
            covered |= masks[mask][word]
        before = live[word]
        after = before & (covered ^ flip)
        entry.cell = live + word
        entry.content = before
        entry += after != before
        live[word] = after
        active -= after == 0
        mask = active if after == 0 else slot
        index[slot] = index[mask]
        index[mask] = word
    state.trail_size += entry - bottom
    state.fuel -= table.active * count
    if active != table.active:
        set_number(state, &table.active, active)
    return entry != bottom


cdef class CompactTable(Filter):
    def __init__(self, Engine engine, int32_t number):
        Filter.__init__(self, engine, number, True)
        cdef int32_t position, widest = 0
        cdef Column* column
        self.table = engine.masked_table(number)
        self.seen_deletions = -1
        self.columns = <Column*>engine.allocate(self.arity, sizeof(Column))
        for position in range(self.arity):
            column = self.columns + position
            column.domain = engine.state.variables + self.scope[position]
            column.masks = self.table.masks[position]
            column.seen_size = column.domain.capacity
            column.seen = <word_t*>engine.allocate(column.domain.word_count, sizeof(word_t))
            fill_bits(column.seen, column.seen_size)
            column.residues = <int32_t*>engine.allocate(column.seen_size, sizeof(int32_t))
            widest = max(widest, column.domain.capacity)
        self.chosen = <const word_t**>engine.allocate(widest // 2 + 1, sizeof(word_t*))

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t position, causes = 0, cause = -1
        cdef Column* column
        if self.seen_deletions != self.table.deletions:
            # Another propagator has deleted tuples, so any value may have lost its supports.
            set_number(state, &self.seen_deletions, self.table.deletions)
            if not has_tuples(state, self.table):
                return False
            causes = 2
        for position in range(self.arity):
            column = self.columns + position
            if column.domain.size != column.seen_size and self.drop_invalid_tuples(state, column):
                if not self.table.active:
                    return False
                causes += 1
                cause = position
        if not causes:
            return True
        for position in range(self.arity):
            # A variable's own deletions take no support from its other values.
            if self.columns[position].seen_size > 1 and (causes > 1 or position != cause):
                if not self.drop_unsupported_values(state, position):
                    return False
        return True

    @cython.final
    cdef bint drop_invalid_tuples(self, State* state, Column* column) noexcept nogil:
        """Work from the deleted values or from the remaining ones, whichever are fewer. True if a tuple went."""
        cdef Variable* domain = column.domain
        cdef bint by_deleted = column.seen_size - domain.size < domain.size
        cdef int64_t word, count = 0, stride = self.table.word_count
        cdef word_t rest
        for word in range(domain.word_count):
            rest = column.seen[word] ^ domain.bits[word]
            if rest:
                set_word(state, column.seen + word, domain.bits[word])
            rest = rest if by_deleted else domain.bits[word]
            while rest:
                self.chosen[count] = column.masks + ((word << 6) + lowest_bit(rest)) * stride
                count += 1
                rest &= rest - 1
        set_number(state, &column.seen_size, domain.size)
        if count == 1:
            return intersect(state, self.table, self.chosen, 1, -<word_t>by_deleted)
        if count == 2:
            return intersect(state, self.table, self.chosen, 2, -<word_t>by_deleted)
        return intersect(state, self.table, self.chosen, count, -<word_t>by_deleted)

    @cython.final
    cdef bint drop_unsupported_values(self, State* state, int32_t position) noexcept nogil:
        cdef Column* column = self.columns + position
        cdef const word_t* live = self.table.live
        cdef const int32_t* index = self.table.index
        cdef int64_t word, value, slot, active = self.table.active, stride = self.table.word_count
        cdef const word_t* mask
        cdef word_t rest, suspects, doomed
        for word in range(column.domain.word_count):
            rest = column.seen[word]
            suspects = 0
            while rest:
                # A residue needs no trailing: a stale one only costs a rescan.
                value = (word << 6) + lowest_bit(rest)
                slot = column.residues[value]
                suspects |= (rest & -rest) & -<word_t>(live[slot] & column.masks[value * stride + slot] == 0)
                rest &= rest - 1
            doomed = 0
            while suspects:
                value = (word << 6) + lowest_bit(suspects)
                mask = column.masks + value * stride
                for slot in range(active):
                    if live[index[slot]] & mask[index[slot]]:
                        column.residues[value] = index[slot]
                        break
                else:
                    doomed |= suspects & -suspects
                state.fuel -= active
                suspects &= suspects - 1
            if doomed:
                if not remove_bits(state, self.scope[position], word, doomed):
                    return False
                set_word(state, column.seen + word, column.domain.bits[word])
                set_number(state, &column.seen_size, column.domain.size)
        return True
