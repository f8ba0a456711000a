"""A predicate too large to tabulate: interval narrowing (HC4; Benhamou et al., 1999), then residual supports."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport bit, highest_bit, word_t
from ..core.domains cimport (
    contains,
    first_value,
    integer_at,
    keep_bounds,
    last_value,
    remove_bits,
    remove_value,
    size_of,
    value_after,
    value_for,
)
from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.state cimport State, set_number
from .steps cimport ALWAYS, EQ, NE, NEVER, Range, Step, backward, forward, narrow, put

cdef enum:
    VIOLATED, UNDECIDED, SATISFIED

cdef enum:
    EFFORT = 131072       # Steps that one revision may spend on supports.
    RESIDUE_CELLS = 2048  # A variable whose residues would take more has none, and is filtered by ranges.
    FEW_TUPLES = 16       # Ranges are filtered when the other variables have at most this many tuples left...
    MANY_TUPLES = 4096    # ...and values with residues when they have at most this many.


cdef inline int32_t value_up_to(State* state, int32_t variable, int32_t value) noexcept nogil:
    """The last value left at or before this one. There must be one."""
    cdef const word_t* bits = state.variables[variable].bits
    cdef int64_t word = value >> 6
    cdef word_t rest = bits[word] & ((bit(value) << 1) - 1)
    while not rest:
        word -= 1
        rest = bits[word]
    return <int32_t>((word << 6) + highest_bit(rest))


cdef bint remove_between(State* state, int32_t variable, int32_t first, int32_t last) noexcept nogil:
    cdef int64_t word
    cdef word_t doomed
    for word in range(first >> 6, (last >> 6) + 1):
        doomed = ~(bit(first) - 1) if word == first >> 6 else ~(<word_t>0)
        if not remove_bits(state, variable, word, doomed & ((bit(last) << 1) - 1) if word == last >> 6 else doomed):
            return False
    return True


@cython.final
cdef class ExpressionFilter(Filter):
    cdef const Step* steps   # The variables come first, and the truth of the whole last.
    cdef int32_t step_count
    cdef Range* ranges       # By step.
    cdef int32_t* firsts     # The box under evaluation: by position, its first and last value.
    cdef int32_t* lasts
    cdef int32_t** residues  # By position, a tuple for each value, each entry plus one. NULL if it only checks forward.
    cdef int64_t effort
    cdef int64_t entailed    # Reversible.

    def __init__(self, Engine engine, int32_t number, steps, bint seeks_supports, int64_t most_cells=1 << 62):
        cdef int32_t place
        cdef int64_t cells
        Filter.__init__(self, engine, number)
        self.idempotent = False
        self.steps = <Step*>engine.hold(steps)
        self.step_count = len(steps)
        self.ranges = <Range*>engine.allocate(self.step_count, sizeof(Range))
        self.firsts = <int32_t*>engine.allocate(self.arity, sizeof(int32_t))
        self.lasts = <int32_t*>engine.allocate(self.arity, sizeof(int32_t))
        if seeks_supports:
            self.residues = <int32_t**>engine.allocate(self.arity, sizeof(int32_t*))
            for place in range(self.arity):
                cells = <int64_t>engine.state.variables[self.scope[place]].capacity * self.arity
                if cells <= min(<int64_t>RESIDUE_CELLS, most_cells // self.arity):
                    self.residues[place] = <int32_t*>engine.allocate(cells, sizeof(int32_t))

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t position
        if self.entailed:
            return True
        for position in range(self.arity):
            self.open_box(state, position)
        cdef int verdict = self.evaluate(state)
        if verdict == SATISFIED:
            set_number(state, &self.entailed, True)
        if verdict != UNDECIDED:
            return verdict == SATISFIED
        if not self.narrow_bounds(state):
            return False
        # Any deletion brings another revision, so supports are sought only once the bounds are at rest.
        return self.shrank(state) or self.support(state)

    cdef bint shrank(self, State* state) noexcept nogil:
        cdef int32_t position
        for position in range(self.arity):
            if self.ranges[position].narrowed:
                return True
        return False

    cdef inline void set_box(self, State* state, int32_t position, int32_t first, int32_t last) noexcept nogil:
        cdef int32_t variable = self.scope[position]
        self.firsts[position] = first
        self.lasts[position] = last
        put(self.ranges + position, integer_at(state, variable, first), integer_at(state, variable, last))

    cdef inline void open_box(self, State* state, int32_t position) noexcept nogil:
        self.set_box(state, position, first_value(state, self.scope[position]), last_value(state, self.scope[position]))
        self.ranges[position].narrowed = False

    cdef inline bint tests_one_value(self, const Step* step) noexcept nogil:
        """Whether it compares a variable with a known integer, so that gaps in the domain matter."""
        cdef const Range* right = self.ranges + step.right
        return (step.operation == EQ or step.operation == NE) and step.left < self.arity and right.low == right.high

    cdef int evaluate(self, State* state) noexcept nogil:
        cdef int32_t place
        cdef const Step* step
        cdef Range* result = self.ranges
        state.fuel -= self.step_count
        for place in range(self.arity, self.step_count):
            step = self.steps + place
            result = self.ranges + place
            forward(step, self.ranges, result)
            if result.low < result.high and self.tests_one_value(step):
                if value_for(state, self.scope[step.left], self.ranges[step.right].low) < 0:
                    put(result, step.operation == NE, step.operation == NE)
        if result.undefined == ALWAYS or not result.high:
            return VIOLATED
        return SATISFIED if result.low and result.undefined == NEVER else UNDECIDED

    cdef bint narrow_bounds(self, State* state) noexcept nogil:
        cdef int32_t place, value
        cdef const Step* step
        cdef Range* result
        narrow(self.ranges + self.step_count - 1, 1, 1)
        for place in range(self.step_count - 1, self.arity - 1, -1):
            step = self.steps + place
            result = self.ranges + place
            if not result.narrowed:
                continue
            if not backward(step, self.ranges, result):
                return False
            if self.tests_one_value(step) and result.low == (step.operation == NE):
                value = value_for(state, self.scope[step.left], self.ranges[step.right].low)
                if value >= 0:
                    self.ranges[step.left].narrowed = True
                    if not remove_value(state, self.scope[step.left], value):
                        return False
        for place in range(self.arity):
            result = self.ranges + place
            if result.narrowed and not keep_bounds(state, self.scope[place], result.low, result.high):
                return False
        return True

    cdef bint support(self, State* state) noexcept nogil:
        cdef int32_t position
        cdef int64_t size
        cdef double space = 1
        for position in range(self.arity):
            space *= size_of(state, self.scope[position])
        self.effort = EFFORT
        for position in range(self.arity):
            size = size_of(state, self.scope[position])
            if size == 1 or (size < space and self.residues == NULL):
                continue
            if size < space <= <double>MANY_TUPLES * size and self.residues[position] != NULL:
                if not self.filter_values(state, position):
                    return False
            elif space <= <double>FEW_TUPLES * size:
                if not self.filter_range(state, position, self.firsts[position], self.lasts[position]):
                    return False
                if space == size and self.effort >= 0:
                    set_number(state, &self.entailed, True)
            self.open_box(state, position)
        return True

    cdef bint filter_values(self, State* state, int32_t position) noexcept nogil:
        cdef int32_t variable = self.scope[position], value = first_value(state, variable)
        while value >= 0:
            if not self.has_residue(state, position, value):
                self.set_box(state, position, value, value)
                if self.explore(state, position) == VIOLATED and not remove_value(state, variable, value):
                    return False
            value = value_after(state, variable, value)
        return True

    cdef bint filter_range(self, State* state, int32_t position, int32_t first, int32_t last) noexcept nogil:
        """Halve the range until each part is kept or removed whole."""
        cdef int32_t variable = self.scope[position], middle = first + (last - first) // 2
        self.set_box(state, position, first, last)
        cdef int verdict = self.explore(state, position)
        if verdict == VIOLATED:
            return remove_between(state, variable, first, last)
        if verdict == SATISFIED or self.effort < 0:
            return True
        return (
            self.filter_range(state, position, first, value_up_to(state, variable, middle))
            and self.filter_range(state, position, value_after(state, variable, middle), last)
        )

    cdef int explore(self, State* state, int32_t kept) noexcept nogil:
        """Halve the other variables' boxes in search of one that is not violated."""
        cdef int32_t position, first, last, middle, chosen = -1
        self.effort -= self.step_count
        if self.effort < 0:
            return UNDECIDED
        cdef int verdict = self.evaluate(state)
        if verdict == SATISFIED:
            self.store_residues()
        if verdict != UNDECIDED:
            return verdict
        for position in range(self.arity):
            if position != kept and self.firsts[position] < self.lasts[position]:
                chosen = position
        if chosen < 0:
            return UNDECIDED
        first, last = self.firsts[chosen], self.lasts[chosen]
        middle = first + (last - first) // 2
        self.set_box(state, chosen, first, value_up_to(state, self.scope[chosen], middle))
        verdict = self.explore(state, kept)
        if verdict == VIOLATED:
            self.set_box(state, chosen, value_after(state, self.scope[chosen], middle), last)
            verdict = self.explore(state, kept)
        self.set_box(state, chosen, first, last)
        return verdict

    cdef inline bint has_residue(self, State* state, int32_t position, int32_t value) noexcept nogil:
        cdef const int32_t* residue = self.residues[position] + value * self.arity
        cdef int32_t other
        for other in range(self.arity):
            if not residue[other] or not contains(state, self.scope[other], residue[other] - 1):
                return False
        return True

    cdef void store_residues(self) noexcept nogil:
        """The box's first corner supports each of its values. A stale residue only costs a search."""
        cdef int32_t position, other
        for position in range(self.arity if self.residues != NULL else 0):
            if self.residues[position] != NULL:
                for other in range(self.arity):
                    self.residues[position][self.firsts[position] * self.arity + other] = self.firsts[other] + 1
