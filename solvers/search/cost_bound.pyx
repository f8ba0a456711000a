"""Bounds consistency on "the network's cost is below a bound", where the bound may move between searches."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from ..core.domains cimport keep_bounds, lower_bound, size_of, upper_bound
from ..core.engine cimport Engine
from ..core.propagator cimport Propagator
from ..core.state cimport State, fail, next_change, save, set_number, skip_changes

cdef struct Term:
    int32_t variable
    int64_t weight
    int64_t span   # Of its values at the start, which no later term exceeds.
    int64_t least  # Reversible.


@cython.final
cdef class CostBound(Propagator):
    cdef Term* terms
    cdef int32_t term_count
    cdef Term** term_of     # By variable, or NULL.
    cdef public int64_t limit
    cdef int64_t least      # Reversible: of the sum.
    cdef int64_t narrowed   # Reversible: no term spans more than this.

    def __init__(self, Engine engine):
        Propagator.__init__(self, engine)
        cost, domains = engine.network.cost, engine.network.domains
        self.terms = <Term*>engine.allocate(len(cost.variables), sizeof(Term))
        self.term_of = <Term**>engine.allocate(len(domains), sizeof(Term*))
        for variable, weight in zip(cost.variables, cost.weights):
            span = abs(weight) * (domains[variable].highest - domains[variable].lowest)
            self.terms[self.term_count] = Term(variable, weight, span, 0)
            self.term_of[<int32_t>variable] = self.terms + self.term_count
            self.term_count += 1
        self.limit = cost.limit(None)
        self.narrowed = INT64_MAX

    cdef bint enforce(self, State* state) noexcept nogil:
        cdef int32_t subject
        if self.cursor != state.change_count:
            save(state, &self.cursor)
        if self.cursor < 0:
            skip_changes(state, &self.cursor)
            for subject in range(self.term_count):
                self.read(state, self.terms + subject)
        while self.cursor < state.change_count:
            subject = next_change(state, &self.cursor)
            if subject < state.variable_count and self.term_of[subject] != NULL:
                self.read(state, self.term_of[subject])
        if self.least > self.limit:
            return fail(state, -1)
        if self.limit - self.least < self.narrowed:
            self.narrow(state, self.limit - self.least)
        return True

    cdef inline void read(self, State* state, Term* term) noexcept nogil:
        cdef int64_t end = lower_bound(state, term.variable) if term.weight > 0 else upper_bound(state, term.variable)
        if term.weight * end != term.least:
            set_number(state, &self.least, self.least + term.weight * end - term.least)
            set_number(state, &term.least, term.weight * end)

    cdef inline void narrow(self, State* state, int64_t slack) noexcept nogil:
        """It cuts only the dear ends, so the least sum stays and no domain is emptied."""
        cdef Term* term = self.terms
        cdef int64_t low, high
        while term < self.terms + self.term_count and term.span > slack:
            if size_of(state, term.variable) > 1:
                low, high = lower_bound(state, term.variable), upper_bound(state, term.variable)
                if term.weight * (high - low) > slack:
                    keep_bounds(state, term.variable, low, low + slack // term.weight)
                elif term.weight * (low - high) > slack:
                    keep_bounds(state, term.variable, high - slack // -term.weight, high)
            term += 1
        state.fuel -= 2 * (term - self.terms)
        set_number(state, &self.narrowed, slack)
