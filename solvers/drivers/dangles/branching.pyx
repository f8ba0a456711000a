"""Branching on the cyclic residue first, and then reading off the dangles from their roots down."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

from ...core.domains cimport size_of
from ...core.state cimport State, set_number
from ...search.orders cimport ScoredOrder, VariableOrder
from .reduction cimport Dangles, Edge


cdef class ResidueFirst(VariableOrder):
    cdef Dangles dangles
    cdef VariableOrder order
    cdef bint scored
    cdef int64_t completed             # Reversible: how many of the last edges to be hidden are assigned.
    cdef public bint completes         # Otherwise the search ends where the residue does.
    cdef readonly int64_t completions  # Choices of hidden variables, which are not search.

    def __init__(self, Dangles dangles, VariableOrder order):
        VariableOrder.__init__(self, dangles.engine)
        self.dangles, self.order = dangles, order
        self.scored = isinstance(order, ScoredOrder)
        self.completes = True

    cdef int32_t select(self, State* state) noexcept nogil:
        cdef int32_t variable = -1
        if self.dangles.active_count:
            variable = self.order.select(state)
            return variable if variable < 0 or self.dangles.degrees[variable] >= 0 else self.best_active(state)
        if self.completes:
            variable = self.next_hidden(state)
            self.completions += variable >= 0
        return variable

    cdef int32_t best_active(self, State* state) noexcept nogil:
        cdef int32_t variable, best = -1
        cdef int64_t place
        cdef double score, lowest = INFINITY
        state.fuel -= self.dangles.active_count
        for place in range(self.dangles.active_count):
            variable = self.dangles.variables[place]
            score = (<ScoredOrder>self.order).score(state, variable) if self.scored else size_of(state, variable)
            if score < lowest or (score == lowest and variable < best):
                best, lowest = variable, score
        return best

    cdef int32_t next_hidden(self, State* state) noexcept nogil:
        cdef int64_t completed
        cdef int32_t position
        cdef Edge* edge
        for completed in range(self.completed, self.dangles.hidden_count):
            edge = self.dangles.edges + self.dangles.hidden[self.dangles.hidden_count - 1 - completed]
            for position in range(edge.arity):
                if size_of(state, edge.scope[position]) > 1:
                    set_number(state, &self.completed, completed)
                    return edge.scope[position]
        set_number(state, &self.completed, self.dangles.hidden_count)
        return self.order.select(state)

    cdef void failed(self, State* state) noexcept nogil:
        self.order.failed(state)

    cdef void synchronise(self, State* state) noexcept nogil:
        self.order.synchronise(state)

    cdef void reweigh(self, State* state) noexcept nogil:
        self.order.reweigh(state)
