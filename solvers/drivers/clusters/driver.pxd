from libc.stdint cimport int32_t, int64_t

from ...core.bits cimport word_t
from ...core.incidence cimport Incidence
from ...core.propagator cimport Propagator
from ...core.queue cimport Queue
from ...core.state cimport State

cdef struct Cluster:
    void* part                 # Its propagator, or NULL.
    const int32_t* subjects    # Its variables, and then its tables as the log names them.
    const int32_t* neighbours
    int32_t variable_count
    int32_t subject_count
    int32_t neighbour_count
    int64_t affordable         # It is put off while its variables have more values than this to spare.
    int64_t sweep              # The last in which it was visited.
    bint in_fringe             # Of that sweep.

cdef struct Activity:
    double ratio  # Of the tuples and values that a visit deleted to those left.
    int32_t cluster


cdef class Clusters(Propagator):
    cdef readonly Propagator base
    cdef readonly tuple parts
    cdef Cluster* clusters     # In clique order.
    cdef int32_t cluster_count
    cdef int32_t strategy
    cdef Incidence incidence
    cdef word_t* dirty         # The clusters that have changed since their last visit.
    cdef Queue pending         # Holds the dirty clusters, and some that no longer are.
    cdef Activity* fringe      # A heap.
    cdef int32_t fringe_size
    cdef int64_t sweep
    cdef int64_t limit         # Steps for a visit at the root, or 0 for any number.
    cdef int64_t search_limit
    cdef bint skips
    cdef bint started
    cdef bint at_root
    cdef readonly int64_t visits
    cdef readonly int64_t overruns

    # Run the cluster's propagator.
    cdef bint enforce_cluster(self, State* state, Cluster* cluster) noexcept nogil

    # Called at the root when every cluster is at rest, and again after each time that it changes something.
    cdef bint resume(self, State* state) noexcept nogil

    cdef inline void mark(self, int32_t cluster) noexcept nogil
    cdef void read_log(self, State* state, int32_t cause) noexcept nogil
    cdef bint visit(self, State* state, int32_t cluster) noexcept nogil
    cdef bint open(self, State* state, int32_t number) noexcept nogil
    cdef bint in_arrival_order(self, State* state) noexcept nogil
    cdef bint back_and_forth(self, State* state) noexcept nogil
    cdef bint by_activity(self, State* state) noexcept nogil
