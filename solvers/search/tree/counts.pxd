"""Natural numbers of any size that stay in a machine word while they fit."""

from cpython.ref cimport Py_DECREF, Py_INCREF
from libc.stdint cimport INT64_MAX, int64_t, intptr_t

# The number itself or, if negative, an owned reference to a Python integer.
ctypedef int64_t Count

cdef extern from *:
    bint sum_overflows "__builtin_add_overflow"(int64_t, int64_t, int64_t*) noexcept nogil
    bint product_overflows "__builtin_mul_overflow"(int64_t, int64_t, int64_t*) noexcept nogil


cdef inline object as_integer(Count count):
    if count >= 0:
        return count
    return <object><void*><intptr_t>(-count << 1)


cdef inline Count as_count(object integer) except? -1:
    if integer <= INT64_MAX:
        return integer
    Py_INCREF(integer)
    return -(<int64_t><intptr_t><void*>integer >> 1)


cdef inline void replace(Count* cell, Count count) noexcept nogil:
    """The cell takes over the new count, and lets go of its old one."""
    if cell[0] < 0:
        with gil:
            Py_DECREF(as_integer(cell[0]))
    cell[0] = count


cdef inline void add(Count* cell, Count term) noexcept nogil:
    cdef Count result
    if (cell[0] | term) < 0 or sum_overflows(cell[0], term, &result):
        with gil:
            result = as_count(as_integer(cell[0]) + as_integer(term))
    replace(cell, result)


cdef inline void multiply(Count* cell, Count factor) noexcept nogil:
    cdef Count result
    if (cell[0] | factor) < 0 or product_overflows(cell[0], factor, &result):
        with gil:
            result = as_count(as_integer(cell[0]) * as_integer(factor))
    replace(cell, result)
