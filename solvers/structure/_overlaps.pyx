"""The distinct overlaps of a set of scopes, and the edges that a minimal dual graph keeps for each."""

cimport cython
from cpython cimport array
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

from ._arrays cimport Rows, address, kept, length, push, row_at, rows_of, spend

import array

import numpy as np


cdef struct Slot:
    uint32_t code
    int32_t overlap  # -1 if the slot is free.


@cython.final
cdef class Overlaps:
    """Numbers the distinct overlaps, in an open-addressing hash table, and notes who is incident to each."""

    cdef array.array starts, variables, last_incident, incidences
    cdef object table, meter
    cdef Slot* slots
    cdef int64_t mask, max_count

    def __init__(self, max_count, meter):
        self.starts = array.array("i", [0])
        self.variables = array.array("i")
        self.last_incident = array.array("i")
        self.incidences = array.array("i")
        self.max_count = max_count
        self.meter = meter
        self.mask = -1
        self.resize(64)

    cdef int resize(self, int64_t size) except -1:
        table = np.full(2 * size, -1, np.int32)
        cdef Slot* slots = <Slot*>address(table)
        cdef int64_t old, place
        for old in range(self.mask + 1):
            if self.slots[old].overlap >= 0:
                place = self.slots[old].code & (size - 1)
                while slots[place].overlap >= 0:
                    place = (place + 1) & (size - 1)
                slots[place] = self.slots[old]
        self.table, self.slots, self.mask = table, slots, size - 1
        return 0

    cdef int32_t number(self, int32_t* variables, int32_t size) except -1:
        cdef uint64_t mixed = 0
        cdef int32_t variable, overlap
        cdef int* start
        for variable in variables[:size]:
            mixed = (mixed + variable + 1) * 0x9E3779B97F4A7C15ULL
        cdef uint32_t code = mixed >> 32
        cdef int64_t place = code & self.mask
        while self.slots[place].overlap >= 0:
            if self.slots[place].code == code:
                start = self.starts.data.as_ints + self.slots[place].overlap
                if start[1] - start[0] == size:
                    if not memcmp(self.variables.data.as_ints + start[0], variables, size * sizeof(int32_t)):
                        return self.slots[place].overlap
            place = (place + 1) & self.mask
        overlap = len(self.last_incident)
        if overlap >= self.max_count or len(self.variables) + size >= 2147483647:
            self.meter.give_up(f"{overlap:,} distinct overlaps")
        self.slots[place] = Slot(code, overlap)
        for variable in variables[:size]:
            push(self.variables, variable)
        push(self.starts, len(self.variables))
        push(self.last_incident, -1)
        if 2 * overlap > self.mask:
            self.resize(2 * (self.mask + 1))
        return overlap

    cdef inline int note(self, int32_t overlap, int32_t constraint) except -1:
        if self.last_incident.data.as_ints[overlap] != constraint:
            self.last_incident.data.as_ints[overlap] = constraint
            push(self.incidences, overlap)
            push(self.incidences, constraint)
        return 0


cdef inline int32_t intersect(Rows* scopes, int32_t other, int32_t* holder, int32_t marked, int32_t* shared) noexcept:
    cdef int32_t variable, size = 0
    for variable in row_at(scopes, other)[:length(scopes, other)]:
        shared[size] = variable
        size += holder[variable] == marked
    return size


def find(scopes_of, constraints_of, keys_of, candidates_of, int32_t narrow, bint trivial, int64_t max_count, meter):
    """Return the overlaps' starts and variables, and pairs (overlap, incident constraint), which may repeat.

    A scope's keys lead to every scope with which it shares several variables, except that one of at most `narrow`
    variables is not led to a wider one; the wider one then speaks for both.
    """
    cdef Rows scopes = rows_of(scopes_of), constraints = rows_of(constraints_of)
    cdef Rows keys = rows_of(keys_of), candidates = rows_of(candidates_of)
    cdef list owner = []
    cdef int32_t* holder = kept(owner, np.full(constraints.count, -1, np.int32))
    cdef int32_t* shared = kept(owner, np.zeros(constraints.count + 1, np.int32))
    cdef int32_t* met_by = kept(owner, np.full(scopes.count, -1, np.int32))
    cdef int32_t* shared_count = kept(owner, np.zeros(scopes.count, np.int32))
    cdef Overlaps overlaps = Overlaps(max_count, meter)
    cdef int32_t scope, variable, key, other, overlap, size
    cdef int64_t work = 0
    for scope in range(scopes.count):
        met_by[scope] = scope
        shared_count[scope] = 0
        for variable in row_at(&scopes, scope)[:length(&scopes, scope)]:
            holder[variable] = scope
        for key in row_at(&keys, scope)[:length(&keys, scope)]:
            spend(meter, &work, length(&candidates, key))
            for other in row_at(&candidates, key)[:length(&candidates, key)]:
                if met_by[other] == scope:
                    continue
                met_by[other] = scope
                size = shared_count[other] = intersect(&scopes, other, holder, scope, shared)
                spend(meter, &work, length(&scopes, other) + size)
                if size > 1:
                    overlap = overlaps.number(shared, size)
                    overlaps.note(overlap, scope)
                    if length(&scopes, other) <= narrow < length(&scopes, scope):
                        overlaps.note(overlap, other)
        if not trivial:
            continue
        for variable in row_at(&scopes, scope)[:length(&scopes, scope)]:
            for other in row_at(&constraints, variable)[:length(&constraints, variable)]:
                if met_by[other] != scope:
                    met_by[other] = scope
                    shared_count[other] = intersect(&scopes, other, holder, scope, shared)
                    spend(meter, &work, length(&scopes, other))
                spend(meter, &work, 1)
                if shared_count[other] == 1:
                    shared[0] = variable
                    overlaps.note(overlaps.number(shared, 1), scope)
                    break
    meter.spend(work)
    return np.asarray(overlaps.starts), np.asarray(overlaps.variables), np.asarray(overlaps.incidences).reshape(-1, 2)


