"""The vector kernel of `TernaryTables`.

Seen along one position, the axis, a ternary table is a plane for each value. A plane has a 32-bit lane for each value
of the first other position, which holds the values of the second as bits. A matrix of pairs is laid out like a plane.
"""

from libc.stdint cimport uint32_t

cdef extern from *:
    """
    #include <stdint.h>
    #include <string.h>

    typedef uint32_t lanes_t __attribute__((vector_size(32), aligned(4), may_alias));
    typedef uint64_t half_t __attribute__((vector_size(16)));

    typedef struct {
        uint32_t values[3];
        uint32_t* pairs[3];
        uint32_t lost[3][32];
    } Projection;

    typedef int (*Projector)(Projection*, const uint32_t*);

    #define KERNEL static inline __attribute__((always_inline))
    #define EACH_VECTOR _Pragma("GCC unroll 4") for (int k = 0; k < width; k++)
    #define VECTOR(rows) (((lanes_t*) (rows))[k])
    #define OWN_BITS ((lanes_t) {1, 2, 4, 8, 16, 32, 64, 128} << 8 * k)
    #define NONZERO(vector) (~(lanes_t) ((vector) == 0))
    #define HOLDS(vector, bits) ((lanes_t) (((vector) & (bits)) == (bits)))
    #define LANES_OF(set) HOLDS(set, OWN_BITS)

    KERNEL uint32_t lane_union(const lanes_t* vector) {
        half_t halves[2];
        memcpy(halves, vector, sizeof halves);
        half_t half = halves[0] | halves[1];
        uint64_t word = half[0] | half[1];
        return (uint32_t) (word | word >> 32);
    }

    /* Turn `lost[pair]` from the supported pairs into those that are live and valid, but not supported. */
    KERNEL int find_lost(Projection* p, const int width, const int pair) {
        lanes_t any = {0};
        uint32_t rows = p->values[pair == 0], columns = p->values[2 - (pair == 2)];
        EACH_VECTOR {
            lanes_t lost = VECTOR(p->pairs[pair]) & LANES_OF(rows) & columns & ~VECTOR(p->lost[pair]);
            VECTOR(p->lost[pair]) = lost;
            any |= lost;
        }
        return (lane_union(&any) != 0) << pair;
    }

    /* `pairs` is how many matrices take part: none, the one that lacks the axis, or all three. */
    KERNEL int project_planes(Projection* p, const uint32_t* planes, const int width, const int axis, const int pairs) {
        const int lane = axis == 0, bit = 2 - (axis == 2);
        const lanes_t none = {0};
        lanes_t allowed[4], seen[4], with_lane[4], with_bit[4], on_axis = none;
        EACH_VECTOR {
            allowed[k] = LANES_OF(p->values[lane]) & p->values[bit];
            if (pairs) allowed[k] &= VECTOR(p->pairs[axis]);
            seen[k] = with_lane[k] = with_bit[k] = none;
        }
        for (uint32_t rest = p->values[axis]; rest; rest &= rest - 1) {
            int value = __builtin_ctz(rest);
            const uint32_t* plane = planes + value * 8 * width;
            lanes_t own = none + (rest & -rest), any = none, occupied = none;
            uint32_t bits = ~0u;
            /* In a matrix that has the axis, its value is a row if the axis comes first, and otherwise a column. */
            if (pairs == 3 && axis < 2) bits = p->pairs[lane][value];
            if (pairs == 3 && axis == 2) {
                lanes_t column = none;
                EACH_VECTOR column |= HOLDS(VECTOR(p->pairs[lane]), own) & OWN_BITS;
                bits = lane_union(&column);
            }
            EACH_VECTOR {
                lanes_t live = VECTOR(plane) & allowed[k] & bits;
                if (pairs == 3 && axis == 0) {
                    live &= LANES_OF(p->pairs[bit][value]);
                    occupied |= NONZERO(live) & OWN_BITS;
                } else if (pairs == 3) {
                    live &= HOLDS(VECTOR(p->pairs[bit]), own);
                    with_lane[k] |= NONZERO(live) & own;
                }
                seen[k] |= live;
                any |= live;
            }
            on_axis |= NONZERO(any) & own;
            if (pairs == 3) {
                bits = lane_union(&any);
                if (axis == 0) p->lost[bit][value] = lane_union(&occupied);
                if (axis < 2) p->lost[lane][value] = bits;
                else EACH_VECTOR with_bit[k] |= LANES_OF(bits) & own;
            }
        }
        lanes_t on_lane = none, on_bit = none;
        EACH_VECTOR {
            on_lane |= NONZERO(seen[k]) & OWN_BITS;
            on_bit |= seen[k];
            if (pairs) VECTOR(p->lost[axis]) = seen[k];
            if (pairs == 3 && axis > 0) VECTOR(p->lost[bit]) = with_lane[k];
            if (pairs == 3 && axis == 2) VECTOR(p->lost[lane]) = with_bit[k];
        }
        p->values[axis] = lane_union(&on_axis);
        p->values[lane] = lane_union(&on_lane);
        p->values[bit] = lane_union(&on_bit);
        if (pairs == 3) return find_lost(p, width, 0) | find_lost(p, width, 1) | find_lost(p, width, 2);
        return pairs ? find_lost(p, width, axis) : 0;
    }

    #define FOR_PAIRS(F, width, axis) F(width, axis, 0) F(width, axis, 1) F(width, axis, 3)
    #define FOR_AXES(F, width) FOR_PAIRS(F, width, 0) FOR_PAIRS(F, width, 1) FOR_PAIRS(F, width, 2)
    #define FOR_SHAPES(F) FOR_AXES(F, 1) FOR_AXES(F, 2) FOR_AXES(F, 3) FOR_AXES(F, 4)
    #define DEFINE(name, w, a, n) \\
        static int name##w##a##n(Projection* p, const uint32_t* planes) { return project_planes(p, planes, w, a, n); }
    #define DEFINE_PORTABLE(w, a, n) DEFINE(project_portably, w, a, n)
    #define NAME_PORTABLE(w, a, n) project_portably##w##a##n,
    FOR_SHAPES(DEFINE_PORTABLE)
    #ifdef __x86_64__
    #define DEFINE_AVX2(w, a, n) __attribute__((target("avx2"))) DEFINE(project_with_avx2, w, a, n)
    #define NAME_AVX2(w, a, n) project_with_avx2##w##a##n,
    FOR_SHAPES(DEFINE_AVX2)
    #endif

    static const Projector* projectors_for(int width, int portable) {
        static const Projector anywhere[] = {FOR_SHAPES(NAME_PORTABLE)};
    #ifdef __x86_64__
        static const Projector with_avx2[] = {FOR_SHAPES(NAME_AVX2)};
        if (!portable && __builtin_cpu_supports("avx2")) return with_avx2 + 9 * (width - 1);
    #endif
        return anywhere + 9 * (width - 1);
    }
    """
    ctypedef struct Projection:
        uint32_t values[3]    # By position: the domains, and afterwards their supported values.
        uint32_t* pairs[3]    # By the position that the pair lacks: its matrix of live pairs.
        uint32_t lost[3][32]  # Likewise, afterwards: the pairs of supported values that have no support.

    # Takes the planes along its axis. Returns a bit for each matrix that has lost pairs.
    ctypedef int (*Projector)(Projection*, const uint32_t*) noexcept nogil

    # For planes of `8 * width` lanes, three for each axis: with no matrix, the one that lacks the axis, and all.
    const Projector* projectors_for(int width, bint portable) noexcept nogil
