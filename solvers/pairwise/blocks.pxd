from libc.stdint cimport int32_t, int64_t

from ..core.state cimport Table

cdef struct Block:
    # The tuples of one table that have one signature: one projection on the variables of a link.
    int64_t count    # Reversible, and the algorithm's own to lower. It starts at `size`.
    int64_t start    # Its tuples are `rows[start:start + size]`.
    int32_t size
    int32_t member   # Its table's place in `members`.
    int32_t sibling  # The next in the ring of the link's blocks with this signature.
    bint orphan      # Some table of the link never had the signature.

cdef struct Member:
    Table* table
    int32_t link_count
    int32_t* links
    int32_t* blocks  # `link_count` for each row: the blocks that it is in.


cdef class Blocks:
    cdef readonly tuple tables
    cdef Member* members
    cdef int32_t member_count
    cdef Block* blocks
    cdef readonly int32_t block_count
    cdef int32_t* rows
    cdef int64_t row_count
    cdef const int64_t* link_starts  # The members of link l are `link_members[link_starts[l]:link_starts[l + 1]]`.
    cdef const int32_t* link_members


cdef inline const int32_t* blocks_of(Member* member, int64_t row) noexcept nogil:
    return member.blocks + row * member.link_count
