"""The per-tuple steps of normalisation, and of turning a relation from one form into another."""

import math

import numpy as np

from libc.stdint cimport INT64_MIN, int8_t, int16_t, int32_t, int64_t, uint8_t, uint64_t

from ..core.arrays cimport address
from ..core.bits cimport set_bit, word_t, words_for

# Multiplying eight bytes of 0 or 1 by this gathers them in the top byte.
cdef uint64_t GATHER = 0x0102040810204080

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


cdef object stated(rows):
    """In a form that `stated_cell` can read."""
    return np.ascontiguousarray(rows, dtype=None if rows.dtype.char in "bh" else np.int64)


cdef inline int64_t stated_cell(const void* cells, int itemsize, int64_t place) noexcept nogil:
    if itemsize == 1:
        return (<const int8_t*>cells)[place]
    return (<const int16_t*>cells)[place] if itemsize == 2 else (<const int64_t*>cells)[place]


def index_rows(rows, targets, domains):
    rows = stated(rows)
    cdef int itemsize = rows.itemsize
    cdef int64_t row, position, kept = 0, count = len(rows), width = len(targets), arity = len(domains)
    result = np.empty((count, arity), dtype=np.int32)
    layout = np.zeros(width * sizeof(Column), dtype=np.uint8)
    cdef Column* columns = <Column*>address(layout)
    for position, target in enumerate(targets):
        domain = domains[target]
        columns[position] = Column(target, domain.lowest, domain.highest, domain.size, NULL)
        if len(domain.intervals) > 1:
            columns[position].values = <int64_t*>address(domain.values)
    cdef const void* source = address(rows)
    cdef int64_t value
    cdef int32_t* indexes = <int32_t*>address(result)
    cdef int32_t index
    cdef int32_t* cell
    with nogil:
        for row in range(count):
            for position in range(arity):
                indexes[position] = -1
            for position in range(width):
                value = stated_cell(source, itemsize, row * width + position)
                if value == INT64_MIN:
                    continue
                index = index_in(columns + position, value)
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


def has_row(rows, scope, values):
    """Whether a stated row, stars and all, matches the values of the scope's variables."""
    rows = stated(rows)
    cdef int itemsize = rows.itemsize
    cdef int64_t row, position, value, arity = len(scope)
    chosen = np.array([values[variable] for variable in scope], dtype=np.int64)
    cdef const int64_t* wanted = <int64_t*>address(chosen)
    cdef const void* cells = address(rows)
    if rows.size != len(rows) * arity:
        raise ValueError(f"the scope has {arity} variables, but the rows have the shape {rows.shape}")
    for row in range(len(rows)):
        for position in range(arity):
            value = stated_cell(cells, itemsize, row * arity + position)
            if value != wanted[position] and value != INT64_MIN:
                break
        else:
            return True
    return False


def row_keys(rows, positions, radixes):
    """Each row's cells at these positions as the digits of one number, which may wrap round."""
    cdef int64_t row, place, count = rows.shape[0], arity = rows.shape[1], width = len(positions)
    result = np.empty(count, dtype=np.int64)
    layout = np.array([*positions, *radixes], dtype=np.uint64)
    cdef const uint64_t* digits = <uint64_t*>address(layout)
    cdef const int32_t* cells = <int32_t*>address(rows)
    cdef uint64_t* keys = <uint64_t*>address(result)
    cdef uint64_t key
    for row in range(count):
        key = 0
        for place in range(width):
            key = key * digits[width + place] + cells[row * arity + digits[place]]
        keys[row] = key
    return result


def marked_cells(rows, sizes, bint mark):
    """A flat array in row-major order, which is `mark` at these rows and only there."""
    result = np.zeros(math.prod(sizes), dtype=np.bool_)
    if not mark:
        result.fill(True)
    keys = row_keys(rows, range(len(sizes)), sizes)
    cdef uint8_t* cells = <uint8_t*>address(result)
    cdef int64_t key, count = len(keys)
    for key in (<int64_t*>address(keys))[:count]:
        cells[key] = mark
    return result


