from libc.stdint cimport int32_t

from ..core.bits cimport word_t
from ..core.incidence cimport Incidence
from ..core.propagator cimport Propagator
from ..core.queue cimport Queue
from ..core.state cimport State, Variable

cdef struct Arc:
    # From a changed source to the target that it may prune.
    int32_t target
    int32_t most_conflicts  # Of any target value: a larger source domain supports them all.
    const word_t* partners  # By source value, the target's values.
    const word_t* supports  # By target value, the source's values.
    int32_t* residues       # By target value; only where the source has several words.
    int32_t constraint


cdef class BitMatrices(Propagator):
    cdef Incidence incidence
    cdef Queue queue
    cdef Arc* arcs        # In the order of the incidence, so that a variable's arcs are adjacent.
    cdef int32_t* values  # Scratch: the source's values.

    cdef inline bint revise_from(self, State* state, int32_t slot) noexcept nogil
    cdef bint revise_wide(self, State* state, Arc* arc, Variable* source, Variable* target) noexcept nogil
