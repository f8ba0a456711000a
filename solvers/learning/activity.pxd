"""A heap of variables by how much they took part in recent failures (VSIDS; Moskewicz et al., 2001)."""

from libc.stdint cimport int32_t

cdef struct Activity:
    double* scores
    int32_t* heap
    int32_t* places  # By variable: where it is in the heap, or -1.
    int32_t size
    int32_t variable_count
    double increment


cdef inline void sift_up(Activity* activity, int32_t variable) noexcept nogil:
    cdef int32_t parent, place = activity.places[variable]
    while place:
        parent = activity.heap[(place - 1) >> 1]
        if activity.scores[parent] >= activity.scores[variable]:
            break
        activity.heap[place] = parent
        activity.places[parent] = place
        place = (place - 1) >> 1
    activity.heap[place] = variable
    activity.places[variable] = place


cdef inline void offer(Activity* activity, int32_t variable) noexcept nogil:
    if activity.places[variable] < 0:
        activity.places[variable] = activity.size
        activity.size += 1
        sift_up(activity, variable)


cdef inline void drop_top(Activity* activity) noexcept nogil:
    activity.places[activity.heap[0]] = -1
    activity.size -= 1
    if not activity.size:
        return
    cdef int32_t child, place = 0, variable = activity.heap[activity.size]
    while 2 * place + 1 < activity.size:
        child = 2 * place + 1
        if child + 1 < activity.size:
            child += activity.scores[activity.heap[child + 1]] > activity.scores[activity.heap[child]]
        if activity.scores[activity.heap[child]] <= activity.scores[variable]:
            break
        activity.heap[place] = activity.heap[child]
        activity.places[activity.heap[place]] = place
        place = child
    activity.heap[place] = variable
    activity.places[variable] = place


cdef inline void bump(Activity* activity, int32_t variable) noexcept nogil:
    activity.scores[variable] += activity.increment
    if activity.places[variable] >= 0:
        sift_up(activity, variable)


cdef inline void decay(Activity* activity, double factor) noexcept nogil:
    cdef int32_t variable
    activity.increment /= factor
    if activity.increment > 1e100:
        activity.increment *= 1e-100
        for variable in range(activity.variable_count):
            activity.scores[variable] *= 1e-100
