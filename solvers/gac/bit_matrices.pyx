"""Arc consistency on binary constraints held as bit matrices (Lecoutre and Vion, 2008)."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.bits cimport lowest_bit, popcount, word_t
from ..core.domains cimport remove_bits
from ..core.engine cimport Engine
from ..core.incidence cimport index_incidence, slot_of
from ..core.propagator cimport Propagator
from ..core.queue cimport clear_queue, dequeue_smallest, enqueue, make_queue
from ..core.state cimport State, Variable, fail, next_change, out_of_budget


cdef int32_t fewest_bits(const word_t* rows, int64_t row_count, int64_t word_count) noexcept nogil:
    cdef int64_t row, word, count, fewest = 64 * word_count
    for row in range(row_count):
        count = 0
        for word in range(word_count):
            count += popcount(rows[row * word_count + word])
        fewest = min(fewest, count)
    return <int32_t>fewest


cdef class BitMatrices(Propagator):
    def __init__(self, Engine engine, constraints):
        Propagator.__init__(self, engine, constraints)
        network = engine.network
        scopes = [network.scopes[number] for number in constraints]
        index_incidence(&self.incidence, engine, scopes)
        make_queue(&self.queue, engine, self.incidence.slot_count)
        self.arcs = <Arc*>engine.allocate(2 * len(scopes), sizeof(Arc))
        cdef int32_t slot, side, fewest, widest = 0
        cdef int64_t place
        cdef Variable* source
        cdef Arc* arc
        known = {}
        for slot in range(self.incidence.slot_count):
            engine.budget.check()
            source = engine.state.variables + self.incidence.subjects[slot]
            widest = max(widest, source.capacity)
            for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
                arc = self.arcs + place
                arc.constraint = constraints[self.incidence.items[place]]
                scope = scopes[self.incidence.items[place]]
                side = scope[1] == self.incidence.subjects[slot]
                arc.target = scope[1 - side]
                relation = network.constraints[arc.constraint].relation
                first = known.setdefault((relation, side), place)
                if first == place:
                    arc.partners = <word_t*>engine.hold(relation.matrices[side])
                    arc.supports = <word_t*>engine.hold(relation.matrices[1 - side])
                    fewest = fewest_bits(arc.supports, engine.state.variables[arc.target].capacity, source.word_count)
                    arc.most_conflicts = source.capacity - fewest
                else:
                    arc.partners, arc.supports = self.arcs[first].partners, self.arcs[first].supports
                    arc.most_conflicts = self.arcs[first].most_conflicts
                if source.word_count > 2:
                    arc.residues = <int32_t*>engine.allocate(relation.sizes[1 - side], sizeof(int32_t))
        self.values = <int32_t*>engine.allocate(widest, sizeof(int32_t))

    cdef bint start(self, State* state) noexcept nogil:
        cdef int32_t slot
        for slot in range(self.incidence.slot_count):
            enqueue(&self.queue, slot)
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef int32_t slot
        cdef bint consistent = True
        while consistent:
            while self.cursor < state.change_count:
                slot = slot_of(&self.incidence, next_change(state, &self.cursor))
                if slot >= 0:
                    enqueue(&self.queue, slot)
            if not self.queue.size or out_of_budget(state, 16):
                break
            consistent = self.revise_from(state, dequeue_smallest(&self.queue, state, self.incidence.subjects))
        clear_queue(&self.queue)
        return consistent

    @cython.final
    cdef inline bint revise_from(self, State* state, int32_t slot) noexcept nogil:
        cdef Variable* source = state.variables + self.incidence.subjects[slot]
        cdef Arc* arc = self.arcs + self.incidence.starts[slot]
        cdef Arc* end = self.arcs + self.incidence.starts[slot + 1]
        cdef Variable* target
        cdef int32_t* values = self.values
        cdef int64_t word, place, size = 0
        cdef word_t rest
        for word in range(source.first_word, source.last_word + 1):
            rest = source.bits[word]
            while rest:
                values[size] = (word << 6) + lowest_bit(rest)
                size += 1
                rest &= rest - 1
        state.calls += end - arc
        state.fuel -= (end - arc) * (2 + size)
        while arc < end:
            if size <= arc.most_conflicts:
                target = state.variables + arc.target
                if target.word_count == 1:
                    # The same number of steps for every arc, and no exit: the branches are all predicted.
                    rest = 0
                    for place in range(size):
                        rest |= arc.partners[values[place]]
                    if target.bits[0] & ~rest and not remove_bits(state, arc.target, 0, ~rest):
                        return fail(state, arc.constraint)
                elif not self.revise_wide(state, arc, source, target):
                    return fail(state, arc.constraint)
            arc += 1
        return True

    @cython.final
    cdef bint revise_wide(self, State* state, Arc* arc, Variable* source, Variable* target) noexcept nogil:
        cdef int64_t word, place, stride = target.word_count
        cdef bint by_union = source.size * (target.last_word - target.first_word + 1) <= 4 * target.size
        cdef word_t rest, doomed
        for word in range(target.first_word, target.last_word + 1):
            doomed = rest = target.bits[word]
            if not rest:
                continue
            if by_union:
                for place in range(source.size):
                    doomed &= ~arc.partners[self.values[place] * stride + word]
            else:
                while rest:
                    doomed ^= (rest & -rest) & -<word_t>has_support(arc, source, (word << 6) + lowest_bit(rest))
                    rest &= rest - 1
            if doomed and not remove_bits(state, arc.target, word, doomed):
                return False
        state.fuel -= target.size
        return True


cdef inline bint has_support(Arc* arc, Variable* source, int64_t value) noexcept nogil:
    cdef const word_t* row = arc.supports + value * source.word_count
    cdef int64_t word = source.word_count - 1
    if arc.residues == NULL:
        return (row[0] & source.bits[0]) | (row[word] & source.bits[word]) != 0
    word = arc.residues[value]
    if row[word] & source.bits[word]:
        return True
    for word in range(source.first_word, source.last_word + 1):
        if row[word] & source.bits[word]:
            arc.residues[value] = word
            return True
    return False
