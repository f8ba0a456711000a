"""Filters, which revise one constraint each, and the propagator that runs a set of them to a fixpoint."""

cimport cython

from .engine cimport Engine
from .incidence cimport index_incidence, slot_of
from .queue cimport clear_queue, dequeue_smallest, enqueue, make_queue
from .state cimport fail, next_change, out_of_budget


cdef class Filter:
    def __init__(self, Engine engine not None, int32_t number, bint reads_table=False, scope=None):
        """A redundant filter brings its own scope, and `number` is then only the constraint to blame."""
        scope = engine.network.constraints[number].scope if scope is None else scope
        self.number = number
        self.arity = len(scope)
        self.scope = engine.int32s(scope)
        self.subjects = (*scope, engine.state.variable_count + number) if reads_table else scope
        self.idempotent = True

    cdef bint revise(self, State* state) noexcept nogil:
        return True


cdef class FilterQueue(Propagator):
    """A queue of changed variables and tables. Time stamps spare a filter that has already seen the change."""

    def __init__(self, Engine engine, filters):
        self.filters = tuple(filters)
        Propagator.__init__(self, engine, [each.number for each in self.filters])
        self.items = <void**>engine.allocate(len(self.filters), sizeof(void*))
        for each in self.filters:
            self.items[self.item_count] = <void*><Filter?>each
            self.item_count += 1
        index_incidence(&self.incidence, engine, [each.subjects for each in self.filters])
        make_queue(&self.queue, engine, self.incidence.slot_count)
        self.changed_at = <int64_t*>engine.allocate(self.incidence.slot_count, sizeof(int64_t))
        self.revised_at = <int64_t*>engine.allocate(self.item_count, sizeof(int64_t))

    @cython.final
    cdef inline void read_log(self, State* state) noexcept nogil:
        cdef int32_t slot
        self.clock += 1
        while self.cursor < state.change_count:
            slot = slot_of(&self.incidence, next_change(state, &self.cursor))
            if slot >= 0:
                self.changed_at[slot] = self.clock
                enqueue(&self.queue, slot)

    @cython.final
    cdef inline bint revise(self, State* state, int32_t item) noexcept nogil:
        cdef void* current = self.items[item]
        state.calls += 1
        state.fuel -= 8 * (<Filter>current).arity
        if not (<Filter>current).revise(state):
            clear_queue(&self.queue)
            return fail(state, (<Filter>current).number)
        self.revised_at[item] = self.clock + (<Filter>current).idempotent
        self.read_log(state)
        return True

    cdef bint start(self, State* state) noexcept nogil:
        cdef int32_t item
        for item in range(self.item_count):
            if out_of_budget(state, 1):
                break
            if not self.revise(state, item):
                return False
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef int32_t slot, item
        cdef int64_t place
        self.read_log(state)
        while self.queue.size:
            slot = dequeue_smallest(&self.queue, state, self.incidence.subjects)
            for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
                item = self.incidence.items[place]
                if self.revised_at[item] >= self.changed_at[slot]:
                    continue
                if out_of_budget(state, 1):
                    clear_queue(&self.queue)
                    return True
                if not self.revise(state, item):
                    return False
        return True
