"""The owner of a network's search state and of all memory that compiled code points into."""

import numpy as np

from .budget import Budget, Stopped

from libc.stdint cimport INT32_MAX, INT64_MAX, uint32_t
from libc.stdlib cimport free, realloc
from posix.unistd cimport usleep

from .arrays cimport address
from .bits cimport fill_bits, lowest_bit, word_t, words_for
from .domains cimport assign, first_value, remove_value, value_after
from .state cimport Level, Saved, Variable, pop_level, push_level
from .tables cimport delete_tuple, has_tuples, is_valid, live_count

cdef int64_t FUEL = 100_000
cdef int64_t CHUNK_BYTES = 1 << 16
cdef int64_t FIRST_ENTRIES = 64
cdef int64_t most_entries = INT64_MAX


class TrailLost(MemoryError):
    """The system refused memory for the trail. The engine reads as it did when new, and can do no more work."""


cdef void consult_budget(State* state) noexcept nogil:
    state.fuel = FUEL
    with gil:
        try:
            (<Engine>state.engine).budget.tick()
        except BaseException as error:
            (<Engine>state.engine).abort(error)


cdef bint resize(void** array, int64_t* capacity, int64_t count, int64_t item_size) noexcept nogil:
    cdef void* moved = realloc(array[0], count * item_size) if count <= most_entries else NULL
    if moved != NULL:
        array[0], capacity[0] = moved, count
    return moved != NULL


cdef bint enlarge(State* state, void** array, int64_t* capacity, int64_t needed, int64_t item_size) noexcept nogil:
    """Where the array cannot double, the work is stopped while there may still be room to unwind in."""
    if needed <= capacity[0] or resize(array, capacity, 2 * needed, item_size):
        return True
    with gil:
        (<Engine>state.engine).abort(MemoryError())
    return resize(array, capacity, needed + FIRST_ENTRIES, item_size)


cdef void grow(State* state, int64_t trail_entries) noexcept nogil:
    """Make room for that many trail entries, one more level and one more change."""
    if state.depth == 0:
        state.trail_size = 0  # Nothing is ever undone below the first level.
    if not (
        enlarge(state, <void**>&state.trail, &state.trail_capacity, state.trail_size + trail_entries, sizeof(Saved))
        and enlarge(state, <void**>&state.levels, &state.level_capacity, state.depth + 1, sizeof(Level))
        and enlarge(state, <void**>&state.changes, &state.change_capacity, state.change_count + 1, sizeof(int32_t))
    ):
        lose_trail(state)
        grow_without_trail(state, trail_entries)


cdef void lose_trail(State* state) noexcept nogil:
    """The caller cannot be refused, so from now on nothing is undone, and nothing that the engine holds is believed."""
    if is_lost(state):
        return
    # What is kept takes the largest batch of entries, which is one for each word of a table.
    cdef int64_t number, batch = FIRST_ENTRIES
    for number in range(state.constraint_count):
        if state.tables[number] != NULL:
            batch = max(batch, state.tables[number].word_count)
    resize(<void**>&state.trail, &state.trail_capacity, batch, sizeof(Saved))
    state.trail_capacity = -1
    state.grow = grow_without_trail
    grow_without_trail(state, 0)


cdef void grow_without_trail(State* state, int64_t trail_entries) noexcept nogil:
    """Every save comes here. A level that was partly undone could be unsafe to read, so `pop_level` finds it empty."""
    cdef int64_t level = state.depth - 1
    while level >= 0 and state.levels[level].trail_size != INT32_MAX:
        state.levels[level].trail_size = INT32_MAX
        level -= 1
    state.stopped = True
    state.trail_size = 0
    if state.change_count == state.change_capacity:
        state.change_count = 0
    # The trail has been given back, so only another thread can be holding these few bytes.
    while state.depth == state.level_capacity and not add_levels(state):
        usleep(1000)


cdef bint add_levels(State* state) noexcept nogil:
    cdef void* moved = realloc(state.levels, (state.depth + 16) * sizeof(Level))
    if moved != NULL:
        state.levels, state.level_capacity = <Level*>moved, state.depth + 16
    return moved != NULL


cdef inline bint is_lost(State* state) noexcept nogil:
    return state.trail_capacity < 0


def refuse_entries_above(entries=None):
    """For tests: behave as if the system had no memory for a longer trail, log or stack of levels."""
    global most_entries
    most_entries = INT64_MAX if entries is None else entries


