from libc.stdint cimport int8_t, int32_t

from ..core.engine cimport Engine


cdef class Guidance:
    cdef Engine engine
    cdef int32_t* hints  # By variable: the value to try first, or -1.
    cdef int8_t* slopes  # By variable: the sign of its weight in the cost.
