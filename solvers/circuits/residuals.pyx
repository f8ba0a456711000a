"""What is left of a constraint under the current domains. Equal remainders should get equal signatures."""

cimport cython

from ..core.domains cimport contains, first_value, last_value, lower_bound, size_of, upper_bound, value_for
from ..core.state cimport Variable, set_number
from .signatures cimport add_member, random_signature, same, sealed

import numpy as np

cdef enum:
    REMEMBERED = 1 << 14
    FEW_CELLS = 64  # A table with no more than this left is scanned as quickly as it is looked up.


cdef Signature domain_signature(State* state, int32_t variable, Signature key) noexcept nogil:
    cdef Variable* domain = state.variables + variable
    cdef int64_t word, first, last
    if domain.word_count == 1:
        return sealed(key, domain.bits[0])
    first, last = first_value(state, variable), last_value(state, variable)
    key = sealed(key, first << 32 | last)
    if last - first >= domain.size:
        state.fuel -= (last - first) >> 6
        for word in range(first >> 6, (last >> 6) + 1):
            key = sealed(key, domain.bits[word])
    return key


@cython.final
cdef class Residuals:
    """One for each constraint of the engine's network, in order."""

    def __init__(self, Engine engine):
        cdef int32_t variable
        self.engine, self.parts = engine, []
        self.items = <void**>engine.allocate(engine.state.constraint_count, sizeof(void*))
        self.keys = <Signature*>engine.allocate(engine.state.variable_count, sizeof(Signature))
        for variable in range(engine.state.variable_count):
            self.keys[variable] = random_signature(&self.random)


cdef class Residual:
    """Of any constraint: the values of its fixed variables. A `consistent` one cannot bind just one variable."""

    def __init__(self, Residuals owner, scope, bint consistent=False):
        self.arity, self.scope = len(scope), owner.engine.int32s(scope)
        self.key, self.keys = random_signature(&owner.random), owner.keys
        self.consistent = consistent
        owner.items[owner.count] = <void*>self
        owner.count += 1
        owner.parts.append(self)
        owner.engine.held.append(self)  # The trail may point into it.

    cdef bint binds(self, State* state, int32_t open, Signature* signature) noexcept nogil:
        cdef int32_t variable
        cdef Signature total = self.key
        for variable in self.scope[:self.arity]:
            if size_of(state, variable) == 1:
                add_member(&total, sealed(self.keys[variable], first_value(state, variable)))
        signature[0] = sealed(total, 0)
        return open > self.consistent


@cython.final
cdef class DistinctResidual(Residual):
    """The values of the fixed variables have already left the others' domains."""

    cdef bint binds(self, State* state, int32_t open, Signature* signature) noexcept nogil:
        signature[0] = self.key
        return open > 1


@cython.final
cdef class TallyResidual(Residual):
    """Of a constraint that treats its items alike. With `classes`, only the class that a value is in matters."""

    cdef const int32_t* variables
    cdef int32_t length, item_count, interval_count
    cdef const int64_t* intervals  # Each has its low end, its high end and its class.

    def __init__(self, Residuals owner, scope, variables, int32_t item_count, classes=None):
        Residual.__init__(self, owner, scope)
        self.variables, self.length, self.item_count = owner.engine.int32s(variables), len(variables), item_count
        if classes is not None:
            rows = sorted([(*pair, number) for number, each in enumerate(classes, 1) for pair in each.intervals])
            self.intervals, self.interval_count = owner.engine.int64s([n for row in rows for n in row]), len(rows)

    cdef int64_t class_of(self, int64_t integer) noexcept nogil:
        cdef int32_t middle, low = 0, high = self.interval_count
        if self.intervals == NULL:
            return integer
        while low < high:
            middle = (low + high) >> 1
            if self.intervals[3 * middle + 1] < integer:
                low = middle + 1
            else:
                high = middle
        return self.intervals[3 * low + 2] if low < self.interval_count and self.intervals[3 * low] <= integer else 0

    cdef bint binds(self, State* state, int32_t open, Signature* signature) noexcept nogil:
        cdef int32_t place, variable
        cdef Signature total = self.key
        for place in range(self.length):
            variable = self.variables[place]
            if size_of(state, variable) > 1:
                continue
            if place < self.item_count:
                add_member(&total, sealed(self.key, self.class_of(lower_bound(state, variable))))
            else:
                add_member(&total, sealed(self.keys[variable], lower_bound(state, variable)))
        signature[0] = sealed(total, 0)
        return True


