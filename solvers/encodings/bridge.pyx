"""A propagator that runs on an engine of its own, over an encoding, and keeps the two engines in step.

A variable keeps its number in the encoding. A table's live tuples are the domain of its tuple variable, bit for bit.
"""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.arrays cimport address
from ..core.bits cimport set_bit, word_t
from ..core.domains cimport remove_bits
from ..core.engine cimport Engine
from ..core.propagator cimport Propagator
from ..core.state cimport State, Table, Variable, fail, next_change, pop_level, push_level, set_number, skip_changes
from ..core.tables cimport delete_bits, has_tuples


cdef inline bint keep_bits(State* state, int32_t variable, const word_t* kept) noexcept nogil:
    cdef Variable* domain = state.variables + variable
    cdef int64_t word
    for word in range(domain.first_word, domain.last_word + 1):
        if not remove_bits(state, variable, word, ~kept[word]):
            return False
    return True


def companion(Engine engine not None, network):
    inner = Engine(network, engine.budget, engine.state.random)
    inner.adviser = engine.adviser
    return inner


def restrict(Engine engine not None, int32_t variable, values):
    values = np.ascontiguousarray(values, dtype=np.int32)
    kept = np.zeros(engine.state.variables[variable].word_count, dtype=np.uint64)
    cdef const int32_t* listed = <int32_t*>address(values)
    cdef word_t* bits = <word_t*>address(kept)
    cdef int64_t place
    for place in range(len(values)):
        set_bit(bits, listed[place])
    return keep_bits(&engine.state, variable, bits)


@cython.final
cdef class Bridge(Propagator):
    cdef Propagator propagator
    cdef State* inner
    cdef const int32_t* inner_of  # By subject of the outer log: an inner variable, or -1.
    cdef const int32_t* outer_of  # The reverse.
    cdef const int32_t* blame     # By inner constraint.
    cdef int64_t inner_depth      # Reversible: the inner level that mirrors the outer state.
    cdef bint starting

    def __init__(self, Engine engine, covers, Propagator propagator not None, tables, blame):
        Propagator.__init__(self, engine, covers)
        self.propagator = propagator
        self.inner = &propagator.engine.state
        count = engine.state.variable_count
        variables = sorted({variable for number in covers for variable in engine.network.scopes[number]})
        outer_of = np.full(self.inner.variable_count, -1, dtype=np.int32)
        outer_of[variables] = variables
        for place, number in enumerate(tables):
            engine.table(number)
            outer_of[count + place] = count + number
        inner_of = np.full(count + engine.state.constraint_count, -1, dtype=np.int32)
        inner_of[outer_of[outer_of >= 0]] = np.flatnonzero(outer_of >= 0)
        self.outer_of = <int32_t*>engine.hold(outer_of)
        self.inner_of = <int32_t*>engine.hold(inner_of)
        self.blame = engine.int32s(blame)

    cdef bint send(self, State* state, int32_t subject) noexcept nogil:
        cdef int32_t constraint = subject - state.variable_count
        if subject < 0 or self.inner_of[subject] < 0:
            return True
        if constraint < 0:
            return keep_bits(self.inner, subject, state.variables[subject].bits) or fail(state, -1)
        return keep_bits(self.inner, self.inner_of[subject], state.tables[constraint].live) or fail(state, constraint)

    cdef bint fetch(self, State* state, int32_t variable) noexcept nogil:
        if variable >= self.inner.variable_count or self.outer_of[variable] < 0:
            return True
        cdef const word_t* bits = self.inner.variables[variable].bits
        if variable < state.variable_count:
            return keep_bits(state, variable, bits) or fail(state, -1)
        cdef Table* table = state.tables[self.outer_of[variable] - state.variable_count]
        cdef int64_t slot
        state.fuel -= table.active
        for slot in range(table.active):
            delete_bits(state, table, table.index[slot], ~bits[table.index[slot]])
        return has_tuples(state, table) or fail(state, table.number)

    cdef bint enforce_inside(self, State* state) noexcept nogil:
        self.inner.culprit = -1
        self.inner.calls = 0
        cdef bint consistent = self.propagator.enforce(self.inner)
        state.calls += self.inner.calls
        self.pass_on_stop()
        return consistent or fail(state, self.blame[self.inner.culprit] if self.inner.culprit >= 0 else -1)

    cdef void pass_on_stop(self) noexcept nogil:
        if self.inner.stopped:
            with gil:
                try:
                    self.propagator.engine.check()
                except BaseException as error:
                    self.engine.abort(error)

    cdef bint start(self, State* state) noexcept nogil:
        self.starting = True
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef int32_t variable, everything = self.inner.variable_count if self.starting else 0
        cdef int64_t inner_cursor
        self.starting = False
        while self.inner.depth > self.inner_depth:
            pop_level(self.inner)
        push_level(self.inner)
        self.pass_on_stop()
        set_number(state, &self.inner_depth, self.inner.depth)
        for variable in range(everything):
            if not self.send(state, self.outer_of[variable]):
                return False
        while self.cursor < state.change_count:
            if not self.send(state, next_change(state, &self.cursor)):
                return False
        skip_changes(self.inner, &inner_cursor)
        if not self.enforce_inside(state):
            return False
        while inner_cursor < self.inner.change_count:
            if not self.fetch(state, next_change(self.inner, &inner_cursor)):
                return False
        skip_changes(state, &self.cursor)
        return True

    def learned(self):
        return [each for each in self.propagator.learned() if max(each[0]) < self.engine.state.variable_count]
