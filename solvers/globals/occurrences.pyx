"""count and cardinality: how many items take one of some values, or each of them."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport bit, lowest_bit, popcount, word_t
from ..core.domains cimport assign, keep_bounds, lower_bound, remove_bits, remove_value, upper_bound, value_for
from ..core.engine cimport Engine
from ..core.state cimport State, Variable, set_number, set_word
from .lists cimport ListFilter

cdef struct Mask:
    int64_t word
    word_t bits     # The counted values in this word of a domain. Never empty.

cdef struct Item:
    int32_t variable
    int32_t mask_count
    const Mask* masks  # By word.

cdef struct Tally:
    int32_t variable   # What equals the count, or -1.
    int64_t lowest     # The count's fixed limits.
    int64_t highest
    int64_t sure       # Reversible: the items that are known to count.
    int64_t possible   # Those, and the undecided ones that may.
    int64_t low        # The count's limits now.
    int64_t high

cdef struct Census:
    Item item
    const int32_t* tallies  # For each bit of the masks in turn.
    word_t* seen            # Reversible: by mask, the values that are still among their tallies' `possible`.
    int64_t inside          # Reversible: how many those are.
    int64_t size            # Reversible: of the domain when it was last read.


cdef inline bint publish(State* state, Tally* tally) noexcept nogil:
    if tally.variable < 0 or tally.low > tally.high:
        return tally.low <= tally.high
    if not keep_bounds(state, tally.variable, tally.low, tally.high):
        return False
    tally.low, tally.high = lower_bound(state, tally.variable), upper_bound(state, tally.variable)
    return True


cdef inline bint bound_count(State* state, Tally* tally) noexcept nogil:
    tally.low, tally.high = max(tally.lowest, tally.sure), min(tally.highest, tally.possible)
    return publish(state, tally)


@cython.final
cdef class CountFilter(ListFilter):
    """GAC on the number of items that take any of some values."""

    cdef Item* items   # The undecided ones come first.
    cdef int64_t open  # Reversible: how many those are.
    cdef Tally tally

    def __init__(self, Engine engine, int32_t number, masks, tally):
        cdef int32_t place
        ListFilter.__init__(self, engine, number)
        self.idempotent = len(set(engine.network.constraints[number].variables)) == self.count
        self.items = <Item*>engine.allocate(len(masks), sizeof(Item))
        for place in range(len(masks)):
            if len(masks[place]):
                self.items[self.open] = Item(self.variables[place], len(masks[place]), <Mask*>engine.hold(masks[place]))
                self.open += 1
        self.costly = self.open > 16
        self.tally.variable, self.tally.lowest, self.tally.highest = tally

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int64_t place
        cdef Tally* tally = &self.tally
        if not self.take_census(state):
            return True
        tally.possible = tally.sure + self.open
        if not bound_count(state, tally):
            return False
        if self.open and (tally.high == tally.sure or tally.low == tally.possible):
            for place in range(self.open):
                if not (exclude if tally.high == tally.sure else confine)(state, self.items + place):
                    return False
            # With a repeated variable, the next revision has to see what became of each occurrence.
            if self.idempotent:
                set_number(state, &tally.sure, tally.low)
                set_number(state, &self.open, 0)
        return True

    cdef bint take_census(self, State* state) noexcept nogil:
        """False if it broke off, having seen that the items left cannot call for any deletion."""
        cdef int64_t place = 0, open = self.open, sure = self.tally.sure
        cdef int64_t enough = self.count
        cdef int verdict
        if self.tally.variable < 0 and sure + open <= self.tally.highest:
            enough = self.tally.lowest
        while place < open and sure < enough and sure + place <= enough:
            verdict = judge(state, self.items + place)
            if verdict < 0:
                place += 1
                continue
            sure += verdict
            open -= 1
            self.items[place], self.items[open] = self.items[open], self.items[place]
        if open != self.open:
            set_number(state, &self.open, open)
        if sure != self.tally.sure:
            set_number(state, &self.tally.sure, sure)
        return place == open


cdef inline int judge(State* state, const Item* item) noexcept nogil:
    """1 if the item is sure to count, 0 if it cannot, and otherwise -1."""
    cdef const Variable* domain = state.variables + item.variable
    cdef int64_t place, inside = 0
    cdef word_t left
    if domain.word_count == 1:
        left = domain.bits[0]
        return 0 if not left & item.masks.bits else -1 if left & ~item.masks.bits else 1
    state.fuel -= item.mask_count
    for place in range(item.mask_count):
        inside += popcount(domain.bits[item.masks[place].word] & item.masks[place].bits)
    return 0 if not inside else -1 if inside < domain.size else 1


cdef bint exclude(State* state, const Item* item) noexcept nogil:
    cdef int32_t place
    for place in range(item.mask_count):
        if not remove_bits(state, item.variable, item.masks[place].word, item.masks[place].bits):
            return False
    return True


cdef bint confine(State* state, const Item* item) noexcept nogil:
    cdef int64_t word, place = 0
    cdef word_t kept
    for word in range(state.variables[item.variable].first_word, state.variables[item.variable].last_word + 1):
        while place < item.mask_count and item.masks[place].word < word:
            place += 1
        kept = item.masks[place].bits if place < item.mask_count and item.masks[place].word == word else 0
        if not remove_bits(state, item.variable, word, ~kept):
            return False
    return True


@cython.final
cdef class CardinalityFilter(ListFilter):
    """GAC for each value alone. The values also share the items: their counts add up to the items that take one.

    The tallies are kept up to date by the values that have left since the last revision.
    """

    cdef Census** items  # The undecided ones come first.
    cdef int64_t open    # Reversible: how many those are.
    cdef Tally* tallies
    cdef const int64_t* integers  # By tally.
    cdef int32_t tally_count
    cdef int64_t bound_to_count   # The undecided items that have only counted values.

    def __init__(self, Engine engine, int32_t number, masks, owners, integers, tallies, holders):
        cdef int32_t place, mask
        ListFilter.__init__(self, engine, number)
        self.open = len(masks)
        self.items = <Census**>engine.allocate(self.open, sizeof(Census*))
        cdef Census* census = <Census*>engine.allocate(self.open, sizeof(Census))
        cdef word_t* seen = <word_t*>engine.allocate(sum(map(len, masks)), sizeof(word_t))
        for place in range(self.open):
            self.items[place] = census
            census.item = Item(self.variables[place], len(masks[place]), <Mask*>engine.hold(masks[place]))
            census.tallies = <int32_t*>engine.hold(owners[place])
            census.inside, census.seen = len(owners[place]), seen
            for mask in range(census.item.mask_count):
                seen[mask] = census.item.masks[mask].bits
            seen += census.item.mask_count
            census += 1
        self.tally_count = len(tallies)
        self.costly = self.tally_count > 4 or self.open > 16
        self.integers = engine.int64s(integers)
        self.tallies = <Tally*>engine.allocate(self.tally_count, sizeof(Tally))
        for place in range(self.tally_count):
            self.tallies[place].variable, self.tallies[place].lowest, self.tallies[place].highest = tallies[place]
            self.tallies[place].possible = holders[place]

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t place
        cdef Tally* tally
        self.take_census(state)
        if not self.bound_counts(state):
            return False
        for place in range(self.tally_count):
            tally = self.tallies + place
            if tally.sure < tally.possible and (tally.high == tally.sure or tally.low == tally.possible):
                if not self.settle(state, self.integers[place], tally.high > tally.sure):
                    return False
        return True

    cdef void take_census(self, State* state) noexcept nogil:
        cdef int64_t place, size, open = self.open
        cdef Census* census
        self.bound_to_count = 0
        for place in range(open - 1, -1, -1):
            census = self.items[place]
            size = state.variables[census.item.variable].size
            if size != census.size:
                self.read(state, census)
            if size == 1 or not census.inside:
                open -= 1
                self.items[place], self.items[open] = self.items[open], census
            else:
                self.bound_to_count += census.inside == size
        if open != self.open:
            set_number(state, &self.open, open)

    cdef void read(self, State* state, Census* census) noexcept nogil:
        cdef const Variable* domain = state.variables + census.item.variable
        cdef const int32_t* owners = census.tallies
        cdef const Mask* mask
        cdef int64_t place, inside = census.inside
        cdef word_t gone
        cdef Tally* tally
        for place in range(census.item.mask_count):
            mask = census.item.masks + place
            gone = census.seen[place] & ~domain.bits[mask.word]
            if gone:
                set_word(state, census.seen + place, census.seen[place] ^ gone)
            while gone:
                tally = self.tally_of(owners, mask, gone)
                set_number(state, &tally.possible, tally.possible - 1)
                inside -= 1
                gone &= gone - 1
            if domain.size == 1 and census.seen[place]:
                tally = self.tally_of(owners, mask, census.seen[place])
                set_number(state, &tally.sure, tally.sure + 1)
            owners += popcount(mask.bits)
        state.fuel -= census.item.mask_count + census.inside - inside
        set_number(state, &census.inside, inside)
        set_number(state, &census.size, domain.size)

    cdef inline Tally* tally_of(self, const int32_t* owners, const Mask* mask, word_t values) noexcept nogil:
        """That of the lowest of the values."""
        return self.tallies + owners[popcount(mask.bits & (bit(lowest_bit(values)) - 1))]

    cdef bint bound_counts(self, State* state) noexcept nogil:
        cdef int64_t place, rise = self.open, fall = -self.bound_to_count
        cdef Tally* tally
        state.fuel -= 2 * self.tally_count
        for place in range(self.tally_count):
            tally = self.tallies + place
            if not bound_count(state, tally):
                return False
            rise -= tally.low - tally.sure
            fall += tally.high - tally.sure
        for place in range(self.tally_count):
            tally = self.tallies + place
            if tally.high - tally.low > min(rise, fall):
                tally.low, tally.high = max(tally.low, tally.high - fall), min(tally.high, tally.low + rise)
                if not publish(state, tally):
                    return False
        return True

    cdef bint settle(self, State* state, int64_t integer, bint needed) noexcept nogil:
        """Give the integer to all the undecided items that have it, or take it from them."""
        cdef int64_t place
        cdef int32_t variable, value
        state.fuel -= self.open
        for place in range(self.open):
            variable = self.items[place].item.variable
            value = value_for(state, variable, integer)
            if value >= 0 and not (assign(state, variable, value) if needed else remove_value(state, variable, value)):
                return False
        return True
