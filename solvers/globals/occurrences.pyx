"""count and cardinality: how many items take a value of each of some disjoint classes."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport popcount, word_t
from ..core.domains cimport keep_bounds, lower_bound, remove_bits, upper_bound
from ..core.engine cimport Engine
from ..core.state cimport State, Variable, set_number
from .lists cimport ListFilter

cdef struct Mask:
    int64_t kind  # The class.
    int64_t word
    word_t bits

cdef struct Item:
    int32_t variable
    int32_t mask_count
    const Mask* masks  # By class, then by word.

cdef struct Tally:
    int32_t variable   # What equals the count, or -1.
    int64_t lowest     # The count's fixed limits.
    int64_t highest
    int64_t sure       # Reversible: the items that are known to be in the class.
    int64_t possible   # Those, and the undecided ones that may be.
    int64_t low        # The count's limits now.
    int64_t high


@cython.final
cdef class OccurrenceFilter(ListFilter):
    """GAC for one class. Several also share the items: their counts add up to the items that are in some class."""

    cdef Item* items   # The undecided ones come first.
    cdef int64_t open  # Reversible: how many those are.
    cdef Tally* tallies
    cdef int32_t tally_count
    cdef int64_t bound_to_count  # The undecided items that have no value outside the classes.

    def __init__(self, Engine engine, int32_t number, masks, tallies):
        """`masks` has an array of (class, word, bits) for each item, `tallies` a (variable, lowest, highest)."""
        cdef int32_t place
        ListFilter.__init__(self, engine, number)
        self.open = len(masks)
        self.items = <Item*>engine.allocate(self.open, sizeof(Item))
        for place in range(self.open):
            self.items[place] = Item(self.variables[place], len(masks[place]), <Mask*>engine.hold(masks[place]))
        self.tally_count = len(tallies)
        self.costly = self.tally_count > 4
        self.tallies = <Tally*>engine.allocate(self.tally_count, sizeof(Tally))
        for place in range(self.tally_count):
            self.tallies[place].variable, self.tallies[place].lowest, self.tallies[place].highest = tallies[place]

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int64_t place
        cdef bint saturated = False
        cdef Tally* tally
        self.take_census(state)
        if not self.bound_counts(state):
            return False
        for place in range(self.tally_count):
            tally = self.tallies + place
            saturated |= tally.sure < tally.possible and (tally.high == tally.sure or tally.low == tally.possible)
        for place in range(self.open if saturated else 0):
            if not self.settle(state, self.items + place):
                return False
        return True

    cdef void take_census(self, State* state) noexcept nogil:
        cdef int64_t place, inside, total, open = self.open
        cdef const Mask* mask
        cdef const Mask* end
        cdef Tally* tally
        cdef Variable* domain
        for place in range(self.tally_count):
            self.tallies[place].possible = self.tallies[place].sure
        self.bound_to_count = 0
        for place in range(open - 1, -1, -1):
            domain = state.variables + self.items[place].variable
            mask = self.items[place].masks
            end = mask + self.items[place].mask_count
            state.fuel -= end - mask
            total = inside = 0
            while mask < end and total < domain.size:
                tally = self.tallies + mask.kind
                inside = 0
                while mask < end and self.tallies + mask.kind == tally:
                    inside += popcount(domain.bits[mask.word] & mask.bits)
                    mask += 1
                total += inside
                tally.possible += inside > 0
                if inside == domain.size:
                    set_number(state, &tally.sure, tally.sure + 1)
            if not total or inside == domain.size:
                open -= 1
                self.items[place], self.items[open] = self.items[open], self.items[place]
            else:
                self.bound_to_count += total == domain.size
        if open != self.open:
            set_number(state, &self.open, open)

    cdef bint bound_counts(self, State* state) noexcept nogil:
        cdef int64_t place, rise = self.open, fall = -self.bound_to_count
        cdef Tally* tally
        for place in range(self.tally_count):
            tally = self.tallies + place
            tally.low, tally.high = max(tally.lowest, tally.sure), min(tally.highest, tally.possible)
            if not self.publish(state, tally):
                return False
            rise -= tally.low - tally.sure
            fall += tally.high - tally.sure
        for place in range(self.tally_count):
            tally = self.tallies + place
            if tally.high - tally.low > min(rise, fall):
                tally.low, tally.high = max(tally.low, tally.high - fall), min(tally.high, tally.low + rise)
                if not self.publish(state, tally):
                    return False
        return True

    cdef inline bint publish(self, State* state, Tally* tally) noexcept nogil:
        if tally.variable < 0 or tally.low > tally.high:
            return tally.low <= tally.high
        if not keep_bounds(state, tally.variable, tally.low, tally.high):
            return False
        tally.low, tally.high = lower_bound(state, tally.variable), upper_bound(state, tally.variable)
        return True

    cdef bint settle(self, State* state, const Item* item) noexcept nogil:
        """Keep the item out of the classes that are full, and put it in one that needs all it can get."""
        cdef int32_t place
        cdef const Mask* mask
        cdef const Tally* tally
        for place in range(item.mask_count):
            mask = item.masks + place
            tally = self.tallies + mask.kind
            if not state.variables[item.variable].bits[mask.word] & mask.bits:
                continue
            if tally.high == tally.sure:
                if not remove_bits(state, item.variable, mask.word, mask.bits):
                    return False
            elif tally.low == tally.possible:
                return self.confine(state, item, place)
        return True

    cdef bint confine(self, State* state, const Item* item, int32_t place) noexcept nogil:
        """Keep only the class of this mask, which is the first of its class to hold a value."""
        cdef int64_t word, kind = item.masks[place].kind
        cdef word_t kept
        for word in range(state.variables[item.variable].first_word, state.variables[item.variable].last_word + 1):
            kept = 0
            if place < item.mask_count and item.masks[place].kind == kind and item.masks[place].word == word:
                kept = item.masks[place].bits
                place += 1
            if not remove_bits(state, item.variable, word, ~kept):
                return False
        return True
