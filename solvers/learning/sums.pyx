"""Linear inequalities for a learning search, each perhaps under a Boolean condition.

A removal is explained by bounds of the other terms: as few, and as weak, as the inequality's slack allows.
"""

cimport cython
from libc.stdlib cimport free, malloc

from ..core.bits cimport highest_bit, lowest_bit, next_bit
from ..core.domains cimport integer_at, rank_of
from ..core.engine cimport Engine
from ..core.queue cimport clear_queue, enqueue, make_queue
from ..search.ranks cimport mask_between
from .history cimport SUM, blame, exclude, has_value, is_wide

cdef enum:
    ORDERING_TERMS = 3


cdef inline int64_t bound_at(State* state, int32_t side, int32_t value) noexcept nogil:
    cdef int64_t integer = integer_at(state, side >> 1, value) if side >> 1 < state.variable_count else value
    return -integer if side & 1 else integer


cdef inline int32_t end_for(State* state, int32_t side, int64_t bound) noexcept nogil:
    """The side's first value that meets the bound."""
    if side >> 1 >= state.variable_count:
        return -bound if side & 1 else bound
    return rank_of(state, side >> 1, 1 - bound) - 1 if side & 1 else rank_of(state, side >> 1, bound)


cdef inline int32_t previous_bit(const word_t* bits, int32_t start) noexcept nogil:
    """There must be one, and none after `start`."""
    cdef int32_t word = start >> 6
    while not bits[word]:
        word -= 1
    return (word << 6) + highest_bit(bits[word])


