"""Reading and narrowing domains. A `value` is an index; an `integer` is what it stands for.

A narrowing returns False, and changes nothing more, where it would empty the domain.
"""

from libc.stdint cimport int32_t, int64_t

from .bits cimport bit, has_bit, highest_bit, lowest_bit, next_bit, popcount, word_t
from .state cimport State, Variable, log_change, set_number, set_word


cdef inline int64_t size_of(State* state, int32_t variable) noexcept nogil:
    return state.variables[variable].size


cdef inline bint contains(State* state, int32_t variable, int32_t value) noexcept nogil:
    return has_bit(state.variables[variable].bits, value)


cdef inline int32_t first_value(State* state, int32_t variable) noexcept nogil:
    cdef Variable* domain = state.variables + variable
    cdef int64_t word = domain.first_word
    if not domain.bits[word]:
        while not domain.bits[word]:
            word += 1
        set_number(state, &domain.first_word, word)
    return <int32_t>((word << 6) + lowest_bit(domain.bits[word]))


cdef inline int32_t last_value(State* state, int32_t variable) noexcept nogil:
    cdef Variable* domain = state.variables + variable
    cdef int64_t word = domain.last_word
    if not domain.bits[word]:
        while not domain.bits[word]:
            word -= 1
        set_number(state, &domain.last_word, word)
    return <int32_t>((word << 6) + highest_bit(domain.bits[word]))


cdef inline int32_t value_after(State* state, int32_t variable, int32_t value) noexcept nogil:
    """The next value left, or -1. Start from -1 to visit them all."""
    cdef Variable* domain = state.variables + variable
    return next_bit(domain.bits, domain.last_word + 1, max(<int64_t>value + 1, domain.first_word << 6))


cdef inline bint remove_bits(State* state, int32_t variable, int64_t word, word_t doomed) noexcept nogil:
    cdef Variable* domain = state.variables + variable
    doomed &= domain.bits[word]
    if not doomed:
        return True
    cdef int64_t size = domain.size - popcount(doomed)
    if size == 0:
        return False
    set_word(state, domain.bits + word, domain.bits[word] ^ doomed)
    set_number(state, &domain.size, size)
    log_change(state, variable)
    return True


cdef inline bint remove_value(State* state, int32_t variable, int32_t value) noexcept nogil:
    return remove_bits(state, variable, value >> 6, bit(value))


cdef inline bint keep_between(State* state, int32_t variable, int64_t low, int64_t high) noexcept nogil:
    """Keep the values from `low` to `high`, which may lie outside the domain."""
    cdef Variable* domain = state.variables + variable
    cdef int64_t word, size = domain.size
    cdef word_t kept
    low = max(low, domain.first_word << 6)
    high = min(high, (domain.last_word << 6) + 63)
    if low > high or not 0 <= next_bit(domain.bits, (high >> 6) + 1, low) <= high:
        return False
    word = domain.first_word
    while word <= domain.last_word:
        kept = domain.bits[word] if low >> 6 <= word <= high >> 6 else 0
        if word == low >> 6:
            kept &= ~(bit(low) - 1)
        if word == high >> 6:
            kept &= (bit(high) << 1) - 1
        if kept != domain.bits[word]:
            size -= popcount(kept ^ domain.bits[word])
            set_word(state, domain.bits + word, kept)
        word = high >> 6 if low >> 6 <= word < high >> 6 else word + 1
    if size != domain.size:
        set_number(state, &domain.size, size)
        if domain.first_word != low >> 6:
            set_number(state, &domain.first_word, low >> 6)
        if domain.last_word != high >> 6:
            set_number(state, &domain.last_word, high >> 6)
        log_change(state, variable)
    return True


cdef inline bint assign(State* state, int32_t variable, int32_t value) noexcept nogil:
    if state.variables[variable].word_count == 1:
        return remove_bits(state, variable, 0, ~bit(value))
    return keep_between(state, variable, value, value)


cdef inline int64_t integer_at(State* state, int32_t variable, int32_t value) noexcept nogil:
    cdef Variable* domain = state.variables + variable
    return domain.values[value] if domain.values != NULL else domain.offset + value


cdef inline int32_t rank_of(State* state, int32_t variable, int64_t integer) noexcept nogil:
    """How many of the initial values stand for less than `integer`."""
    cdef Variable* domain = state.variables + variable
    cdef int32_t middle, low = 0, high = domain.capacity
    if domain.values == NULL:
        if integer <= domain.offset:
            return 0
        return high if integer > domain.offset + (high - 1) else <int32_t>(integer - domain.offset)
    while low < high:
        middle = low + ((high - low) >> 1)
        if domain.values[middle] < integer:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline int32_t value_for(State* state, int32_t variable, int64_t integer) noexcept nogil:
    """The value that stands for `integer` if it is still in the domain, or -1."""
    cdef int32_t value = rank_of(state, variable, integer)
    if value == state.variables[variable].capacity or integer_at(state, variable, value) != integer:
        return -1
    return value if contains(state, variable, value) else -1


cdef inline int64_t lower_bound(State* state, int32_t variable) noexcept nogil:
    return integer_at(state, variable, first_value(state, variable))


cdef inline int64_t upper_bound(State* state, int32_t variable) noexcept nogil:
    return integer_at(state, variable, last_value(state, variable))


cdef inline bint keep_bounds(State* state, int32_t variable, int64_t lowest, int64_t highest) noexcept nogil:
    """Keep the values whose integers lie from `lowest` to `highest`."""
    cdef int64_t high = state.variables[variable].capacity
    if highest < upper_bound(state, variable):
        high = rank_of(state, variable, highest + 1) - 1
    elif lowest <= lower_bound(state, variable):
        return True
    return keep_between(state, variable, rank_of(state, variable, lowest), high)
