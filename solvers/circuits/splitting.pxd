cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from ..core.engine cimport Engine
from ..core.state cimport State
from .clauses cimport Clauses
from .residuals cimport Residuals
from .signatures cimport Signature

cdef enum:
    LONG = -1
    OTHER = -2

cdef struct Item:
    int32_t first   # A literal of a clause of two, or else LONG or OTHER.
    int32_t second  # The other literal, the long clause or the other constraint.

cdef struct Component:
    Signature signature
    int32_t first_variable, variable_count  # Its stretch of `variables`, which lies within its parent's.
    int32_t first_item, item_count
    int32_t choice                          # The variable to branch on.
    bint counted                            # If not, all that matters is whether it has a solution.
    double score                            # That of the choice.

cdef struct Slot:
    int32_t leader  # Towards the representative of its component.
    int32_t label   # Its component, or -1 if it is in none.
    double degree
    Signature signature  # Of the constraints that are filed under it.


@cython.final
cdef class Splitter:
    cdef list owner
    cdef Engine engine
    cdef State* state
    cdef Clauses clauses
    cdef Residuals residuals
    cdef const uint8_t* counted    # By variable: whether its values make solutions distinct.
    cdef const double* priorities
    cdef double activity_weight
    cdef Signature* literal_keys

    cdef Component* components     # A stack, whose first is the whole problem.
    cdef int64_t size, capacity
    cdef int32_t* variables
    cdef Item* items
    cdef int32_t settled           # After a split: so many of the parent's variables, the first, are fixed or free.

    cdef Slot* slots
    cdef int32_t* holders          # By place among the items: an open variable of one that binds, or -1.
    cdef int32_t* open_variables
    cdef int32_t* spare_variables
    cdef Item* spare_items

    cdef int split(self, int64_t parent) except -1 nogil
    cdef inline int32_t leader_of(self, int32_t variable) noexcept nogil
    cdef inline int32_t join(self, int32_t count, double weight, Signature signature) noexcept nogil
    cdef inline int32_t link_pair(self, Item item) noexcept nogil
    cdef inline int32_t link_clause(self, int32_t clause) noexcept nogil
    cdef inline int32_t link_constraint(self, int32_t number) noexcept nogil
    cdef inline int enrol(self, int32_t variable, int32_t preferred) except -1 nogil
    cdef void arrange(self, Component whole, int64_t first) noexcept nogil


cdef inline int64_t values_left(State* state, Clauses clauses, int32_t variable) noexcept nogil:
    """The clauses know best of a two-valued variable, since the engine hears only of those in its constraints."""
    if state.variables[variable].capacity == 2:
        return 1 if clauses.truth[2 * variable] else 2
    return state.variables[variable].size
