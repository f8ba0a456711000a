"""What happens around every path algorithm: loading, arc consistency, and handing the result to the search."""

from libc.stdint cimport int32_t

from ..core.state cimport fail, out_of_budget, skip_changes
from .pairs cimport cut_edge, is_empty


cdef class Tightener(Propagator):
    def __init__(self, Matrices matrices not None, ac=True, maintain=False):
        Propagator.__init__(self, matrices.engine, matrices.covers)
        self.matrices = matrices
        self.net = &matrices.net
        self.arcs = Arcs(matrices)
        self.with_arcs = ac
        self.maintained = maintain

    cdef bint start(self, State* state) noexcept nogil:
        self.unloaded = True
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef int32_t edge
        cdef bint consistent
        self.net.trailing = not self.unloaded
        if self.unloaded:
            self.unloaded = False
            for edge in range(self.net.arc_count // 2):
                if out_of_budget(state, self.net.arcs[2 * edge].height * (1LL + self.net.arcs[2 * edge].stride)):
                    return True
                self.matrices.load(state, edge)
            consistent = self.run_once(state, self.with_arcs)
        elif self.maintained:
            consistent = self.run_once(state, True)
        else:
            consistent = self.arcs.enforce(state)
        skip_changes(state, &self.cursor)
        return consistent

    cdef bint run_once(self, State* state, bint with_arcs) noexcept nogil:
        if state.stopped:
            return True  # Half-loaded matrices would forbid too much, so they must never count as ready.
        if not self.matrices.read_tables(state):
            return False
        if with_arcs:
            self.arcs.reset(state)
            if not (state.stopped or self.arcs.enforce(state)):
                return False
        if not (self.cut_all(state) and (state.stopped or self.tighten(state)) and self.cut_all(state)):
            return False
        self.arcs.reset(state)
        if with_arcs and not (state.stopped or self.arcs.enforce(state)):
            return False
        return state.stopped or self.matrices.write_tables(state)

    cdef bint cut_all(self, State* state) noexcept nogil:
        cdef int32_t edge
        for edge in range(self.net.arc_count // 2):
            if out_of_budget(state, 1):
                break
            cut_edge(self.net, state, edge)
            if is_empty(self.net, 2 * edge):
                return fail(state, self.net.arcs[2 * edge].constraint)
        return True

    cdef bint tighten(self, State* state) noexcept nogil:
        return True

    @property
    def carried(self):
        return (self.arcs,)

    def learned(self):
        return self.matrices.added() if self.arcs.ready else []
