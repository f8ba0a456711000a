"""Whole-table steps for algorithms that have no incremental form of their own."""

from libc.string cimport memset

from .bits cimport lowest_bit, set_bit
from .domains cimport remove_bits
from .state cimport Variable, fail


cdef bint drop_invalid(State* state, Table* table) noexcept nogil:
    cdef int64_t slot, word
    cdef word_t rest, doomed
    for slot in range(table.active):
        word = table.index[slot]
        rest = table.live[word]
        doomed = 0
        while rest:
            if not is_valid(state, table, (word << 6) + lowest_bit(rest)):
                doomed |= rest & -rest
            rest &= rest - 1
        delete_bits(state, table, word, doomed)
    state.fuel -= 32 * table.active
    return has_tuples(state, table) or fail(state, table.number)


cdef bint project(State* state, Table* table, word_t* scratch) noexcept nogil:
    cdef int64_t slot, word
    cdef int32_t position
    cdef word_t rest
    cdef Variable* domain
    for position in range(table.arity):
        domain = state.variables + table.scope[position]
        memset(scratch, 0, domain.word_count * sizeof(word_t))
        for slot in range(table.active):
            word = table.index[slot]
            rest = table.live[word]
            while rest:
                set_bit(scratch, tuple_at(table, (word << 6) + lowest_bit(rest))[position])
                rest &= rest - 1
        for word in range(domain.first_word, domain.last_word + 1):
            if not remove_bits(state, table.scope[position], word, ~scratch[word]):
                return fail(state, table.number)
    state.fuel -= 16 * table.active * table.arity
    return True


cdef int32_t find_tuple(Table* table, const int32_t* values) noexcept nogil:
    cdef int32_t middle, position, low = 0, high = table.count
    cdef const int32_t* row
    while low < high:
        middle = low + ((high - low) >> 1)
        row = tuple_at(table, middle)
        position = 0
        while position < table.arity and row[position] == values[position]:
            position += 1
        if position == table.arity:
            return middle
        if row[position] < values[position]:
            low = middle + 1
        else:
            high = middle
    return -1
