"""Propagation that records a reason for each removal: clauses first, then binary tables, sums and any other filter.

The filters are the ordinary ones. They work on the engine's domains, which are brought up to date only for them.
"""

import numpy as np

cimport cython

from ..core.bits cimport lowest_bit
from ..core.domains cimport remove_bits
from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.incidence cimport index_incidence, slot_of
from ..core.queue cimport clear_queue, dequeue, enqueue, make_queue
from ..core.state cimport Variable, next_change, out_of_budget, skip_changes
from .history cimport ARC, DECISION, FILTER, Removal, blame, exclude


@cython.final
cdef class Propagation:
    def __init__(self, Clauses clauses not None, Sums sums not None, binary, filters):
        self.sums = sums
        self.clauses = clauses
        self.history = clauses.history
        cdef Engine engine = self.history.engine
        cdef int32_t variable, side, widest = 0, count = self.history.variable_count
        cdef Arc* arc
        network = engine.network
        scopes = network.scopes
        self.arcs = <Arc*>engine.allocate(2 * len(binary), sizeof(Arc))
        self.first_arc = <int64_t*>engine.allocate(count + 2, sizeof(int64_t))
        for number in binary:
            for variable in scopes[number]:
                self.first_arc[variable + 2] += 1
                widest = max(widest, self.history.sizes[variable])
        for variable in range(count):
            self.first_arc[variable + 2] += self.first_arc[variable + 1]
        known = {}
        for number in binary:
            relation = network.constraints[number].relation
            for side in range(2):
                variable = scopes[number][side]
                arc = self.arcs + self.first_arc[variable + 1]
                self.first_arc[variable + 1] += 1
                first = known.setdefault((relation, side), arc - self.arcs)
                if self.arcs + <int64_t>first == arc:
                    engine.budget.check()
                    arc.partners = <word_t*>engine.hold(relation.matrices[side])
                    arc.supports = <word_t*>engine.hold(relation.matrices[1 - side])
                    fewest = np.bitwise_count(relation.matrices[1 - side]).sum(axis=1).min()
                    arc.most_conflicts = relation.sizes[side] - int(fewest)
                else:
                    arc[0] = self.arcs[<int64_t>first]
                arc.source, arc.target = variable, scopes[number][1 - side]
        make_queue(&self.sources, engine, count)
        self.values = <int32_t*>engine.allocate(widest, sizeof(int32_t))
        self.filters = tuple(filters)
        engine.held.append(self.filters)  # The trail points into them.
        self.items = <void**>engine.allocate(len(self.filters), sizeof(void*))
        for each in self.filters:
            self.items[self.item_count] = <void*><Filter?>each
            self.item_count += 1
        index_incidence(&self.listeners, engine, [each.subjects for each in self.filters])
        make_queue(self.waiting, engine, self.item_count)
        make_queue(self.waiting + 1, engine, self.item_count)

    cdef bint begin(self, State* state, bint everything) noexcept nogil:
        cdef int32_t variable, word, item
        cdef Variable* domain
        cdef word_t* words
        for variable in range(state.variable_count):
            domain = state.variables + variable
            words = self.history.words + self.history.first_cell[variable]
            for word in range(domain.word_count):
                if not exclude(
                    self.history, variable, words + word - self.history.words, ~domain.bits[word], DECISION, -1
                ):
                    return False
            for word in range(domain.word_count):
                remove_bits(state, variable, word, ~words[word])
            if everything:
                enqueue(&self.sources, variable)
        if everything:
            self.sums.wake_all()
        for item in range(self.item_count if everything else 0):
            enqueue(self.waiting + (<Filter>self.items[item]).costly, item)
        self.head = 0
        self.mirrored = self.history.count
        return True

    cdef void rewind(self, State* state) noexcept nogil:
        self.head = min(self.head, self.history.count)
        self.mirrored = min(self.mirrored, self.history.count)
        self.sums.rewind(state)
        clear_queue(&self.sources)
        clear_queue(self.waiting)
        clear_queue(self.waiting + 1)

    cdef bint run(self, State* state) noexcept nogil:
        cdef Removal* removal
        cdef int32_t word
        while not out_of_budget(state, 8):
            if self.head < self.history.count:
                if not self.clauses.wake(state, self.history.removals + self.head):
                    return False
                self.announce(state, self.head)
                self.head += 1
            elif self.sources.size:
                if not self.revise_from(state, dequeue(&self.sources)):
                    return False
            elif self.sums.waiting.size:
                if not self.sums.revise(state, dequeue(&self.sums.waiting)):
                    return False
            elif self.item_count and self.mirrored < self.history.count:
                while self.mirrored < self.history.count:
                    removal = self.history.removals + self.mirrored
                    if removal.variable < state.variable_count:
                        word = removal.cell - self.history.first_cell[removal.variable]
                        remove_bits(state, removal.variable, word, removal.bits)
                    self.mirrored += 1
            elif self.waiting[0].size or self.waiting[1].size:
                if not self.revise_filter(state, dequeue(self.waiting + (self.waiting[0].size == 0))):
                    return False
            else:
                break
        return True

    cdef inline void announce(self, State* state, int32_t number) noexcept nogil:
        cdef Removal* removal = self.history.removals + number
        cdef int32_t item, slot, variable = removal.variable
        cdef int64_t place
        if self.first_arc[variable] < self.first_arc[variable + 1]:
            enqueue(&self.sources, variable)
        if self.sums.watched[variable]:
            self.sums.read_bounds(state, variable)
        slot = slot_of(&self.listeners, variable) if self.item_count and variable < state.variable_count else -1
        if slot < 0:
            return
        for place in range(self.listeners.starts[slot], self.listeners.starts[slot + 1]):
            item = self.listeners.items[place]
            if removal.cause != FILTER or removal.reason != item or not (<Filter>self.items[item]).idempotent:
                enqueue(self.waiting + (<Filter>self.items[item]).costly, item)

    cdef bint revise_from(self, State* state, int32_t source) noexcept nogil:
        cdef const int32_t* first_cell = self.history.first_cell
        cdef const word_t* words = self.history.words
        cdef Arc* arc = self.arcs + self.first_arc[source]
        cdef Arc* end = self.arcs + self.first_arc[source + 1]
        cdef int32_t cell, place, size = 0
        cdef word_t rest
        if arc == end:
            return True
        for cell in range(first_cell[source], first_cell[source + 1]):
            rest = words[cell]
            while rest:
                self.values[size] = ((cell - first_cell[source]) << 6) + lowest_bit(rest)
                size += 1
                rest &= rest - 1
        state.calls += end - arc
        state.fuel -= (end - arc) * 2 + size
        while arc < end:
            if size <= arc.most_conflicts:
                cell = first_cell[arc.target]
                if first_cell[arc.target + 1] == cell + 1:
                    rest = 0
                    for place in range(size):
                        rest |= arc.partners[self.values[place]]
                    state.fuel -= size
                    if words[cell] & ~rest and not exclude(self.history, arc.target, cell, ~rest, ARC, arc - self.arcs):
                        return False
                elif not self.revise_wide(state, arc):
                    return False
            arc += 1
        return True

    cdef bint revise_wide(self, State* state, Arc* arc) noexcept nogil:
        cdef int32_t first = self.history.first_cell[arc.target], size = self.history.sizes[arc.source]
        cdef int64_t word, place, stride = self.history.first_cell[arc.target + 1] - first
        cdef word_t excluded, left
        for word in range(stride):
            left = self.history.words[first + word]
            excluded = ~(<word_t>0)
            place = 0
            # From both ends, since on ordered domains the bounds are the likeliest supports.
            while left & excluded and 2 * place < size:
                excluded &= ~arc.partners[self.values[place] * stride + word]
                excluded &= ~arc.partners[self.values[size - 1 - place] * stride + word]
                place += 1
            state.fuel -= 1 + 2 * place
            if not exclude(self.history, arc.target, first + word, excluded, ARC, arc - self.arcs):
                return False
        return True

    cdef bint revise_filter(self, State* state, int32_t item) noexcept nogil:
        cdef int32_t variable, word, first, number, start = self.history.count
        cdef int64_t cursor
        skip_changes(state, &cursor)
        state.calls += 1
        state.fuel -= 8 * (<Filter>self.items[item]).arity
        if not (<Filter>self.items[item]).revise(state):
            return blame(self.history, FILTER, item)
        while cursor < state.change_count:
            variable = next_change(state, &cursor)
            if variable >= state.variable_count:
                continue
            first = self.history.first_cell[variable]
            for word in range(state.variables[variable].word_count):
                # Only what has just left is known to follow from this filter.
                exclude(
                    self.history,
                    variable,
                    first + word,
                    self.history.words[first + word] & ~state.variables[variable].bits[word],
                    FILTER,
                    item,
                )
        for number in range(start, self.history.count):
            self.history.removals[number].start = start
        self.mirrored = self.history.count
        return True
