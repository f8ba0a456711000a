cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.incidence cimport Incidence
from ..core.propagator cimport Propagator
from ..core.queue cimport Queue
from ..core.state cimport State
from .matrices cimport Matrices
from .pairs cimport Net


@cython.final
cdef class Arcs(Propagator):
    cdef Matrices matrices
    cdef Net* net
    cdef int64_t ready             # Reversible. The matrices have been loaded on this branch.
    cdef Incidence incidence
    cdef Queue queue               # Of the nodes whose neighbours must be revised.
    cdef int32_t* most_conflicts   # By arc, at least those of any target value: a larger source supports them all.
    cdef int32_t** binding         # By node, the arcs from it that have a conflict.
    cdef int32_t* binding_count
    cdef int32_t* values           # Scratch: the source's values.

    # Take the measure of all the matrices afresh. The next `enforce` revises every arc.
    cdef void reset(self, State* state) noexcept nogil

    # To be called for both arcs of an edge that has lost pairs since.
    cdef void measure(self, State* state, int32_t arc) noexcept nogil

    # Revise the node's neighbours against it, and no more.
    cdef bint revise_from(self, State* state, int32_t node) noexcept nogil

    # `enforce`, for a caller that has put nodes in the queue itself.
    cdef bint resume(self, State* state) noexcept nogil

    cdef bint revise(self, State* state, int32_t number, int64_t size) noexcept nogil
