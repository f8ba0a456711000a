"""The inverted index of a table, built once for all the constraints that share its relation."""

from weakref import WeakKeyDictionary

import numpy as np

from ..core.arrays cimport address

cdef object indexes = WeakKeyDictionary()


cdef tuple counting_sort(relation):
    first_array = np.cumsum([0, *relation.sizes], dtype=np.int64)
    starts_array = np.zeros(sum(relation.sizes) + 2, dtype=np.int64)
    rows_array = np.empty(relation.tuples.size, dtype=np.int32)
    cdef const int32_t* tuples = <int32_t*>address(relation.tuples)
    cdef const int64_t* first_cell = <int64_t*>address(first_array)
    cdef int64_t* starts = <int64_t*>address(starts_array)
    cdef int32_t* rows = <int32_t*>address(rows_array)
    cdef int64_t row, position, cell, count = relation.count, arity = len(relation.sizes)
    # Counted two places up, so that filling moves each cell's start into its final place.
    for row in range(count):
        for position in range(arity):
            starts[first_cell[position] + tuples[row * arity + position] + 2] += 1
    for cell in range(first_cell[arity]):
        starts[cell + 2] += starts[cell + 1]
    for row in range(count):
        for position in range(arity):
            cell = first_cell[position] + tuples[row * arity + position]
            rows[starts[cell + 1]] = row
            starts[cell + 1] += 1
    return first_array, starts_array, rows_array


cdef int index_values(ValueIndex* index, Engine engine, object relation) except -1:
    if relation not in indexes:
        engine.budget.check()
        engine.budget.reserve(8 * (relation.count * len(relation.sizes) + sum(relation.sizes)))
        indexes[relation] = counting_sort(relation)
    first_cell, starts, rows = indexes[relation]
    index.cell_count = len(starts) - 2
    index.first_cell = <int64_t*>engine.hold(first_cell)
    index.starts = <int64_t*>engine.hold(starts)
    index.rows = <int32_t*>engine.hold(rows)
    return 0
