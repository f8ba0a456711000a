from libc.stdint cimport int32_t, int64_t

from ...core.bits cimport word_t
from ...core.engine cimport Engine
from ...core.state cimport State


cdef class Marks:
    cdef Engine engine
    cdef word_t** values       # By variable.
    cdef word_t** rows         # By constraint; NULL if it is no table.
    cdef const int64_t* starts  # The tables of cluster c are `tables[starts[c]:starts[c + 1]]`.
    cdef const int32_t* tables
    cdef int32_t* wanted       # Scratch: one tuple.

    # Every combination of the values left to the cluster's variables is in a solution, and no table has two unfixed.
    cdef void note(self, State* state, int32_t cluster, const int32_t* variables, int32_t size) noexcept nogil
