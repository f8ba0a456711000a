cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t

from .vectors cimport Ints

cdef enum:
    NO_CLAUSE = -1
    HEADER = 2    # A clause is its size, its status and its literals.
    DELETED = -1  # As a status. That of a learned clause is 2 if a conflict has used it lately.

cdef struct Watch:
    int32_t blocker
    int32_t clause

cdef struct Watches:
    Watch* data
    int64_t size
    int64_t capacity


@cython.final
cdef class Clauses:
    cdef list owner
    cdef int32_t variable_count
    cdef readonly bint refuted
    cdef readonly int64_t conflicts
    cdef int64_t work           # Since it was last charged to a budget.

    cdef Ints store             # A clause is known by its place here. The first two literals are watched.
    cdef int64_t stated_end     # The learned clauses come after.
    cdef Watches* watches       # By literal: the clauses to visit when it becomes false.
    cdef Ints units             # Learned clauses of one literal.
    cdef int32_t latest         # The clause learned last.
    cdef int32_t ignored        # A clause that does not propagate for now.
    cdef int64_t learned, most_learned

    cdef int8_t* truth          # By literal: 1, -1, or 0 while it is open.
    cdef int32_t* reasons       # By variable. A decision has none, nor has what another constraint implied.
    cdef int32_t* levels
    cdef int32_t* trail
    cdef int32_t trail_size, propagated
    cdef Ints level_starts

    cdef double* activity
    cdef double bump
    cdef uint8_t* seen
    cdef Ints lesson            # The clause being learned.
    cdef Ints visited           # The variables that the last conflict involved.
    cdef int32_t failed         # The clause that the last propagation found false.

    cdef int32_t add(self, const int32_t* literals, int32_t size, int32_t status) except -1 nogil
    cdef int watch(self, int32_t literal, int32_t blocker, int32_t clause) except -1 nogil
    cdef int open_level(self) except -1 nogil
    cdef void backtrack(self, int64_t level) noexcept nogil
    cdef bint propagate(self) except -1 nogil
    cdef int learn(self) except -1 nogil
    cdef int analyse(self) except -1 nogil
    cdef bint is_redundant(self, int32_t variable, int depth) except -1 nogil
    cdef void recall(self) noexcept nogil
    cdef int forget(self) except -1 nogil


cdef inline int32_t* literals_of(Clauses clauses, int64_t clause) noexcept nogil:
    return clauses.store.data + clause + HEADER


cdef inline int32_t length_of(Clauses clauses, int64_t clause) noexcept nogil:
    return clauses.store.data[clause]


cdef inline int32_t* status_of(Clauses clauses, int64_t clause) noexcept nogil:
    return clauses.store.data + clause + 1


cdef inline void make_true(Clauses clauses, int32_t literal, int32_t reason) noexcept nogil:
    clauses.truth[literal], clauses.truth[literal ^ 1] = 1, -1
    clauses.reasons[literal >> 1] = reason
    clauses.levels[literal >> 1] = clauses.level_starts.size
    clauses.trail[clauses.trail_size] = literal
    clauses.trail_size += 1
