"""A strong consistency only where search thrashes, after PrePeak (Woodward, Choueiry and Bessiere, 2018)."""

from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memset

from ..core.engine cimport Engine
from ..core.propagator cimport Propagator
from ..core.state cimport State, skip_changes
from ..singleton.prober cimport Prober
from .parent cimport Parent

cdef double STEP = 1.2


cdef class Trigger(Parent):
    cdef Propagator strong
    cdef Propagator weak
    cdef Prober prober       # The strong one again, if it can be cut short; else None.
    cdef int64_t* failures   # By depth, since the trigger last came to rest.
    cdef int64_t deepest     # That has a count.
    cdef double threshold
    cdef int64_t peak        # The depth whose failures reached the threshold, or -1.
    cdef double share
    cdef double credit       # The revisions that the strong one may still spend.
    cdef readonly int64_t firings

    def __init__(self, Propagator strong not None, Propagator weak not None, failures, share):
        cdef Engine engine = weak.engine
        Parent.__init__(self, engine, [weak, strong])
        self.strong = strong
        self.weak = weak
        self.prober = strong if isinstance(strong, Prober) else None
        self.failures = <int64_t*>engine.allocate(engine.state.variable_count + 1, sizeof(int64_t))
        self.threshold = failures
        self.peak = -1
        self.share = share

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef int64_t calls = state.calls, depth = min(state.depth, state.variable_count)
        cdef bint consistent = self.weak.enforce(state)
        self.credit += self.share * (1 + state.calls - calls)
        if not consistent:
            self.failures[depth] += 1
            self.deepest = max(self.deepest, depth)
            if self.peak < 0 and self.failures[depth] >= self.threshold:
                self.peak = depth
        elif depth <= self.peak and self.credit > 0 and not state.stopped:
            consistent = self.fire(state)
        skip_changes(state, &self.cursor)
        return consistent

    cdef bint fire(self, State* state) noexcept nogil:
        """A wipe-out keeps the trigger armed and makes it keener. Anything less puts it to rest, for longer."""
        cdef int64_t before, calls = state.calls
        skip_changes(state, &before)
        self.firings += 1
        if self.prober is not None:
            self.prober.call_limit = calls + 1 + <int64_t>min(self.credit, 1e18)
        cdef bint consistent = self.strong.enforce(state) and (state.stopped or self.weak.enforce(state))
        if self.prober is not None:
            self.prober.call_limit = INT64_MAX
        self.credit -= 1 + state.calls - calls
        if not consistent:
            self.threshold = max(1.0, self.threshold / STEP)
            return False
        self.threshold *= STEP * STEP * (STEP if before == state.change_count else 1)
        self.peak = -1
        memset(self.failures, 0, (self.deepest + 1) * sizeof(int64_t))
        self.deepest = 0
        return True
