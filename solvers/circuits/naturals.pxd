"""Natural numbers of any size, as words from the lowest to the highest, which is not 0. Zero has no words.

Python's integers would need the interpreter's lock at each step.
"""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from ..core.bits cimport lowest_bit
from .vectors cimport Words, push_word, reserve_words

cdef extern from *:
    """
    static inline uint64_t portfolio_multiply_add(uint64_t a, uint64_t b, uint64_t c, uint64_t *carry) {
        unsigned __int128 total = (unsigned __int128) a * b + c + *carry;
        *carry = (uint64_t) (total >> 64);
        return (uint64_t) total;
    }
    """
    # The low word of a * b + c + carry. The high word becomes the carry.
    uint64_t multiply_add "portfolio_multiply_add"(uint64_t a, uint64_t b, uint64_t c, uint64_t* carry) noexcept nogil

cdef struct Natural:
    const uint64_t* words
    int64_t size

cdef struct Product:
    Words large
    uint64_t small  # Factors gather here while they fit a word.


cdef inline Natural view(const Words* number) noexcept nogil:
    return Natural(number.data, number.size)


cdef inline object as_integer(Natural number):
    if number.size <= 1:
        return number.words[0] if number.size else 0
    return int.from_bytes((<const char*>number.words)[:8 * number.size], "little")


cdef inline void trim(Words* number) noexcept nogil:
    while number.size and not number.data[number.size - 1]:
        number.size -= 1


cdef inline int copy(Words* target, Natural source) except -1 nogil:
    reserve_words(target, source.size + 1)
    memcpy(target.data, source.words, 8 * source.size)
    target.size = source.size
    return 0


cdef inline bint is_less(Natural one, Natural other) noexcept nogil:
    cdef int64_t place = one.size - 1
    if one.size != other.size:
        return one.size < other.size
    while place >= 0 and one.words[place] == other.words[place]:
        place -= 1
    return place >= 0 and one.words[place] < other.words[place]


cdef inline int add(Words* total, Natural term) except -1 nogil:
    cdef int64_t place
    cdef uint64_t carry = 0
    while total.size < term.size:
        push_word(total, 0)
    for place in range(term.size):
        total.data[place] = multiply_add(term.words[place], 1, total.data[place], &carry)
    place = term.size
    while carry and place < total.size:
        total.data[place] = multiply_add(0, 0, total.data[place], &carry)
        place += 1
    return push_word(total, carry) if carry else 0


cdef inline void subtract_multiple(
    uint64_t* words, int64_t size, Natural term, uint64_t factor
) noexcept nogil:
    """Modulo the first `size` words."""
    cdef int64_t place = 0
    cdef uint64_t part, carry = 0
    while place < size and (place < term.size or carry):
        part = multiply_add(term.words[place] if place < term.size else 0, factor, 0, &carry)
        carry += words[place] < part
        words[place] -= part
        place += 1


cdef inline int scale(Words* number, uint64_t factor) except -1 nogil:
    """The factor is not 0."""
    cdef int64_t place
    cdef uint64_t carry = 0
    for place in range(number.size):
        number.data[place] = multiply_add(number.data[place], factor, 0, &carry)
    return push_word(number, carry) if carry else 0


cdef inline int multiply(Words* result, Natural one, Natural other) except -1 nogil:
    """The result shares no memory with the factors."""
    cdef int64_t row, place
    cdef uint64_t carry
    result.size = one.size + other.size
    reserve_words(result, result.size + 1)
    memset(result.data, 0, 8 * result.size)
    for row in range(other.size):
        carry = 0
        for place in range(one.size):
            result.data[row + place] = multiply_add(
                one.words[place], other.words[row], result.data[row + place], &carry
            )
        result.data[row + one.size] = carry
    trim(result)
    return 0


cdef inline int shifted_down(Words* result, Natural number, int64_t words, int bits) except -1 nogil:
    cdef int64_t place
    copy(result, Natural(number.words + words, number.size - words))
    result.data[result.size] = 0
    if bits:
        for place in range(result.size):
            result.data[place] = result.data[place] >> bits | result.data[place + 1] << (64 - bits)
    trim(result)
    return 0


cdef inline int divide_exactly(Words* result, Natural dividend, Natural divisor, Words* spare) except -1 nogil:
    """From the lowest word up (Jebelean, 1993). Neither number is 0, and the division must leave no remainder."""
    cdef int64_t place = 0
    cdef uint64_t digit, inverse
    while not divisor.words[place]:
        place += 1
    shifted_down(result, dividend, place, lowest_bit(divisor.words[place]))
    shifted_down(spare, divisor, place, lowest_bit(divisor.words[place]))
    inverse = spare.data[0]
    for _ in range(5):  # Each of Newton's steps doubles the correct bits, from three.
        inverse *= 2 - spare.data[0] * inverse
    result.size -= spare.size - 1
    for place in range(result.size):
        digit = result.data[place] * inverse
        subtract_multiple(result.data + place, result.size - place, view(spare), digit)
        result.data[place] = digit
    trim(result)
    return 0


cdef inline int begin_product(Product* product) except -1 nogil:
    product.large.size, product.small = 0, 1
    return push_word(&product.large, 1)


cdef inline int times_word(Product* product, uint64_t factor) except -1 nogil:
    """The factor is not 0."""
    cdef uint64_t high = 0
    cdef uint64_t low = multiply_add(product.small, factor, 0, &high)
    if high:
        scale(&product.large, product.small)
    product.small = factor if high else low
    return 0


cdef inline int times(Product* product, Natural factor, Words* spare) except -1 nogil:
    """The factor is not 0."""
    if factor.size == 1:
        return times_word(product, factor.words[0])
    multiply(spare, factor, view(&product.large))
    product.large, spare[0] = spare[0], product.large
    return 0


cdef inline int end_product(Product* product) except -1 nogil:
    """Leave all of it in `large`."""
    scale(&product.large, product.small)
    product.small = 1
    return 0
