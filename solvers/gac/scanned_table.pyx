"""GAC on a table over very small domains, without state: each revision scans the masks until every value has a support.

Updating the live tuples costs Compact-Table a pass over its words and a trail entry for each. Here the valid tuples of
a stretch of words are formed in registers, and usually the first few stretches support everything.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t

from ..core.arrays cimport address
from ..core.bits cimport bit, word_t
from ..core.domains cimport remove_bits
from ..core.engine cimport Engine
from ..core.state cimport State, Variable
from .compact_table cimport CompactTable

cdef extern from *:
    """
    #include <stdint.h>
    #include <string.h>

    typedef uint64_t words_t __attribute__((vector_size(32), aligned(8), may_alias));
    typedef uint64_t half_t __attribute__((vector_size(16)));

    typedef struct {
        const uint64_t* masks;
        const uint64_t* stretches;
        int64_t word_count;
    } Scan;

    typedef uint64_t (*Scanner)(const Scan*, uint64_t, uint64_t, uint64_t, int64_t*);

    #define EACH_VECTOR _Pragma("GCC unroll 4") for (int k = 0; k < width; k++)
    #define EACH_OF(set) for (uint64_t rest = set; rest; rest &= rest - 1)
    #define MASK ((const words_t*) (masks + __builtin_ctzll(rest) * word_count))

    static inline __attribute__((always_inline)) uint64_t scan_stretches(
        const Scan* scan, uint64_t fixed, uint64_t removed, uint64_t doubted, int64_t* fuel, const int width
    ) {
        const int64_t word_count = scan->word_count, last = word_count - 4 * width;
        const int64_t narrowings = __builtin_popcountll(fixed | removed);
        uint64_t left = ~0ULL, useful = 0;
        EACH_OF(fixed) left &= scan->stretches[__builtin_ctzll(rest)];
        EACH_OF(doubted) useful |= scan->stretches[__builtin_ctzll(rest)];
        for (left &= useful; left; left &= (left - 1) & useful) {
            int64_t first = 4 * width * __builtin_ctzll(left);
            const uint64_t* masks = scan->masks + (first < last ? first : last);
            words_t valid[4];
            EACH_VECTOR valid[k] = ~(words_t) {0};
            EACH_OF(fixed) EACH_VECTOR valid[k] &= MASK[k];
            EACH_OF(removed) EACH_VECTOR valid[k] &= ~MASK[k];
            *fuel -= (narrowings + __builtin_popcountll(doubted)) * width / 4 + 2;
            useful = 0;
            EACH_OF(doubted) {
                words_t supports = {0};
                EACH_VECTOR supports |= valid[k] & MASK[k];
                half_t halves[2];
                memcpy(halves, &supports, sizeof halves);
                half_t half = halves[0] | halves[1];
                uint64_t found = -(uint64_t) ((half[0] | half[1]) != 0);
                doubted ^= rest & -rest & found;
                useful |= scan->stretches[__builtin_ctzll(rest)] & ~found;
            }
        }
        return doubted;
    }

    /* For tables too short to fill a vector. */
    static uint64_t scan_words(const Scan* scan, uint64_t fixed, uint64_t removed, uint64_t doubted, int64_t* fuel) {
        const int64_t word_count = scan->word_count;
        for (const uint64_t* masks = scan->masks; masks < scan->masks + word_count; masks++) {
            uint64_t valid = ~0ULL;
            EACH_OF(fixed) valid &= masks[__builtin_ctzll(rest) * word_count];
            EACH_OF(removed) valid &= ~masks[__builtin_ctzll(rest) * word_count];
            EACH_OF(doubted) {
                doubted ^= rest & -rest & -(uint64_t) ((valid & masks[__builtin_ctzll(rest) * word_count]) != 0);
            }
        }
        *fuel -= 4 * word_count;
        return doubted;
    }

    #define DEFINE(name, width) \\
        static uint64_t name(const Scan* scan, uint64_t fixed, uint64_t removed, uint64_t doubted, int64_t* fuel) { \\
            return scan_stretches(scan, fixed, removed, doubted, fuel, width); \\
        }
    DEFINE(scan_narrow_portably, 1)
    DEFINE(scan_wide_portably, 4)
    #ifdef __x86_64__
    __attribute__((target("avx2,bmi,popcnt"))) DEFINE(scan_narrow_with_avx2, 1)
    __attribute__((target("avx2,bmi,popcnt"))) DEFINE(scan_wide_with_avx2, 4)
    #endif

    static Scanner scanner_for(int stretch, int portable) {
        if (stretch == 1) return scan_words;
    #ifdef __x86_64__
        if (!portable && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi"))
            return stretch == 4 ? scan_narrow_with_avx2 : scan_wide_with_avx2;
    #endif
        return stretch == 4 ? scan_narrow_portably : scan_wide_portably;
    }
    """
    # The values of all positions are numbered together, so that a set of them is one word.
    ctypedef struct Scan:
        const word_t* masks
        const word_t* stretches  # By value: those that hold it. The last stretch may overlap the one before.
        int64_t word_count

    # Given the values of the fixed variables and those removed from the others, returns the doubted ones that have no
    # support. Charges the fuel.
    ctypedef word_t (*Scanner)(const Scan*, word_t, word_t, word_t, int64_t*) noexcept nogil

    Scanner scanner_for(int stretch, bint portable) noexcept nogil


cdef object find_stretches(Scan* scan, int64_t value_count, int64_t stretch):
    result = np.zeros(value_count, dtype=np.uint64)
    cdef word_t* stretches = <word_t*>address(result)
    cdef int64_t value, word
    for value in range(value_count):
        for word in range(scan.word_count):
            if scan.masks[value * scan.word_count + word]:
                stretches[value] |= bit(word // stretch)
    return result


cdef class ScannedTable(CompactTable):
    """It is Compact-Table wherever another propagator has deleted tuples of its table.

    `known` keeps what equal tables can share. `portable` shuns the processor's wider vectors.
    """

    cdef Scan scan
    cdef Scanner scanner

    def __init__(self, Engine engine, int32_t number, dict known not None, portable=False):
        CompactTable.__init__(self, engine, number)
        cdef int32_t position, value_count = 0
        for position in range(self.arity):
            value_count += self.columns[position].domain.capacity
        cdef int stretch = 1 if self.table.word_count < 4 else 4 if self.table.word_count < 16 else 16
        if value_count > 64 or not 1 <= self.table.word_count <= 1024:
            raise ValueError(f"constraint {number} does not have at most 64 values and 1 to 1,024 words of tuples")
        self.scanner = scanner_for(stretch, portable)
        self.scan.masks, self.scan.word_count = self.table.masks[0], self.table.word_count
        if stretch > 1:
            relation = engine.network.relation(number)
            if relation not in known:
                known[relation] = find_stretches(&self.scan, value_count, stretch)
            self.scan.stretches = <word_t*>engine.hold(known[relation])

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t position, shift = 0
        cdef word_t values, single, fixed = 0, removed = 0, doubted = 0
        cdef Variable* domain
        if self.table.deletions:
            return CompactTable.revise(self, state)
        for position in range(self.arity):
            domain = state.variables + self.scope[position]
            values, single = domain.bits[0], -<word_t>(domain.size == 1)
            fixed |= (values & single) << shift
            doubted |= (values & ~single) << shift
            removed |= ((bit(domain.capacity) - 1) & ~values & ~single) << shift
            shift += domain.capacity
        # The queue has charged for a revision of Compact-Table, which spends longer on each position.
        state.fuel += 5 * self.arity - 25
        doubted = self.scanner(&self.scan, fixed, removed, doubted if doubted else fixed & -fixed, &state.fuel)
        position = 0
        while doubted:
            domain = state.variables + self.scope[position]
            if not remove_bits(state, self.scope[position], 0, doubted):
                return False
            doubted >>= domain.capacity
            position += 1
        return True
