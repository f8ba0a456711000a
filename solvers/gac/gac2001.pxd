from libc.stdint cimport int32_t, int64_t

from ..core.filters cimport Filter
from ..core.state cimport State, Table
from .value_index cimport ValueIndex


cdef class Gac2001(Filter):
    cdef Table* table
    cdef ValueIndex index
    cdef int64_t* passed  # Reversible, by cell: how many of its tuples are known to be no support.
    cdef bint selective   # A support must also pass `accepts`.

    # A further test of a valid tuple. Once it fails, it must fail all the way down the branch.
    cdef bint accepts(self, State* state, int32_t row) noexcept nogil
    cdef bint seek_support(self, State* state, int64_t cell) noexcept nogil
