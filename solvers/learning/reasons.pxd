from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport word_t
from ..core.state cimport State, Table
from .clauses cimport Clauses
from .history cimport History, Literal, Removal
from .propagation cimport Propagation
from .relevance cimport Relevance

cdef struct Explained:
    Table* table           # NULL unless the filter is a table with masks.
    word_t* base           # Its tuples that were valid at level 0...
    int64_t base_version   # ...as of this version of the history's base.


cdef class Reasons:
    cdef History history
    cdef Clauses clauses
    cdef Propagation propagation
    cdef Relevance relevance
    cdef Explained* explained  # By filter.
    cdef word_t* pending       # Scratch: the tuples not yet ruled out, in `active` words of `index`.
    cdef int32_t* index
    cdef int32_t active
    cdef word_t* chosen        # Scratch, by cell; zero between calls.
    cdef int32_t* positions    # Scratch, by variable.
    cdef int32_t* cursors      # Scratch: removals to try.

    # Write values whose absence rules out `mask`, which the removal excludes. Returns the end of the literals, of which
    # there is at most one for each cell.
    cdef Literal* explain(self, State* state, const Removal* removal, word_t mask, Literal* literals) noexcept nogil

    cdef bint is_cheap(self, const Removal* removal) noexcept nogil
    cdef Literal* by_arc(self, State* state, const Removal* removal, word_t mask, Literal* literals) noexcept nogil
    cdef void cover(self, State* state, const Removal* removal, word_t mask) noexcept nogil
    cdef void gather(self, State* state, Explained* explained, const Removal* removal, word_t mask) noexcept nogil
    cdef void rule_out(self, State* state, Table* table, const Removal* removal, word_t values) noexcept nogil
