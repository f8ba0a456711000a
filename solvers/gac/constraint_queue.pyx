"""A queue of constraints in a chosen order, whose filters may also wake one another."""

cimport cython

from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.incidence cimport index_incidence, slot_of
from ..core.state cimport fail, next_change, out_of_budget

cdef enum:
    FIFO, LEXICAL, WEIGHTED

ORDERS = {"fifo": FIFO, "lex": LEXICAL, "weighted": WEIGHTED}


cdef inline bint precedes(Waiting one, Waiting other) noexcept nogil:
    return one.rank < other.rank or (one.rank == other.rank and one.item < other.item)


cdef class ConstraintQueue(Propagator):
    def __init__(self, Engine engine, order="fifo"):
        Propagator.__init__(self, engine)
        self.order = ORDERS[order]

    def running(self, filters):
        cdef Engine engine = self.engine
        self.filters = tuple(filters)
        self.covers = [each.number for each in self.filters]
        self.item_count = len(self.filters)
        self.items = <void**>engine.allocate(self.item_count, sizeof(void*))
        for item, each in enumerate(self.filters):
            self.items[<int32_t>item] = <void*><Filter?>each
        index_incidence(&self.incidence, engine, [each.subjects for each in self.filters])
        self.heap = <Waiting*>engine.allocate(self.item_count, sizeof(Waiting))
        self.queued = <uint8_t*>engine.allocate(self.item_count, sizeof(uint8_t))
        return self

    @cython.final
    cdef void wake(self, State* state, int32_t item) noexcept nogil:
        if self.queued[item]:
            return
        cdef Waiting entry = Waiting(0, item)
        cdef int32_t place = self.size
        if self.order == FIFO:
            self.clock += 1
            entry.rank = self.clock
        elif self.order == WEIGHTED:
            entry.rank = -state.weights[(<Filter>self.items[item]).number]
        self.queued[item] = True
        self.size += 1
        while place and precedes(entry, self.heap[(place - 1) >> 1]):
            self.heap[place] = self.heap[(place - 1) >> 1]
            place = (place - 1) >> 1
        self.heap[place] = entry

    @cython.final
    cdef int32_t take(self) noexcept nogil:
        """The item stays marked as queued."""
        cdef int32_t item = self.heap[0].item, place = 0, child = 1
        self.size -= 1
        cdef Waiting last = self.heap[self.size]
        while child < self.size:
            child += child + 1 < self.size and precedes(self.heap[child + 1], self.heap[child])
            if not precedes(self.heap[child], last):
                break
            self.heap[place] = self.heap[child]
            place, child = child, 2 * child + 1
        self.heap[place] = last
        return item

    @cython.final
    cdef void read_log(self, State* state) noexcept nogil:
        cdef int32_t slot
        cdef int64_t place
        while self.cursor < state.change_count:
            slot = slot_of(&self.incidence, next_change(state, &self.cursor))
            if slot >= 0:
                for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
                    self.wake(state, self.incidence.items[place])

    @cython.final
    cdef void clear(self) noexcept nogil:
        while self.size:
            self.size -= 1
            self.queued[self.heap[self.size].item] = False

    cdef bint start(self, State* state) noexcept nogil:
        cdef int32_t item
        for item in range(self.item_count):
            self.wake(state, item)
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        """The filters must be idempotent: one stays marked until its own deletions have been read."""
        cdef int32_t item
        cdef bint consistent
        self.read_log(state)
        while self.size and not out_of_budget(state, 32):
            item = self.take()
            state.calls += 1
            consistent = (<Filter>self.items[item]).revise(state)
            if consistent:
                self.read_log(state)
            self.queued[item] = False
            if not consistent:
                self.clear()
                return fail(state, (<Filter>self.items[item]).number)
        self.clear()
        return True
