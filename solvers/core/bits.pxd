"""Bit sets as arrays of 64-bit words."""

from libc.stdint cimport int32_t, int64_t, uint64_t

ctypedef uint64_t word_t

cdef extern from *:
    """
    /* The instruction is chosen at run time, so that one wheel runs on any x86-64. */
    static inline int portfolio_popcount(unsigned long long word) {
    #if defined(__x86_64__) && !defined(__POPCNT__)
        if (__builtin_expect(__builtin_cpu_supports("popcnt"), 1)) {
            __asm__("popcntq %0, %0" : "+r"(word) : : "cc");
            return (int) word;
        }
    #endif
        return __builtin_popcountll(word);
    }
    """
    int popcount "portfolio_popcount"(word_t word) noexcept nogil
    int lowest_bit "__builtin_ctzll"(word_t word) noexcept nogil
    int leading_zeros "__builtin_clzll"(word_t word) noexcept nogil


cdef inline int highest_bit(word_t word) noexcept nogil:
    return 63 - leading_zeros(word)


cdef inline int64_t words_for(int64_t bit_count) noexcept nogil:
    return (bit_count + 63) >> 6


cdef inline word_t bit(int64_t position) noexcept nogil:
    """The position's bit within its word."""
    return (<word_t>1) << (position & 63)


cdef inline bint has_bit(const word_t* bits, int64_t position) noexcept nogil:
    return (bits[position >> 6] >> (position & 63)) & 1


cdef inline void set_bit(word_t* bits, int64_t position) noexcept nogil:
    bits[position >> 6] |= bit(position)


cdef inline void clear_bit(word_t* bits, int64_t position) noexcept nogil:
    bits[position >> 6] &= ~bit(position)


cdef inline void fill_bits(word_t* bits, int64_t bit_count) noexcept nogil:
    cdef int64_t word
    for word in range(bit_count >> 6):
        bits[word] = ~(<word_t>0)
    if bit_count & 63:
        bits[bit_count >> 6] = bit(bit_count) - 1


cdef inline int32_t next_bit(const word_t* bits, int64_t word_count, int64_t start) noexcept nogil:
    """The first set position at or after `start`, or -1."""
    cdef int64_t word = start >> 6
    if word >= word_count:
        return -1
    cdef word_t rest = bits[word] & ~(bit(start) - 1)
    while not rest:
        word += 1
        if word == word_count:
            return -1
        rest = bits[word]
    return <int32_t>((word << 6) + lowest_bit(rest))
