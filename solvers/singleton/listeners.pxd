"""From the log of changes to a queue of the items that listen to them."""

from libc.stdint cimport int32_t, int64_t

from ..core.incidence cimport Incidence, slot_of
from ..core.queue cimport Queue, enqueue
from ..core.state cimport State, next_change


cdef inline void enqueue_listeners(State* state, int64_t* cursor, Incidence* incidence, Queue* queue) noexcept nogil:
    """Reads the log to its end."""
    cdef int32_t slot
    cdef int64_t place
    while cursor[0] < state.change_count:
        slot = slot_of(incidence, next_change(state, cursor))
        if slot >= 0:
            for place in range(incidence.starts[slot], incidence.starts[slot + 1]):
                enqueue(queue, incidence.items[place])
