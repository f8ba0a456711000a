"""Bounds consistency on long sums, whose totals follow each moved bound instead of being added up anew."""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport qsort

from ..core.domains cimport keep_bounds, lower_bound, upper_bound
from ..core.engine cimport Engine
from ..core.incidence cimport Incidence, index_incidence, slot_of
from ..core.propagator cimport Propagator
from ..core.queue cimport Queue, clear_queue, dequeue, enqueue, make_queue
from ..core.state cimport State, fail, next_change, out_of_budget, set_number
from .last_pair cimport match_pair

cdef struct Bounds:
    int64_t low   # Reversible: as the totals have them.
    int64_t high

cdef struct Term:
    int32_t slot
    int64_t coefficient
    int64_t span  # At the start. No later term's is larger.

cdef struct Sum:
    int64_t rise    # Reversible: how far the least total is below the upper limit...
    int64_t fall    # ...and the greatest above the lower one.
    int64_t widest  # Reversible: no term spans more.
    int64_t open    # Reversible: how many terms of an equation are unfixed.
    bint capped     # Whether the upper limit can be broken at all...
    bint floored    # ...and the lower. If not, `rise` or `fall` is left as it was.
    bint equation
    int32_t number
    int32_t term_count
    Term* terms


@cython.final
cdef class LongSums(Propagator):
    """It reaches the fixpoint of `SumWithin`. A sum is revised only once its slack is less than its widest term."""

    cdef Sum* sums
    cdef int32_t sum_count
    cdef Incidence incidence
    cdef int64_t* coefficients  # Beside the incidence's items.
    cdef Bounds* bounds         # By slot.
    cdef Queue queue

    def __init__(self, Engine engine, numbers):
        cdef int32_t slot
        Propagator.__init__(self, engine, numbers)
        network = engine.network
        index_incidence(&self.incidence, engine, [network.constraints[number].scope for number in numbers])
        self.bounds = <Bounds*>engine.allocate(self.incidence.slot_count, sizeof(Bounds))
        for slot in range(self.incidence.slot_count):
            domain = network.domains[self.incidence.subjects[slot]]
            self.bounds[slot] = Bounds(domain.lowest, domain.highest)
        self.coefficients = <int64_t*>engine.allocate(self.incidence.starts[self.incidence.slot_count], sizeof(int64_t))
        self.sums = <Sum*>engine.allocate(len(numbers), sizeof(Sum))
        cdef int32_t* filled = <int32_t*>engine.allocate(self.incidence.slot_count, sizeof(int32_t))
        for number in numbers:
            self.add(number, network.constraints[number], filled)
        make_queue(&self.queue, engine, self.sum_count)

    cdef int add(self, int32_t number, linear, int32_t* filled) except -1:
        cdef Sum* total = self.sums + self.sum_count
        cdef int64_t coefficient, least = 0, most = 0
        cdef int32_t slot
        cdef Bounds* ends
        self.sum_count += 1
        total.number, total.term_count = number, len(linear.scope)
        total.terms = <Term*>self.engine.allocate(total.term_count, sizeof(Term))
        cdef Term* term = total.terms
        for variable, coefficient in zip(linear.scope, linear.coefficients):
            slot = slot_of(&self.incidence, variable)
            ends = self.bounds + slot
            self.coefficients[self.incidence.starts[slot] + filled[slot]] = coefficient
            filled[slot] += 1
            term[0] = Term(slot, coefficient, max(coefficient, -coefficient) * (ends.high - ends.low))
            least += min(coefficient * ends.low, coefficient * ends.high)
            most += max(coefficient * ends.low, coefficient * ends.high)
            total.open += ends.low < ends.high
            term += 1
        qsort(total.terms, total.term_count, sizeof(Term), widest_first)
        total.rise, total.fall = linear.highest - least, most - linear.lowest
        total.equation = linear.lowest == linear.highest
        total.capped, total.floored = total.equation or most > linear.highest, least < linear.lowest
        total.widest = total.terms.span
        return 0

    cdef bint start(self, State* state) noexcept nogil:
        cdef int32_t place
        for place in range(self.incidence.slot_count):
            self.read(state, place)
        for place in range(self.sum_count):
            enqueue(&self.queue, place)
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef int32_t slot
        cdef Sum* total
        while True:
            while self.cursor < state.change_count:
                slot = slot_of(&self.incidence, next_change(state, &self.cursor))
                if slot >= 0:
                    self.read(state, slot)
            if not self.queue.size or out_of_budget(state, 4):
                clear_queue(&self.queue)
                return True
            total = self.sums + dequeue(&self.queue)
            state.calls += 1
            if not self.revise(state, total):
                clear_queue(&self.queue)
                return fail(state, total.number)

    cdef inline void read(self, State* state, int32_t slot) noexcept nogil:
        cdef int32_t variable = self.incidence.subjects[slot]
        cdef Bounds* ends = self.bounds + slot
        cdef int64_t low = lower_bound(state, variable), high = upper_bound(state, variable)
        cdef int64_t raised = low - ends.low, lowered = ends.high - high, place, weight, risen, fallen
        cdef bint fixed = low == high and ends.low < ends.high
        cdef Sum* total
        if raised:
            set_number(state, &ends.low, low)
        if lowered:
            set_number(state, &ends.high, high)
        state.fuel -= 2 * (self.incidence.starts[slot + 1] - self.incidence.starts[slot])
        for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
            total, weight = self.sums + self.incidence.items[place], self.coefficients[place]
            risen, fallen = (weight * raised, weight * lowered) if weight > 0 else (-weight * lowered, -weight * raised)
            if risen and total.capped:
                set_number(state, &total.rise, total.rise - risen)
            if fallen and total.floored:
                set_number(state, &total.fall, total.fall - fallen)
            if fixed and total.equation:
                set_number(state, &total.open, total.open - 1)
            if min(total.rise, total.fall) < total.widest or (total.equation and total.open == 2):
                enqueue(&self.queue, self.incidence.items[place])

    cdef bint revise(self, State* state, Sum* total) noexcept nogil:
        """The bounds that it moves come back through the log."""
        cdef int64_t weight, span, up, down, widest = 0, slack = min(total.rise, total.fall)
        cdef Term* term = total.terms
        cdef Term* end = term + total.term_count
        cdef Bounds* ends
        if slack < 0:
            return False
        if slack >= total.widest:
            return not total.equation or total.open != 2 or self.match_last_pair(state, total)
        while term < end and term.span > slack:
            ends, weight = self.bounds + term.slot, max(term.coefficient, -term.coefficient)
            span = weight * (ends.high - ends.low)
            if span > slack:
                up, down = (total.rise, total.fall) if term.coefficient > 0 else (total.fall, total.rise)
                up, down = min(up, span) // weight, min(down, span) // weight
                if not keep_bounds(state, self.incidence.subjects[term.slot], ends.high - down, ends.low + up):
                    return False
                span = weight * min(up, down)
            widest = max(widest, span)
            term += 1
        state.fuel -= 2 * (term - total.terms)
        set_number(state, &total.widest, max(widest, term.span) if term < end else widest)
        if total.equation and total.open == 2:
            enqueue(&self.queue, total - self.sums)
        return True

    cdef bint match_last_pair(self, State* state, const Sum* total) noexcept nogil:
        cdef int32_t place, count = 0
        cdef int32_t[2] variables
        cdef int64_t[2] weights
        cdef int64_t rest = total.rise
        cdef const Term* term
        cdef Bounds* ends
        state.fuel -= total.term_count
        for place in range(total.term_count):
            term = total.terms + place
            ends = self.bounds + term.slot
            if ends.low < ends.high:
                variables[count], weights[count] = self.incidence.subjects[term.slot], term.coefficient
                rest += min(term.coefficient * ends.low, term.coefficient * ends.high)
                count += 1
        return match_pair(state, variables[0], weights[0], variables[1], weights[1], rest)


cdef int widest_first(const void* left, const void* right) noexcept nogil:
    """Ties go by slot, so that the order does not depend on the library's sort."""
    cdef const Term* one = <Term*>left
    cdef const Term* other = <Term*>right
    return (one.span < other.span) - (one.span > other.span) if one.span != other.span else one.slot - other.slot
