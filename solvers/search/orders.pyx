"""Which variable to branch on, and which value to try."""

from itertools import chain

import numpy as np

cimport cython
from libc.math cimport INFINITY, pow
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy

from ..core.domains cimport contains, first_value, size_of, value_after
from ..core.incidence cimport index_incidence, slot_of
from ..core.state cimport next_change, random_below, save, set_number, skip_changes

cdef enum:
    LEXICAL, SIZE, STATIC_DEGREE, BRELAZ, DYNAMIC_DEGREE, WEIGHTED_DEGREE
    STALE = -2

RULES = {
    "lex": LEXICAL,
    "dom": SIZE,
    "dom/deg": STATIC_DEGREE,
    "brelaz": BRELAZ,
    "dom/ddeg": DYNAMIC_DEGREE,
    "dom/wdeg": WEIGHTED_DEGREE,
}


cdef class VariableOrder:
    def __init__(self, Engine engine not None):
        self.engine = engine
        engine.held.append(self)

    cdef int32_t select(self, State* state) noexcept nogil:
        cdef int32_t variable
        for variable in range(state.variable_count):
            if size_of(state, variable) > 1:
                return variable
        return -1

    cdef void failed(self, State* state) noexcept nogil:
        pass

    cdef void synchronise(self, State* state) noexcept nogil:
        pass

    cdef void reweigh(self, State* state) noexcept nogil:
        pass

    cdef void restarted(self, State* state) noexcept nogil:
        pass

    def detach_weights(self):
        pass