@cython.final
cdef class LookupResidual(Residual):
    """Of an element constraint: an item that the index cannot point at is of no account."""

    cdef const int32_t* variables
    cdef int32_t item_count
    cdef int64_t start

    def __init__(self, Residuals owner, scope, variables, int64_t start):
        Residual.__init__(self, owner, scope)
        self.variables, self.item_count, self.start = owner.engine.int32s(variables), len(variables) - 2, start

    cdef bint binds(self, State* state, int32_t open, Signature* signature) noexcept nogil:
        cdef int32_t place, variable, index = self.variables[self.item_count]
        cdef Signature total = self.key
        cdef bint undecided = False
        for place in range(self.item_count + 2):
            variable = self.variables[place]
            if place >= self.item_count or value_for(state, index, self.start + place) >= 0:
                if size_of(state, variable) == 1:
                    add_member(&total, sealed(self.keys[variable], first_value(state, variable)))
                else:
                    undecided = True
        signature[0] = sealed(total, 0)
        return undecided or not self.holds(state)

    cdef bint holds(self, State* state) noexcept nogil:
        cdef int64_t place = lower_bound(state, self.variables[self.item_count]) - self.start
        return 0 <= place < self.item_count and (
            lower_bound(state, self.variables[place]) == lower_bound(state, self.variables[self.item_count + 1])
        )


@cython.final
cdef class SumResidual(Residual):
    """The range that the open terms must add up to, or the one total that they must avoid."""

    cdef const int64_t* coefficients
    cdef int64_t lowest, highest
    cdef bint differs

    def __init__(self, Residuals owner, scope, coefficients, int64_t lowest, int64_t highest, bint differs):
        Residual.__init__(self, owner, scope)
        self.coefficients = owner.engine.int64s(coefficients)
        self.lowest, self.highest, self.differs = lowest, highest, differs

    cdef bint binds(self, State* state, int32_t open, Signature* signature) noexcept nogil:
        cdef int64_t one, other, fixed = 0, least = 0, most = 0
        cdef int32_t place, last = 0
        for place in range(self.arity):
            one = self.coefficients[place] * lower_bound(state, self.scope[place])
            if size_of(state, self.scope[place]) == 1:
                fixed += one
            else:
                other = self.coefficients[place] * upper_bound(state, self.scope[place])
                least, most, last = least + min(one, other), most + max(one, other), place
        one, other = max(self.lowest - fixed, least), min(self.highest - fixed, most)
        signature[0] = sealed(sealed(self.key, one), other)
        if not self.differs:
            return one > least or other < most
        if one > other or open > 1:
            return one <= other
        other = self.coefficients[last]
        return one % other == 0 and value_for(state, self.scope[last], one // other) >= 0


@cython.final
cdef class TableResidual(Residual):
    """The rows that are still valid, on the open variables. It is arc consistent. A star is -1, in supports only."""

    cdef const int32_t* rows
    cdef int32_t* order  # The rows that may be valid come first.
    cdef int64_t valid   # Reversible: how many those are.
    cdef bint supports, starred
    cdef Remembered* memory

    def __init__(self, Residuals owner, scope, rows, bint supports, bint starred=False):
        Residual.__init__(self, owner, scope)
        self.rows = <int32_t*>owner.engine.hold(np.ascontiguousarray(rows, dtype=np.int32))
        self.order = <int32_t*>owner.engine.hold(np.arange(len(rows), dtype=np.int32))
        self.valid, self.supports, self.starred = len(rows), supports, starred
        if owner.memory == NULL:
            owner.memory = <Remembered*>owner.engine.allocate(REMEMBERED, sizeof(Remembered))
        self.memory = owner.memory

    cdef bint binds(self, State* state, int32_t open, Signature* signature) noexcept nogil:
        cdef Signature domains = self.key
        cdef int32_t variable
        cdef Remembered* known
        if open < 2:
            return False
        if self.valid * self.arity <= FEW_CELLS:
            return self.scan(state, signature)
        for variable in self.scope[:self.arity]:
            add_member(&domains, domain_signature(state, variable, self.keys[variable]))
        known = self.memory + (domains.low & (REMEMBERED - 1))
        if not same(known.domains, domains):
            known.domains = domains
            known.binds = self.scan(state, &known.residual)
        signature[0] = known.residual
        return known.binds

    cdef bint scan(self, State* state, Signature* signature) noexcept nogil:
        cdef int64_t place = 0, valid = self.valid
        cdef int32_t position, variable, value
        cdef const int32_t* row
        cdef Signature cells, total = Signature(0, 0)
        cdef double space = 1
        cdef bint covers = False
        state.fuel -= valid * self.arity
        while place < valid:
            row, cells = self.rows + <int64_t>self.order[place] * self.arity, Signature(0, 0)
            for position in range(self.arity):
                variable, value = self.scope[position], row[position]
                if value < 0:
                    continue
                if not contains(state, variable, value):
                    valid -= 1
                    self.order[place], self.order[valid] = self.order[valid], self.order[place]
                    break
                if size_of(state, variable) > 1:
                    cells.low += self.keys[variable].low * (2 * <uint64_t>value + 1)
                    cells.high += self.keys[variable].high * (2 * <uint64_t>value + 1)
            else:
                covers = covers or (self.starred and not (cells.low | cells.high))
                add_member(&total, sealed(cells, 0))
                place += 1
        if valid != self.valid:
            set_number(state, &self.valid, valid)
        signature[0] = sealed(total, self.supports)
        if not self.supports:
            return valid > 0
        for variable in self.scope[:self.arity]:
            space *= size_of(state, variable)
        return not covers if self.starred else valid < space
