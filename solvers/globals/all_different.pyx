"""allDifferent: as a clique of inequalities (Stergiou, 2001), and with GAC by matching (Régin, 1994)."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.domains cimport (
    contains,
    first_value,
    integer_at,
    lower_bound,
    remove_value,
    size_of,
    value_after,
    value_for,
)
from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.state cimport State, out_of_budget, set_number

cdef enum:
    NONE = -1
    ESCAPES = -1  # The component of an item that can take a spare value, perhaps after others have moved.

cdef struct Item:
    int32_t variable
    int64_t offset        # The item is the variable plus this.
    const int32_t* codes  # By value: a number that equal integers share, or NONE for an excepted one.
    int32_t code          # What it is matched to, or NONE.
    int32_t value         # The value behind that code.
    int32_t component     # 0 while unknown.
    int32_t rank          # When the depth-first search reached it, or 0.
    int64_t visit


cdef class Inequalities(Filter):
    """Only an item that has just become fixed is looked at, and only once on a branch."""

    cdef Item** items  # The unfixed ones come first.
    cdef int64_t open  # Reversible: how many those are.
    cdef const int64_t* excepted
    cdef int32_t excepted_count

    def __init__(self, Engine engine, int32_t number, scope, offsets, excepted):
        cdef int32_t position
        Filter.__init__(self, engine, number, False, scope)
        cdef Item* storage = <Item*>engine.allocate(self.arity, sizeof(Item))
        self.items = <Item**>engine.allocate(self.arity, sizeof(Item*))
        for position in range(self.arity):
            self.items[position] = storage + position
            storage[position].variable = self.scope[position]
            storage[position].offset = offsets[position]
            storage[position].code = NONE
        self.open = self.arity
        self.excepted = engine.int64s(excepted)
        self.excepted_count = len(excepted)

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int64_t place = 0, open = self.open
        cdef Item* item
        while place < open:
            item = self.items[place]
            if size_of(state, item.variable) > 1:
                place += 1
                continue
            open -= 1
            self.items[place], self.items[open] = self.items[open], item
            if not self.reserve(state, lower_bound(state, item.variable) + item.offset, open):
                return False
            if out_of_budget(state, open):
                break
            place = 0
        if open != self.open:
            set_number(state, &self.open, open)
        return True

    @cython.final
    cdef bint reserve(self, State* state, int64_t integer, int64_t open) noexcept nogil:
        cdef int64_t place
        cdef int32_t value
        for place in range(self.excepted_count):
            if self.excepted[place] == integer:
                return True
        for place in range(open):
            value = value_for(state, self.items[place].variable, integer - self.items[place].offset)
            if value >= 0 and not remove_value(state, self.items[place].variable, value):
                return False
        return True


@cython.final
cdef class Matching(Inequalities):
    """Items with a value for each unfixed item are left unmatched: they lie in no Hall set that could prune."""

    cdef Item** owners  # By code. The matching needs no trailing, as each revision repairs it.
    cdef Item** stack
    cdef Item** hall    # The items of Hall sets.
    cdef int32_t stack_size, hall_size, ranked
    cdef int64_t visit

    def __init__(self, Engine engine, int32_t number, scope, offsets, excepted, codes, int64_t code_count):
        cdef int32_t position
        Inequalities.__init__(self, engine, number, scope, offsets, excepted)
        self.costly = self.arity > 4
        for position in range(self.arity):
            self.items[position].codes = <int32_t*>engine.hold(codes[position])
        self.owners = <Item**>engine.allocate(code_count, sizeof(Item*))
        self.stack = <Item**>engine.allocate(self.arity, sizeof(Item*))
        self.hall = <Item**>engine.allocate(self.arity, sizeof(Item*))

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int64_t place
        cdef Item* item
        if not Inequalities.revise(self, state):
            return False
        if not self.may_have_hall_set(state):
            return True
        for place in range(self.arity):
            item = self.items[place]
            item.rank = 0
            item.component = 0 if place < self.open and self.is_tight(state, item) else ESCAPES
            if item.code != NONE and (item.component or not contains(state, item.variable, item.value)):
                self.owners[item.code] = NULL
                item.code = NONE
        for place in range(self.open):
            item = self.items[place]
            if not item.component and item.code == NONE:
                self.visit += 1
                if not self.augment(state, item):
                    return False
                if out_of_budget(state, 1):
                    return True
        self.ranked = self.hall_size = 0
        for place in range(self.open):
            if not self.items[place].component:
                self.stack_size = 0
                self.connect(state, self.items[place])
                while self.stack_size:
                    self.stack_size -= 1
                    self.stack[self.stack_size].component = ESCAPES
        self.prune(state)
        return True

    cdef bint may_have_hall_set(self, State* state) noexcept nogil:
        """It takes k items with at most k values each, for some k below the number of unfixed items."""
        cdef int64_t place, size, count = 0, smallest = self.open
        for place in range(self.open):
            size = size_of(state, self.items[place].variable)
            count += size < self.open
            smallest = min(smallest, size)
        return 0 < count >= smallest

    cdef inline bint is_tight(self, State* state, const Item* item) noexcept nogil:
        cdef int32_t place
        for place in range(self.excepted_count):
            if value_for(state, item.variable, self.excepted[place] - item.offset) >= 0:
                return False
        return size_of(state, item.variable) < self.open

    cdef bint augment(self, State* state, Item* item) noexcept nogil:
        cdef int32_t value = first_value(state, item.variable)
        item.visit = self.visit
        state.fuel -= size_of(state, item.variable)
        while value >= 0 and self.owners[item.codes[value]] != NULL:
            value = value_after(state, item.variable, value)
        if value < 0:
            value = first_value(state, item.variable)
            while self.owners[item.codes[value]].visit == self.visit or not self.augment(
                state, self.owners[item.codes[value]]
            ):
                value = value_after(state, item.variable, value)
                if value < 0:
                    return False
        item.code, item.value = item.codes[value], value
        self.owners[item.code] = item
        return True

    cdef int32_t connect(self, State* state, Item* item) noexcept nogil:
        """Tarjan's search, along "could take the value of". Returns the lowest rank reached, or 0 for a spare value.

        A spare value ends the search, since all that is on the stack reaches it. So a finished component is a Hall set.
        """
        cdef int32_t lowest, value = first_value(state, item.variable)
        cdef Item* other
        self.ranked += 1
        lowest = item.rank = self.ranked
        self.stack[self.stack_size] = item
        self.stack_size += 1
        state.fuel -= size_of(state, item.variable)
        while value >= 0:
            other = self.owners[item.codes[value]]
            if other == NULL or other.component == ESCAPES:
                return 0
            if not other.component:
                lowest = min(lowest, other.rank if other.rank else self.connect(state, other))
                if not lowest:
                    return 0
            value = value_after(state, item.variable, value)
        while lowest == item.rank and not item.component:
            self.stack_size -= 1
            other = self.hall[self.hall_size] = self.stack[self.stack_size]
            other.component = item.rank
            self.hall_size += 1
        return lowest

    cdef void prune(self, State* state) noexcept nogil:
        """A Hall set's values go from every item outside it."""
        cdef int64_t place
        cdef int32_t value
        cdef Item* item
        cdef Item* owner
        if not self.hall_size or (self.hall_size == self.open and self.is_one_component()):
            return
        for place in range(self.open):
            item = self.items[place]
            if size_of(state, item.variable) > 2 * self.hall_size:
                self.prune_wide(state, item)
                continue
            value = first_value(state, item.variable)
            while value >= 0:
                owner = NULL if item.codes[value] == NONE else self.owners[item.codes[value]]
                if owner != NULL and ESCAPES != owner.component != item.component:
                    remove_value(state, item.variable, value)
                value = value_after(state, item.variable, value)
        state.fuel -= self.open * self.hall_size

    cdef inline bint is_one_component(self) noexcept nogil:
        return self.hall[0].component == self.hall[self.hall_size - 1].component

    cdef void prune_wide(self, State* state, const Item* item) noexcept nogil:
        cdef int32_t place, value
        cdef int64_t integer
        cdef const Item* owner
        for place in range(self.hall_size):
            owner = self.hall[place]
            integer = integer_at(state, owner.variable, owner.value) + owner.offset
            value = value_for(state, item.variable, integer - item.offset)
            if value >= 0:
                remove_value(state, item.variable, value)
