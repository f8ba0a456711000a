from libc.stdint cimport int32_t, int64_t

from ...core.engine cimport Engine
from ...core.state cimport State, Table

cdef struct Side:
    Table* table
    const int32_t* positions  # Of the variables that a node shares with its parent.

cdef struct Node:
    Side own
    Side above       # The parent's side.
    Node* parent
    int32_t shared   # How many variables.
    int64_t settled  # Reversible. Its live tuples when the tree was last minimal, or -1.
    int64_t live     # Its live tuples, during a visit.


cdef class Semijoins:
    cdef Engine engine
    cdef int32_t* slots  # A hash table of rows, filled anew by each semijoin. -1 is free.
    cdef int64_t capacity

    # Make room for semijoins with this table.
    cdef int admit(self, Table* table) except -1

    # Delete the target's tuples that have no partner among the source's, of which `live` are left. Return how many.
    cdef int64_t reduce(self, State* state, Side target, Side source, int32_t shared, int64_t live) noexcept nogil


cdef class JoinTree:
    cdef Semijoins semijoins
    cdef Node* nodes  # Parents first.
    cdef int32_t count

    # Leave just the live tuples that are in a solution of these tables. False if a table is left empty.
    cdef bint settle(self, State* state) noexcept nogil
