from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport word_t
from ..core.filters cimport Filter
from ..core.state cimport State, Table, Variable

cdef struct Column:
    Variable* domain
    const word_t* masks
    int64_t seen_size   # Reversible, like `seen`: the domain when the table was last revised.
    word_t* seen
    int32_t* residues   # By value: the word where a support was last found.


cdef class CompactTable(Filter):
    cdef Table* table
    cdef Column* columns
    cdef int64_t seen_deletions  # Reversible; -1 before the first revision.
    cdef const word_t** chosen   # Scratch: the masks of one update.

    cdef bint drop_invalid_tuples(self, State* state, Column* column) noexcept nogil
    cdef bint drop_unsupported_values(self, State* state, int32_t position) noexcept nogil
