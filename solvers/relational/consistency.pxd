from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport word_t
from ..core.incidence cimport Incidence
from ..core.propagator cimport Propagator
from ..core.queue cimport Queue
from ..core.state cimport State
from .dual_search cimport DualSearch, Outcome, Store

cdef struct Seen:
    # A table as it was when last reduced and projected. All reversible.
    int64_t count
    int64_t deletions
    int64_t* sizes  # Of its domains.


cdef class RelationalConsistency(Propagator):
    cdef readonly DualSearch search
    cdef bint exhaustive               # AllSol rather than PerTuple.
    cdef bint centred                  # Only the first table of each combination is filtered.
    cdef int32_t table_count
    cdef readonly int32_t combination_count
    cdef int64_t* starts               # Combination c is the members at `places[starts[c]:starts[c + 1]]`.
    cdef int32_t* places
    cdef int64_t* holder_starts        # Likewise, the combinations that hold each member.
    cdef int32_t* holders
    cdef Store* stores                 # By combination, or NULL.
    cdef Seen* seen
    cdef Incidence incidence
    cdef Queue stale_tables
    cdef Queue stale_combinations
    cdef int32_t current               # The combination that `search` has loaded, and its tuples.
    cdef int64_t current_tuples
    cdef word_t* scratch

    # Filter the combination, which `search` has loaded with that many tuples.
    cdef Outcome filter(self, State* state, int32_t combination, int64_t tuples) noexcept nogil

    cdef int keep_cyclic(self, object combinations) except -1
    cdef int index_holders(self) except -1
    cdef void read_log(self, State* state) noexcept nogil
    cdef bint refresh(self, State* state, int32_t place, int32_t cause) noexcept nogil
    cdef bint revise(self, State* state, int32_t combination) noexcept nogil
    cdef bint finish(self, State* state) noexcept nogil
