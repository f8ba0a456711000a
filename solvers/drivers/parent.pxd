from libc.stdint cimport int32_t

from ..core.propagator cimport Propagator


cdef class Parent(Propagator):
    cdef readonly tuple children  # Each covers all of the parent's constraints.
    cdef void** parts
    cdef int32_t part_count
