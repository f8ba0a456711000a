"""Neighbourhood inverse consistency (Freuder and Elfe, 1996): each value must extend to its variable's neighbours."""

from libc.stdint cimport int32_t, int64_t

from ..core.domains cimport assign, contains, first_value, remove_value, size_of, value_after
from ..core.engine cimport Engine
from ..core.incidence cimport Incidence, index_incidence
from ..core.propagator cimport Propagator
from ..core.queue cimport Queue, clear_queue, dequeue, enqueue, make_queue
from ..core.state cimport State, out_of_budget, pop_level, push_level
from .listeners cimport enqueue_listeners

cdef enum:
    WITNESS_CELLS = 1 << 14  # For one variable. Past this, its values are searched for afresh.

cdef struct Neighbourhood:
    int32_t centre
    int32_t size
    const int32_t* members  # The centre is one.
    void* propagator        # For the constraints that lie within the members.
    int32_t* witnesses      # By value of the centre, one more than each member's value; may be NULL.

cdef struct Choice:
    int32_t member
    int32_t value


cdef class InverseConsistency(Propagator):
    cdef Propagator base
    cdef Neighbourhood* neighbourhoods
    cdef int32_t count
    cdef Incidence incidence  # From a variable to the neighbourhoods that it is in.
    cdef Queue queue
    cdef Choice* choices
    cdef int64_t* failures    # By member, in the neighbourhood being searched.

    def __init__(self, Propagator base not None, neighbourhoods):
        cdef Engine engine = base.engine
        Propagator.__init__(self, engine, base.covers)
        cdef Neighbourhood* each
        cdef int64_t cells, widest = 0
        self.base = base
        self.neighbourhoods = <Neighbourhood*>engine.allocate(len(neighbourhoods), sizeof(Neighbourhood))
        for centre, members, propagator in neighbourhoods:
            each = self.neighbourhoods + self.count
            self.count += 1
            each.centre = centre
            each.size = len(members)
            each.members = engine.int32s(members)
            each.propagator = <void*><Propagator?>propagator
            cells = <int64_t>each.size * engine.state.variables[each.centre].capacity
            if cells <= WITNESS_CELLS:
                each.witnesses = <int32_t*>engine.allocate(cells, sizeof(int32_t))
            widest = max(widest, each.size)
        index_incidence(&self.incidence, engine, [members for _, members, _ in neighbourhoods])
        make_queue(&self.queue, engine, self.count)
        self.choices = <Choice*>engine.allocate(widest, sizeof(Choice))
        self.failures = <int64_t*>engine.allocate(widest, sizeof(int64_t))

    cdef bint start(self, State* state) noexcept nogil:
        cdef int32_t item
        for item in range(self.count):
            enqueue(&self.queue, item)
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef bint consistent = self.base.enforce(state)
        while consistent:
            enqueue_listeners(state, &self.cursor, &self.incidence, &self.queue)
            if not self.queue.size or out_of_budget(state, 16):
                break
            consistent = self.revise(state, self.neighbourhoods + dequeue(&self.queue)) and (
                state.stopped or self.base.enforce(state)
            )
        clear_queue(&self.queue)
        return consistent

    cdef bint revise(self, State* state, Neighbourhood* around) noexcept nogil:
        cdef int32_t member, value = value_after(state, around.centre, -1)
        for member in range(around.size):
            self.failures[member] = 0
        while value >= 0 and not out_of_budget(state, around.size):
            if not has_witness(state, around, value):
                # Catching up here spares each search the work.
                if not (<Propagator>around.propagator).enforce(state):
                    return False
                if not state.stopped and contains(state, around.centre, value):
                    if not self.extends(state, around, value) and not remove_value(state, around.centre, value):
                        return False
            value = value_after(state, around.centre, value)
        return True

    cdef bint extends(self, State* state, Neighbourhood* around, int32_t value) noexcept nogil:
        """Search the neighbourhood. True also when out of budget."""
        cdef int64_t floor = state.depth
        cdef int32_t member, depth = 0
        cdef Choice* choice
        push_level(state)
        assign(state, around.centre, value)
        cdef bint consistent = (<Propagator>around.propagator).enforce(state)
        while (consistent or depth) and not out_of_budget(state, around.size):
            state.calls += 1
            if consistent:
                member = self.select(state, around)
                if member < 0:
                    record_witness(state, around, value)
                    break
                choice = self.choices + depth
                choice[0] = Choice(member, first_value(state, around.members[member]))
                depth += 1
                push_level(state)
                assign(state, around.members[member], choice.value)
            else:
                depth -= 1
                choice = self.choices + depth
                self.failures[choice.member] += 1
                pop_level(state)
                remove_value(state, around.members[choice.member], choice.value)
            consistent = (<Propagator>around.propagator).enforce(state)
        while state.depth > floor:
            pop_level(state)
        return consistent or state.stopped

    cdef int32_t select(self, State* state, Neighbourhood* around) noexcept nogil:
        """The unfixed member with the fewest values for its failures, or -1."""
        cdef int32_t member, best = -1
        cdef double score, lowest = 0
        for member in range(around.size):
            if size_of(state, around.members[member]) > 1:
                score = size_of(state, around.members[member]) / (1.0 + self.failures[member])
                if best < 0 or score < lowest:
                    best, lowest = member, score
        return best


cdef bint has_witness(State* state, Neighbourhood* around, int32_t value) noexcept nogil:
    if around.witnesses == NULL:
        return False
    cdef const int32_t* witness = around.witnesses + value * around.size
    cdef int32_t member
    for member in range(around.size):
        if not witness[member] or not contains(state, around.members[member], witness[member] - 1):
            return False
    return True


cdef void record_witness(State* state, Neighbourhood* around, int32_t value) noexcept nogil:
    cdef int32_t member
    for member in range(around.size if around.witnesses != NULL else 0):
        around.witnesses[value * around.size + member] = first_value(state, around.members[member]) + 1
