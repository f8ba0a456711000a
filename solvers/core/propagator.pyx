"""The base of all propagators, and their plainest combination."""

from .state cimport save, skip_changes


cdef class Propagator:
    def __init__(self, Engine engine not None, covers=()):
        self.engine = engine
        self.covers = covers
        self.cursor = -1
        # The trail points into this object.
        engine.held.append(self)

    cdef bint enforce(self, State* state) noexcept nogil:
        if self.cursor == state.change_count:
            return True
        save(state, &self.cursor)
        if self.cursor < 0:
            skip_changes(state, &self.cursor)
            if not self.start(state):
                return False
        return self.propagate(state)

    cdef bint start(self, State* state) noexcept nogil:
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        skip_changes(state, &self.cursor)
        return True

    def run(self):
        cdef State* state = &self.engine.state
        cdef bint consistent
        with nogil:
            consistent = self.enforce(state)
        self.engine.check()
        return consistent

    def learned(self):
        return []

    def statistics(self):
        totals = {}
        for child in getattr(self, "children", ()):
            for name, count in child.statistics().items():
                totals[name] = totals.get(name, 0) + count
        return totals


cdef class Fixpoint(Propagator):
    """Runs its children until none changes anything. A later one runs only when all earlier ones are at rest."""

    def __init__(self, Engine engine, children):
        self.children = tuple(children)
        Propagator.__init__(self, engine, sorted({number for child in self.children for number in child.covers}))
        self.parts = <void**>engine.allocate(len(self.children), sizeof(void*))
        for child in self.children:
            self.parts[self.part_count] = <void*><Propagator?>child
            self.part_count += 1

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef int32_t part = 0
        cdef int64_t before
        while part < self.part_count and not state.stopped:
            before = state.change_count
            if not (<Propagator>self.parts[part]).enforce(state):
                return False
            part = 0 if part > 0 and state.change_count != before else part + 1
        skip_changes(state, &self.cursor)
        return True

    def learned(self):
        return [relation for child in self.children for relation in child.learned()]
