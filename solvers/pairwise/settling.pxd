from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from ..core.bits cimport word_t
from ..core.state cimport State, Table
from .signatures cimport Keys

cdef struct Watched:
    Table* table
    word_t* seen         # Reversible: the live tuples at the last pass...
    int64_t seen_active  # ...which lie in this many words of the index.
    int64_t seen_count   # Reversible.
    word_t* lost         # During a pass: the tuples deleted since the one before, in `lost_active` words of the index.
    int64_t lost_active
    int64_t lost_count
    int64_t pass_number  # Of the pass that `lost` belongs to.
    int32_t subscope_count
    int32_t* subscopes
    const word_t* packed   # Its tuples, one to a word, or NULL.
    const int32_t* shifts  # By position: where its field starts.
    int64_t key_count      # Scratch.

cdef struct Member:
    Watched* watched
    const int32_t* positions  # Of the subscope's variables in the table.

cdef struct Subscope:
    int32_t size
    int32_t member_count
    const int32_t* variables
    const uint64_t* radixes   # A signature's key is the sum of its values times these.
    bint direct               # Keys are small and exact. Otherwise they are hashes.
    bint masked               # All its tables have masks.
    bint packed               # All its tables are.
    Member* members


cdef class Settler:
    cdef int32_t* keys            # Scratch: for each member in turn, the slot of each live tuple's signature.
    cdef uint32_t* stamps         # By slot: `stamp + n` if the first n members hold the signature.
    cdef const int32_t** holders  # By slot, for hashed keys: a tuple of the first member.
    cdef int64_t slot_count
    cdef uint32_t stamp
    cdef word_t* key_sets         # Scratch: two sets of keys.
    cdef int64_t key_words        # The room for each.
    cdef bint quick_gather

    cdef bint settle(self, State* state, Subscope* subscope) noexcept nogil
    cdef inline Keys keys_of(self, State* state, Subscope* subscope, Member* member) noexcept nogil
    cdef bint settle_by_keys(self, State* state, Subscope* subscope, int64_t words, int64_t possible) noexcept nogil
    cdef bint settle_by_stamps(self, State* state, Subscope* subscope) noexcept nogil
    cdef inline int32_t* stamp_signatures(self, Subscope* subscope, int32_t number, int32_t* keys) noexcept nogil
    cdef int64_t hashed_slot(
        self, Subscope* subscope, int32_t number, const int32_t* values, uint64_t key
    ) noexcept nogil