cdef class Engine:
    def __init__(self, network, budget=None, seed=0):
        cdef State* state = &self.state
        cdef int32_t number
        self.network = network
        self.budget = budget or Budget()
        self.held = []
        state.engine = <void*>self
        state.consult_budget = consult_budget
        state.grow = grow
        state.culprit = -1
        state.random = (seed * 0x9E3779B97F4A7C15 + 1) % (<object>2) ** 64
        state.variable_count = len(network.domains)
        state.constraint_count = len(network.constraints)
        state.variables = <Variable*>self.allocate(state.variable_count, sizeof(Variable))
        state.tables = <Table**>self.allocate(state.constraint_count, sizeof(Table*))
        state.logged_at = <int64_t*>self.allocate(state.variable_count + state.constraint_count, sizeof(int64_t))
        state.weights = <double*>self.hold(np.ones(state.constraint_count))
        if not (
            resize(<void**>&state.trail, &state.trail_capacity, FIRST_ENTRIES, sizeof(Saved))
            and resize(<void**>&state.changes, &state.change_capacity, FIRST_ENTRIES, sizeof(int32_t))
        ):
            raise MemoryError
        cdef Variable* variable
        for number, domain in enumerate(network.domains):
            variable = state.variables + number
            variable.capacity = domain.size
            variable.size = variable.capacity
            variable.word_count = words_for(variable.size)
            variable.last_word = variable.word_count - 1
            variable.bits = <word_t*>self.allocate(variable.word_count, sizeof(word_t))
            fill_bits(variable.bits, variable.size)
            variable.offset = domain.lowest
            if len(domain.intervals) > 1:
                self.budget.reserve(32 * domain.size)
                variable.values = <int64_t*>self.hold(domain.values)

    def __dealloc__(self):
        free(self.state.trail)
        free(self.state.levels)
        free(self.state.changes)

    cdef void* allocate(self, int64_t count, int64_t item_size) except NULL:
        cdef int64_t size = max((count * item_size + 7) & ~7, 8)
        if size > CHUNK_BYTES // 4 or size > self.free_bytes:
            # Set-up allocates as it goes, so this is where it polls the budget.
            self.budget.check()
            self.budget.reserve(size)
            if size > CHUNK_BYTES // 4:
                return self.hold(np.zeros(size, dtype=np.uint8))
            self.free_space = <char*>self.hold(np.zeros(CHUNK_BYTES, dtype=np.uint8))
            self.free_bytes = CHUNK_BYTES
        self.free_space += size
        self.free_bytes -= size
        return self.free_space - size

    cdef void* hold(self, object array) except? NULL:
        self.held.append(array)
        return address(array)

    cdef int32_t* int32s(self, object numbers) except NULL:
        cdef int32_t* copy = <int32_t*>self.allocate(len(numbers), sizeof(int32_t))
        cdef Py_ssize_t position
        for position, number in enumerate(numbers):
            copy[position] = number
        return copy

    cdef int64_t* int64s(self, object numbers) except NULL:
        cdef int64_t* copy = <int64_t*>self.allocate(len(numbers), sizeof(int64_t))
        cdef Py_ssize_t position
        for position, number in enumerate(numbers):
            copy[position] = number
        return copy

    cdef Table* table(self, int32_t constraint) except NULL:
        if self.state.tables[constraint] != NULL:
            return self.state.tables[constraint]
        cdef Table* table = <Table*>self.allocate(1, sizeof(Table))
        cdef int32_t word
        normal = self.network.constraints[constraint]
        tuples = normal.relation.tuples
        table.number = constraint
        table.count, table.arity = tuples.shape
        table.word_count = words_for(table.count)
        table.active = table.word_count
        # Room for one revision's entries is taken now, while a refusal can still be raised.
        if is_lost(&self.state) or (
            table.word_count > self.state.trail_capacity
            and not resize(<void**>&self.state.trail, &self.state.trail_capacity, table.word_count, sizeof(Saved))
        ):
            raise MemoryError
        table.scope = self.int32s(normal.scope)
        table.tuples = <int32_t*>self.hold(tuples)
        table.live = <word_t*>self.allocate(table.word_count, sizeof(word_t))
        fill_bits(table.live, table.count)
        table.index = <int32_t*>self.allocate(table.word_count, sizeof(int32_t))
        for word in range(table.word_count):
            table.index[word] = word
        self.state.tables[constraint] = table
        return table

    cdef Table* masked_table(self, int32_t constraint) except NULL:
        cdef Table* table = self.table(constraint)
        if table.masks != NULL:
            return table
        relation = self.network.constraints[constraint].relation
        self.budget.reserve(relation.mask_bytes)
        cdef const word_t* words = <word_t*>self.hold(relation.masks)
        cdef int32_t position
        table.masks = <const word_t**>self.allocate(table.arity, sizeof(word_t*))
        for position in range(table.arity):
            table.masks[position] = words
            words += <int64_t>self.state.variables[table.scope[position]].capacity * table.word_count
        return table

    cdef void abort(self, object error) noexcept:
        self.state.stopped = True
        if isinstance(error, TrailLost):
            # An inner engine may have passed on what it should not have believed.
            lose_trail(&self.state)
        if self.error is None or isinstance(self.error, Stopped):
            self.error = error

    cpdef check(self):
        if is_lost(&self.state):
            self.state.stopped = True
            raise TrailLost("there is no memory for the trail")
        if self.state.stopped:
            error, self.error = self.error, None
            self.state.stopped = False
            raise error

    @property
    def lost(self):
        return is_lost(&self.state)

    @property
    def depth(self):
        return self.state.depth

    @property
    def calls(self):
        return self.state.calls

    def push(self):
        push_level(&self.state)

    def pop(self):
        if self.state.depth == 0:
            raise IndexError("there is no level to leave")
        pop_level(&self.state)

    def _believed(self, bint consistent):
        if is_lost(&self.state):
            self.check()
        return consistent

    def _require(self, variable, value=0):
        if not (0 <= variable < self.state.variable_count and 0 <= value < self.state.variables[variable].capacity):
            raise IndexError(f"there is no value {value} of variable {variable}")

    def assign(self, variable, value):
        self._require(variable, value)
        return self._believed(assign(&self.state, variable, value))

    def remove(self, variable, value):
        self._require(variable, value)
        return self._believed(remove_value(&self.state, variable, value))

    def delete(self, constraint, row):
        if constraint < 0 or not 0 <= row < self.network.constraints[constraint].relation.count:
            raise IndexError(f"there is no tuple {row} of constraint {constraint}")
        cdef Table* table = self.table(constraint)
        delete_tuple(&self.state, table, row)
        return self._believed(has_tuples(&self.state, table))

    def sizes(self):
        result = np.empty(self.state.variable_count, dtype=np.int64)
        cdef int64_t* sizes = <int64_t*>address(result)
        cdef Variable* variables = self.state.variables
        cdef int32_t variable
        for variable in range(self.state.variable_count):
            sizes[variable] = variables[variable].capacity if is_lost(&self.state) else variables[variable].size
        return result

    def first_values(self):
        result = np.empty(self.state.variable_count, dtype=np.int32)
        cdef int32_t* values = <int32_t*>address(result)
        cdef int32_t variable
        for variable in range(self.state.variable_count):
            values[variable] = first_value(&self.state, variable)
        self._believed(True)
        return result

    def domain(self, int32_t variable):
        self._require(variable)
        if is_lost(&self.state):
            return np.arange(self.state.variables[variable].capacity, dtype=np.int32)
        result = np.empty(self.state.variables[variable].size, dtype=np.int32)
        cdef int32_t* values = <int32_t*>address(result)
        cdef int32_t position, value = -1
        for position in range(self.state.variables[variable].size):
            value = value_after(&self.state, variable, value)
            values[position] = value
        return result

    def runs(self, int32_t variable):
        self._require(variable)
        cdef Variable* domain = self.state.variables + variable
        if is_lost(&self.state):
            return [(0, domain.capacity - 1)]
        cdef int64_t word
        cdef word_t bits, edges, below = 0
        ends = []
        for word in range(domain.first_word, domain.last_word + 2):
            bits = domain.bits[word] if word <= domain.last_word else 0
            edges = bits ^ (bits << 1 | below)
            below = bits >> 63
            while edges:
                ends.append((word << 6) + lowest_bit(edges) - (len(ends) & 1))
                edges &= edges - 1
        return list(zip(ends[::2], ends[1::2]))

    def live_count(self, uint32_t constraint):
        normal = self.network.constraints[constraint]
        if is_lost(&self.state):
            return normal.relation.count
        cdef int32_t variable
        for variable in normal.scope:
            if self.state.variables[variable].size < self.state.variables[variable].capacity:
                return len(self.live_rows(constraint))
        cdef Table* table = self.state.tables[constraint]
        return normal.relation.count if table == NULL else live_count(table)

    def live_rows(self, int32_t constraint):
        if not 0 <= constraint < self.state.constraint_count:
            raise IndexError(f"there is no constraint {constraint}")
        if is_lost(&self.state):
            return np.arange(self.network.constraints[constraint].relation.count, dtype=np.int32)
        cdef Table* table = self.state.tables[constraint]
        if table == NULL:
            # Reading must work on a spent budget too, which a new table would consult.
            budget, self.budget = self.budget, Budget()
            try:
                table = self.table(constraint)
            finally:
                self.budget = budget
        result = np.empty(table.count, dtype=np.int32)
        cdef int32_t* rows = <int32_t*>address(result)
        cdef int32_t word, count = 0
        cdef word_t rest
        for word in range(table.word_count):
            rest = table.live[word]
            while rest:
                rows[count] = (word << 6) + lowest_bit(rest)
                count += is_valid(&self.state, table, rows[count])
                rest &= rest - 1
        return result[:count]
