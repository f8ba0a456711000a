"""A first-in first-out set of small integers."""

from libc.stdint cimport int32_t, int64_t, uint8_t

from .engine cimport Engine
from .state cimport State

cdef struct Queue:
    int32_t* items
    uint8_t* queued
    int32_t wrap  # One less than the ring's length, a power of two.
    int32_t head
    int32_t size


cdef inline int make_queue(Queue* queue, Engine engine, int64_t capacity) except -1:
    queue.wrap = 0
    while queue.wrap < capacity:
        queue.wrap = 2 * queue.wrap + 1
    queue.items = <int32_t*>engine.allocate(queue.wrap + 1, sizeof(int32_t))
    queue.queued = <uint8_t*>engine.allocate(capacity, sizeof(uint8_t))
    queue.head = queue.size = 0
    return 0


cdef inline void enqueue(Queue* queue, int32_t item) noexcept nogil:
    if not queue.queued[item]:
        queue.queued[item] = True
        queue.items[(queue.head + queue.size) & queue.wrap] = item
        queue.size += 1


cdef inline int32_t dequeue(Queue* queue) noexcept nogil:
    cdef int32_t item = queue.items[queue.head]
    queue.head = (queue.head + 1) & queue.wrap
    queue.size -= 1
    queue.queued[item] = False
    return item


cdef inline int32_t dequeue_smallest(Queue* queue, State* state, const int32_t* subjects) noexcept nogil:
    """Of the first few slots, the one whose subject has the smallest domain: it is the likeliest to cause a failure."""
    cdef int32_t offset, place, subject, best = queue.head
    cdef int64_t size, smallest = 1LL << 62
    for offset in range(min(queue.size, 32)):
        place = (queue.head + offset) & queue.wrap
        subject = subjects[queue.items[place]]
        size = state.variables[subject].size if subject < state.variable_count else 1
        best = place if size < smallest else best
        smallest = min(size, smallest)
        if size == 1:
            break
    queue.items[best], queue.items[queue.head] = queue.items[queue.head], queue.items[best]
    return dequeue(queue)


cdef inline void clear_queue(Queue* queue) noexcept nogil:
    while queue.size:
        dequeue(queue)
