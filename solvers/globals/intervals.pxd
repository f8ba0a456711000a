"""Integer arithmetic that never wraps, for reasoning on bounds."""

from libc.stdint cimport INT64_MAX, int64_t

cdef extern from *:
    bint add_overflows "__builtin_add_overflow"(int64_t left, int64_t right, int64_t* result) noexcept nogil
    bint multiply_overflows "__builtin_mul_overflow"(int64_t left, int64_t right, int64_t* result) noexcept nogil


cdef inline int64_t plus(int64_t left, int64_t right) noexcept nogil:
    """Saturates at the same magnitude both ways, so that any result can be negated."""
    cdef int64_t result
    if add_overflows(left, right, &result):
        return INT64_MAX if left > 0 else -INT64_MAX
    return max(result, -INT64_MAX)


cdef inline int64_t times(int64_t left, int64_t right) noexcept nogil:
    cdef int64_t result
    if multiply_overflows(left, right, &result):
        return INT64_MAX if (left > 0) == (right > 0) else -INT64_MAX
    return max(result, -INT64_MAX)


cdef inline int64_t floor_quotient(int64_t dividend, int64_t divisor) noexcept nogil:
    return dividend // divisor - (dividend % divisor != 0 and (dividend < 0) != (divisor < 0))


cdef inline int64_t ceiling_quotient(int64_t dividend, int64_t divisor) noexcept nogil:
    return -floor_quotient(-dividend, divisor)


cdef inline int64_t power(int64_t base, int64_t exponent) noexcept nogil:
    """Truncated toward zero for a negative exponent."""
    cdef int64_t _step, result = 1
    if base == 1 or base == -1:
        return base if exponent & 1 else 1
    for _step in range(min(exponent, 64)):
        result = times(result, base)
    return result if exponent >= 0 else 0
