"""Flags on values as lists by name. In Python this would take longer than finding the flags."""

from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.ref cimport Py_INCREF
from libc.stdint cimport int64_t, uint8_t

from ..core.arrays cimport address


cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void*)


def flagged_by_name(dict blank not None, tuple names not None, list values not None, offsets, flags):
    cdef const int64_t* starts = <int64_t*>address(offsets)
    cdef const uint8_t* is_kept = <uint8_t*>address(flags)
    cdef int64_t variable, place, count
    if len(offsets) != len(names) + 1 or not starts[len(names)] == len(values) == len(flags):
        raise ValueError("there must be a flag for each value")
    cdef dict result = blank.copy()
    for variable in range(len(names)):
        count = 0
        for place in range(starts[variable], starts[variable + 1]):
            count += is_kept[place] != 0
        kept = PyList_New(count)
        # Numbers and text form no cycles, and thousands of tracked lists would set off full collections.
        PyObject_GC_UnTrack(<void*>kept)
        count = 0
        for place in range(starts[variable], starts[variable + 1]):
            if is_kept[place]:
                value = values[place]
                Py_INCREF(value)
                PyList_SET_ITEM(kept, count, value)
                count += 1
        result[names[variable]] = kept
    return result
