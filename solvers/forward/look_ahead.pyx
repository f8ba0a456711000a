"""When the forward checkers revise a constraint (Bessiere, Meseguer, Freuder and Larrosa, 2002).

Search never branches on a variable with one value left, so such a variable counts as assigned, whatever made it so.
The current variables are those that have become assigned in this call. Every pass takes the constraints in one order.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport bit, has_bit, next_bit, word_t, words_for
from ..core.domains cimport size_of
from ..core.engine cimport Engine
from ..core.filters cimport Filter
from ..core.incidence cimport Incidence, index_incidence, slot_of
from ..core.propagator cimport Propagator
from ..core.state cimport State, fail, next_change, out_of_budget, set_number, set_word


@cython.final
cdef class LookAhead(Propagator):
    cdef tuple filters
    cdef void** items
    cdef int64_t word_count
    cdef Incidence incidence
    cdef bint past           # Constraints on any assigned variable take part, not just those on a current one.
    cdef bint repeat         # Go on to a fixpoint.
    cdef word_t* assigned    # Reversible, by slot.
    cdef word_t* due         # Reversible, by item: it takes part, and has changed since it was revised.
    cdef int64_t* joined_at  # Reversible, by item: the last call in which one of its variables was current, or 0.
    cdef int64_t call
    cdef bint pass_owed

    def __init__(self, Engine engine, filters, bint past=False, bint repeat=False):
        self.filters = tuple(filters)
        Propagator.__init__(self, engine, [each.number for each in self.filters])
        self.past, self.repeat = past, repeat
        self.items = <void**>engine.allocate(len(self.filters), sizeof(void*))
        for item, each in enumerate(self.filters):
            self.items[<int32_t>item] = <void*><Filter?>each
        index_incidence(&self.incidence, engine, [engine.network.scopes[number] for number in self.covers])
        self.word_count = words_for(len(self.filters))
        self.assigned = <word_t*>engine.allocate(words_for(self.incidence.slot_count), sizeof(word_t))
        self.due = <word_t*>engine.allocate(self.word_count, sizeof(word_t))
        self.joined_at = <int64_t*>engine.allocate(len(self.filters), sizeof(int64_t))
        self.call = 1

    cdef void hear(self, State* state, int32_t slot) noexcept nogil:
        cdef bint current = size_of(state, self.incidence.subjects[slot]) == 1 and not has_bit(self.assigned, slot)
        cdef int64_t place, earliest = 1 if self.past else self.call
        cdef int32_t item
        if current:
            set_word(state, self.assigned + (slot >> 6), self.assigned[slot >> 6] | bit(slot))
            self.pass_owed = True
        elif not self.past and not self.repeat:
            return
        for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
            item = self.incidence.items[place]
            if current and (self.past or self.repeat) and self.joined_at[item] < earliest:
                set_number(state, self.joined_at + item, self.call)
            if (current or self.joined_at[item] >= earliest) and not has_bit(self.due, item):
                set_word(state, self.due + (item >> 6), self.due[item >> 6] | bit(item))
                self.pass_owed |= self.repeat

    cdef void read_log(self, State* state) noexcept nogil:
        cdef int32_t slot
        while self.cursor < state.change_count:
            slot = slot_of(&self.incidence, next_change(state, &self.cursor))
            if slot >= 0:
                self.hear(state, slot)

    cdef bint make_pass(self, State* state) noexcept nogil:
        cdef int32_t item = next_bit(self.due, self.word_count, 0)
        state.fuel -= self.word_count
        while item >= 0 and not out_of_budget(state, 16):
            state.calls += 1
            if not (<Filter>self.items[item]).revise(state):
                return fail(state, (<Filter>self.items[item]).number)
            if (<Filter>self.items[item]).idempotent:
                self.read_log(state)
            set_word(state, self.due + (item >> 6), self.due[item >> 6] & ~bit(item))
            self.read_log(state)
            item = next_bit(self.due, self.word_count, item + 1)
        return True

    cdef bint start(self, State* state) noexcept nogil:
        cdef int32_t slot
        for slot in range(self.incidence.slot_count):
            self.hear(state, slot)
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef bint consistent = True
        self.read_log(state)
        while consistent and self.pass_owed and not state.stopped:
            self.pass_owed = False
            consistent = self.make_pass(state)
        self.pass_owed = False
        self.call += 1
        return consistent
