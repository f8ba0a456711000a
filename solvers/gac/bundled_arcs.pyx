"""Arc consistency on a small, well connected binary network, revising all the arcs from a variable at once.

Each value has one row of its partners in all neighbours, so a revision is a vector OR of rows. The fixpoint is found on
a copy of the domains: a failure costs no trailing, and a success one write for each word that has changed.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t
from libc.string cimport memset

from ..core.bits cimport word_t
from ..core.domains cimport remove_bits
from ..core.incidence cimport Incidence, slot_of
from ..core.propagator cimport Propagator
from ..core.state cimport State, Variable, fail, next_change, out_of_budget, skip_changes
from .bit_matrices cimport Arc, BitMatrices
from .lanes cimport Bundle, Closer, Copy, Lane, closer_for

cdef enum:
    MOST_VARIABLES = 512
    MOST_VALUES = 256
    MOST_ROW_BYTES = 1 << 22
    VARIABLES_PER_NEIGHBOUR = 16
    VARIABLES_PER_NEIGHBOUR_IN_FULL_ROWS = 6


cdef int64_t lane_count(BitMatrices matrices, int32_t slot) noexcept:
    cdef int64_t place, count = 0
    for place in range(matrices.incidence.starts[slot], matrices.incidence.starts[slot + 1]):
        count += matrices.engine.state.variables[matrices.arcs[place].target].word_count
    return (count + 3) & ~3


def suits_bundles(BitMatrices matrices not None):
    """Each call copies all domains and each revision scans all sizes, and equal relations share no rows."""
    cdef int64_t slot, capacity, row_bytes = 0, count = matrices.incidence.slot_count
    if count > MOST_VARIABLES or count * count > VARIABLES_PER_NEIGHBOUR * matrices.incidence.starts[count]:
        return False
    for slot in range(count):
        capacity = matrices.engine.state.variables[matrices.incidence.subjects[slot]].capacity
        row_bytes += capacity * lane_count(matrices, slot) * sizeof(word_t)
        if capacity > MOST_VALUES or row_bytes > MOST_ROW_BYTES:
            return False
    return True


@cython.final
cdef class BundledArcs(Propagator):
    """Stands in for the matrices that it is made from. `portable` shuns the processor's wider vectors."""

    cdef Incidence incidence
    cdef const Arc* arcs
    cdef Copy copy
    cdef Closer close
    cdef Variable** domains  # By slot.
    cdef word_t** originals  # By word of the copy.
    cdef int32_t* owners     # Likewise: the variable.
    cdef int32_t* changed    # Scratch: words of the copy.
    cdef int32_t word_count
    cdef int32_t* limits     # By slot: the least key at which it can prune nothing.
    cdef bint starting

    def __init__(self, BitMatrices matrices not None, portable=False):
        if not suits_bundles(matrices):
            raise ValueError("the network is too large or too sparse for bundled arcs")
        Propagator.__init__(self, matrices.engine, matrices.covers)
        cdef int32_t slot, count = matrices.incidence.slot_count
        cdef int64_t place
        self.incidence, self.arcs, self.close = matrices.incidence, matrices.arcs, closer_for(portable)
        self.copy.key_count = (count + 7) & ~7
        self.copy.bundles = <Bundle*>self.engine.allocate(count, sizeof(Bundle))
        self.copy.keys = <int32_t*>self.engine.allocate(count + 8, sizeof(int32_t))
        self.copy.bars = <int32_t*>self.engine.allocate(count + 8, sizeof(int32_t))
        self.limits = <int32_t*>self.engine.allocate(count, sizeof(int32_t))
        self.lay_out_words()
        full = count <= 64 and count * count <= VARIABLES_PER_NEIGHBOUR_IN_FULL_ROWS * self.incidence.starts[count]
        for slot in range(count):
            full &= self.domains[slot].capacity <= 32
        for slot in range(count):
            self.copy.bundles[slot].arc_count = self.incidence.starts[slot + 1] - self.incidence.starts[slot]
            for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
                self.limits[slot] = max(self.limits[slot], (self.arcs[place].most_conflicts + 1) << 16)
            if full:
                self.bundle_in_full(slot)
            else:
                self.bundle(slot, lane_count(matrices, slot))

    cdef int lay_out_words(self) except -1:
        cdef int32_t slot, word, count = self.incidence.slot_count
        cdef Bundle* bundle
        self.domains = <Variable**>self.engine.allocate(count, sizeof(Variable*))
        for slot in range(count):
            bundle = self.copy.bundles + slot
            self.domains[slot] = self.engine.state.variables + self.incidence.subjects[slot]
            bundle.first_word, bundle.word_count = self.word_count, self.domains[slot].word_count
            self.word_count += bundle.word_count
        # Padding lanes point past the real words and keys, at an empty domain.
        self.copy.words = <word_t*>self.engine.allocate(self.word_count + 8, sizeof(word_t))
        self.originals = <word_t**>self.engine.allocate(self.word_count, sizeof(word_t*))
        self.owners = <int32_t*>self.engine.allocate(self.word_count, sizeof(int32_t))
        self.changed = <int32_t*>self.engine.allocate(self.word_count, sizeof(int32_t))
        for slot in range(count):
            bundle = self.copy.bundles + slot
            for word in range(bundle.word_count):
                self.originals[bundle.first_word + word] = self.domains[slot].bits + word
                self.owners[bundle.first_word + word] = self.incidence.subjects[slot]
        return 0

    cdef int bundle(self, int32_t slot, int64_t stride) except -1:
        """The arcs that a large source can prune come first, so that a revision may stop early."""
        cdef Bundle* bundle = self.copy.bundles + slot
        cdef int64_t place, word, value, lane = 0, capacity = self.domains[slot].capacity
        cdef word_t* rows = <word_t*>self.allocate_rows(capacity * stride * sizeof(word_t))
        cdef Lane* lanes = <Lane*>self.engine.allocate(stride, sizeof(Lane))
        cdef uint16_t* reach = <uint16_t*>self.engine.allocate(capacity + 1, sizeof(uint16_t))
        cdef const Arc* arc
        cdef int32_t target, width
        places = range(self.incidence.starts[slot], self.incidence.starts[slot + 1])
        for _, place in sorted([(-self.arcs[<int64_t>each].most_conflicts, each) for each in places]):
            arc = self.arcs + place
            target = slot_of(&self.incidence, arc.target)
            width = self.copy.bundles[target].word_count
            for word in range(width):
                lanes[lane].word, lanes[lane].slot = self.copy.bundles[target].first_word + word, target
                for value in range(capacity):
                    rows[value * stride + lane] = arc.partners[value * width + word]
                lane += 1
            for value in range(arc.most_conflicts + 1):
                reach[value] = (lane + 3) >> 2
        for lane in range(lane, stride):
            lanes[lane].word, lanes[lane].slot = self.word_count, self.incidence.slot_count
        bundle.rows, bundle.lanes, bundle.reach, bundle.stride = rows, lanes, reach, stride
        return 0

    cdef int bundle_in_full(self, int32_t slot) except -1:
        """A variable that is no neighbour has all its values for partners."""
        cdef int64_t place, value, target, stride = self.copy.key_count, capacity = self.domains[slot].capacity
        cdef uint32_t* rows = <uint32_t*>self.allocate_rows(capacity * stride * sizeof(uint32_t))
        memset(rows, 0xFF, capacity * stride * sizeof(uint32_t))
        for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
            target = slot_of(&self.incidence, self.arcs[place].target)
            for value in range(capacity):
                rows[value * stride + target] &= <uint32_t>self.arcs[place].partners[value]
        self.copy.bundles[slot].full_rows = rows
        return 0

    cdef void* allocate_rows(self, int64_t size) except NULL:
        """Aligned, so that no vector straddles two cache lines."""
        return <void*>((<size_t>self.engine.allocate(size + 32, 1) + 31) & ~<size_t>31)

    cdef bint start(self, State* state) noexcept nogil:
        self.starting = True
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef Copy* copy = &self.copy
        cdef int32_t slot
        cdef bint loaded = self.starting
        if self.starting:
            self.starting = False
            self.load()
            for slot in range(self.incidence.slot_count):
                copy.bars[slot] = self.limits[slot]
        while self.cursor < state.change_count:
            slot = slot_of(&self.incidence, next_change(state, &self.cursor))
            if slot >= 0 and self.domains[slot].size << 16 < self.limits[slot]:
                if not loaded:
                    self.load()
                    loaded = True
                copy.bars[slot] = self.limits[slot]
        if not loaded:
            return True
        copy.calls = copy.work = 0
        slot = self.close(copy)
        state.calls += copy.calls
        out_of_budget(state, copy.work + self.word_count)
        if slot >= 0:
            return fail(state, self.constraint_between(copy.source, slot))
        self.store(state)
        skip_changes(state, &self.cursor)
        return True

    cdef inline void load(self) noexcept nogil:
        """Copy the domains, with nothing due."""
        cdef int32_t place, key
        for place in range(self.word_count):
            self.copy.words[place] = self.originals[place][0]
        for place in range(self.incidence.slot_count):
            key = <int32_t>self.domains[place].size << 16 | place
            self.copy.keys[place], self.copy.bars[place] = key, min(key, self.limits[place])

    cdef inline void store(self, State* state) noexcept nogil:
        cdef int32_t place, word, variable, count = 0
        for word in range(self.word_count):
            self.changed[count] = word
            count += self.copy.words[word] != self.originals[word][0]
        for place in range(count):
            word = self.changed[place]
            variable = self.owners[word]
            remove_bits(state, variable, self.originals[word] - state.variables[variable].bits, ~self.copy.words[word])
        state.fuel -= 4 * count

    cdef int32_t constraint_between(self, int32_t source, int32_t target) noexcept nogil:
        cdef const Arc* arc = self.arcs + self.incidence.starts[source]
        while arc.target != self.incidence.subjects[target]:
            arc += 1
        return arc.constraint
