"""Which variables of an element or an allDifferent a removal depends on. The others stay out of its explanation."""

cimport cython

from ..core.bits cimport bit, lowest_bit
from ..core.domains cimport integer_at, rank_of
from ..core.engine cimport Engine
from .history cimport lowest_value, removed_before


@cython.final
cdef class Relevance:
    def __init__(self, History history not None, filters):
        cdef Engine engine = history.engine
        cdef int32_t item
        self.history = history
        self.shapes = <Shape*>engine.allocate(len(filters), sizeof(Shape))
        self.marks = <int64_t*>engine.allocate(history.variable_count, sizeof(int64_t))
        for item, each in enumerate(filters):
            constraint = engine.network.constraints[each.number]
            kind = getattr(constraint, "kind", None)
            if kind == "alldifferent" and not constraint.excepted:
                listed = constraint.variables
                self.shapes[item] = Shape(
                    DISTINCT, len(listed), engine.int32s(listed), engine.int64s(constraint.offsets), -1, -1
                )
            elif kind == "element":
                *items, index, result = constraint.variables
                if index != result and index not in items and result not in items:
                    places = [integer - constraint.start for integer in engine.network.domains[index]]
                    listed = [items[place] if 0 <= place < len(items) else -1 for place in places]
                    self.shapes[item] = Shape(ELEMENT, len(listed), engine.int32s(listed), NULL, index, result)

    cdef bint mark(self, State* state, const Removal* removal, word_t mask) noexcept nogil:
        cdef Shape* shape = self.shapes + removal.reason
        self.stamp += 1
        if shape.kind == ELEMENT:
            self.mark_element(shape, removal, mask)
            return True
        return shape.kind == DISTINCT and self.mark_distinct(state, shape, removal, mask)

    cdef void mark_element(self, Shape* shape, const Removal* removal, word_t mask) noexcept nogil:
        """The items that the index could still point at, or those that its removed values point at."""
        cdef int32_t cell, item, first = self.history.first_cell[shape.index]
        cdef word_t values
        self.marks[shape.index] = self.marks[shape.result] = self.stamp
        for cell in range(first, self.history.first_cell[shape.index + 1]):
            values = self.history.base[cell]
            if removal.variable == shape.index:
                values &= mask if cell == removal.cell else 0
            else:
                values &= ~removed_before(self.history, cell, removal.start)
            while values:
                item = shape.variables[((cell - first) << 6) + lowest_bit(values)]
                if item >= 0:
                    self.marks[item] = self.stamp
                values &= values - 1

    cdef bint mark_distinct(self, State* state, Shape* shape, const Removal* removal, word_t mask) noexcept nogil:
        """The variables that had taken the values. A Hall set is left to the explanation by all."""
        cdef int32_t place, value, other, variable = removal.variable
        cdef int64_t integer, offset = 0
        if variable < 0:
            return False
        for place in range(shape.count):
            offset = shape.offsets[place] if shape.variables[place] == variable else offset
        for place in range(shape.count):
            other = shape.variables[place]
            if other == variable or self.history.sizes[other] > 1:
                continue
            integer = integer_at(state, other, lowest_value(self.history, other)) + shape.offsets[place] - offset
            value = rank_of(state, variable, integer)
            if value == state.variables[variable].capacity or integer_at(state, variable, value) != integer:
                continue
            if self.history.first_cell[variable] + (value >> 6) == removal.cell and mask & bit(value):
                if self.was_fixed(other, removal.start):
                    self.marks[other] = self.stamp
                    mask &= ~bit(value)
        state.fuel -= 4 * shape.count
        return not mask

    cdef bint was_fixed(self, int32_t variable, int32_t start) noexcept nogil:
        """It is fixed now."""
        cdef int32_t cell
        for cell in range(self.history.first_cell[variable], self.history.first_cell[variable + 1]):
            if self.history.latest[cell] >= start:
                return False
        return True