@cython.final
cdef class Sums:
    def __init__(self, History history not None, inequalities):
        cdef Engine engine = history.engine
        cdef State* state = &engine.state
        cdef int32_t side, number, place, longest = 0
        cdef int64_t values = 0
        cdef Sum* current
        self.history = history
        self.sum_count = len(inequalities)
        self.sums = <Sum*>engine.allocate(self.sum_count, sizeof(Sum))
        self.sides = <Side*>engine.allocate(2 * history.variable_count if inequalities else 0, sizeof(Side))
        self.watched = <uint8_t*>engine.allocate(history.variable_count, sizeof(uint8_t))
        self.timed = <uint8_t*>engine.allocate(history.variable_count, sizeof(uint8_t))
        make_queue(&self.waiting, engine, self.sum_count)
        for side in range(2 * history.variable_count if inequalities else 0):
            place = side >> 1
            number = (state.variables[place].capacity - 1 if place < state.variable_count else 1) if side & 1 else 0
            self.sides[side] = Side(bound_at(state, side, number), bound_at(state, side, number), NULL, 0, number, -1)
        uses = {}
        guard = state.variable_count if engine.network.cost else -1
        for number, (variables, weights, limit, condition) in enumerate(inequalities):
            terms = []
            for variable, weight in zip(variables, weights):
                side = 2 * variable + (weight < 0)
                terms.append((abs(weight) * -(self.sides[side].bound + self.sides[side ^ 1].bound), abs(weight), side))
            orders = condition is not None and len(terms) <= ORDERING_TERMS and condition[0] != guard
            current = self.sums + number
            current[0] = Sum(limit, 0, <Term*>engine.allocate(len(terms), sizeof(Term)), len(terms), -1)
            for place, (span, weight, side) in enumerate(sorted(terms, reverse=True)):
                current.terms[place] = Term(weight, span, side)
                current.least += current.terms[place].weight * self.sides[side].bound
                uses.setdefault(side, []).append((weight, number))
                self.timed[side >> 1] |= orders and is_wide(history, side >> 1)
            if condition is not None:
                current.condition = 2 * condition[0] + (not condition[1])
                uses.setdefault(current.condition, []).append((0, number))
            longest = max(longest, current.size)
        for side, pairs in uses.items():
            self.sides[side].use_count = len(pairs)
            self.sides[side].uses = <Use*>engine.allocate(len(pairs), sizeof(Use))
            for place, (weight, number) in enumerate(pairs):
                self.sides[side].uses[place] = Use(weight, number)
            values += 0 if self.watched[side >> 1] else history.sizes[side >> 1]
            self.watched[side >> 1] = True
        self.earlier = <int64_t*>engine.allocate(longest, sizeof(int64_t))
        self.moves = <Move*>malloc((values + 1) * sizeof(Move))
        if self.moves == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.moves)

    def least(self, int32_t number):
        if not 0 <= number < self.sum_count:
            raise IndexError(f"there is no sum {number}")
        return self.sums[number].least

    cdef void wake_all(self) noexcept nogil:
        cdef int32_t number
        for number in range(self.sum_count):
            enqueue(&self.waiting, number)

    cdef void set_limit(self, int32_t number, int64_t limit) noexcept nogil:
        if limit < self.sums[number].limit:
            enqueue(&self.waiting, number)
        self.sums[number].limit = limit

    cdef void read_bounds(self, State* state, int32_t variable) noexcept nogil:
        cdef const word_t* words = self.history.words + self.history.first_cell[variable]
        cdef int32_t low = self.sides[2 * variable].end, high = self.sides[2 * variable + 1].end
        if not has_value(self.history, variable, low):
            self.move(state, 2 * variable, next_bit(words, (high >> 6) + 1, low))
        if not has_value(self.history, variable, high):
            self.move(state, 2 * variable + 1, previous_bit(words, high))

    cdef inline void move(self, State* state, int32_t side, int32_t end) noexcept nogil:
        cdef Side* moved = self.sides + side
        cdef int64_t rise = bound_at(state, side, end) - moved.bound
        cdef Use* use
        cdef Sum* current
        if self.history.level:
            self.moves[self.move_count] = Move(moved.bound, moved.end, side, moved.latest, self.history.count)
            moved.latest = self.move_count
            self.move_count += 1
        else:
            moved.base += rise
        moved.bound += rise
        moved.end = end
        for use in moved.uses[:moved.use_count]:
            current = self.sums + use.sum
            current.least += use.weight * rise
            if current.condition < 0 or has_value(self.history, current.condition >> 1, ~current.condition & 1):
                if current.least + (current.terms.span if current.size else 0) > current.limit:
                    enqueue(&self.waiting, use.sum)
        state.fuel -= 4 + 2 * moved.use_count

    cdef void rewind(self, State* state) noexcept nogil:
        cdef Move* move
        cdef Side* moved
        cdef Use* use
        clear_queue(&self.waiting)
        while self.move_count and self.moves[self.move_count - 1].time > self.history.count:
            self.move_count -= 1
            move = self.moves + self.move_count
            moved = self.sides + move.side
            for use in moved.uses[:moved.use_count]:
                self.sums[use.sum].least -= use.weight * (moved.bound - move.bound)
            moved.bound, moved.end, moved.latest = move.bound, move.end, move.previous
            state.fuel -= 2 + moved.use_count

    cdef bint revise(self, State* state, int32_t number) noexcept nogil:
        cdef Sum* current = self.sums + number
        cdef int64_t low, room, slack = current.limit - current.least
        cdef int32_t switch = current.condition >> 1, on = ~current.condition & 1
        cdef Term* term = current.terms
        state.calls += 1
        if current.condition >= 0 and has_value(self.history, switch, 1 - on):
            if slack < 0:
                exclude(self.history, switch, self.history.first_cell[switch], 1 << on, SUM, number)
            return True
        if slack < 0:
            return blame(self.history, SUM, number)
        while term < current.terms + current.size and term.span > slack:
            low = self.sides[term.side].bound
            if term.weight * (-self.sides[term.side ^ 1].bound - low) > slack:
                room = slack if term.weight == 1 else slack // term.weight
                self.raise_side(state, term.side ^ 1, -low - room, number)
            term += 1
        state.fuel -= 2 + (term - current.terms)
        return True

    cdef inline void raise_side(self, State* state, int32_t side, int64_t bound, int32_t number) noexcept nogil:
        cdef int32_t word, variable = side >> 1, first = self.history.first_cell[variable]
        cdef int32_t old = self.sides[side].end, new = end_for(state, side, bound)
        cdef int32_t low = new + 1 if side & 1 else old & ~63, high = old | 63 if side & 1 else new - 1
        for word in range(low >> 6, (high >> 6) + 1):
            exclude(self.history, variable, first + word, mask_between(word, low, high), SUM, number)

    cdef int32_t agreeing_value(self, State* state, int32_t boolean, const int32_t* hints) noexcept nogil:
        cdef Side* side = self.sides + 2 * boolean
        cdef Use* use
        cdef Term* term
        cdef int64_t total
        for use in side.uses[:side.use_count]:
            total = 0
            for term in self.sums[use.sum].terms[:self.sums[use.sum].size]:
                if hints[term.side >> 1] < 0:
                    return -1
                total += term.weight * bound_at(state, term.side, hints[term.side >> 1])
            if total > self.sums[use.sum].limit:
                return 0
        return 1 if side.use_count else -1

    cdef Literal* explain(self, State* state, const Removal* removal, word_t mask, Literal* literals) noexcept nogil:
        cdef Sum* current = self.sums + removal.reason
        cdef int64_t gain, slack = -current.limit - 1
        cdef int32_t place, value, number, switch = current.condition >> 1
        cdef Term* term
        cdef Side* side
        for place in range(current.size):
            term = current.terms + place
            side = self.sides + term.side
            if term.side >> 1 == removal.variable:
                # The cheapest of the values is the hardest to rule out.
                value = (removal.cell - self.history.first_cell[removal.variable]) << 6
                value += highest_bit(mask) if term.side & 1 else lowest_bit(mask)
                slack += term.weight * bound_at(state, term.side, value)
                self.earlier[place] = side.base
                continue
            self.earlier[place], number = side.bound, side.latest
            while number >= 0 and self.moves[number].time > removal.start:
                self.earlier[place], number = self.moves[number].bound, self.moves[number].previous
            slack += term.weight * self.earlier[place]
        # The narrow terms come last, and the slack pays for the most of those.
        for place in range(current.size - 1, -1, -1):
            term = current.terms + place
            gain = term.weight * (self.earlier[place] - self.sides[term.side].base)
            if gain <= slack:
                slack -= gain
                self.earlier[place] = self.sides[term.side].base
        for place in range(current.size):
            term = current.terms + place
            if self.earlier[place] > self.sides[term.side].base:
                gain = slack // term.weight if slack >= term.weight else 0
                slack -= gain * term.weight
                literals = self.name_bound(state, term.side, self.earlier[place] - gain, literals)
        if current.condition >= 0 and switch != removal.variable:
            literals[0] = Literal(1 << (current.condition & 1), self.history.first_cell[switch], switch)
            literals += 1
        state.fuel -= 8 + 4 * current.size
        return literals

    cdef inline Literal* name_bound(self, State* state, int32_t side, int64_t bound, Literal* literals) noexcept nogil:
        """Write the values that the bound rules out."""
        cdef int32_t word, variable = side >> 1, first = self.history.first_cell[variable]
        cdef int32_t base = end_for(state, side, self.sides[side].base), end = end_for(state, side, bound)
        cdef int32_t low = end + 1 if side & 1 else base, high = base if side & 1 else end - 1
        for word in range(low >> 6, (high >> 6) + 1):
            literals[0] = Literal(mask_between(word, low, high), first + word, variable)
            literals += 1
        state.fuel -= 4 + ((high - low) >> 4)
        return literals
