"""Grouping by a counting sort, which can be interrupted, as one call of NumPy's sort cannot."""

from libc.stdint cimport int32_t, int64_t

from ._arrays cimport address, spend

import numpy as np


cdef int sort_row(items, int64_t start, int64_t end, int32_t* data) except -1:
    cdef int64_t filled, place
    cdef int32_t item
    for filled in range(start + 1, end):
        item, place = data[filled], filled
        if item < data[filled - 1] and end - start > 48:
            items[start:end].sort()
            break
        while place > start and data[place - 1] > item:
            data[place] = data[place - 1]
            place -= 1
        data[place] = item
    return 0


def group(int32_t row_count, given_rows, given_items, meter):
    """Return the starts and items of rows that are ascending and without repeats."""
    starts, items = np.zeros(<int64_t>row_count + 2, np.int64), np.empty(len(given_items), np.int32)
    cdef int32_t* rows = <int32_t*>address(given_rows)
    cdef int32_t* source = <int32_t*>address(given_items)
    cdef int32_t* target = <int32_t*>address(items)
    cdef int64_t* bounds = <int64_t*>address(starts)
    cdef int64_t pair, row, start = 0, size = 0, work = 0, count = len(given_items)
    # Counted two places up, a row's bound moves from its start to its end as the row fills.
    for pair in range(count):
        bounds[rows[pair] + 2] += 1
        spend(meter, &work, 1)
    for row in range(row_count):
        bounds[row + 2] += bounds[row + 1]
    for pair in range(count):
        target[bounds[rows[pair] + 1]] = source[pair]
        bounds[rows[pair] + 1] += 1
        spend(meter, &work, 1)
    for row in range(row_count):
        sort_row(items, start, bounds[row + 1], target)
        for pair in range(start, bounds[row + 1]):
            if pair == start or target[pair] != target[size - 1]:
                target[size] = target[pair]
                size += 1
        spend(meter, &work, bounds[row + 1] - start)
        start, bounds[row + 1] = bounds[row + 1], size
    return starts[:row_count + 1], items[:size]
