"""The propagator interface, which is all that search knows of an algorithm.

A propagator learns what changed by reading the state's log from its own reversible cursor. So it needs no
subscriptions, any number can share one engine, and a driver may leave one idle and call it again later.
"""

from libc.stdint cimport int32_t, int64_t

from .engine cimport Engine
from .state cimport State


cdef class Propagator:
    cdef readonly Engine engine
    cdef public object covers  # The constraints whose violation it is sure to report once their variables are fixed.
    cdef int64_t cursor        # Reversible; -1 before the first call. `enforce` saves it.

    # What callers use. False on a wipe-out, after which the level must be left. If the budget stops it, the deletions
    # made are sound but the fixpoint is not reached: leave the level before propagating again.
    cdef bint enforce(self, State* state) noexcept nogil

    # Treat everything as changed. It may come at any depth, and comes again if search backtracks past it.
    cdef bint start(self, State* state) noexcept nogil

    # Read the log to its end with `next_change(state, &self.cursor)`, own changes included, and filter. Leave every
    # queue empty, on failure too. Return `fail(state, constraint)` on a wipe-out, and True when out of budget.
    cdef bint propagate(self, State* state) noexcept nogil


cdef class Fixpoint(Propagator):
    cdef readonly tuple children
    cdef void** parts
    cdef int32_t part_count
