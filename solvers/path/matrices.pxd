from libc.stdint cimport int32_t

from ..core.engine cimport Engine
from ..core.state cimport State
from .pairs cimport Net


cdef class Matrices:
    cdef Net net
    cdef readonly Engine engine
    cdef readonly object layout
    cdef readonly object covers
    cdef list listened  # By node, the subjects of the log that stand for a change in it.

    # Set the edge to the relation that the network states.
    cdef void load(self, State* state, int32_t edge) noexcept nogil

    # Catch up with the engine's live tables, and the reverse. False on a wipe-out.
    cdef bint read_tables(self, State* state) noexcept nogil
    cdef bint write_tables(self, State* state) noexcept nogil
