"""Fewer and shorter clauses with the same solutions. The engine that these take only lends its budget."""

from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free

from ..core.arrays cimport address
from ..core.engine cimport Engine
from ..core.state cimport State, out_of_budget
from .clauses cimport DELETED, HEADER, NO_CLAUSE, Clauses, length_of, literals_of, make_true, status_of
from .vectors cimport Ints, push_int, zeroed

import numpy as np

from ..structure.ragged import Ragged

cdef struct Clause:
    uint64_t sketch  # A bit for each of its variables, modulo 64.
    int32_t* literals
    int32_t size     # -1 once it is subsumed.
    bint waiting


cdef inline int64_t span(const int64_t* starts, int32_t row) noexcept nogil:
    return starts[row + 1] - starts[row]


cdef void sketch(Clause* clause) noexcept nogil:
    cdef int32_t literal
    clause.sketch = 0
    for literal in clause.literals[:clause.size]:
        clause.sketch |= <uint64_t>1 << ((literal >> 1) & 63)


cdef bint shorten(Clause* clause, int32_t needed, const int8_t* signs) noexcept nogil:
    """By the clause of `needed` literals that `signs` marks. True if it has lost a literal."""
    cdef int32_t place, opposed = -1
    for place in range(clause.size):
        if signs[clause.literals[place]] < 0:
            if opposed >= 0:
                return False
            opposed = place
        needed -= signs[clause.literals[place]] != 0
    if needed:
        return False
    if opposed < 0:
        clause.size = -1
        return False
    clause.size -= 1
    clause.literals[opposed] = clause.literals[clause.size]
    sketch(clause)
    return True


def subsume(Engine engine, formula, int64_t work):
    """Subsumption and self-subsuming resolution (Eén and Biere, 2005)."""
    cdef list owner = []
    cdef State* state = &engine.state
    cdef int32_t literal, number, other, rarest, count = len(formula)
    cdef int64_t head = 0
    items = formula.items.copy()
    uses = Ragged.of_pairs(state.variable_count, items >> 1, formula.owners)
    cdef const int64_t* use_starts = <int64_t*>address(uses.starts)
    cdef const int32_t* users = <int32_t*>address(uses.items)
    cdef const int64_t* starts = <int64_t*>address(formula.starts)
    cdef int32_t* literals = <int32_t*>address(items)
    cdef Clause* clauses = <Clause*>zeroed(owner, count, sizeof(Clause))
    cdef int8_t* signs = <int8_t*>zeroed(owner, 2 * state.variable_count, sizeof(int8_t))
    cdef Clause* clause
    cdef Ints queue = Ints(NULL, 0, 0)
    try:
        for number in np.argsort(formula.lengths, kind="stable").tolist():
            clauses[number] = Clause(0, literals + starts[number], span(starts, number), True)
            sketch(clauses + number)
            push_int(&queue, number)
        with nogil:
            while head < queue.size and work > 0 and not state.stopped:
                number = queue.data[head]
                clause, rarest = clauses + number, -1
                clause.waiting = False
                head += 1
                if clause.size <= 0:
                    continue
                for literal in clause.literals[:clause.size]:
                    signs[literal], signs[literal ^ 1] = 1, -1
                    if rarest < 0 or span(use_starts, literal >> 1) < span(use_starts, rarest):
                        rarest = literal >> 1
                for other in users[use_starts[rarest]:use_starts[rarest + 1]]:
                    if clause.sketch & ~clauses[other].sketch or other == number or clauses[other].size < clause.size:
                        continue
                    work -= clauses[other].size
                    if shorten(clauses + other, clause.size, signs) and not clauses[other].waiting:
                        clauses[other].waiting = True
                        push_int(&queue, other)
                for literal in clause.literals[:clause.size]:
                    signs[literal] = signs[literal ^ 1] = 0
                work -= span(use_starts, rarest)
                out_of_budget(state, span(use_starts, rarest))
    finally:
        free(queue.data)
    engine.check()
    sizes = np.array([clauses[number].size for number in range(count)], dtype=np.int64)
    places = np.arange(len(items)) - formula.starts[formula.owners]
    return Ragged.of_lengths(sizes[sizes >= 0], items[places < sizes[formula.owners]])


cdef int32_t needed_part(Clauses clauses, int32_t* literals, int32_t size) except -2 nogil:
    """Falsify the literals in turn, and keep those not yet false. Returns how many, or -1 if the others imply it."""
    cdef int32_t literal, kept = 0
    for literal in literals[:size]:
        if clauses.truth[literal] > 0:
            return -1
        if not clauses.truth[literal]:
            literals[kept] = literal
            kept += 1
            make_true(clauses, literal ^ 1, NO_CLAUSE)
            if not clauses.propagate():
                return -1
    return kept


def vivify(Engine engine, Clauses clauses, int64_t work):
    """Drop the clauses and literals that propagation shows to be needless (Piette, Hamadi and Saïs, 2008).

    The clauses must have learned nothing, since a lesson may follow from the very clause that it would make needless.
    """
    cdef list owner = []
    cdef State* state = &engine.state
    cdef int32_t* literals = <int32_t*>zeroed(owner, clauses.variable_count, sizeof(int32_t))
    cdef int64_t clause = 0, end = clauses.stated_end
    cdef int32_t place, size, kept
    with nogil:
        while clause < end and work > 0 and not clauses.refuted and not out_of_budget(state, clauses.work):
            work -= clauses.work
            clauses.work = size = length_of(clauses, clause)
            for place in range(size):
                literals[place] = literals_of(clauses, clause)[place]
            clauses.ignored = clause
            clauses.open_level()
            kept = needed_part(clauses, literals, size)
            clauses.backtrack(0)
            clauses.ignored = NO_CLAUSE
            if kept < size:
                status_of(clauses, clause)[0] = DELETED
            if 1 < kept < size:
                clauses.add(literals, kept, 0)
                clauses.stated_end = clauses.store.size
            elif kept == 1:
                make_true(clauses, literals[0], NO_CLAUSE)
                clauses.refuted = not clauses.propagate()
            clause += HEADER + size
    engine.check()


def remainder(Clauses clauses):
    """A unit for each literal that holds at the root, and what those leave of the clauses that were not learned."""
    cdef int64_t clause = 0, count = 0, start, end = 0
    cdef int32_t literal
    cdef uint8_t holds
    starts = np.zeros(clauses.trail_size + clauses.stated_end // HEADER + 2, dtype=np.int64)
    items = np.empty(clauses.trail_size + clauses.stated_end, dtype=np.int32)
    cdef int64_t* ends = <int64_t*>address(starts) + 1
    cdef int32_t* literals = <int32_t*>address(items)
    if clauses.refuted:
        return Ragged(starts[:2], items[:0])
    for literal in clauses.trail[:clauses.trail_size]:
        literals[count], ends[count] = literal, count + 1
        count = end = count + 1
    while clause < clauses.stated_end:
        start, holds = end, status_of(clauses, clause)[0] == DELETED
        for literal in literals_of(clauses, clause)[:length_of(clauses, clause)]:
            holds |= clauses.truth[literal] > 0
            literals[end] = literal
            end += not clauses.truth[literal]
        if holds:
            end = start
        else:
            ends[count] = end
            count += 1
        clause += HEADER + length_of(clauses, clause)
    return Ragged(starts[:count + 1].copy(), items[:end].copy())
