from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport word_t
from ..core.queue cimport Queue
from ..core.state cimport State
from .pairs cimport Net, row_of
from .tightener cimport Tightener


cdef class Pc8(Tightener):
    cdef Queue queue         # Of rows that have shrunk.
    cdef Queue early         # With the ordering: those that shrank in the first pass.
    cdef Queue* filling
    cdef int32_t* first_row  # By arc.
    cdef word_t* served      # Laid out as the matrices: the pairs that have been part of a witness. May be NULL.
    cdef bint ordering
    cdef bint first_pass

    # Delete the pairs in one row of arc ij that no value of k goes with. True if any went.
    cdef bint revise_row(self, State* state, int32_t ij, int32_t ik, int32_t kj, int32_t value) noexcept nogil

    cdef void remove(self, State* state, int32_t arc, int32_t value, int64_t word, word_t doomed) noexcept nogil
    cdef word_t flag_witnesses(self, word_t doubted, int32_t ik, int32_t kj, int32_t value, int64_t word) noexcept nogil
    cdef bint check_all(self, State* state) noexcept nogil
    cdef bint drain(self, State* state, Queue* queue) noexcept nogil


cdef inline word_t* served_row(Net* net, word_t* served, int32_t arc, int64_t value) noexcept nogil:
    return served + (row_of(net, arc, value) - net.words)
