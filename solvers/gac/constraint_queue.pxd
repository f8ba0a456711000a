from libc.stdint cimport int32_t, int64_t, uint8_t

from ..core.incidence cimport Incidence
from ..core.propagator cimport Propagator
from ..core.state cimport State

cdef struct Waiting:
    double rank  # Lower goes first; ties go to the lower item.
    int32_t item


cdef class ConstraintQueue(Propagator):
    cdef readonly tuple filters
    cdef void** items
    cdef int32_t item_count
    cdef Incidence incidence
    cdef int order
    cdef Waiting* heap
    cdef int32_t size
    cdef uint8_t* queued
    cdef int64_t clock

    # Queue the filter at this place of `filters`. A filter may call it while it is being revised.
    cdef void wake(self, State* state, int32_t item) noexcept nogil
    cdef int32_t take(self) noexcept nogil
    cdef void read_log(self, State* state) noexcept nogil
    cdef void clear(self) noexcept nogil
