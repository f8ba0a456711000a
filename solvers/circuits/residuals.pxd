cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from ..core.engine cimport Engine
from ..core.state cimport State
from .signatures cimport Signature


cdef struct Remembered:
    Signature domains
    Signature residual
    bint binds


cdef class Residual:
    cdef int32_t arity
    cdef const int32_t* scope
    cdef bint consistent
    cdef Signature key
    cdef const Signature* keys  # By variable.

    # False if every tuple of the current domains satisfies it. Otherwise the signature, together with the domains of
    # the `open` variables that are not fixed, determines which tuples do. Propagation has reached its fixpoint.
    cdef bint binds(self, State* state, int32_t open, Signature* signature) noexcept nogil


@cython.final
cdef class Residuals:
    cdef list parts
    cdef void** items
    cdef int32_t count
    cdef Signature* keys
    cdef uint64_t random
    cdef Remembered* memory
    cdef Engine engine


cdef Signature domain_signature(State* state, int32_t variable, Signature key) noexcept nogil
