"""The per-tuple steps of normalisation."""

import numpy as np

from libc.stdint cimport INT64_MIN, int32_t, int64_t

from ..core.arrays cimport address
from ..core.bits cimport set_bit, word_t, words_for

cdef struct Column:
    int64_t target
    int64_t lowest
    int64_t highest
    int64_t size
    const int64_t* values  # NULL when the domain has no gap.


cdef inline int32_t index_in(const Column* column, int64_t value) noexcept nogil:
    if not column.lowest <= value <= column.highest:
        return -1
    if column.values == NULL:
        return <int32_t>(value - column.lowest)
    cdef int64_t half, low = 0, length = column.size
    while length > 1:
        half = length >> 1
        low += half if column.values[low + half] <= value else 0
        length -= half
    return <int32_t>low if column.values[low] == value else -1


def index_rows(rows, targets, domains):
    rows = np.ascontiguousarray(rows, dtype=np.int64)
    cdef int64_t row, position, kept = 0, count = len(rows), width = len(targets), arity = len(domains)
    result = np.empty((count, arity), dtype=np.int32)
    layout = np.zeros(width * sizeof(Column), dtype=np.uint8)
    cdef Column* columns = <Column*>address(layout)
    for position, target in enumerate(targets):
        domain = domains[target]
        columns[position] = Column(target, domain.lowest, domain.highest, domain.size, NULL)
        if len(domain.intervals) > 1:
            columns[position].values = <int64_t*>address(domain.values)
    cdef const int64_t* source = <int64_t*>address(rows)
    cdef int32_t* indexes = <int32_t*>address(result)
    cdef int32_t index
    cdef int32_t* cell
    with nogil:
        for row in range(count):
            for position in range(arity):
                indexes[position] = -1
            for position in range(width):
                if source[row * width + position] == INT64_MIN:
                    continue
                index = index_in(columns + position, source[row * width + position])
                cell = indexes + columns[position].target
                if index < 0 or (cell[0] >= 0 and cell[0] != index):
                    break
                cell[0] = index
            else:
                kept += 1
                indexes += arity
    return result if kept == count else result[:kept].copy()


def is_ascending(rows):
    cdef int64_t _, position, count = rows.shape[0], arity = rows.shape[1]
    cdef const int32_t* cells = <int32_t*>address(rows)
    for _ in range(1, count):
        position = 0
        while position < arity and cells[position] == cells[arity + position]:
            position += 1
        if position == arity or cells[position] > cells[arity + position]:
            return False
        cells += arity
    return True


def value_masks(tuples, sizes):
    cdef int64_t row, position, count = tuples.shape[0], arity = tuples.shape[1], word_count = words_for(count)
    result = np.zeros((sum(sizes), word_count), dtype=np.uint64)
    offsets = np.cumsum([0, *sizes], dtype=np.int64)
    cdef const int64_t* first = <int64_t*>address(offsets)
    cdef const int32_t* cells = <int32_t*>address(tuples)
    cdef word_t* masks = <word_t*>address(result)
    with nogil:
        for row in range(count):
            for position in range(arity):
                set_bit(masks + (first[position] + cells[row * arity + position]) * word_count, row)
    return result
