"""Reading and deleting live tuples.

Deletions made here are logged, so every propagator on the table hears of them. Only a filter that goes straight on to
remove the values left without support may clear bits of `live` silently.
"""

from libc.stdint cimport int32_t, int64_t

from .bits cimport bit, popcount, word_t
from .domains cimport contains
from .state cimport State, Table, log_change, set_number, set_word


cdef inline const int32_t* tuple_at(Table* table, int64_t row) noexcept nogil:
    return table.tuples + row * table.arity


cdef inline const word_t* mask_of(Table* table, int32_t position, int64_t value) noexcept nogil:
    return table.masks[position] + value * table.word_count


cdef inline bint is_valid(State* state, Table* table, int64_t row) noexcept nogil:
    """Whether every value of the tuple is still in its domain."""
    cdef const int32_t* values = tuple_at(table, row)
    cdef int32_t position
    for position in range(table.arity):
        if not contains(state, table.scope[position], values[position]):
            return False
    return True


cdef inline int64_t live_count(Table* table) noexcept nogil:
    cdef int64_t slot, count = 0
    for slot in range(table.active):
        count += popcount(table.live[table.index[slot]])
    return count


cdef inline void log_deletion(State* state, Table* table) noexcept nogil:
    set_number(state, &table.deletions, table.deletions + 1)
    log_change(state, state.variable_count + table.number)


cdef inline void delete_bits(State* state, Table* table, int64_t word, word_t doomed) noexcept nogil:
    """Leaves `index` alone, so it is safe inside a loop over it. Ask `has_tuples` afterwards."""
    if table.live[word] & doomed:
        set_word(state, table.live + word, table.live[word] & ~doomed)
        log_deletion(state, table)


cdef inline void delete_tuple(State* state, Table* table, int64_t row) noexcept nogil:
    delete_bits(state, table, row >> 6, bit(row))


cdef inline bint has_tuples(State* state, Table* table) noexcept nogil:
    """Moves the words that have become zero out of the active part of `index`."""
    cdef int64_t slot, active = table.active
    cdef int32_t word
    for slot in range(active - 1, -1, -1):
        word = table.index[slot]
        if not table.live[word]:
            active -= 1
            table.index[slot] = table.index[active]
            table.index[active] = word
    if active != table.active:
        set_number(state, &table.active, active)
    return active > 0


# Delete the live tuples that hold a deleted value. False if none is left.
cdef bint drop_invalid(State* state, Table* table) noexcept nogil

# Remove the values that no live tuple holds. `scratch` has room for the widest domain's words. False on a wipe-out.
cdef bint project(State* state, Table* table, word_t* scratch) noexcept nogil

# The row that equals `values`, live or not, or -1.
cdef int32_t find_tuple(Table* table, const int32_t* values) noexcept nogil
