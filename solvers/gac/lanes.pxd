"""The vector kernel of `BundledArcs`: a whole fixpoint on a copy of the domains, with hardly a branch to mispredict."""

from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t

from ..core.bits cimport word_t

cdef extern from *:
    """
    #include <stdint.h>

    typedef uint64_t words_t __attribute__((vector_size(32), aligned(8), may_alias));
    typedef uint32_t halves_t __attribute__((vector_size(32), aligned(4), may_alias));
    typedef int32_t signed_t __attribute__((vector_size(32)));

    typedef struct { uint16_t word, slot; } Lane;

    typedef struct {
        const uint64_t* rows;
        const Lane* lanes;
        const uint16_t* reach;
        const uint32_t* full_rows;
        int32_t stride, first_word, word_count, arc_count;
    } Bundle;

    typedef struct {
        Bundle* bundles;
        uint64_t* words;
        int32_t* keys;
        int32_t* bars;
        int32_t key_count, source;
        int64_t calls, work;
    } Copy;

    typedef int32_t (*Closer)(Copy*);

    #define KERNEL static inline __attribute__((always_inline))
    #define EACH_VECTOR _Pragma("GCC unroll 8") for (int k = 0; k < width; k++)
    #ifdef __clang__
    #define SHUFFLED(vector, ...) __builtin_shufflevector(vector, vector, __VA_ARGS__)
    #else
    #define SHUFFLED(vector, ...) __builtin_shuffle(vector, (signed_t) {__VA_ARGS__})
    #endif
    #define TURNED(vector, by) SHUFFLED(vector, 0 ^ by, 1 ^ by, 2 ^ by, 3 ^ by, 4 ^ by, 5 ^ by, 6 ^ by, 7 ^ by)
    #define KEEP_LOWER(vector, other) do { \\
        halves_t a = vector, b = other, lower; \\
        for (int lane = 0; lane < 8; lane++) lower[lane] = a[lane] < b[lane] ? a[lane] : b[lane]; \\
        vector = lower; \\
    } while (0)

    /* Keep, in `4 * width` lanes from `first` on, the values that have a partner left in the source. */
    KERNEL void narrow_lanes(Copy* copy, const Bundle* bundle, int64_t first, const int width) {
        uint64_t* restrict words = copy->words;
        int32_t* restrict keys = copy->keys;
        const Lane* lanes = bundle->lanes + first;
        const int64_t stride = bundle->stride;
        const uint64_t* rows = bundle->rows + first;
        words_t partners[8];
        EACH_VECTOR partners[k] = (words_t) {0};
        for (int word = 0; word < bundle->word_count; word++, rows += 64 * stride) {
            for (uint64_t rest = words[bundle->first_word + word]; rest; rest &= rest - 1) {
                const words_t* row = (const words_t*) (rows + __builtin_ctzll(rest) * stride);
                EACH_VECTOR partners[k] |= row[k];
            }
        }
        EACH_VECTOR {
            _Pragma("GCC unroll 4") for (int part = 0; part < 4; part++) {
                const Lane* lane = lanes + 4 * k + part;
                uint64_t before = words[lane->word], lost = before & ~partners[k][part];
                words[lane->word] = before ^ lost;
                keys[lane->slot] -= __builtin_popcountll(lost) << 16;
            }
        }
    }

    KERNEL int32_t close_copy(Copy* copy) {
        const int32_t* keys = copy->keys;
        int32_t* bars = copy->bars;
        const int64_t key_count = copy->key_count & ~7;
        for (;;) {
            /* The smallest domain is the likeliest to cause a failure. An empty one is the smallest of all. */
            uint32_t least = UINT32_MAX;
            for (int64_t slot = 0; slot < key_count; slot++) {
                uint32_t key = keys[slot] | -(keys[slot] >= bars[slot]);
                least = key < least ? key : least;
            }
            if (least == UINT32_MAX) return -1;
            int32_t slot = least & 0xFFFF, size = least >> 16;
            if (!size) return slot;
            const Bundle* bundle = copy->bundles + slot;
            int64_t first = 0, width = bundle->reach[size];
            bars[slot] = least;
            copy->source = slot;
            copy->calls += bundle->arc_count;
            copy->work += 14 + key_count / 16 + width * (8 + size) / 4;
            for (; width > 8; width -= 8, first += 32) narrow_lanes(copy, bundle, first, 8);
            switch (width) {
                #define CASE(width) case width: narrow_lanes(copy, bundle, first, width); break;
                CASE(1) CASE(2) CASE(3) CASE(4) CASE(5) CASE(6) CASE(7) CASE(8)
            }
        }
    }

    /* The same steps where every variable has a 32-bit lane in every row, so that all the work is on vectors. */
    KERNEL int32_t close_full_copy(Copy* copy, const int width) {
        halves_t domains[8], bars[8];
        uint32_t values[64];
        for (int slot = 0; slot < 8 * width; slot++) values[slot] = (uint32_t) copy->words[slot];
        EACH_VECTOR {
            domains[k] = ((halves_t*) values)[k];
            bars[k] = ((halves_t*) copy->bars)[k];
        }
        for (;;) {
            halves_t keys[8], lowest = ~(halves_t) {0};
            EACH_VECTOR {
                halves_t count = domains[k] - (domains[k] >> 1 & 0x55555555);
                count = (count & 0x33333333) + (count >> 2 & 0x33333333);
                count = (count + (count >> 4)) & 0x0F0F0F0F;
                count += count << 8;
                count += count << 16;
                keys[k] = (count >> 24 << 16) | ((halves_t) {0, 1, 2, 3, 4, 5, 6, 7} + 8 * k);
                halves_t due = keys[k] | ~(halves_t) (((signed_t) keys[k] - (signed_t) bars[k]) >> 31);
                KEEP_LOWER(lowest, due);
            }
            KEEP_LOWER(lowest, TURNED(lowest, 4));
            KEEP_LOWER(lowest, TURNED(lowest, 2));
            KEEP_LOWER(lowest, TURNED(lowest, 1));
            uint32_t least = lowest[0], slot = least & 0xFFFF;
            if (least == UINT32_MAX) break;
            if (least == slot) return slot;
            const Bundle* bundle = copy->bundles + slot;
            copy->source = slot;
            copy->calls += bundle->arc_count;
            copy->work += 14 + width * (6 + (least >> 16)) / 4;
            halves_t partners[8];
            EACH_VECTOR partners[k] = (halves_t) {0};
            for (uint32_t rest = values[slot]; rest; rest &= rest - 1) {
                const halves_t* row = (const halves_t*) bundle->full_rows + __builtin_ctz(rest) * width;
                EACH_VECTOR partners[k] |= row[k];
            }
            EACH_VECTOR {
                halves_t chosen = (halves_t) (keys[k] == lowest);
                bars[k] = (bars[k] & ~chosen) | (lowest & chosen);
                ((halves_t*) values)[k] = domains[k] &= partners[k];
            }
        }
        for (int slot = 0; slot < 8 * width; slot++) copy->words[slot] = values[slot];
        return -1;
    }

    KERNEL int32_t close_either(Copy* copy) {
        switch (copy->bundles->full_rows ? copy->key_count / 8 : 0) {
            #define FULL(width) case width: return close_full_copy(copy, width);
            FULL(1) FULL(2) FULL(3) FULL(4) FULL(5) FULL(6) FULL(7) FULL(8)
        }
        return close_copy(copy);
    }

    static int32_t close_portably(Copy* copy) { return close_either(copy); }
    #ifdef __x86_64__
    __attribute__((target("avx2,bmi,popcnt"))) static int32_t close_with_avx2(Copy* copy) { return close_either(copy); }
    #endif

    static Closer closer_for(int portable) {
    #ifdef __x86_64__
        if (!portable && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi")) return close_with_avx2;
    #endif
        return close_portably;
    }
    """
    ctypedef struct Lane:
        # One word of one neighbour's domain.
        uint16_t word
        uint16_t slot

    ctypedef struct Bundle:
        # All the arcs from one variable.
        const word_t* rows     # By its value, `stride` lanes: the partners.
        const Lane* lanes      # Padded to whole vectors of four, with lanes that lose nothing.
        const uint16_t* reach  # By its size: how many vectors hold a lane that it could prune.
        const uint32_t* full_rows  # In place of these three, or NULL: by its value, `key_count` lanes, one a slot.
        int32_t stride
        int32_t first_word     # Of its own domain in the copy.
        int32_t word_count
        int32_t arc_count

    ctypedef struct Copy:
        Bundle* bundles    # By slot.
        word_t* words      # The domains.
        int32_t* keys      # By slot: `size << 16 | slot`.
        int32_t* bars      # By slot: its arcs are due for revision while its key is below this.
        int32_t key_count  # A multiple of eight.
        int32_t source     # The slot whose arcs were revised last.
        int64_t calls
        int64_t work

    # Revises until nothing is due. Returns the slot of an emptied domain, or -1.
    ctypedef int32_t (*Closer)(Copy*) noexcept nogil

    Closer closer_for(bint portable) noexcept nogil
