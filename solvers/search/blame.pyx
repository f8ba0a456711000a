"""Orders that blame variables for a failure. A constraint's weight tells nothing within a large scope or a cost."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.domains cimport size_of
from ..core.engine cimport Engine
from ..core.state cimport State
from .orders cimport ScoredOrder

cdef enum:
    CULPRIT, CHANGES, RATE, MEASURE_COUNT
    STALE = -2

MEASURES = {
    "dom/culprit": (CULPRIT,),
    "dom/changes": (CHANGES,),
    "dom/rate": (RATE,),
    "rotating": (CULPRIT, RATE, CHANGES),
}


@cython.final
cdef class BlamingOrder(ScoredOrder):
    """The smallest domain for its blame. Each restart turns to the rule's next measure, and all learn all the time.

    CULPRIT shares a failure among the unfixed variables of the constraint that failed, small domains first.
    CHANGES shares it among the variables that changed on the way to it, and halves at each restart.
    RATE is the share of a variable's assignments that failed at once.
    """

    cdef double* blame[MEASURE_COUNT]
    cdef double* tried
    cdef double* lost
    cdef const int32_t* turns
    cdef int32_t turn, turn_count
    cdef int32_t chosen  # The variable last selected, until a failure has been laid to it. Otherwise -1.

    def __init__(self, Engine engine, rule, variables=None):
        cdef int32_t measure, variable, count = engine.state.variable_count
        cdef double degree
        ScoredOrder.__init__(self, engine, "dom/deg", variables)
        ScoredOrder.reweigh(self, &engine.state)
        self.turns, self.turn_count = engine.int32s(MEASURES[rule]), len(MEASURES[rule])
        self.tried = <double*>engine.allocate(count, sizeof(double))
        self.lost = <double*>engine.allocate(count, sizeof(double))
        for measure in range(MEASURE_COUNT):
            self.blame[measure] = <double*>engine.allocate(count, sizeof(double))
        for variable in range(count):
            # The degree decides until there are failures.
            degree = self.degrees[variable]
            self.blame[<int>CULPRIT][variable] = self.blame[<int>CHANGES][variable] = 1e-3 * degree
            self.blame[<int>RATE][variable] = 0.25 + 1e-6 * degree
        self.degrees = self.blame[self.turns[0]]
        self.chosen = -1

    cdef void reweigh(self, State* state) noexcept nogil:
        pass

    cdef int32_t select(self, State* state) noexcept nogil:
        self.chosen = ScoredOrder.select(self, state)
        if self.chosen >= 0:
            self.tried[self.chosen] += 1
            self.rate(self.chosen)
        return self.chosen

    cdef void failed(self, State* state) noexcept nogil:
        if self.chosen >= 0:
            self.lost[self.chosen] += 1
            self.rate(self.chosen)
            self.chosen = -1
        self.blame_changes(state, CHANGES)
        if state.culprit >= 0:
            self.blame_scope(state, state.culprit)
        else:
            self.blame_changes(state, CULPRIT)  # The bound on the cost and the nogoods name no constraint.

    cdef void restarted(self, State* state) noexcept nogil:
        cdef int32_t variable
        cdef double* fading = self.blame[<int>CHANGES]
        for variable in range(state.variable_count):
            fading[variable] = max(fading[variable] / 2, 1e-12)
            self.block_best[variable >> 6] = STALE
        self.turn = (self.turn + 1) % self.turn_count
        self.degrees = self.blame[self.turns[self.turn]]

    cdef inline void put(self, int measure, int32_t variable, double blame) noexcept nogil:
        self.blame[measure][variable] = blame
        if self.blame[measure] == self.degrees:
            self.block_best[variable >> 6] = STALE

    cdef inline void rate(self, int32_t variable) noexcept nogil:
        self.put(RATE, variable, (self.lost[variable] + 0.5) / (self.tried[variable] + 2))

    cdef void blame_changes(self, State* state, int measure) noexcept nogil:
        """The log past the cursor holds what has changed since the last selection on this branch."""
        cdef int64_t place, start = max(self.cursor, 0)
        cdef int32_t subject
        cdef double share = 1.0 / max(state.change_count - start, 1)
        for place in range(start, state.change_count):
            subject = state.changes[place]
            if subject < state.variable_count:
                self.put(measure, subject, self.blame[measure][subject] + share)

    cdef void blame_scope(self, State* state, int32_t constraint) noexcept nogil:
        cdef int64_t place, count = 0
        cdef int32_t variable
        cdef double* blame = self.blame[<int>CULPRIT]
        for place in range(self.scope_starts[constraint], self.scope_starts[constraint + 1]):
            count += not self.fixed[self.scope_items[place]]
        for place in range(self.scope_starts[constraint], self.scope_starts[constraint + 1]):
            variable = self.scope_items[place]
            if not self.fixed[variable]:
                self.put(CULPRIT, variable, blame[variable] + 1.0 / (count * size_of(state, variable)))
