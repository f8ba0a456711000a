"""PW-CT (Schneider and Choueiry, 2018): full pairwise consistency on top of Compact-Table.

Blocks are never stored. A block is the AND of its values' masks, built when one of its tuples is deleted. Where a
table has lost more than it keeps, the subscope is settled from the tuples that are left instead.
"""

import math

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memset

from ..core.bits cimport lowest_bit, next_bit, popcount, set_bit, word_t, words_for
from ..core.domains cimport contains, size_of
from ..core.engine cimport Engine
from ..core.incidence cimport Incidence, index_incidence, slot_of
from ..core.propagator cimport Propagator
from ..core.queue cimport Queue, clear_queue, dequeue, enqueue, make_queue
from ..core.state cimport State, Table, fail, next_change, out_of_budget, set_number, set_word
from ..core.tables cimport delete_bits, has_tuples, mask_of, tuple_at
from .settling cimport Member, Settler, Subscope, Watched
from .signatures cimport field_width, pack_tuples

cdef enum:
    DIRECT_SIGNATURES = 1 << 18
    PACKED_TUPLES = 1 << 23


cdef class PairwisePasses(Propagator):
    """Alternates `gac`, which must keep these tables' live tuples valid, with passes over the deleted tuples."""

    cdef Propagator gac
    cdef Watched* tables
    cdef int32_t table_count
    cdef Subscope* subscopes
    cdef int32_t subscope_count
    cdef Incidence incidence
    cdef Queue changed
    cdef int64_t pass_number
    cdef word_t* due              # Scratch: the subscopes of a pass.
    cdef const word_t** masks     # Scratch: those of a block.
    cdef Settler settler
    cdef int64_t most_signatures  # Of a subscope whose keys are direct.

    def __init__(self, Engine engine, Propagator gac, numbers, overlaps, portable=False):
        """`overlaps` pairs each subscope's variables with the positions in `numbers` of its tables."""
        Propagator.__init__(self, engine, gac.covers)
        self.gac = gac
        network = engine.network
        scopes = [network.scopes[number] for number in numbers]
        incident = [[] for _ in numbers]
        self.table_count = len(numbers)
        self.tables = <Watched*>engine.allocate(self.table_count, sizeof(Watched))
        self.subscopes = <Subscope*>engine.allocate(len(overlaps), sizeof(Subscope))
        cdef int64_t place, longest = 0, most_keys = 0
        for place, number in enumerate(numbers):
            self.tables[place].table = engine.table(number)
            self.tables[place].seen = <word_t*>engine.allocate(self.tables[place].table.word_count, sizeof(word_t))
            self.tables[place].lost = <word_t*>engine.allocate(self.tables[place].table.word_count, sizeof(word_t))
            longest = max(longest, self.tables[place].table.count)
        self.pack_tables(numbers, scopes)
        # The widest delete most, and leave the others fewer tuples to visit.
        for variables, members in sorted(overlaps, key=lambda overlap: -len(overlap[0])):
            most_keys = max(most_keys, self.add_subscope(variables, members, scopes))
            for member in members:
                incident[member].append(self.subscope_count - 1)
        for place in range(self.table_count):
            self.tables[place].subscope_count = len(incident[place])
            self.tables[place].subscopes = engine.int32s(incident[place])
        offset = engine.state.variable_count
        index_incidence(&self.incidence, engine, [(*scope, offset + n) for scope, n in zip(scopes, numbers)])
        make_queue(&self.changed, engine, self.table_count)
        self.due = <word_t*>engine.allocate(words_for(self.subscope_count), sizeof(word_t))
        self.masks = <const word_t**>engine.allocate(max(map(len, scopes)), sizeof(word_t*))
        self.settler = Settler(engine, longest, most_keys, self.most_signatures, portable)

    cdef int pack_tables(self, numbers, list scopes) except -1:
        cdef Watched* watched
        cdef int64_t place, length, room = PACKED_TUPLES
        cdef word_t* packed
        known = {}
        for place, scope in enumerate(scopes):
            watched = self.tables + place
            shifts, length = [0] * len(scope), 0
            for position in sorted(range(len(scope)), key=scope.__getitem__):
                shifts[position] = length
                length += field_width(self.engine.state.variables[<int64_t>scope[position]].capacity)
            if length >= 64:
                continue
            watched.shifts = self.engine.int32s(shifts)
            layout = self.engine.network.relation(numbers[place]), *shifts
            if layout in known:
                watched.packed = self.tables[<int64_t>known[layout]].packed
            elif watched.table.count <= room:
                watched.packed = packed = <word_t*>self.engine.allocate(watched.table.count, sizeof(word_t))
                pack_tuples(watched.table, watched.shifts, packed)
                known[layout] = place
                room -= watched.table.count
        return 0

    cdef int64_t add_subscope(self, variables, members, list scopes) except -1:
        """Return how many tuples its tables have."""
        cdef Subscope* subscope = self.subscopes + self.subscope_count
        cdef int64_t place, tuples = 0
        self.subscope_count += 1
        sizes = [self.engine.state.variables[variable].capacity for variable in variables]
        subscope.size = len(variables)
        subscope.variables = self.engine.int32s(variables)
        subscope.direct = math.prod(sizes) <= DIRECT_SIGNATURES
        cdef uint64_t* radixes = <uint64_t*>self.engine.allocate(subscope.size, sizeof(uint64_t))
        cdef uint64_t radix = 1 if subscope.direct else 0x9E3779B97F4A7C15ULL
        for place in range(subscope.size):
            radixes[place] = radix
            radix *= <uint64_t>sizes[place] if subscope.direct else 0xD1342543DE82EF95ULL
        if subscope.direct:
            self.most_signatures = max(self.most_signatures, <int64_t>radix)
        subscope.radixes = radixes
        subscope.masked = subscope.packed = True
        subscope.member_count = len(members)
        subscope.members = <Member*>self.engine.allocate(len(members), sizeof(Member))
        for place, member in enumerate(members):
            subscope.members[place].watched = self.tables + <int64_t>member
            subscope.members[place].positions = self.engine.int32s([scopes[member].index(each) for each in variables])
            subscope.masked &= subscope.members[place].watched.table.masks != NULL
            subscope.packed &= subscope.members[place].watched.packed != NULL
            tuples += subscope.members[place].watched.table.count
        return tuples

    cdef bint start(self, State* state) noexcept nogil:
        """Deletions never reveal a block that lacked a partner from the start, so every subscope is settled once."""
        cdef int32_t number
        cdef int64_t word
        cdef Watched* watched
        if not self.gac.enforce(state):
            return False
        for number in range(self.table_count):
            watched = self.tables + number
            watched.seen_count = 0
            for word in range(watched.table.word_count):
                watched.seen[word] = watched.table.live[word]
                watched.seen_count += popcount(watched.seen[word])
            watched.seen_active = watched.table.active
        for number in range(self.subscope_count):
            if out_of_budget(state, 16):
                break
            if not self.settler.settle(state, self.subscopes + number):
                return False
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef int32_t slot
        cdef int64_t place
        while self.gac.enforce(state):
            while self.cursor < state.change_count:
                slot = slot_of(&self.incidence, next_change(state, &self.cursor))
                if slot >= 0:
                    for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
                        enqueue(&self.changed, self.incidence.items[place])
            if state.stopped or not self.changed.size:
                clear_queue(&self.changed)
                return True
            if not self.run_pass(state):
                break
        return False

    @cython.final
    cdef bint run_pass(self, State* state) noexcept nogil:
        cdef int32_t number, word_count = words_for(self.subscope_count)
        cdef Watched* watched
        self.pass_number += 1
        memset(self.due, 0, word_count * sizeof(word_t))
        while self.changed.size:
            watched = self.tables + dequeue(&self.changed)
            if self.collect_losses(state, watched):
                for number in range(watched.subscope_count):
                    set_bit(self.due, watched.subscopes[number])
        number = next_bit(self.due, word_count, 0)
        while number >= 0 and not out_of_budget(state, 16):
            if not self.revise(state, self.subscopes + number):
                return False
            number = next_bit(self.due, word_count, number + 1)
        return True

    @cython.final
    cdef bint collect_losses(self, State* state, Watched* watched) noexcept nogil:
        cdef Table* table = watched.table
        cdef int64_t slot, word, count = 0
        for slot in range(watched.seen_active):
            word = table.index[slot]
            watched.lost[word] = watched.seen[word] ^ table.live[word]
            if watched.lost[word]:
                count += popcount(watched.lost[word])
                set_word(state, watched.seen + word, table.live[word])
        if count:
            watched.lost_count, watched.lost_active, watched.pass_number = count, watched.seen_active, self.pass_number
            set_number(state, &watched.seen_count, watched.seen_count - count)
            set_number(state, &watched.seen_active, table.active)
        return count > 0

    @cython.final
    cdef bint revise(self, State* state, Subscope* subscope) noexcept nogil:
        cdef int32_t place, unfixed = 0
        cdef int64_t by_blocks = 0, by_survivors = 0
        cdef Watched* watched
        for place in range(subscope.size):
            unfixed += size_of(state, subscope.variables[place]) > 1
        if unfixed < 2:
            return True  # GAC has settled it.
        for place in range(subscope.member_count):
            watched = subscope.members[place].watched
            by_survivors += watched.seen_count
            if watched.pass_number == self.pass_number:
                by_blocks += watched.lost_count * (4 + watched.table.active // 8)
        if by_survivors < by_blocks * (4 if subscope.packed else 1) or not subscope.masked:
            return self.settler.settle(state, subscope)
        for place in range(subscope.member_count):
            if subscope.members[place].watched.pass_number == self.pass_number:
                if not self.revise_blocks(state, subscope, subscope.members + place):
                    return False
        return True

    @cython.final
    cdef bint revise_blocks(self, State* state, Subscope* subscope, Member* member) noexcept nogil:
        """Where the block of a lost tuple is now empty, delete its partners."""
        cdef Watched* watched = member.watched
        cdef Table* table = watched.table
        cdef int64_t slot, word
        cdef int32_t place
        cdef const int32_t* values
        cdef word_t rest
        for slot in range(watched.lost_active):
            word = table.index[slot]
            rest = watched.lost[word]
            while rest and not out_of_budget(state, 8):
                values = tuple_at(table, (word << 6) + lowest_bit(rest))
                for place in range(subscope.size):
                    self.masks[place] = mask_of(table, member.positions[place], values[member.positions[place]])
                    if not contains(state, subscope.variables[place], values[member.positions[place]]):
                        rest &= ~self.masks[place][word]  # Compact-Table has deleted the partners of all these.
                        break
                else:
                    rest &= ~self.block_word(subscope, word)
                    if not self.block_is_live(state, subscope, table, word):
                        if not self.delete_partners(state, subscope, member, values):
                            return False
        return True

    @cython.final
    cdef inline word_t block_word(self, Subscope* subscope, int64_t word) noexcept nogil:
        cdef word_t block = self.masks[0][word]
        cdef int32_t place
        for place in range(1, subscope.size):
            block &= self.masks[place][word]
        return block

    @cython.final
    cdef inline bint block_is_live(self, State* state, Subscope* subscope, Table* table, int64_t near) noexcept nogil:
        cdef int64_t slot
        if table.live[near] & self.block_word(subscope, near):
            return True
        state.fuel -= table.active
        for slot in range(table.active):
            if table.live[table.index[slot]] & self.block_word(subscope, table.index[slot]):
                return True
        return False

    @cython.final
    cdef bint delete_partners(
        self, State* state, Subscope* subscope, Member* member, const int32_t* values
    ) noexcept nogil:
        cdef int32_t number, place
        cdef int64_t slot
        cdef Member* other
        cdef Table* table
        for number in range(subscope.member_count):
            other = subscope.members + number
            if other == member:
                continue
            table = other.watched.table
            for place in range(subscope.size):
                self.masks[place] = mask_of(table, other.positions[place], values[member.positions[place]])
            for slot in range(table.active):
                delete_bits(state, table, table.index[slot], self.block_word(subscope, table.index[slot]))
            state.fuel -= table.active
            if not has_tuples(state, table):
                return fail(state, table.number)
        return True
