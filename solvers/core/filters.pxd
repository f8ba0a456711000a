from libc.stdint cimport int32_t, int64_t

from .incidence cimport Incidence
from .propagator cimport Propagator
from .queue cimport Queue
from .state cimport State


cdef class Filter:
    cdef readonly int32_t number  # The constraint's.
    cdef int32_t arity
    cdef const int32_t* scope
    cdef readonly tuple subjects  # What wakes it: its variables, and its live table if it reads that.
    cdef bint idempotent          # Its own deletions never call for a second revision. True unless changed.
    cdef readonly bint costly     # It should wait until the cheap filters are at rest.

    # False on a wipe-out; the queue assigns the blame. Charge long loops to `out_of_budget`.
    cdef bint revise(self, State* state) noexcept nogil


cdef class FilterQueue(Propagator):
    cdef readonly tuple filters
    cdef void** items
    cdef int32_t item_count
    cdef Incidence incidence
    cdef Queue queue
    cdef int64_t clock
    cdef int64_t* changed_at  # By slot.
    cdef int64_t* revised_at  # By filter.

    cdef inline void read_log(self, State* state) noexcept nogil
    cdef inline bint revise(self, State* state, int32_t item) noexcept nogil
