"""From a value to the tuples that hold it, and the small steps that the classic table algorithms share."""

from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport fill_bits, has_bit, word_t, words_for
from ..core.engine cimport Engine
from ..core.state cimport State, Table, set_word
from ..core.tables cimport is_valid

cdef struct ValueIndex:
    # A cell is a value at a position: `first_cell[position] + value`.
    int64_t cell_count
    const int64_t* first_cell
    const int64_t* starts  # The tuples of a cell are `rows[starts[cell]:starts[cell + 1]]`, ascending.
    const int32_t* rows


cdef int index_values(ValueIndex* index, Engine engine, object relation) except -1


cdef inline bint is_current(State* state, Table* table, int64_t row) noexcept nogil:
    """Neither deleted nor holding a deleted value."""
    return has_bit(table.live, row) and is_valid(state, table, row)


cdef inline word_t* full_bits(Engine engine, int64_t bit_count) except NULL:
    cdef word_t* bits = <word_t*>engine.allocate(words_for(bit_count), sizeof(word_t))
    fill_bits(bits, bit_count)
    return bits


cdef inline word_t take_lost(State* state, word_t* seen, const word_t* now, int64_t word) noexcept nogil:
    """The bits of one word that have gone since `seen`, a reversible copy, was last brought up to date."""
    cdef word_t lost = seen[word] & ~now[word]
    if lost:
        set_word(state, seen + word, seen[word] ^ lost)
    return lost
