from libc.stdint cimport int32_t, int64_t

from ..core.state cimport State
from .clauses cimport Clauses
from .naturals cimport Natural


cdef class Tally:
    cdef object engine
    cdef State* state
    cdef Clauses clauses

    # Sums and products nest in turn. A value is some words, and has none if there is no solution.
    cdef int open_sum(self) except -1 nogil
    cdef int open_product(self, const int32_t* settled, int32_t count) except -1 nogil
    cdef int multiply(self, Natural factor) except -1 nogil
    cdef int close_product(self, bint is_zero) except -1 nogil
    cdef int close_sum(self, Natural* value) except -1 nogil
