"""Hashes of 128 bits. That of a set is the sum of its members', so nothing needs sorting."""

from libc.stdint cimport uint64_t

cdef struct Signature:
    uint64_t low
    uint64_t high


cdef inline uint64_t scrambled(uint64_t word) noexcept nogil:
    """The bijection that ends SplitMix64 (Steele, Lea and Flood, 2014)."""
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9ULL
    word = (word ^ word >> 27) * 0x94D049BB133111EBULL
    return word ^ word >> 31


cdef inline uint64_t next_random(uint64_t* state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    return scrambled(state[0])


cdef inline Signature random_signature(uint64_t* state) noexcept nogil:
    cdef uint64_t low = next_random(state)
    return Signature(low, next_random(state))


cdef inline Signature sealed(Signature signature, uint64_t word) noexcept nogil:
    """That of the pair. Sealing a sum keeps its members apart from those of any sum that it then joins."""
    return Signature(scrambled(signature.low ^ word), scrambled(signature.high + word))


cdef inline void add_member(Signature* total, Signature member) noexcept nogil:
    total.low += member.low
    total.high += member.high


cdef inline bint same(Signature one, Signature other) noexcept nogil:
    return one.low == other.low and one.high == other.high
