from ..core.propagator cimport Propagator
from ..core.state cimport State
from .arcs cimport Arcs
from .matrices cimport Matrices
from .pairs cimport Net


cdef class Tightener(Propagator):
    cdef Matrices matrices
    cdef Net* net
    cdef Arcs arcs
    cdef bint with_arcs   # Arc consistency comes before and after the first run.
    cdef bint maintained
    cdef bint unloaded

    # The algorithm itself, on matrices that are cut to the domains and not empty. Leave every queue empty.
    cdef bint tighten(self, State* state) noexcept nogil

    cdef bint run_once(self, State* state, bint with_arcs) noexcept nogil
    cdef bint cut_all(self, State* state) noexcept nogil
