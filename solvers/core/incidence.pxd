from libc.stdint cimport int32_t, int64_t

from .engine cimport Engine

cdef struct Incidence:
    # Which items listen to which subjects of the log. The subjects that have listeners get consecutive slots.
    int32_t slot_count
    const int32_t* subjects  # By slot, ascending.
    const int32_t* slots     # By subject, or NULL where that would dwarf the rest, as for one cluster among thousands.
    const int64_t* starts    # The items of slot s are `items[starts[s]:starts[s + 1]]`, ascending.
    const int32_t* items


# `listened[i]` is the sequence of subjects that item i listens to.
cdef int index_incidence(Incidence* incidence, Engine engine, list listened) except -1


cdef inline int32_t slot_of(Incidence* incidence, int32_t subject) noexcept nogil:
    """-1 if nothing listens to the subject."""
    if incidence.slots != NULL:
        return incidence.slots[subject]
    cdef int32_t middle, low = 0, high = incidence.slot_count
    while low < high:
        middle = (low + high) >> 1
        if incidence.subjects[middle] < subject:
            low = middle + 1
        else:
            high = middle
    return low if low < incidence.slot_count and incidence.subjects[low] == subject else -1
