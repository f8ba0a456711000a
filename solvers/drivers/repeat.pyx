"""Run several propagators in turn until a whole round deletes nothing."""

from libc.stdint cimport int32_t, int64_t

from ..core.propagator cimport Propagator
from ..core.state cimport State, log_change, out_of_budget, skip_changes
from .parent cimport Parent


cdef class Repeat(Parent):
    cdef bint propagate(self, State* state) noexcept nogil:
        cdef int32_t part
        cdef int64_t place, before
        while True:
            skip_changes(state, &before)
            for part in range(self.part_count):
                if out_of_budget(state, 8):
                    return True
                if not (<Propagator>self.parts[part]).enforce(state):
                    return False
            skip_changes(state, &self.cursor)
            if self.cursor == before:
                return True
            # A one-pass algorithm ignores its own deletions, so they are announced a second time.
            for place in range(before, self.cursor):
                log_change(state, state.changes[place])
