"""The components of the dual graph, found without building it. Thousands of clusters each ask for theirs."""

import numpy as np

from ..structure import Ragged

from libc.stdint cimport int32_t

from ..core.arrays cimport address


cdef inline int32_t first_of(int32_t* earlier, int32_t place) noexcept nogil:
    while earlier[place] != place:
        earlier[place] = earlier[earlier[place]]
        place = earlier[place]
    return place


def connected_parts(scopes):
    labels = np.arange(len(scopes), dtype=np.int32)
    cdef int32_t* earlier = <int32_t*>address(labels)
    cdef int32_t place, one, other, count = 0
    cdef dict holders = {}
    for number, scope in enumerate(scopes):
        for variable in scope:
            one, other = first_of(earlier, number), first_of(earlier, holders.setdefault(variable, number))
            earlier[max(one, other)] = min(one, other)
    # A place points to an earlier one, which by now holds its part's number.
    for place in range(len(scopes)):
        if earlier[place] == place:
            earlier[place] = count
            count += 1
        else:
            earlier[place] = earlier[earlier[place]]
    return Ragged.of_lengths(np.bincount(labels), labels.argsort(kind="stable"))
