from libc.stdint cimport int32_t, int64_t

from ..core.engine cimport Engine
from ..core.nogoods cimport Literal, Nogoods
from ..core.propagator cimport Propagator
from ..core.state cimport State
from .orders cimport ValueOrder, VariableOrder

cdef enum Outcome:
    SOLVED, EXHAUSTED, STOPPED

cdef enum Event:
    ASSIGNED, REFUTED, WIPED_OUT, RESTARTED, FOUND

cdef struct Decision:
    int32_t variable
    int32_t value
    bint positive
    double share  # Of the whole tree, if a variable's values had equal parts of it: below this branch,
    double rest   # and below its refutation.


cdef class Observer:
    # Called after propagation. `depth` counts the open assignments, a failed one included.
    cdef void notify(self, State* state, Event event, int64_t depth, int32_t variable, int32_t value) noexcept nogil


cdef class Backtracking:
    cdef readonly Engine engine
    cdef readonly Propagator propagator
    cdef readonly Nogoods nogoods
    cdef public VariableOrder variables
    cdef public ValueOrder values
    cdef public Observer observer
    cdef public Propagator bound          # On the cost, or None. It is called even if no domain has changed.
    cdef readonly int64_t nodes
    cdef readonly int64_t failures
    cdef readonly int64_t restarts
    cdef readonly int64_t solutions
    cdef readonly int64_t deepest
    cdef readonly int64_t failure_depths  # Summed.
    cdef readonly double explored         # The leaves' shares, summed. Restarts can take it past 1.
    cdef public int64_t failure_limit     # `run` pauses, as if stopped, when `failures` reaches it.

    cdef void* borrowed         # The `Nogoods` of another search, while they hold for this one; or NULL.
    cdef bint d_way
    cdef bint last_conflict
    cdef int restart_policy
    cdef int64_t run_number     # Since `reset`.
    cdef int64_t next_restart   # In failures.
    cdef int64_t run_deepest
    cdef bint enumerating       # A solution has been found, so a restart could find it again.
    cdef bint at_solution
    cdef bint exhausted
    cdef int64_t* standing      # Reversible: the engine's depth at the solution, until the caller leaves that level.
    cdef int32_t insisted       # The variable to branch on next, or -1.
    cdef int64_t depth
    cdef double base_share      # What the refutations at the base have left of the tree.
    cdef Decision* decisions    # The open branch; refutations made at its base are not kept.
    cdef int64_t decision_count
    cdef int64_t decision_capacity
    cdef Literal* literals      # Scratch.

    # Search below the current level, or go on from the last solution. At SOLVED the domains hold the solution; after
    # any other outcome the search is back at its base, where it leaves the values that it has refuted removed.
    cdef Outcome run(self, State* state) noexcept nogil

    # Leave any open branch and forget all that holds only below this base, to search afresh from another.
    cdef void reset(self, State* state) noexcept nogil

    cdef void rejoin(self, State* state) noexcept
    cdef bint enforce(self, State* state) noexcept nogil
    cdef bint settle_base(self, State* state) noexcept nogil
    cdef double share_here(self) noexcept nogil
    cdef bint decide(self, State* state, int32_t variable) noexcept nogil
    cdef bint refute(self, State* state) noexcept nogil
    cdef bint conclude(self, State* state, bint consistent, Event event, Decision decision) noexcept nogil
    cdef void remember(self, Decision decision) noexcept nogil
    cdef void unwind(self, State* state) noexcept nogil
    cdef void record_nogoods(self, State* state) noexcept nogil
    cdef void plan_restart(self) noexcept nogil
