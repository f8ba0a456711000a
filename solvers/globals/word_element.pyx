"""element on a result whose integers lie close together, so that 64 of them are compared at a time."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport has_bit, set_bit, word_t
from ..core.domains cimport (
    first_value,
    integer_at,
    keep_bounds,
    last_value,
    lower_bound,
    rank_of,
    remove_bits,
    remove_value,
    size_of,
    upper_bound,
    value_after,
)
from ..core.engine cimport Engine
from ..core.state cimport State, Variable
from .lists cimport ListFilter

cdef enum:
    MOST_WORDS = 64

WIDEST_RESULT = 64 * MOST_WORDS


cdef inline word_t window(const word_t* bits, int64_t word_count, int64_t start) noexcept nogil:
    """The 64 bits from `start` on, with zeros for those outside the array."""
    cdef int64_t word = start >> 6, shift = start & 63
    cdef word_t low = bits[word] >> shift if 0 <= word < word_count else 0
    return low | bits[word + 1] << (64 - shift) if shift and -1 <= word < word_count - 1 else low


cdef struct Frame:
    # A set of integers is held as `word_count` words, in which bit i stands for `lowest + i`.
    int64_t lowest
    int64_t highest
    int64_t word_count


cdef inline bint overlaps(State* state, int32_t variable, const Frame* frame) noexcept nogil:
    """If so, differences between the variable's integers and the frame's cannot overflow."""
    return integer_at(state, variable, 0) <= frame.highest and frame.lowest <= integer_at(
        state, variable, state.variables[variable].capacity - 1
    )


cdef inline void load(State* state, int32_t variable, const Frame* frame, word_t* words) noexcept nogil:
    """The variable's integers in the frame, and perhaps some that follow in its last word."""
    cdef const Variable* domain = state.variables + variable
    cdef int64_t word
    cdef int32_t value
    if domain.values == NULL and overlaps(state, variable, frame):
        for word in range(frame.word_count):
            words[word] = window(domain.bits, domain.word_count, frame.lowest - domain.offset + (word << 6))
        return
    for word in range(frame.word_count):
        words[word] = 0
    value = value_after(state, variable, rank_of(state, variable, frame.lowest) - 1)
    while value >= 0 and integer_at(state, variable, value) <= frame.highest:
        set_bit(words, integer_at(state, variable, value) - frame.lowest)
        state.fuel -= 1
        value = value_after(state, variable, value)


cdef void keep(State* state, int32_t variable, const Frame* frame, const word_t* words) noexcept nogil:
    """Keep only these integers, of which the variable has at least one."""
    cdef const Variable* domain = state.variables + variable
    cdef int64_t word
    cdef int32_t value
    keep_bounds(state, variable, frame.lowest, frame.highest)
    if domain.values == NULL:
        for word in range(first_value(state, variable) >> 6, (last_value(state, variable) >> 6) + 1):
            remove_bits(
                state, variable, word, ~window(words, frame.word_count, domain.offset - frame.lowest + (word << 6))
            )
        return
    value = first_value(state, variable)
    while value >= 0:
        if not has_bit(words, domain.values[value] - frame.lowest):
            remove_value(state, variable, value)
        value = value_after(state, variable, value)


@cython.final
cdef class WordElement(ListFilter):
    """GAC. The variables are the items, the index and the result. Only items may repeat."""

    cdef int32_t index, result
    cdef int64_t start

    def __init__(self, Engine engine, int32_t number, int64_t start):
        ListFilter.__init__(self, engine, number)
        self.index, self.result = self.variables[self.count - 2], self.variables[self.count - 1]
        self.start = start
        self.idempotent = True

    cdef bint revise(self, State* state) noexcept nogil:
        cdef word_t[MOST_WORDS] wanted, offered, supported
        cdef word_t common
        cdef Frame frame = Frame(lower_bound(state, self.result), upper_bound(state, self.result), 0)
        cdef int32_t word, value = first_value(state, self.index)
        frame.word_count = ((frame.highest - frame.lowest) >> 6) + 1
        load(state, self.result, &frame, wanted)
        for word in range(frame.word_count):
            supported[word] = 0
        state.fuel -= size_of(state, self.index) * frame.word_count
        while value >= 0:
            load(state, self.item_at(state, value), &frame, offered)
            common = 0
            for word in range(frame.word_count):
                common |= offered[word] & wanted[word]
                supported[word] |= offered[word] & wanted[word]
            if not common and not remove_value(state, self.index, value):
                return False
            value = value_after(state, self.index, value)
        for word in range(frame.word_count):
            if supported[word] != wanted[word]:
                keep(state, self.result, &frame, supported)
                break
        if size_of(state, self.index) == 1:
            keep(state, self.item_at(state, first_value(state, self.index)), &frame, supported)
        return True

    cdef inline int32_t item_at(self, State* state, int32_t value) noexcept nogil:
        return self.variables[integer_at(state, self.index, value) - self.start]
