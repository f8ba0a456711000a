from libc.stdint cimport int32_t, int64_t, uint8_t

from ...core.engine cimport Engine
from ...core.nogoods cimport Literal, Nogoods
from ...core.propagator cimport Propagator
from ...core.state cimport State
from ..orders cimport ScoredOrder, ValueOrder, VariableOrder
from .cache cimport Cache, Separator, Status
from .counts cimport Count
from .marking cimport Marker

cdef enum Goal:
    SATISFY, COUNT, MARK

cdef enum Step:
    BRANCH, DESCEND, RETREAT, CLOSE

cdef struct Child:
    int32_t link
    bint satisfiable

cdef struct Cluster:
    int32_t* variables
    int32_t size
    int64_t settled      # Reversible: this many of the first variables are fixed.
    const int32_t* links
    int32_t link_count
    int32_t suspect      # The link that failed last, or -1.

    # A cluster is open at most once at a time, so it is its own stack frame.
    int32_t entry        # The link that leads here, or -1.
    Goal goal
    int64_t base         # The depth below its first decision.
    bint found
    bint doubtful        # Some subtree outside this one may have no solution, and the propagator could sense it.
    Count total

    # These describe the current assignment of all its variables.
    Count product
    Child* pending       # The children that the cache did not settle.
    int32_t pending_count
    int32_t turn
    int32_t unproven     # How many of them are not known to be satisfiable.
    bint witnessing
    int64_t first_trial
    int64_t child_trial


cdef class Subtrees:
    cdef readonly Engine engine
    cdef readonly Cache cache
    cdef readonly int64_t nodes
    cdef readonly int64_t failures
    cdef readonly int64_t lookups
    cdef readonly object counted  # By the last `count`: a lower bound if it was stopped.
    cdef readonly list marked_out  # Assignments all of whose solutions `mark` has seen.
    cdef Propagator propagator
    cdef Nogoods nogoods
    cdef VariableOrder order      # It chooses within cluster `main`; `scores` serve the others.
    cdef ScoredOrder scores
    cdef ValueOrder values
    cdef Marker marker
    cdef bint local
    cdef bint witness
    cdef bint d_way
    cdef int32_t main
    cdef int32_t cluster_count
    cdef Cluster* clusters
    cdef const int32_t* targets   # By link. Links 2e and 2e + 1 are the two directions of edge e.
    cdef Separator* separators    # By edge.
    cdef const uint8_t* separable  # By variable: it need not be assigned once its neighbours are.
    cdef int32_t* hints           # By variable: its value when its cluster last succeeded, or -1.
    cdef Literal* decisions       # By depth, from `floor`.
    cdef int64_t floor
    cdef int64_t cached_dead_ends
    cdef int64_t failure_limit
    cdef int64_t work_limit

    # Search the subtree that hangs from `entry`, and come back to the same state. UNKNOWN if a limit intervened.
    cdef Status explore(self, State* state, int32_t cluster, int32_t entry, Goal goal) noexcept nogil

    # An unfixed variable of the cluster, or -1. With `skip_free`, one that is tied to another unfixed one.
    cdef int32_t select(self, State* state, Cluster* cluster, bint skip_free) noexcept nogil

    # Whether the child that failed last is known to fail again, whatever the cluster's other variables take.
    cdef bint is_doomed(self, State* state, Cluster* cluster) noexcept nogil

    cdef bint is_free(self, int32_t variable) noexcept nogil
    cdef Step enforce(self, State* state) noexcept nogil
    cdef void enter(self, State* state, Cluster* cluster, int32_t entry, Goal goal, bint doubtful) noexcept nogil
    cdef Step meet_nogood(self) noexcept nogil
    cdef Step decide(self, State* state, int32_t variable) noexcept nogil
    cdef Step branch(self, State* state, Cluster* cluster) noexcept nogil
    cdef Step retreat(self, State* state, Cluster* cluster) noexcept nogil
    cdef Step gather(self, State* state, Cluster* cluster) noexcept nogil
    cdef Step accept(self, State* state, Cluster* cluster) noexcept nogil
    cdef Step report(self, State* state, Cluster* child, Cluster* parent) noexcept nogil
    cdef object bound(self, Cluster* cluster, Cluster* top)
    cdef Status run(self, int32_t link, Goal goal, object max_work) except *
