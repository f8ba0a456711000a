"""Making tables agree on a subscope, from their live tuples: by a small bit set of signatures, or else by stamps."""

cimport cython
from libc.string cimport memset

from ..core.bits cimport bit, lowest_bit, words_for
from ..core.engine cimport Engine
from ..core.state cimport Variable, fail
from ..core.tables cimport delete_bits, has_tuples, tuple_at
from .signatures cimport collect_keys, count_bits, field_width, has_quick_gather, keep_keys

cdef enum:
    KEY_BITS = 24


@cython.final
cdef class Settler:
    def __init__(self, Engine engine, int64_t longest, int64_t most_tuples, int64_t most_signatures, portable):
        self.quick_gather = has_quick_gather() and not portable
        self.key_words = min(2 * longest + 64, 1 << (KEY_BITS - 6))
        self.key_sets = <word_t*>engine.allocate(2 * self.key_words, sizeof(word_t))
        self.keys = <int32_t*>engine.allocate(most_tuples, sizeof(int32_t))
        self.slot_count = max(most_signatures, 4 * longest + 4)
        self.stamps = <uint32_t*>engine.allocate(self.slot_count + 1, sizeof(uint32_t))
        self.holders = <const int32_t**>engine.allocate(4 * longest + 4, sizeof(int32_t*))

    cdef bint settle(self, State* state, Subscope* subscope) noexcept nogil:
        """Keep just the tuples whose signature is live in all the subscope's tables."""
        cdef int64_t place, length = 0, possible = 1, survivors = 0
        cdef Variable* domain
        if not subscope.packed:
            return self.settle_by_stamps(state, subscope)
        # The live tuples are valid, so they agree on the fixed variables.
        for place in range(subscope.size):
            domain = state.variables + subscope.variables[place]
            length += field_width(domain.capacity) if domain.size > 1 else 0
            possible *= domain.size
        for place in range(subscope.member_count):
            survivors += subscope.members[place].watched.seen_count
        if words_for(bit(min(length, 62))) > min(self.key_words, 64 + 2 * survivors // subscope.member_count):
            return self.settle_by_stamps(state, subscope)
        return self.settle_by_keys(state, subscope, words_for(bit(length)), possible)

    cdef inline Keys keys_of(self, State* state, Subscope* subscope, Member* member) noexcept nogil:
        cdef Keys keys = Keys(member.watched.table, member.watched.packed, 0, self.quick_gather)
        cdef int32_t place
        cdef Variable* domain
        for place in range(subscope.size):
            domain = state.variables + subscope.variables[place]
            if domain.size > 1:
                keys.chosen |= (bit(field_width(domain.capacity)) - 1) << member.watched.shifts[member.positions[place]]
        return keys

    cdef bint settle_by_keys(self, State* state, Subscope* subscope, int64_t words, int64_t possible) noexcept nogil:
        cdef word_t* common = self.key_sets
        cdef word_t* found = common
        cdef int64_t number, word, common_count
        cdef Member* member
        cdef Keys keys
        state.calls += 1
        for number in range(subscope.member_count):
            member = subscope.members + number
            memset(found, 0, words * sizeof(word_t))
            keys = self.keys_of(state, subscope, member)
            member.watched.key_count = collect_keys(state, keys, found, words, possible)
            for word in range(words):
                common[word] &= found[word]
            found = common + words
        common_count = count_bits(common, words)
        for number in range(subscope.member_count):
            member = subscope.members + number
            if member.watched.key_count > common_count:
                keep_keys(state, self.keys_of(state, subscope, member), common)
                if not has_tuples(state, member.watched.table):
                    return fail(state, member.watched.table.number)
        return True

    cdef bint settle_by_stamps(self, State* state, Subscope* subscope) noexcept nogil:
        cdef int32_t number
        cdef int32_t* keys = self.keys
        cdef int64_t slot, word
        cdef Table* table
        cdef word_t rest, doomed
        if self.stamp > 0x7FFFFFFF:
            memset(self.stamps, 0, (self.slot_count + 1) * sizeof(uint32_t))
            self.stamp = 0
        for number in range(subscope.member_count):
            keys = self.stamp_signatures(subscope, number, keys)
        self.stamp += subscope.member_count
        state.fuel -= (keys - self.keys) * subscope.size
        state.calls += 1
        keys = self.keys
        for number in range(subscope.member_count):
            table = subscope.members[number].watched.table
            for slot in range(table.active):
                word = table.index[slot]
                rest = table.live[word]
                doomed = 0
                while rest:
                    doomed |= (rest & -rest) & -<word_t>(self.stamps[keys[0]] != self.stamp)
                    keys += 1
                    rest &= rest - 1
                delete_bits(state, table, word, doomed)
            if not has_tuples(state, table):
                return fail(state, table.number)
        return True

    cdef inline int32_t* stamp_signatures(self, Subscope* subscope, int32_t number, int32_t* keys) noexcept nogil:
        """Advance the stamp of each signature that this member holds, and all those before it. Append the slots."""
        cdef Table* table = subscope.members[number].watched.table
        cdef const int32_t* positions = subscope.members[number].positions
        cdef const int32_t* values
        cdef uint32_t earlier = self.stamp + number
        cdef uint32_t* stamps = self.stamps
        cdef int64_t slot, word
        cdef int32_t place
        cdef uint64_t key
        cdef word_t rest
        for slot in range(table.active):
            word = table.index[slot]
            rest = table.live[word]
            while rest:
                values = tuple_at(table, (word << 6) + lowest_bit(rest))
                key = values[positions[0]] * subscope.radixes[0] + values[positions[1]] * subscope.radixes[1]
                for place in range(2, subscope.size):
                    key += values[positions[place]] * subscope.radixes[place]
                if not subscope.direct:
                    key = self.hashed_slot(subscope, number, values, key)
                stamps[key] = earlier + 1 if number == 0 or stamps[key] == earlier else stamps[key]
                keys[0] = <int32_t>key
                keys += 1
                rest &= rest - 1
        return keys

    cdef int64_t hashed_slot(
        self, Subscope* subscope, int32_t number, const int32_t* values, uint64_t key
    ) noexcept nogil:
        """Only the first member adds signatures. One that it lacks gets the last slot, which is never stamped."""
        cdef const int32_t* positions = subscope.members[number].positions
        cdef uint64_t length = 2 * subscope.members[0].watched.seen_count + 2
        cdef uint64_t slot = (((key ^ key >> 29) * 0x9E3779B97F4A7C15ULL >> 32) * length) >> 32
        cdef int32_t place
        while self.stamps[slot] > self.stamp:
            for place in range(subscope.size):
                if self.holders[slot][subscope.members[0].positions[place]] != values[positions[place]]:
                    break
            else:
                return slot
            slot = slot + 1 if slot + 1 < length else 0
        if number:
            return self.slot_count
        self.holders[slot] = values
        return slot
