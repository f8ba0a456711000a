from libc.stdint cimport int64_t

from ...core.propagator cimport Propagator
from ...core.state cimport State

cdef enum Verdict:
    CONSISTENT
    WIPED_OUT
    OVERRAN  # Nothing has changed.


cdef Verdict enforce_within(Propagator propagator, State* state, int64_t steps) noexcept nogil
