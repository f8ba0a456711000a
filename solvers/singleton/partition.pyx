"""Partition-one arc consistency (Bennaceur and Affane, 2001): also delete what every probe of a variable deletes."""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from ..core.bits cimport word_t
from ..core.domains cimport remove_bits
from ..core.engine cimport Engine
from ..core.incidence cimport slot_of
from ..core.propagator cimport Propagator
from ..core.state cimport State, Variable, fail
from .prober cimport Prober


cdef class PartitionProber(Prober):
    cdef word_t** kept          # By slot: the union of its domains in the probes so far.
    cdef int64_t* shrunk_in     # By slot: the last probe that changed it.
    cdef int32_t* candidates    # The slots that every probe of this visit has changed.
    cdef int32_t candidate_count
    cdef int64_t probe
    cdef bint first

    def __init__(self, Propagator base not None, mode, patience=0):
        Prober.__init__(self, base, mode, patience)
        cdef Engine engine = base.engine
        cdef int32_t slot, count = self.incidence.slot_count
        self.kept = <word_t**>engine.allocate(count, sizeof(word_t*))
        self.shrunk_in = <int64_t*>engine.allocate(count, sizeof(int64_t))
        self.candidates = <int32_t*>engine.allocate(count, sizeof(int32_t))
        for slot in range(count):
            self.kept[slot] = <word_t*>engine.allocate(
                engine.state.variables[self.incidence.subjects[slot]].word_count, sizeof(word_t)
            )

    cdef bint visit(self, State* state, int32_t variable) noexcept nogil:
        cdef int32_t place, slot, other
        cdef int64_t word
        self.first = True
        self.candidate_count = 0
        if not Prober.visit(self, state, variable):
            return False
        if self.must_end(state):
            return True  # Some values were not probed, so the unions are incomplete.
        for place in range(self.candidate_count):
            slot = self.candidates[place]
            other = self.incidence.subjects[slot]
            for word in range(state.variables[other].word_count):
                if not remove_bits(state, other, word, ~self.kept[slot][word]):
                    return fail(state, -1)
        return self.base.enforce(state)

    cdef void survived(self, State* state, int64_t since) noexcept nogil:
        cdef int32_t slot, count = 0
        cdef int64_t place, word
        cdef Variable* domain
        self.probe += 1
        for place in range(since, state.change_count):
            slot = slot_of(&self.incidence, state.changes[place])
            if slot >= 0 and self.shrunk_in[slot] != self.probe:
                self.shrunk_in[slot] = self.probe
                if self.first:
                    self.candidates[self.candidate_count] = slot
                    self.candidate_count += 1
        for place in range(self.candidate_count):
            slot = self.candidates[place]
            if self.shrunk_in[slot] == self.probe:
                self.candidates[count] = slot
                count += 1
                domain = state.variables + self.incidence.subjects[slot]
                if self.first:
                    memset(self.kept[slot], 0, domain.word_count * sizeof(word_t))
                for word in range(domain.word_count):
                    self.kept[slot][word] |= domain.bits[word]
        self.candidate_count = count
        self.first = False
