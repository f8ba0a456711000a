"""Blocks, as in PW-CT: the tuples of a table that agree on some variables, as an AND of masks that is never stored."""

from libc.stdint cimport int32_t, int64_t

from ...core.bits cimport word_t
from ...core.engine cimport Engine
from ...core.state cimport Table
from ...core.tables cimport mask_of

cdef struct Side:
    Table* table
    int32_t* positions    # Of the shared variables.
    const word_t** masks  # Of their values in the chosen block.

cdef struct Overlap:
    int32_t size
    Side child
    Side parent


cdef inline int make_overlap(Overlap* overlap, Engine engine) except -1:
    widest = max(map(len, engine.network.scopes), default=0)
    overlap.child.positions = <int32_t*>engine.allocate(widest, sizeof(int32_t))
    overlap.parent.positions = <int32_t*>engine.allocate(widest, sizeof(int32_t))
    overlap.child.masks = <const word_t**>engine.allocate(widest, sizeof(word_t*))
    overlap.parent.masks = <const word_t**>engine.allocate(widest, sizeof(word_t*))
    return 0


cdef inline void share(Overlap* overlap, int32_t position) noexcept nogil:
    """Add the child's variable at this position, which the parent has too."""
    cdef int32_t other = 0
    while overlap.parent.table.scope[other] != overlap.child.table.scope[position]:
        other += 1
    overlap.child.positions[overlap.size] = position
    overlap.parent.positions[overlap.size] = other
    overlap.size += 1


cdef inline void choose_block(Overlap* overlap, const int32_t* parent_tuple) noexcept nogil:
    cdef int32_t place, value
    for place in range(overlap.size):
        value = parent_tuple[overlap.parent.positions[place]]
        overlap.child.masks[place] = mask_of(overlap.child.table, overlap.child.positions[place], value)
        overlap.parent.masks[place] = mask_of(overlap.parent.table, overlap.parent.positions[place], value)


cdef inline word_t live_block(Overlap* overlap, Side* side, int64_t word) noexcept nogil:
    cdef word_t block = side.table.live[word]
    cdef int32_t place = 0
    while block and place < overlap.size:
        block &= side.masks[place][word]
        place += 1
    return block
