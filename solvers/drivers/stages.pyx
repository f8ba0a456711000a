"""One propagator on the first call, and another from then on."""

from ..core.engine cimport Engine
from ..core.propagator cimport Propagator
from ..core.state cimport State, merge_level, pop_level, push_level, skip_changes
from .parent cimport Parent


cdef class Stages(Parent):
    cdef Propagator first
    cdef Propagator later

    def __init__(self, Propagator first not None, Propagator later not None):
        Parent.__init__(self, first.engine, [first, later])
        self.first = first
        self.later = later

    cdef bint start(self, State* state) noexcept nogil:
        return self.first.enforce(state)

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef bint consistent = state.stopped or self.later.enforce(state)
        skip_changes(state, &self.cursor)
        return consistent


def settle(Propagator propagator not None):
    cdef Engine engine = propagator.engine
    cdef State* state = &engine.state
    cdef bint consistent
    with nogil:
        push_level(state)
        consistent = propagator.enforce(state)
        if consistent and not state.stopped:
            merge_level(state)
        else:
            pop_level(state)
    engine.check()
    return consistent