def true_cells(dense, sizes):
    """The inverse of `marked_cells`: ascending rows."""
    cdef int64_t cell, position, space = len(dense), arity = len(sizes)
    result = np.empty((np.count_nonzero(dense), arity), dtype=np.int32)
    odometer = np.array([*sizes, *[0] * arity], dtype=np.int32)
    cdef const int32_t* size = <int32_t*>address(odometer)
    cdef int32_t* current = <int32_t*>size + arity
    cdef const uint8_t* cells = <uint8_t*>address(dense)
    cdef int32_t* row = <int32_t*>address(result)
    for cell in range(space):
        if cells[cell]:
            for position in range(arity):
                row[position] = current[position]
            row += arity
        position = arity - 1
        while position > 0 and current[position] == size[position] - 1:
            current[position] = 0
            position -= 1
        if position >= 0:
            current[position] += 1
    return result


cdef inline uint64_t up_to_eight(const uint8_t* cells, int64_t count) noexcept nogil:
    """The first cell goes in the lowest byte."""
    cdef uint64_t eight = 0
    cdef int64_t place
    if count >= 8:
        for place in range(8):
            eight |= <uint64_t>cells[place] << (8 * place)
    else:
        for place in range(count):
            eight |= <uint64_t>cells[place] << (8 * place)
    return eight


def bit_matrices(dense, int64_t height, int64_t width):
    """A bit set for each row of a flat matrix, and one for each column."""
    cdef int64_t row, across = words_for(width), down = words_for(height)
    by_row, by_column = np.zeros((height, across), dtype=np.uint64), np.zeros((width, down), dtype=np.uint64)
    cdef const uint8_t* cells = <uint8_t*>address(dense)
    cdef word_t* rows = <word_t*>address(by_row)
    cdef word_t* columns = <word_t*>address(by_column)
    cdef uint64_t eight, turned
    cdef int64_t top, left, place
    # In tiles of eight by eight. A tile's rows, each shifted one further, add up to a byte for each column.
    for top in range(0, height, 8):
        for left in range(0, width, 8):
            turned = 0
            for row in range(top, min(top + 8, height)):
                eight = up_to_eight(cells + row * width + left, width - left)
                rows[row * across + (left >> 6)] |= (eight * GATHER) >> 56 << (left & 63)
                turned |= eight << (row - top)
            for place in range(min(8, width - left)):
                columns[(left + place) * down + (top >> 6)] |= (turned >> (8 * place) & 255) << (top & 63)
    return by_row, by_column


def column_counts(rows, int64_t position, int64_t size, int64_t start, int64_t step):
    """For each value: `start`, and `step` for each row that holds it."""
    cdef int64_t row, value, count = rows.shape[0], arity = rows.shape[1]
    result = np.empty(size, dtype=np.int64)
    cdef int64_t* counts = <int64_t*>address(result)
    cdef const int32_t* cells = <int32_t*>address(rows)
    for value in range(size):
        counts[value] = start
    for row in range(count):
        counts[cells[row * arity + position]] += step
    return result


def dense_counts(dense, int64_t size, int64_t stride):
    """For each value of the axis that has this size and stride, its true cells."""
    cdef int64_t _, value, cell, total
    result = np.zeros(size, dtype=np.int64)
    cdef int64_t* counts = <int64_t*>address(result)
    cdef const uint8_t* cells = <uint8_t*>address(dense)
    for _ in range(len(dense) // (size * stride)):
        if stride == 1:
            for value in range(size):
                counts[value] += cells[value]
        else:
            for value in range(size):
                total = 0
                for cell in range(value * stride, (value + 1) * stride):
                    total += cells[cell]
                counts[value] += total
        cells += size * stride
    return result


def allows_equal_values(dense, first, second):
    """Whether a flat matrix is true anywhere that its row and column have one value. Both lists are ascending."""
    cdef int64_t row = 0, column = 0, height = len(first), width = len(second)
    cdef const uint8_t* cells = <uint8_t*>address(dense)
    cdef const int64_t* rows = <int64_t*>address(first)
    cdef const int64_t* columns = <int64_t*>address(second)
    while row < height and column < width:
        if rows[row] == columns[column] and cells[row * width + column]:
            return True
        if rows[row] < columns[column]:
            row += 1
        else:
            column += 1
    return False


def has_star(rows):
    """In stated rows, or in rows of indexes, where a star is -1."""
    rows = np.ascontiguousarray(rows)
    cdef int64_t place, count = rows.size
    cdef const void* cells = address(rows)
    cdef int found = 0
    if rows.itemsize == 8:
        for place in range(count):
            found |= (<const int64_t*>cells)[place] == INT64_MIN
    elif rows.itemsize == 4:
        for place in range(count):
            found |= (<const int32_t*>cells)[place] == -1
    return found != 0
