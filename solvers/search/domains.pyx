"""The engine's domains as a question sees them: in the problem's integers."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.domains cimport integer_at, keep_between, lower_bound, remove_bits, upper_bound, value_after
from ..core.engine cimport Engine
from ..core.state cimport State, random_below, set_number
from .ranks cimport index_range, mask_between


cdef inline int32_t checked(State* state, int32_t variable) except -1:
    if not 0 <= variable < state.variable_count:
        raise IndexError(f"there is no variable {variable}")
    return variable


def integers(Engine engine not None, indexes=None):
    if indexes is not None:
        pairs = zip(range(engine.state.variable_count), indexes.tolist())
        return [integer_at(&engine.state, variable, value) for variable, value in pairs]
    return [lower_bound(&engine.state, variable) for variable in range(engine.state.variable_count)]


def least_cost(Engine engine not None):
    cost = engine.network.cost
    cdef int64_t weight, total = 0
    cdef int32_t variable
    for variable, weight in zip(cost.variables, cost.weights):
        total += weight * (lower_bound(&engine.state, variable) if weight > 0 else upper_bound(&engine.state, variable))
    return cost.constant + total


cdef bint remove_between(State* state, int32_t variable, int64_t low, int64_t high) noexcept:
    cdef int64_t word
    for word in range(low >> 6, (high >> 6) + 1 if low <= high else 0):
        if not remove_bits(state, variable, word, mask_between(word, low, high)):
            return False
    return True


def impose(Engine engine not None, assumptions):
    cdef State* state = &engine.state
    cdef int32_t variable
    cdef int64_t low, high, rest
    for variable, values in assumptions:
        checked(state, variable)
        rest = 0
        for interval in values.intervals:
            low, high = index_range(state, variable, interval)
            if not remove_between(state, variable, rest, low - 1):
                return False
            rest = high + 1
        if not keep_between(state, variable, 0, rest - 1):
            return False
    return True


def bounds_of(Engine engine not None, variables):
    cdef State* state = &engine.state
    return [(lower_bound(state, checked(state, each)), upper_bound(state, each)) for each in variables]


def still_possible(Engine engine not None, literals):
    cdef State* state = &engine.state
    cdef int64_t low, high
    kept = []
    for literal in literals:
        for interval in literal[1].intervals:
            low, high = index_range(state, checked(state, literal[0]), interval)
            if low <= high and 0 <= value_after(state, literal[0], low - 1) <= high:
                kept.append(literal)
                break
    return kept


def copy_domains(Engine source not None, Engine target not None):
    cdef int32_t variable, word
    for variable in range(min(source.state.variable_count, target.state.variable_count)):
        if source.state.variables[variable].capacity != target.state.variables[variable].capacity:
            raise ValueError(f"the engines differ in variable {variable}")
        for word in range(source.state.variables[variable].word_count):
            if not remove_bits(&target.state, variable, word, ~source.state.variables[variable].bits[word]):
                return False
    return True


def random_seed(Engine engine not None):
    return random_below(&engine.state, 1 << 31)


@cython.final
cdef class Foothold:
    cdef Engine engine
    cdef int64_t* cell  # Reversible.
    cdef int64_t stamp

    def __init__(self, Engine engine not None):
        self.engine = engine
        self.cell = <int64_t*>engine.allocate(1, sizeof(int64_t))

    def place(self):
        self.stamp += 1
        set_number(&self.engine.state, self.cell, self.stamp)

    @property
    def lost(self):
        return self.cell[0] != self.stamp
