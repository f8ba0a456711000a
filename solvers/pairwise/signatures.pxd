"""Signatures read from tuples that are packed into one word each.

The fields are in the order of the variables' numbers. So the bits of some variables, gathered from a tuple, form the
same key in every table.
"""

from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport has_bit, leading_zeros, lowest_bit, popcount, set_bit, word_t
from ..core.state cimport State, Table
from ..core.tables cimport delete_bits

cdef extern from *:
    """
    static inline int has_quick_gather(void) {
    #ifdef __x86_64__
        /* These processors have the instruction, but take longer over it than the loop does. */
        return __builtin_cpu_supports("bmi2") && !__builtin_cpu_is("amdfam17h") && !__builtin_cpu_is("amdfam15h");
    #else
        return 0;
    #endif
    }

    static inline unsigned long long gather_bits(unsigned long long word, unsigned long long chosen, int quick) {
        unsigned long long key = 0;
    #ifdef __x86_64__
        if (__builtin_expect(quick, 1)) {
            __asm__ volatile("pextq %2, %1, %0" : "=r"(key) : "r"(word), "r"(chosen));
            return key;
        }
    #endif
        for (int length = 0; chosen; ) {
            unsigned long long rest = chosen & (chosen + (chosen & -chosen)), run = chosen ^ rest;
            int start = __builtin_ctzll(run);
            key |= (word & run) >> start << length;
            length += 64 - __builtin_clzll(run) - start;
            chosen = rest;
        }
        return key;
    }
    """
    bint has_quick_gather() noexcept nogil
    word_t gather_bits(word_t word, word_t chosen, bint quick) noexcept nogil

cdef struct Keys:
    Table* table
    const word_t* packed  # By row.
    word_t chosen         # The bits that make the key.
    bint quick


cdef inline int field_width(int64_t capacity) noexcept nogil:
    return 64 - leading_zeros(capacity - 1) if capacity > 1 else 0


cdef inline int64_t count_bits(const word_t* bits, int64_t word_count) noexcept nogil:
    cdef int64_t word, count = 0
    for word in range(word_count):
        count += popcount(bits[word])
    return count


cdef inline int64_t collect_keys(
    State* state, Keys keys, word_t* found, int64_t word_count, int64_t possible
) noexcept nogil:
    """Add the live tuples' keys to the empty set `found` and count them. Stop early at all that are `possible`."""
    cdef Table* table = keys.table
    cdef int64_t word, step = 0, slot = 0, visited = 0, next_count = 2 * possible + word_count
    # Neighbouring words hold much the same values, so it strides. The prime is larger than any number of words.
    cdef int64_t active = table.active, stride = 2654435761LL % active if next_count < 8 * active else 1
    cdef word_t rest
    while step < active:
        step += 1
        word = table.index[slot]
        slot += stride - (active if slot + stride >= active else 0)
        rest = table.live[word]
        visited += popcount(rest)
        while rest:
            set_bit(found, gather_bits(keys.packed[(word << 6) + lowest_bit(rest)], keys.chosen, keys.quick))
            rest &= rest - 1
        if visited >= next_count:
            if count_bits(found, word_count) == possible:
                break
            next_count += next_count // 2
    state.fuel -= 16 + visited + 2 * step + word_count
    return count_bits(found, word_count)


cdef inline void keep_keys(State* state, Keys keys, const word_t* kept) noexcept nogil:
    """Delete the tuples whose keys are not in the set. Ask `has_tuples` afterwards."""
    cdef Table* table = keys.table
    cdef int64_t slot, word, key, visited = 0
    cdef word_t rest, doomed
    for slot in range(table.active):
        word = table.index[slot]
        rest = table.live[word]
        visited += popcount(rest)
        doomed = 0
        while rest:
            key = gather_bits(keys.packed[(word << 6) + lowest_bit(rest)], keys.chosen, keys.quick)
            doomed |= rest & -rest & (<word_t>has_bit(kept, key) - 1)
            rest &= rest - 1
        delete_bits(state, table, word, doomed)
    state.fuel -= visited + 4 * table.active


cdef inline void pack_tuples(Table* table, const int32_t* shifts, word_t* packed) noexcept nogil:
    cdef int64_t row, position
    cdef word_t fields
    for row in range(table.count):
        fields = 0
        for position in range(table.arity):
            fields |= <word_t>table.tuples[row * table.arity + position] << shifts[position]
        packed[row] = fields
