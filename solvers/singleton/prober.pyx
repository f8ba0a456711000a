"""Singleton consistency over any propagator (Debruyne and Bessiere, 1997), and the schedules for its probes."""

from libc.stdint cimport INT64_MAX
from libc.stdlib cimport qsort

from ..core.domains cimport assign, remove_value, size_of, value_after
from ..core.engine cimport Engine
from ..core.incidence cimport index_incidence, slot_of
from ..core.queue cimport clear_queue, dequeue, enqueue, make_queue
from ..core.state cimport next_change, out_of_budget, pop_level, push_level, skip_changes

cdef enum:
    FULL, PASS, QUEUE, PARTIAL

MODES = {"full": FULL, "pass": PASS, "queue": QUEUE, "partial": PARTIAL}


cdef int compare(const void* first, const void* second) noexcept nogil:
    cdef const Ranked* one = <const Ranked*>first
    cdef const Ranked* other = <const Ranked*>second
    if one.score != other.score:
        return -1 if one.score < other.score else 1
    return one.slot - other.slot


cdef class Prober(Parent):
    def __init__(self, Propagator base not None, mode, patience=0):
        cdef Engine engine = base.engine
        Parent.__init__(self, engine, [base])
        self.base = base
        self.mode = MODES[mode]
        self.patience = patience
        self.call_limit = INT64_MAX
        self.constraints = engine.int32s(self.covers)
        index_incidence(&self.incidence, engine, [engine.network.scopes[number] for number in self.covers])
        self.ranking = <Ranked*>engine.allocate(self.incidence.slot_count, sizeof(Ranked))
        make_queue(&self.queue, engine, self.incidence.slot_count)

    cdef bint start(self, State* state) noexcept nogil:
        self.pending = True
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef bint consistent = self.base.enforce(state)
        if consistent and self.has_news(state):
            self.pending = False
            self.rank(state)
            if self.mode == QUEUE:
                consistent = self.run_queue(state)
            elif self.mode == PARTIAL:
                consistent = self.run_while_fruitful(state)
            else:
                consistent = self.run_passes(state)
        skip_changes(state, &self.cursor)
        return consistent

    cdef bint has_news(self, State* state) noexcept nogil:
        cdef int32_t subject
        while self.cursor < state.change_count:
            subject = next_change(state, &self.cursor)
            if subject >= state.variable_count or slot_of(&self.incidence, subject) >= 0:
                return True
        return self.pending

    cdef void rank(self, State* state) noexcept nogil:
        """The likeliest to fail come first, which matters most when probing ends early."""
        cdef int32_t slot
        cdef int64_t place, size
        cdef double weight
        self.ranked_count = 0
        for slot in range(self.incidence.slot_count):
            size = size_of(state, self.incidence.subjects[slot])
            if size > 1:
                weight = 0
                for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
                    weight += state.weights[self.constraints[self.incidence.items[place]]]
                self.ranking[self.ranked_count] = Ranked(size / weight, slot)
                self.ranked_count += 1
        qsort(self.ranking, self.ranked_count, sizeof(Ranked), compare)
        state.fuel -= self.incidence.starts[self.incidence.slot_count]
        state.calls += self.ranked_count

    cdef bint must_end(self, State* state) noexcept nogil:
        return out_of_budget(state, 32) or state.calls >= self.call_limit

    cdef bint run_passes(self, State* state) noexcept nogil:
        cdef int32_t place
        cdef int64_t before = -1
        while before != state.change_count:
            before = state.change_count
            for place in range(self.ranked_count):
                if self.must_end(state):
                    return True
                if not self.visit_slot(state, self.ranking[place].slot):
                    return False
            if self.mode == PASS:
                break
        return True

    cdef bint run_queue(self, State* state) noexcept nogil:
        """Any deletion may spoil any probe, so all go back in the queue: first those that have shrunk."""
        cdef int32_t place, slot
        cdef bint consistent = True, refill = True
        while consistent and not self.must_end(state):
            for place in range(self.ranked_count if refill else 0):
                enqueue(&self.queue, self.ranking[place].slot)
            if not self.queue.size:
                break
            skip_changes(state, &self.cursor)
            consistent = self.visit_slot(state, dequeue(&self.queue))
            refill = self.cursor < state.change_count
            while self.cursor < state.change_count:
                slot = slot_of(&self.incidence, next_change(state, &self.cursor))
                if slot >= 0:
                    enqueue(&self.queue, slot)
        clear_queue(&self.queue)
        return consistent

    cdef bint run_while_fruitful(self, State* state) noexcept nogil:
        cdef int64_t before, turn = 0, fruitless = 0
        while fruitless < min(self.patience, self.ranked_count) and not self.must_end(state):
            before = state.change_count
            if not self.visit_slot(state, self.ranking[turn % self.ranked_count].slot):
                return False
            fruitless = fruitless + 1 if before == state.change_count else 0
            turn += 1
        return True

    cdef bint visit_slot(self, State* state, int32_t slot) noexcept nogil:
        cdef int32_t variable = self.incidence.subjects[slot]
        return size_of(state, variable) == 1 or self.visit(state, variable)

    cdef bint visit(self, State* state, int32_t variable) noexcept nogil:
        cdef int32_t value = value_after(state, variable, -1)
        cdef int64_t since
        cdef bint consistent
        while value >= 0 and not self.must_end(state):
            skip_changes(state, &since)
            push_level(state)
            assign(state, variable, value)
            state.calls += 1
            consistent = self.base.enforce(state)
            if consistent:
                self.survived(state, since)
            pop_level(state)
            if not consistent and not (remove_value(state, variable, value) and self.base.enforce(state)):
                return False
            value = value_after(state, variable, value)
        return True

    cdef void survived(self, State* state, int64_t since) noexcept nogil:
        pass
