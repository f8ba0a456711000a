"""Arrays that grow without the interpreter's lock. A zeroed one is empty, and its owner frees `data`."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport realloc

from ..core.arrays cimport address

cdef struct Ints:
    int32_t* data
    int64_t size
    int64_t capacity

cdef struct Words:
    uint64_t* data
    int64_t size
    int64_t capacity


cdef inline int no_memory() except -1 with gil:
    raise MemoryError


cdef inline int make_room(void* data, int64_t* capacity, int64_t needed, int64_t item_size) except -1 nogil:
    """`data` is the address of the array's pointer."""
    if needed <= capacity[0]:
        return 0
    needed += needed // 2 + 2
    cdef void* moved = realloc((<void**>data)[0], needed * item_size)
    if moved == NULL:
        return no_memory()
    (<void**>data)[0], capacity[0] = moved, needed
    return 0


cdef inline int reserve_ints(Ints* ints, int64_t needed) except -1 nogil:
    return make_room(&ints.data, &ints.capacity, needed, sizeof(int32_t))


cdef inline int reserve_words(Words* words, int64_t needed) except -1 nogil:
    return make_room(&words.data, &words.capacity, needed, sizeof(uint64_t))


cdef inline int push_int(Ints* ints, int32_t item) except -1 nogil:
    reserve_ints(ints, ints.size + 1)
    ints.data[ints.size] = item
    ints.size += 1
    return 0


cdef inline int push_word(Words* words, uint64_t item) except -1 nogil:
    reserve_words(words, words.size + 1)
    words.data[words.size] = item
    words.size += 1
    return 0


cdef inline int by_size(const void* one, const void* other) noexcept nogil:
    """For `qsort` on words."""
    return ((<uint64_t*>one)[0] > (<uint64_t*>other)[0]) - ((<uint64_t*>one)[0] < (<uint64_t*>other)[0])


cdef inline void* zeroed(list owner, int64_t count, int64_t item_size) except NULL:
    """An array of a fixed size, which lives as long as its owner."""
    owner.append(bytearray(max(count, 1) * item_size))
    return address(owner[len(owner) - 1])


cdef inline bytes copy_of(Ints* ints):
    return (<char*>ints.data)[:ints.size * sizeof(int32_t)] if ints.size else b""
