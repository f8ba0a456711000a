# What the structure kernels share. Memory belongs to Python objects, so an exception leaks nothing.

from cpython cimport array
from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int32_t, int64_t


cdef struct Rows:  # A borrowed view of a Ragged.
    int32_t count
    int64_t* starts
    int32_t* items


cdef inline void* address(object contiguous) except? NULL:
    """Valid for as long as the caller keeps the array."""
    cdef Py_buffer view
    PyObject_GetBuffer(contiguous, &view, PyBUF_SIMPLE)
    cdef void* start = view.buf
    PyBuffer_Release(&view)
    return start


cdef inline int32_t* kept(list owner, object integers) except? NULL:
    """Hand an int32 array to `owner` and return its data."""
    owner.append(integers)
    return <int32_t*>address(integers)


cdef inline Rows rows_of(object ragged) except *:
    return Rows(len(ragged), <int64_t*>address(ragged.starts), <int32_t*>address(ragged.items))


cdef inline int32_t length(Rows* rows, int32_t row) noexcept:
    return <int32_t>(rows.starts[row + 1] - rows.starts[row])


cdef inline int32_t* row_at(Rows* rows, int32_t row) noexcept:
    return rows.items + rows.starts[row]


cdef inline int push(array.array integers, int32_t item) except -1:
    cdef Py_ssize_t size = len(integers)
    array.resize_smart(integers, size + 1)
    integers.data.as_ints[size] = item
    return 0


cdef inline int spend(object meter, int64_t* unreported, int64_t steps) except -1:
    """Count work, and report it to the Meter in batches of well under a millisecond."""
    unreported[0] += steps
    if unreported[0] > 50000:
        meter.spend(unreported[0])
        unreported[0] = 0
    return 0
