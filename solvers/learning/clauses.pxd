from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport word_t
from ..core.state cimport State
from .history cimport History, Literal, Removal

cdef struct Header:
    # It takes one literal's place, before the clause's own. The first two of those are watched.
    int32_t length
    int32_t glue    # The levels that it spanned when it was learned; 0 if it was stated.
    int32_t lives   # How many more reductions it may survive without being used.
    int32_t resume  # Where the last search for a watch ended.

cdef struct Watch:
    word_t mask
    word_t blocker_outside  # While the blocker's cell has none of these, the clause holds and need not be read.
    int32_t blocker_cell
    int32_t clause

cdef struct WatchList:
    Watch* watches
    int32_t size
    int32_t capacity


cdef class Clauses:
    cdef History history
    cdef Literal* literals
    cdef readonly int64_t literal_count
    cdef int64_t literal_capacity
    cdef readonly int64_t learned_count
    cdef WatchList* lists  # Two for each cell, so that the two literals of a Boolean have one each.
    cdef int64_t list_count
    cdef word_t* allowed   # Scratch, by cell.
    cdef Literal* stated   # Scratch.

    # No cell may repeat. Returns the clause, or -1 if it is on a single variable and so needs no watches.
    cdef int32_t add(self, Literal* literals, int32_t length, int32_t glue) noexcept nogil

    # Keep just the values that the literals on this variable allow. False if there are none.
    cdef bint restrict(self, const Literal* literals, int32_t length, int32_t variable, int32_t clause) noexcept nogil

    cdef bint wake(self, State* state, const Removal* removal) noexcept nogil

    # At level 0, with everything propagated. Unless it is dropping, it only clears out what level 0 has decided.
    cdef void reduce(self, State* state, bint dropping) noexcept nogil

    cdef bint state_clause(self, int32_t length) except -1
    cdef inline void watch(self, int32_t clause, Literal watched, Literal blocker) noexcept nogil
    cdef bint visit(self, State* state, int32_t cell, WatchList* chosen) noexcept nogil
    cdef void run_out_of_memory(self) noexcept nogil


cdef inline Header* header_of(Clauses clauses, int32_t clause) noexcept nogil:
    return <Header*>(clauses.literals + clause)


cdef inline void note_use(Header* header) noexcept nogil:
    header.lives = 2 if header.glue <= 6 else 1
