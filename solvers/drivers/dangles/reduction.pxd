from libc.stdint cimport int32_t, int64_t

from ...core.bits cimport word_t
from ...core.incidence cimport Incidence
from ...core.propagator cimport Propagator
from ...core.queue cimport Queue
from ...core.state cimport State, Table
from ...search.backtracking cimport Backtracking
from .blocks cimport Overlap

cdef struct Edge:
    # A table, as an edge of the hypergraph.
    int32_t number
    int32_t arity
    const int32_t* scope
    Table* table              # NULL unless something here reads its tuples.
    const int32_t* subscopes  # Its overlaps of two or more variables.
    int32_t subscope_count
    int32_t parent            # While it is hidden: the edge that absorbed it, or -1 if it hangs by one variable.
    int64_t cardinality       # Reversible: its active variables, or -1 once it is hidden.

cdef struct Subscope:
    const int32_t* variables
    const int32_t* edges
    int32_t size
    int32_t edge_count

cdef struct Tally:
    double found
    double depths  # Summed over those found.
    double shares  # Of the future, summed over the nodes.
    double nodes


cdef class Dangles(Propagator):
    cdef Propagator inner
    cdef public Backtracking search  # For its depth. May be None.
    cdef bint naive
    cdef bint below_gac
    cdef Edge* edges
    cdef int32_t edge_count
    cdef Subscope* subscopes
    cdef Incidence incidence
    cdef Queue queue
    cdef Overlap overlap
    cdef word_t* scratch
    cdef int64_t* degrees      # Reversible. By variable, its active constraints; -1 once it is inactive.
    cdef int32_t* variables    # The active ones come first...
    cdef int32_t* places       # ...and this is where each one is.
    cdef int64_t active_count  # Reversible.
    cdef int32_t* hidden       # The hidden edges, in the order of their removal.
    cdef int64_t hidden_count  # Reversible.
    cdef int64_t dangling      # How many variables have been hidden while unfixed, on all branches.
    cdef Tally variable_tally
    cdef Tally edge_tally

    cdef bint reduce(self, State* state) noexcept nogil
    cdef void deactivate(self, State* state, int32_t variable) noexcept nogil
    cdef int32_t container(self, State* state, int32_t item) noexcept nogil
    cdef bint hide(self, State* state, int32_t item, int32_t parent) noexcept nogil
    cdef bint semijoin(self, State* state, Table* child, Table* parent) noexcept nogil
