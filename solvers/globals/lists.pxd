from libc.stdint cimport int32_t

from ..core.filters cimport Filter


cdef class ListFilter(Filter):
    cdef const int32_t* variables  # The constraint's, in its own order and with any repeats.
    cdef int32_t count
