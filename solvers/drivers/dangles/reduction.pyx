"""An incremental GYO reduction of the unfixed variables, with directional PW-CT along what it peels off.

A variable goes when it is fixed or has one constraint left, and a table goes when its remaining variables lie within
another's. That other table keeps only the tuples that extend into it, so a solution of the residue extends to all.
"""

cimport cython

from ...core.bits cimport lowest_bit
from ...core.domains cimport size_of
from ...core.engine cimport Engine
from ...core.incidence cimport index_incidence, slot_of
from ...core.queue cimport clear_queue, dequeue, enqueue, make_queue
from ...core.state cimport fail, next_change, out_of_budget, set_number
from ...core.tables cimport delete_bits, drop_invalid, has_tuples, project, tuple_at
from .blocks cimport choose_block, live_block, make_overlap, share


cdef inline void tally(Tally* counts, int64_t found, int64_t future, int64_t depth) noexcept nogil:
    if future:
        counts.found += found
        counts.depths += found * depth
        counts.shares += found / <double>future
        counts.nodes += 1


cdef dict figures(Tally counts, int32_t height, str noun):
    return {
        f"nadl_{noun}": counts.depths / max(counts.found * height, 1),
        f"adpi_{noun}": 100 * counts.shares / max(counts.nodes, 1),
    }


