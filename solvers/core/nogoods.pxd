from libc.stdint cimport int32_t, int64_t

from .propagator cimport Propagator
from .state cimport State

cdef struct Literal:
    int32_t variable
    int32_t value

cdef struct Watch:
    int32_t start    # Where the nogood's header is in `literals`.
    int32_t value    # The watched value, since values share a list.
    Literal blocker  # Another of its literals: while that one is false, the nogood need not be read.

cdef struct WatchList:
    Watch* watches
    int32_t size
    int32_t capacity


cdef class Nogoods(Propagator):
    # Each nogood is a header (its length, and the constraint to blame) and then its literals, the watched two first.
    cdef Literal* literals
    cdef readonly int64_t literal_count
    cdef int64_t literal_capacity
    cdef WatchList* lists
    cdef int64_t* first_list  # By variable.
    cdef int64_t list_count

    # For two or more literals on distinct variables. Unless the first two variables are unfixed, reset `cursor` to -1.
    cdef void add(self, State* state, const Literal* literals, int32_t length, int32_t constraint) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef inline void watch(self, State* state, int32_t start, Literal watched, Literal blocker) noexcept nogil
    cdef bint wake(self, State* state, int32_t variable) noexcept nogil
    cdef void run_out_of_memory(self) noexcept nogil