@cython.final
cdef class Containment:
    """Counts the scopes that contain an overlap: by bit sets if all its variables are common, else by a scan."""

    cdef Rows scopes, constraints
    cdef list owner
    cdef int32_t words
    cdef int32_t* bit_set_of
    cdef uint64_t* bit_sets
    cdef uint64_t* common

    def __init__(self, scopes_of, constraints_of):
        cdef int32_t variable, scope
        self.scopes, self.constraints = rows_of(scopes_of), rows_of(constraints_of)
        self.words = self.scopes.count // 64 + 1
        ranks = np.cumsum(constraints_of.lengths > self.words, dtype=np.int32)
        self.owner = [np.zeros((int(ranks.max(initial=0)) + 1) * self.words, np.uint64)]
        self.common = self.bit_sets = <uint64_t*>address(self.owner[0])  # Ranks start at 1: row 0 is scratch.
        self.bit_set_of = kept(self.owner, ranks)
        for variable in range(self.constraints.count):
            if length(&self.constraints, variable) > self.words:
                for scope in row_at(&self.constraints, variable)[:length(&self.constraints, variable)]:
                    self.bit_set(variable)[scope >> 6] |= 1ULL << (scope & 63)

    cdef inline uint64_t* bit_set(self, int32_t variable) noexcept:
        return self.bit_sets + <int64_t>self.bit_set_of[variable] * self.words

    cdef bint exceeds(self, int32_t* variables, int32_t size, int32_t* holder, int32_t marked, int32_t most) noexcept:
        cdef int32_t variable, scope, word, inside, count = 0, words = self.words, rarest = variables[0]
        cdef uint64_t bits
        cdef uint64_t* common = self.common
        cdef uint64_t* other
        for variable in variables[:size]:
            if length(&self.constraints, variable) < length(&self.constraints, rarest):
                rarest = variable
        if length(&self.constraints, rarest) <= words:
            for scope in row_at(&self.constraints, rarest)[:length(&self.constraints, rarest)]:
                inside = 0
                for variable in row_at(&self.scopes, scope)[:length(&self.scopes, scope)]:
                    inside += holder[variable] == marked
                count += inside == size
            return count > most
        memcpy(common, self.bit_set(rarest), words * sizeof(uint64_t))
        for variable in variables[:size]:
            other = self.bit_set(variable)
            for word in range(words):
                common[word] &= other[word]
        for bits in common[:words]:
            while bits and count <= most:
                bits &= bits - 1
                count += 1
        return count > most


cdef inline bint unite(int32_t* leader, int32_t one, int32_t other) noexcept:
    """Return whether they were apart."""
    while leader[one] != one:
        leader[one] = leader[leader[one]]
        one = leader[one]
    while leader[other] != other:
        leader[other] = leader[leader[other]]
        other = leader[other]
    leader[max(one, other)] = min(one, other)
    return one != other


def connect(scopes_of, constraints_of, overlaps_of, incident_of, meter):
    """Return the rows (overlap, constraint, constraint) of a minimal dual graph.

    Two scopes that contain an overlap and share a further variable are connected through wider overlaps, so each
    overlap is settled by itself: chain up the groups that remain. A scope that contains the overlap without being
    incident to it shares a further variable with all the others, and then no edge is needed.
    """
    cdef Rows scopes = rows_of(scopes_of), overlaps = rows_of(overlaps_of), incident = rows_of(incident_of)
    cdef Containment containment = Containment(scopes_of, constraints_of)
    cdef list owner = []
    cdef int32_t* holder = kept(owner, np.full(len(constraints_of), -1, np.int32))
    cdef int32_t* met_in = kept(owner, np.full(len(constraints_of), -1, np.int32))
    cdef int32_t* met_at = kept(owner, np.zeros(len(constraints_of), np.int32))
    cdef int32_t* leader = kept(owner, np.zeros(scopes.count, np.int32))
    cdef int32_t* members
    cdef array.array edges = array.array("i")
    cdef int32_t overlap, variable, place, count, size
    cdef int64_t work = 0
    for overlap in range(overlaps.count):
        members, count, size = row_at(&incident, overlap), length(&incident, overlap), length(&overlaps, overlap)
        for variable in row_at(&overlaps, overlap)[:size]:
            holder[variable] = overlap
        spend(meter, &work, size + containment.words)
        if containment.exceeds(row_at(&overlaps, overlap), size, holder, overlap, count):
            continue
        for place in range(count):
            leader[place] = place
            for variable in row_at(&scopes, members[place])[:length(&scopes, members[place])]:
                if met_in[variable] == overlap:
                    unite(leader, met_at[variable], place)
                elif holder[variable] != overlap:
                    met_in[variable], met_at[variable] = overlap, place
            spend(meter, &work, length(&scopes, members[place]))
        for place in range(1, count):
            if unite(leader, place - 1, place):
                push(edges, overlap)
                push(edges, members[place - 1])
                push(edges, members[place])
    meter.spend(work)
    return np.asarray(edges).reshape(-1, 3)