@cython.final
cdef class Dangles(Propagator):
    def __init__(self, Propagator inner, constraints, tables, overlaps, *, naive, below_gac):
        """Only `tables` can be hidden. `inner` must keep GAC on the live tuples of those named in `overlaps`."""
        cdef Engine engine = inner.engine
        cdef int32_t place, variable_count = engine.state.variable_count
        cdef Edge* edge
        Propagator.__init__(self, engine, constraints)
        scopes = engine.network.scopes
        self.inner, self.naive, self.below_gac = inner, naive, below_gac
        self.edge_count = len(tables)
        self.edges = <Edge*>engine.allocate(len(tables), sizeof(Edge))
        self.subscopes = <Subscope*>engine.allocate(len(overlaps), sizeof(Subscope))
        incident = [[] for _ in tables]
        for place, (variables, members) in enumerate(overlaps):
            self.subscopes[place] = Subscope(
                engine.int32s(variables), engine.int32s(members), len(variables), len(members)
            )
            for member in members:
                incident[member].append(place)
        for place, number in enumerate(tables):
            edge = self.edges + place
            edge.number, edge.scope = number, engine.int32s(scopes[number])
            edge.cardinality = edge.arity = len(scopes[number])
            edge.subscopes, edge.subscope_count = engine.int32s(incident[place]), len(incident[place])
            if edge.subscope_count:
                edge.table = engine.masked_table(number)
            elif below_gac:
                edge.table = engine.table(number)
        index_incidence(&self.incidence, engine, [scopes[number] for number in tables])
        make_queue(&self.queue, engine, len(tables))
        make_overlap(&self.overlap, engine)
        widest = max([engine.state.variables[place].word_count for place in range(variable_count)], default=0)
        self.scratch = <word_t*>engine.allocate(widest, sizeof(word_t))
        self.hidden = <int32_t*>engine.allocate(len(tables), sizeof(int32_t))
        self.variables, self.places = engine.int32s(range(variable_count)), engine.int32s(range(variable_count))
        self.active_count = variable_count
        self.degrees = <int64_t*>engine.allocate(variable_count, sizeof(int64_t))
        hideable = set(tables)
        for number in constraints:
            # Counting twice, a constraint that is never hidden keeps its variables active until they are fixed.
            weight = 1 if number in hideable else 2
            for variable in scopes[number]:
                self.degrees[variable] += weight

    cdef bint start(self, State* state) noexcept nogil:
        """The printed algorithm has no such pass, so a variable that starts in one constraint would never go."""
        cdef int32_t number
        for number in range(state.variable_count):
            if size_of(state, number) == 1 or self.degrees[number] <= (not self.naive):
                self.deactivate(state, number)
        for number in range(self.edge_count):
            enqueue(&self.queue, number)
        return True

    cdef bint enforce(self, State* state) noexcept nogil:
        if self.cursor == state.change_count:
            return True
        cdef int64_t active = self.active_count, hidden = self.hidden_count, dangling = self.dangling
        cdef int64_t depth = 0 if self.search is None else self.search.depth
        cdef bint consistent = Propagator.enforce(self, state)
        tally(&self.variable_tally, self.dangling - dangling, active, depth)
        tally(&self.edge_tally, self.hidden_count - hidden, self.edge_count - hidden, depth)
        return consistent

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef bint consistent = self.reduce(state)
        clear_queue(&self.queue)
        return consistent

    cdef bint reduce(self, State* state) noexcept nogil:
        cdef int32_t subject, item, parent
        # A table must have heard all that its own dangles say before it speaks to its parent.
        while self.inner.enforce(state):
            while self.cursor < state.change_count:
                subject = next_change(state, &self.cursor)
                if subject < state.variable_count and size_of(state, subject) == 1 and self.degrees[subject] >= 0:
                    self.deactivate(state, subject)
            while self.cursor == state.change_count:
                if not self.queue.size or out_of_budget(state, 8):
                    return True
                item = dequeue(&self.queue)
                if self.edges[item].cardinality < 0:
                    continue
                parent = self.container(state, item) if self.edges[item].cardinality > 1 else -1
                if (parent >= 0 or self.edges[item].cardinality <= 1) and not self.hide(state, item, parent):
                    return False
        return False

    cdef void deactivate(self, State* state, int32_t variable) noexcept nogil:
        cdef int32_t last = self.variables[self.active_count - 1], slot = slot_of(&self.incidence, variable)
        cdef int64_t place
        cdef Edge* edge
        self.variables[self.places[variable]], self.places[last] = last, self.places[variable]
        self.variables[self.active_count - 1], self.places[variable] = variable, self.active_count - 1
        set_number(state, &self.active_count, self.active_count - 1)
        set_number(state, self.degrees + variable, -1)
        self.dangling += size_of(state, variable) > 1
        if slot >= 0:
            for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
                edge = self.edges + self.incidence.items[place]
                if edge.cardinality > 0:
                    set_number(state, &edge.cardinality, edge.cardinality - 1)
                    enqueue(&self.queue, self.incidence.items[place])

    cdef int32_t container(self, State* state, int32_t item) noexcept nogil:
        """Another active edge with all this one's active variables, or -1. Their overlap then has just as many."""
        cdef Edge* edge = self.edges + item
        cdef Subscope* subscope
        cdef int32_t turn, place, cardinality
        state.fuel -= 4 * edge.subscope_count
        for turn in range(edge.subscope_count):
            subscope = self.subscopes + edge.subscopes[turn]
            cardinality = 0
            for place in range(subscope.size if subscope.size >= edge.cardinality else 0):
                cardinality += self.degrees[subscope.variables[place]] >= 0
            for place in range(subscope.edge_count if cardinality == edge.cardinality else 0):
                if subscope.edges[place] != item and self.edges[subscope.edges[place]].cardinality >= 0:
                    return subscope.edges[place]
        return -1

    cdef bint hide(self, State* state, int32_t item, int32_t parent) noexcept nogil:
        cdef Edge* edge = self.edges + item
        cdef int32_t position, variable
        if parent >= 0:
            if not self.semijoin(state, edge.table, self.edges[parent].table):
                return False
        elif self.below_gac and not edge.subscope_count:
            if not (drop_invalid(state, edge.table) and project(state, edge.table, self.scratch)):
                return False
        edge.parent = parent
        self.hidden[self.hidden_count] = item
        set_number(state, &self.hidden_count, self.hidden_count + 1)
        set_number(state, &edge.cardinality, -1)
        for position in range(edge.arity):
            variable = edge.scope[position]
            if self.degrees[variable] > 1 + (not self.naive):
                set_number(state, self.degrees + variable, self.degrees[variable] - 1)
            elif self.degrees[variable] >= 0:
                self.deactivate(state, variable)
        return True

    cdef bint semijoin(self, State* state, Table* child, Table* parent) noexcept nogil:
        """Delete each block of the parent whose partner in the child is empty."""
        cdef Overlap* overlap = &self.overlap
        cdef int64_t slot, word, tried, residue = 0
        cdef int32_t position
        cdef word_t rest, block
        overlap.size, overlap.child.table, overlap.parent.table = 0, child, parent
        for position in range(child.arity):
            if self.degrees[child.scope[position]] >= 0:
                share(overlap, position)
        state.calls += 1
        for slot in range(parent.active):
            word = parent.index[slot]
            rest = parent.live[word]
            while rest:
                choose_block(overlap, tuple_at(parent, (word << 6) + lowest_bit(rest)))
                block = live_block(overlap, &overlap.parent, word)
                rest &= ~block
                tried = 0
                # Tables are sorted, so the next partner is often just after the last.
                while tried < child.active and not live_block(overlap, &overlap.child, child.index[residue]):
                    tried += 1
                    residue = residue + 1 if residue + 1 < child.active else 0
                if tried == child.active:
                    delete_bits(state, parent, word, block)
                if out_of_budget(state, 8 + tried):
                    return True
        return has_tuples(state, parent) or fail(state, parent.number)

    def residue(self):
        cdef Edge* edge
        cdef int32_t item, position
        scopes = {}
        for item in range(self.edge_count):
            edge = self.edges + item
            if edge.cardinality >= 0:
                scope = [edge.scope[position] for position in range(edge.arity)]
                scopes[edge.number] = [variable for variable in scope if self.degrees[variable] >= 0]
        return scopes

    def statistics(self):
        cdef int32_t height = self.engine.state.variable_count
        return figures(self.variable_tally, height, "variables") | figures(self.edge_tally, height, "constraints")

    def learned(self):
        return self.inner.learned()
