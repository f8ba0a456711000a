"""The vector kernel of `BundledArcs`: a whole fixpoint on a copy of the domains, with hardly a branch to mispredict."""

from libc.stdint cimport int32_t, int64_t, uint16_t

from ..core.bits cimport word_t

cdef extern from *:
    """
    #include <stdint.h>

    typedef uint64_t words_t __attribute__((vector_size(32), aligned(8), may_alias));

    typedef struct { uint16_t word, slot; } Lane;

    typedef struct {
        const uint64_t* rows;
        const Lane* lanes;
        const uint16_t* reach;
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

    static int32_t close_portably(Copy* copy) { return close_copy(copy); }
    #ifdef __x86_64__
    __attribute__((target("avx2,bmi,popcnt"))) static int32_t close_with_avx2(Copy* copy) { return close_copy(copy); }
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
