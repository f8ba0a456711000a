from libc.stdint cimport int32_t, int64_t

from ..core.engine cimport Engine
from ..core.state cimport State
from ..search.guidance cimport Guidance
from .activity cimport Activity
from .analysis cimport Analysis
from .assumptions cimport Assumptions
from .clauses cimport Clauses
from .history cimport History
from .propagation cimport Propagation

cdef enum Outcome:
    SOLVED, EXHAUSTED, STOPPED, CONTRADICTED


cdef class LearningSearch:
    cdef Engine engine
    cdef History history
    cdef Clauses clauses
    cdef Propagation propagation
    cdef Analysis analysis
    cdef Assumptions assumptions
    cdef Guidance guidance
    cdef Activity activity
    cdef int32_t* saved          # By variable: its last value.
    cdef int32_t* target         # By variable: its value on the longest branch since the last restart, or -1.
    cdef int32_t target_removals
    cdef int32_t* indicated      # By variable: for an indicator, its variable and value in turn; otherwise -1.
    cdef bint shifts_left        # The cost is one variable, so tasks whose order is known start as early as they can.
    cdef readonly int64_t nodes
    cdef readonly int64_t failures
    cdef readonly int64_t restarts
    cdef readonly int64_t deepest
    cdef bint steady             # Long runs that hold on to their best branch find solutions; short ones refute.
    cdef int64_t loyal_until     # In failures. After it, short runs leave the hints for their saved values.
    cdef int64_t next_mode
    cdef int64_t next_restart
    cdef int64_t steady_runs
    cdef int64_t next_reduction
    cdef int64_t reductions
    cdef double recent_glue
    cdef readonly double usual_glue
    cdef readonly double usual_length
    cdef bint exhausted
    cdef bint paused
    cdef bint settled            # The last run left level 0 at its fixpoint, in the engine and its filters too.

    # All other steps come between these two. False if there is no solution, and even then it must be left.
    cdef bint enter(self, State* state) noexcept nogil
    cdef void leave(self, State* state, Outcome outcome) noexcept nogil

    # From wherever the history stands, until all variables are fixed or an assumption is contradicted.
    cdef Outcome descend(self, State* state) noexcept nogil

    # Jump back and add what the analysis has learned.
    cdef void assert_clause(self, State* state) noexcept nogil
    cdef void jump(self, State* state, int32_t level) noexcept nogil
    cdef void decide(self, State* state, int32_t variable, int32_t value) noexcept nogil
    cdef void open_level(self, State* state) noexcept nogil

    # At level 0, with everything propagated.
    cdef void tidy_base(self, State* state) noexcept nogil

    cdef Outcome run(self, State* state, int32_t* solution) noexcept nogil
    cdef void mirror(self, State* state) noexcept nogil
    cdef void remember_branch(self, int32_t removals) noexcept nogil
    cdef bint wants_restart(self) noexcept nogil
    cdef void restart(self, State* state) noexcept nogil
    cdef int32_t select(self) noexcept nogil
    cdef inline int32_t choose_value(self, State* state, int32_t variable) noexcept nogil
