from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport word_t
from ..core.state cimport State
from .history cimport History, Removal

cdef enum Kind:
    OTHER, ELEMENT, DISTINCT

cdef struct Shape:
    Kind kind
    int32_t count
    const int32_t* variables  # Of an element: by the index's value, its item or -1. Of a distinct: all.
    const int64_t* offsets    # Of a distinct.
    int32_t index
    int32_t result


cdef class Relevance:
    cdef History history
    cdef Shape* shapes   # By filter.
    cdef int64_t* marks  # By variable.
    cdef int64_t stamp

    # Stamp the variables whose domains account for the filter's removal of `mask`. False if that takes them all.
    cdef bint mark(self, State* state, const Removal* removal, word_t mask) noexcept nogil

    cdef void mark_element(self, Shape* shape, const Removal* removal, word_t mask) noexcept nogil
    cdef bint mark_distinct(self, State* state, Shape* shape, const Removal* removal, word_t mask) noexcept nogil
    cdef bint was_fixed(self, int32_t variable, int32_t start) noexcept nogil
