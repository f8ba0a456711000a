"""Forbidden partial assignments under two watched literals: clauses, and what restarts learn."""

cimport cython
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy

from .domains cimport contains, first_value, remove_value, size_of
from .engine cimport Engine
from .state cimport fail, next_change, out_of_budget

# Values share a variable's watch lists modulo this, so a wide domain costs no more than a narrow one.
cdef enum:
    LISTS_PER_VARIABLE = 32


cdef class Nogoods(Propagator):
    def __init__(self, Engine engine, constraints=()):
        """Each of the constraints must have a single conflict, `nogood`."""
        Propagator.__init__(self, engine, constraints)
        cdef State* state = &engine.state
        cdef int32_t variable, position, length
        self.first_list = <int64_t*>engine.allocate(state.variable_count, sizeof(int64_t))
        cdef int64_t list_count = 0
        for variable in range(state.variable_count):
            self.first_list[variable] = list_count
            list_count += min(state.variables[variable].capacity, LISTS_PER_VARIABLE)
        self.lists = <WatchList*>calloc(list_count + 1, sizeof(WatchList))
        if self.lists == NULL:
            raise MemoryError
        self.list_count = list_count
        cdef Literal* literals = <Literal*>engine.allocate(state.variable_count, sizeof(Literal))
        for number in constraints:
            constraint = engine.network.constraints[number]
            scope, values = constraint.scope, constraint.nogood
            length = len(scope)
            for position in range(length):
                literals[position] = Literal(scope[position], values[position])
            self.add(state, literals, length, number)
            out_of_budget(state, 200)
            engine.check()

    def __dealloc__(self):
        cdef int64_t number
        for number in range(self.list_count):
            free(self.lists[number].watches)
        free(self.lists)
        free(self.literals)

    cdef void run_out_of_memory(self) noexcept nogil:
        with gil:
            self.engine.abort(MemoryError())

    @cython.final
    cdef inline void watch(self, State* state, int32_t start, Literal watched, Literal blocker) noexcept nogil:
        cdef WatchList* chosen = self.lists + self.first_list[watched.variable] + watched.value % LISTS_PER_VARIABLE
        cdef Watch* larger
        if chosen.size == chosen.capacity:
            larger = <Watch*>realloc(chosen.watches, (2 * chosen.capacity + 4) * sizeof(Watch))
            if larger == NULL:
                self.run_out_of_memory()
                return
            chosen.watches = larger
            chosen.capacity = 2 * chosen.capacity + 4
        chosen.watches[chosen.size] = Watch(start, watched.value, blocker)
        chosen.size += 1

    cdef void add(self, State* state, const Literal* literals, int32_t length, int32_t constraint) noexcept nogil:
        cdef int64_t start = self.literal_count, end = start + 1 + length
        cdef Literal* larger
        if end > self.literal_capacity:
            larger = <Literal*>realloc(self.literals, 2 * end * sizeof(Literal)) if end >> 31 == 0 else NULL
            if larger == NULL:
                self.run_out_of_memory()
                return
            self.literals = larger
            self.literal_capacity = 2 * end
        self.literals[start] = Literal(length, constraint)
        memcpy(self.literals + start + 1, literals, length * sizeof(Literal))
        self.literal_count = end
        self.watch(state, start, literals[0], literals[1])
        self.watch(state, start, literals[1], literals[0])

    cdef void clear(self) noexcept nogil:
        cdef int64_t number
        if self.literal_count:
            self.literal_count = 0
            for number in range(self.list_count):
                self.lists[number].size = 0

    cdef bint wake(self, State* state, int32_t variable) noexcept nogil:
        """The variable is fixed: each nogood that watches its value finds another watch, or prunes."""
        cdef int32_t value = first_value(state, variable)
        cdef WatchList* chosen = self.lists + self.first_list[variable] + value % LISTS_PER_VARIABLE
        cdef int32_t position, length, place = chosen.size
        cdef Watch* watch
        cdef Literal* literals
        cdef Literal other, candidate
        state.fuel -= 2 * place
        while place:
            place -= 1
            watch = chosen.watches + place
            if watch.value != value or not contains(state, watch.blocker.variable, watch.blocker.value):
                continue
            literals = self.literals + watch.start + 1
            length = (literals - 1).variable
            other = literals[literals[0].variable == variable]
            if not contains(state, other.variable, other.value):
                watch.blocker = other
                continue
            state.calls += 1
            for position in range(2, length):
                candidate = literals[position]
                if size_of(state, candidate.variable) > 1 or not contains(state, candidate.variable, candidate.value):
                    literals[0], literals[1], literals[position] = other, candidate, Literal(variable, value)
                    self.watch(state, watch.start, candidate, other)
                    chosen.size -= 1
                    watch[0] = chosen.watches[chosen.size]
                    break
            else:
                if not remove_value(state, other.variable, other.value):
                    return fail(state, (literals - 1).value)
        return True

    cdef bint start(self, State* state) noexcept nogil:
        cdef int32_t variable
        for variable in range(state.variable_count if self.literal_count else 0):
            if size_of(state, variable) == 1 and not self.wake(state, variable):
                return False
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef int32_t subject
        if not self.literal_count:
            return Propagator.propagate(self, state)
        while self.cursor < state.change_count:
            subject = next_change(state, &self.cursor)
            if subject < state.variable_count and size_of(state, subject) == 1:
                if out_of_budget(state, 4):
                    break
                if not self.wake(state, subject):
                    return False
        return True
