from libc.stdint cimport int32_t, int64_t

from ...core.state cimport State
from ..marks cimport Marks


cdef class Marker:
    cdef Marks marks
    cdef const int64_t* starts  # Cluster c marks `tables[starts[c]:starts[c + 1]]`, places in `marks.tables`.
    cdef const int32_t* tables

    # Every combination of the values left to the cluster's variables is in a solution, and no table has two unfixed.
    cdef void note(self, State* state, int32_t cluster, const int32_t* variables, int32_t size) noexcept nogil
