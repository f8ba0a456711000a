"""Clauses on two-valued variables, with watched literals and first-UIP learning.

The literal `2 * variable + index` says that the variable takes its first or its second value.
"""

cimport cython
from libc.stdint cimport INT32_MAX
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memmove

from ..core.arrays cimport address
from .vectors cimport make_room, no_memory, push_int, reserve_ints, zeroed

cdef enum:
    FIRST_MOST_LEARNED = 4000
    SHORT = 3        # A learned clause of this size is kept for good.
    DEEPEST_PROOF = 24

cdef double DECAY = 0.98


@cython.final
cdef class Clauses:
    def __init__(self, int32_t variable_count, clauses):
        """No clause repeats a variable."""
        cdef const int64_t* starts = <int64_t*>address(clauses.starts)
        cdef const int32_t* items = <int32_t*>address(clauses.items)
        cdef int64_t number, size
        self.owner = []
        # `__dealloc__` reads these, and the collector may have emptied `owner` by then.
        self.watches = <Watches*>calloc(2 * variable_count + 1, sizeof(Watches))
        if self.watches == NULL:
            raise MemoryError
        self.variable_count = variable_count
        self.truth = <int8_t*>zeroed(self.owner, 2 * variable_count, sizeof(int8_t))
        self.reasons = <int32_t*>zeroed(self.owner, variable_count, sizeof(int32_t))
        self.levels = <int32_t*>zeroed(self.owner, variable_count, sizeof(int32_t))
        self.trail = <int32_t*>zeroed(self.owner, variable_count, sizeof(int32_t))
        self.activity = <double*>zeroed(self.owner, variable_count, sizeof(double))
        self.seen = <uint8_t*>zeroed(self.owner, variable_count, sizeof(uint8_t))
        self.latest = self.ignored = NO_CLAUSE
        self.bump = 1
        self.most_learned = FIRST_MOST_LEARNED
        for number in range(<int64_t>len(clauses)):
            size = starts[number + 1] - starts[number]
            if size > 1:
                self.add(items + starts[number], size, 0)
            elif not size or self.truth[items[starts[number]]] < 0:
                self.refuted = True
            elif not self.truth[items[starts[number]]]:
                make_true(self, items[starts[number]], NO_CLAUSE)
        self.stated_end = self.store.size
        self.refuted = self.refuted or not self.propagate()

    def __dealloc__(self):
        cdef int32_t literal
        for literal in range(2 * self.variable_count):
            free(self.watches[literal].data)
        free(self.watches)
        free(self.store.data)
        free(self.units.data)
        free(self.level_starts.data)
        free(self.lesson.data)
        free(self.visited.data)

    cdef int32_t add(self, const int32_t* literals, int32_t size, int32_t status) except -1 nogil:
        cdef int64_t clause = self.store.size
        if clause + HEADER + size > INT32_MAX:
            return no_memory()
        reserve_ints(&self.store, clause + HEADER + size)
        self.store.size += HEADER + size
        self.store.data[clause], self.store.data[clause + 1] = size, status
        memcpy(literals_of(self, clause), literals, size * sizeof(int32_t))
        if size > 1:
            self.watch(literals[0], literals[1], clause)
            self.watch(literals[1], literals[0], clause)
        return clause

    cdef int watch(self, int32_t literal, int32_t blocker, int32_t clause) except -1 nogil:
        cdef Watches* watches = self.watches + literal
        make_room(&watches.data, &watches.capacity, watches.size + 1, sizeof(Watch))
        watches.data[watches.size] = Watch(blocker, clause)
        watches.size += 1
        return 0

    cdef int open_level(self) except -1 nogil:
        return push_int(&self.level_starts, self.trail_size)

    cdef void backtrack(self, int64_t level) noexcept nogil:
        """Keep this many levels."""
        cdef int32_t literal
        if level < self.level_starts.size:
            for literal in self.trail[self.level_starts.data[level]:self.trail_size]:
                self.truth[literal] = self.truth[literal ^ 1] = 0
            self.trail_size = self.propagated = self.level_starts.data[level]
            self.level_starts.size = level

    cdef bint propagate(self) except -1 nogil:
        cdef int8_t* truth = self.truth
        cdef int32_t lost, other, size, place
        cdef int32_t* literals
        cdef Watch* kept
        cdef Watch* visit
        cdef Watch* end
        cdef Watch watch
        self.failed = NO_CLAUSE
        while self.propagated < self.trail_size and self.failed == NO_CLAUSE:
            lost = self.trail[self.propagated] ^ 1
            self.propagated += 1
            kept = visit = self.watches[lost].data
            end = visit + self.watches[lost].size
            self.work += 2 + self.watches[lost].size
            while visit < end:
                watch = kept[0] = visit[0]
                visit += 1
                kept += 1
                if truth[watch.blocker] > 0 or watch.clause == self.ignored or self.failed != NO_CLAUSE:
                    continue
                literals = literals_of(self, watch.clause)
                if status_of(self, watch.clause)[0] == DELETED:
                    kept -= 1
                    continue
                other = (kept - 1).blocker = literals[0] ^ literals[1] ^ lost
                if truth[other] > 0:
                    continue
                size, place = length_of(self, watch.clause), 2
                while place < size and truth[literals[place]] < 0:
                    place += 1
                self.work += 1 + (place >> 2)
                literals[0], literals[1] = other, lost
                if place < size:
                    literals[1], literals[place] = literals[place], lost
                    self.watch(literals[1], other, watch.clause)
                    kept -= 1
                elif truth[other]:
                    self.failed = watch.clause
                else:
                    make_true(self, other, watch.clause)
            self.watches[lost].size = kept - self.watches[lost].data
        return self.failed == NO_CLAUSE

    cdef int learn(self) except -1 nogil:
        """From the failed clause, above the root. The lesson's first two literals are those of the latest levels."""
        cdef int32_t first, place, variable
        cdef int32_t* lesson
        self.analyse()
        lesson = self.lesson.data
        for first in range(min(2, self.lesson.size)):
            for place in range(first + 1, self.lesson.size):
                if self.levels[lesson[place] >> 1] > self.levels[lesson[first] >> 1]:
                    lesson[first], lesson[place] = lesson[place], lesson[first]
        self.latest = self.add(lesson, self.lesson.size, 1)
        if self.lesson.size == 1:
            push_int(&self.units, self.latest)
        self.learned += 1
        self.conflicts += 1
        self.bump /= DECAY
        if self.bump > 1e100:
            for variable in range(self.variable_count):
                self.activity[variable] /= self.bump
            self.bump = 1
        return 0

    cdef int analyse(self) except -1 nogil:
        """A literal without a reason stays in the lesson, which is then right but may assert nothing."""
        cdef int32_t literal, variable, clause = self.failed, place = self.trail_size, pending = 0, kept = 0
        self.lesson.size = self.visited.size = 0
        while True:
            if clause != NO_CLAUSE:
                status_of(self, clause)[0] = 2
                self.work += length_of(self, clause)
                for literal in literals_of(self, clause)[:length_of(self, clause)]:
                    variable = literal >> 1
                    if self.seen[variable] or not self.levels[variable]:
                        continue
                    self.seen[variable] = True
                    push_int(&self.visited, variable)
                    self.activity[variable] += self.bump
                    if self.levels[variable] == self.level_starts.size:
                        pending += 1
                    else:
                        push_int(&self.lesson, literal)
            if not pending:
                break
            place -= 1
            while not self.seen[self.trail[place] >> 1]:
                place -= 1
            pending -= 1
            clause = self.reasons[self.trail[place] >> 1] if pending else NO_CLAUSE
            if clause == NO_CLAUSE:
                push_int(&self.lesson, self.trail[place] ^ 1)
        for place in range(self.lesson.size):
            variable = self.lesson.data[place] >> 1
            if self.levels[variable] == self.level_starts.size or not self.is_redundant(variable, 0):
                self.lesson.data[kept] = self.lesson.data[place]
                kept += 1
        self.lesson.size = kept
        for variable in self.visited.data[:self.visited.size]:
            self.seen[variable] = False
        return 0

    cdef bint is_redundant(self, int32_t variable, int depth) except -1 nogil:
        """Whether the lesson's other literals imply it. `seen` is 2 for a variable that is known not to be."""
        cdef int32_t literal, other, clause = self.reasons[variable]
        cdef bint implied
        if clause == NO_CLAUSE or depth > DEEPEST_PROOF:
            return False
        self.work += length_of(self, clause)
        for literal in literals_of(self, clause)[:length_of(self, clause)]:
            other = literal >> 1
            if other == variable or not self.levels[other]:
                continue
            if not self.seen[other]:
                implied = self.is_redundant(other, depth + 1)
                self.seen[other] = 1 if implied else 2
                push_int(&self.visited, other)
            if self.seen[other] == 2:
                return False
        return True

    cdef void recall(self) noexcept nogil:
        """Assert what the latest lesson and the learned units imply here, which their watches cannot notice."""
        cdef int32_t clause, literal
        for clause in self.units.data[:self.units.size]:
            if not self.truth[literals_of(self, clause)[0]]:
                make_true(self, literals_of(self, clause)[0], clause)
        if self.latest == NO_CLAUSE or self.truth[literals_of(self, self.latest)[0]]:
            return
        for literal in literals_of(self, self.latest)[1:length_of(self, self.latest)]:
            if self.truth[literal] >= 0:
                return
        make_true(self, literals_of(self, self.latest)[0], self.latest)

    cdef int forget(self) except -1 nogil:
        """If there are many learned clauses, drop those that no recent conflict has used."""
        cdef int64_t place, clause = self.stated_end
        cdef int32_t literal, size, first
        cdef int32_t* literals
        cdef Watches* watches
        cdef bint is_reason
        if self.learned < self.most_learned:
            return 0
        for literal in range(2 * self.variable_count):
            watches, size = self.watches + literal, 0
            for place in range(watches.size):
                watches.data[size] = watches.data[place]
                size += watches.data[place].clause < self.stated_end
            watches.size = size
        place = self.stated_end
        self.units.size = self.learned = 0
        self.latest = NO_CLAUSE
        while clause < self.store.size:
            size, literals = length_of(self, clause), literals_of(self, clause)
            first = literals[0]
            is_reason = self.truth[first] > 0 and self.reasons[first >> 1] == clause
            if is_reason or size <= SHORT or status_of(self, clause)[0] > 1:
                status_of(self, clause)[0] = 1
                if is_reason:
                    self.reasons[first >> 1] = place
                if size == 1:
                    push_int(&self.units, place)
                else:
                    self.watch(first, literals[1], place)
                    self.watch(literals[1], first, place)
                memmove(self.store.data + place, literals - HEADER, (HEADER + size) * sizeof(int32_t))
                place += HEADER + size
                self.learned += 1
            clause += HEADER + size
        self.store.size = place
        self.most_learned = max(self.most_learned + 300, self.learned + FIRST_MOST_LEARNED // 2)
        return 0