cdef class ScoredOrder(VariableOrder):
    """The orders of `RULES`, ties going to the lowest variable. Degrees and the best of each block are incremental."""

    def __init__(self, Engine engine, rule, variables=None):
        VariableOrder.__init__(self, engine)
        cdef int32_t count = engine.state.variable_count
        scopes = engine.network.scopes
        arities = np.array([len(scope) for scope in scopes], dtype=np.int32)
        eligible = np.full(count, variables is None, dtype=np.uint8)
        if variables is not None:
            eligible[np.asarray(variables, dtype=np.intp)] = True
        self.rule = RULES[rule]
        self.cursor = -1
        self.weights = engine.state.weights
        if self.rule != WEIGHTED_DEGREE:
            self.weights = <double*>engine.hold(np.ones(len(scopes)))
        self.eligible = <uint8_t*>engine.hold(eligible)
        index_incidence(&self.incidence, engine, list(scopes))
        self.scope_starts = <int64_t*>engine.hold(np.concatenate([[0], np.cumsum(arities, dtype=np.int64)]))
        self.scope_items = <int32_t*>engine.hold(np.fromiter(chain.from_iterable(scopes), dtype=np.int32))
        self.unfixed = <int32_t*>engine.hold(arities)
        self.fixed = <uint8_t*>engine.allocate(count, sizeof(uint8_t))
        self.degrees = <double*>engine.allocate(count, sizeof(double))
        self.block_best = <int32_t*>engine.hold(np.full(count // 64 + 1, STALE, dtype=np.int32))
        self.block_score = <double*>engine.allocate(count // 64 + 1, sizeof(double))
        self.reweigh(&engine.state)

    def __dealloc__(self):
        free(self.seen)

    def detach_weights(self):
        cdef int32_t count = self.engine.state.constraint_count
        cdef void* copy = self.engine.allocate(count, sizeof(double))
        self.weights = <double*>memcpy(copy, self.weights, count * sizeof(double))

    cdef void reweigh(self, State* state) noexcept nogil:
        cdef int32_t number
        for number in range(state.variable_count):
            self.degrees[number] = 0
        for number in range(state.constraint_count):
            if self.unfixed[number] >= 2:
                self.add_weight(number, self.weights[number])

    @cython.final
    cdef inline void add_weight(self, int32_t constraint, double weight) noexcept nogil:
        cdef int64_t place
        for place in range(self.scope_starts[constraint], self.scope_starts[constraint + 1]):
            self.degrees[self.scope_items[place]] += weight
            self.block_best[self.scope_items[place] >> 6] = STALE

    @cython.final
    cdef inline void count_fixed(self, State* state, int32_t variable, int step) noexcept nogil:
        """The variable has become fixed (step -1) or unfixed (step 1)."""
        cdef int32_t constraint, slot = slot_of(&self.incidence, variable)
        cdef int64_t place
        self.fixed[variable] = step < 0
        if slot < 0 or self.rule < BRELAZ:
            return
        for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
            constraint = self.incidence.items[place]
            self.unfixed[constraint] += step
            if self.unfixed[constraint] == 1 + (step > 0):
                self.add_weight(constraint, step * self.weights[constraint])

    @cython.final
    cdef inline void note(self, State* state, int32_t variable) noexcept nogil:
        cdef bint fixing = size_of(state, variable) == 1 and not self.fixed[variable]
        cdef int32_t* larger
        self.block_best[variable >> 6] = STALE
        if self.seen_count == self.seen_capacity:
            larger = <int32_t*>realloc(self.seen, (2 * self.seen_count + 64) * sizeof(int32_t))
            if larger == NULL:
                with gil:
                    self.engine.abort(MemoryError())
                return
            self.seen = larger
            self.seen_capacity = 2 * self.seen_count + 64
        self.seen[self.seen_count] = ~variable if fixing else variable
        self.seen_count += 1
        if fixing:
            self.count_fixed(state, variable, -1)

    cdef void synchronise(self, State* state) noexcept nogil:
        cdef int32_t variable
        while self.seen_count > self.seen_mark:
            self.seen_count -= 1
            variable = self.seen[self.seen_count]
            if variable < 0:
                variable = ~variable
                self.count_fixed(state, variable, 1)
            self.block_best[variable >> 6] = STALE
        if self.cursor == state.change_count:
            return
        save(state, &self.cursor)
        if self.cursor < 0:
            skip_changes(state, &self.cursor)
            for variable in range(state.variable_count):
                self.note(state, variable)
        while self.cursor < state.change_count:
            variable = next_change(state, &self.cursor)
            if variable < state.variable_count:
                self.note(state, variable)
        set_number(state, &self.seen_mark, self.seen_count)

    @cython.final
    cdef double score(self, State* state, int32_t variable) noexcept nogil:
        cdef double size = size_of(state, variable), degree = self.degrees[variable]
        if self.rule == LEXICAL:
            return 0
        if self.rule == SIZE:
            return size
        if self.rule == BRELAZ:
            return size + 1 / (2 + degree)
        return size / max(degree, 1e-12)

    cdef int32_t select(self, State* state) noexcept nogil:
        cdef int32_t block, variable, best = -1
        cdef double score, lowest = INFINITY
        self.synchronise(state)
        for block in range((state.variable_count + 63) >> 6):
            if self.block_best[block] == STALE:
                self.block_best[block], self.block_score[block] = -1, INFINITY
                for variable in range(block << 6, min((block + 1) << 6, state.variable_count)):
                    if self.eligible[variable] > self.fixed[variable]:
                        score = self.score(state, variable)
                        if score < self.block_score[block]:
                            self.block_best[block], self.block_score[block] = variable, score
            if self.block_score[block] < lowest:
                best, lowest = self.block_best[block], self.block_score[block]
        return best

    cdef void failed(self, State* state) noexcept nogil:
        if self.rule == WEIGHTED_DEGREE and state.culprit >= 0:
            self.weights[state.culprit] += 1
            if self.unfixed[state.culprit] >= 2:
                self.add_weight(state.culprit, 1)


cdef class ConflictHistory(ScoredOrder):
    """dom/chs (Habet and Terrioux, 2019): a constraint weighs by how recently and how often it has failed."""

    cdef int64_t failures
    cdef int64_t* failed_at
    cdef double* history
    cdef double step

    def __init__(self, Engine engine, variables=None):
        ScoredOrder.__init__(self, engine, "dom/ddeg", variables)
        self.failed_at = <int64_t*>engine.allocate(engine.state.constraint_count, sizeof(int64_t))
        self.history = <double*>engine.allocate(engine.state.constraint_count, sizeof(double))
        self.restarted(&engine.state)

    cdef void failed(self, State* state) noexcept nogil:
        cdef int32_t culprit = state.culprit
        if culprit < 0:
            return
        cdef double change = self.step * (1.0 / (self.failures - self.failed_at[culprit] + 1) - self.history[culprit])
        self.history[culprit] += change
        self.weights[culprit] += change
        if self.unfixed[culprit] >= 2:
            self.add_weight(culprit, change)
        self.failures += 1
        self.failed_at[culprit] = self.failures
        self.step = max(0.06, self.step - 1e-6)

    cdef void restarted(self, State* state) noexcept nogil:
        cdef int32_t number
        self.step = 0.1
        for number in range(state.constraint_count):
            if self.history[number]:
                self.history[number] *= pow(0.995, self.failures - self.failed_at[number])
            self.weights[number] = self.history[number] + 1e-4
        self.reweigh(state)


cdef class ValueOrder:
    def __init__(self, Engine engine not None):
        self.engine = engine

    cdef int32_t select(self, State* state, int32_t variable) noexcept nogil:
        return first_value(state, variable)

    cdef void reached(self, State* state, bint solution) noexcept nogil:
        pass

    cdef void restarted(self, State* state) noexcept nogil:
        pass


cdef class RandomValues(ValueOrder):
    cdef int32_t select(self, State* state, int32_t variable) noexcept nogil:
        cdef int32_t value = value_after(state, variable, random_below(state, state.variables[variable].capacity) - 1)
        return value if value >= 0 else first_value(state, variable)


cdef class SavedValues(ValueOrder):
    """Phase saving: the value that the variable had on the deepest branch of the run."""

    cdef int32_t* saved

    def __init__(self, Engine engine):
        ValueOrder.__init__(self, engine)
        self.saved = <int32_t*>engine.allocate(engine.state.variable_count, sizeof(int32_t))

    cdef int32_t select(self, State* state, int32_t variable) noexcept nogil:
        return self.saved[variable] if contains(state, variable, self.saved[variable]) else first_value(state, variable)

    cdef void reached(self, State* state, bint solution) noexcept nogil:
        cdef int32_t variable
        for variable in range(state.variable_count):
            if size_of(state, variable) == 1:
                self.saved[variable] = first_value(state, variable)
