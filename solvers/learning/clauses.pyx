"""Clauses over sets of values, each watched on two different variables (Moskewicz et al., 2001)."""

cimport cython
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memmove, memset

from ..core.bits cimport bit, popcount
from ..search.ranks cimport mask_between
from .history cimport CLAUSE, blame, exclude, is_wide

cdef enum:
    LASTING_GLUE = 2
    HIGHEST_GLUE = 255


cdef inline bint holds(History history, Literal literal) noexcept nogil:
    return popcount(history.words[literal.cell] & literal.mask) == history.sizes[literal.variable]


cdef inline bint is_boolean(State* state, int32_t variable) noexcept nogil:
    return variable >= state.variable_count or state.variables[variable].capacity == 2


cdef inline void block(History history, Watch* watch, Literal blocker) noexcept nogil:
    # One word cannot show that a literal of a wide domain holds, so it gets the cell that is always full.
    cdef bint wide = is_wide(history, blocker.variable)
    watch.blocker_cell = history.cell_count if wide else blocker.cell
    watch.blocker_outside = ~(<word_t>0) if wide else ~blocker.mask


@cython.final
cdef class Clauses:
    def __init__(self, History history not None):
        self.history = history
        self.allowed = <word_t*>history.engine.allocate(history.cell_count, sizeof(word_t))
        self.stated = <Literal*>history.engine.allocate(history.cell_count + 1, sizeof(Literal))
        self.lists = <WatchList*>calloc(2 * history.cell_count + 1, sizeof(WatchList))
        if self.lists == NULL:
            raise MemoryError
        self.list_count = 2 * history.cell_count

    def __dealloc__(self):
        cdef int64_t number
        for number in range(self.list_count):
            free(self.lists[number].watches)
        free(self.lists)
        free(self.literals)

    def forbid(self, scope, rows):
        cdef History history = self.history
        cdef int32_t variable, value, cell, length
        cdef word_t mask
        for row in rows:
            length = 0
            for variable, value in zip(scope, row):
                for cell in range(history.first_cell[variable], history.first_cell[variable + 1]):
                    mask = history.base[cell]
                    if cell == history.first_cell[variable] + (value >> 6):
                        mask &= ~bit(value)
                    self.stated[length] = Literal(mask, cell, variable)
                    length += mask != 0
            if not self.state_clause(length):
                return False
        return True

    def require(self, assignments):
        cdef int32_t variable, value, length = 0
        for variable, value in assignments:
            self.stated[length] = Literal(bit(value), self.history.first_cell[variable] + (value >> 6), variable)
            length += 1
        return self.state_clause(length)

    def require_within(self, dict clause):
        cdef int32_t variable, cell, length = 0
        cdef int64_t low, high, word
        for variable, values in clause.items():
            for low, high in values.intervals:
                for word in range(low >> 6, (high >> 6) + 1):
                    cell = self.history.first_cell[variable] + word
                    if not length or self.stated[length - 1].cell != cell:
                        self.stated[length] = Literal(0, cell, variable)
                        length += 1
                    self.stated[length - 1].mask |= mask_between(word, low, high)
        return self.state_clause(length)

    def learned(self):
        cdef int64_t place, start = 0
        cdef Literal literal
        clauses = []
        while start < self.literal_count:
            clause = []
            for place in range(start + 1, start + 1 + header_of(self, start).length):
                literal = self.literals[place]
                offset = (literal.cell - self.history.first_cell[literal.variable]) << 6
                clause += [(literal.variable, offset + shift) for shift in range(64) if literal.mask & bit(shift)]
            if header_of(self, start).glue:
                clauses.append(clause)
            start += 1 + header_of(self, start).length
        return clauses

    cdef bint state_clause(self, int32_t length) except -1:
        cdef int32_t clause = self.add(self.stated, length, 0)
        self.history.engine.check()
        return clause >= 0 or (length and self.restrict(self.stated, length, self.stated.variable, -1))

    cdef void run_out_of_memory(self) noexcept nogil:
        with gil:
            self.history.engine.abort(MemoryError())

    cdef inline void watch(self, int32_t clause, Literal watched, Literal blocker) noexcept nogil:
        cdef WatchList* chosen = self.lists + 2 * watched.cell + (watched.mask == 2)
        cdef Watch* larger
        if chosen.size == chosen.capacity:
            larger = <Watch*>realloc(chosen.watches, (2 * chosen.capacity + 4) * sizeof(Watch))
            if larger == NULL:
                self.run_out_of_memory()
                return
            chosen.watches = larger
            chosen.capacity = 2 * chosen.capacity + 4
        chosen.watches[chosen.size].mask = watched.mask
        chosen.watches[chosen.size].clause = clause
        block(self.history, chosen.watches + chosen.size, blocker)
        chosen.size += 1

    cdef int32_t add(self, Literal* literals, int32_t length, int32_t glue) noexcept nogil:
        cdef int64_t start = self.literal_count, end = start + 1 + length
        cdef int32_t second = 1
        cdef Literal* larger
        while second < length and literals[second].variable == literals.variable:
            second += 1
        if second >= length:
            return -1
        literals[1], literals[second] = literals[second], literals[1]
        if end > self.literal_capacity:
            larger = <Literal*>realloc(self.literals, 2 * end * sizeof(Literal)) if end >> 31 == 0 else NULL
            if larger == NULL:
                self.run_out_of_memory()
                return -1
            self.literals = larger
            self.literal_capacity = 2 * end
        self.watch(start, literals[0], literals[1])
        self.watch(start, literals[1], literals[0])
        memmove(self.literals + start + 1, literals, length * sizeof(Literal))
        header_of(self, start)[0] = Header(length, min(glue, HIGHEST_GLUE), 0, 2)
        self.literal_count = end
        self.learned_count += glue > 0
        return start

    cdef bint restrict(self, const Literal* literals, int32_t length, int32_t variable, int32_t clause) noexcept nogil:
        cdef int32_t place, cell, first = self.history.first_cell[variable], end = self.history.first_cell[variable + 1]
        cdef word_t left = 0
        memset(self.allowed + first, 0, (end - first) * sizeof(word_t))
        for place in range(length if end - first > 1 else 1):
            if literals[place].variable == variable:
                self.allowed[literals[place].cell] = literals[place].mask
                left |= literals[place].mask & self.history.words[literals[place].cell]
        if not left:
            return blame(self.history, CLAUSE, clause)
        for cell in range(first, end):
            exclude(self.history, variable, cell, ~self.allowed[cell], CLAUSE, clause)
        return True

    cdef bint wake(self, State* state, const Removal* removal) noexcept nogil:
        cdef WatchList* lists = self.lists + 2 * removal.cell
        if removal.bits & 2 and lists[1].size and not self.visit(state, removal.cell, lists + 1):
            return False
        if not lists.size or (removal.bits == 2 and is_boolean(state, removal.variable)):
            return True
        return self.visit(state, removal.cell, lists)

    cdef bint visit(self, State* state, int32_t cell, WatchList* chosen) noexcept nogil:
        """Each clause whose watched literal has become false finds another watch, or prunes."""
        cdef const word_t* words = self.history.words
        cdef word_t word = words[cell]
        cdef Watch* watch = chosen.watches
        cdef Watch* end = watch + chosen.size
        cdef Header* header
        cdef Literal* literals
        cdef Literal other
        cdef int32_t place, step
        cdef int64_t work = 2 * chosen.size
        cdef bint consistent = True
        while watch < end:
            if word & watch.mask or not words[watch.blocker_cell] & watch.blocker_outside:
                watch += 1
                continue
            header = header_of(self, watch.clause)
            literals = <Literal*>header + 1
            if literals.cell == cell:
                literals[0], literals[1] = literals[1], literals[0]
            other = literals[0]
            block(self.history, watch, other)
            work += 12
            if holds(self.history, other):
                watch += 1
                continue
            place = header.resume
            for step in range(header.length - 2):
                if words[literals[place].cell] & literals[place].mask and literals[place].variable != other.variable:
                    header.resume = place
                    literals[1], literals[place] = literals[place], literals[1]
                    self.watch(watch.clause, literals[1], other)
                    work += step
                    end -= 1
                    watch[0] = end[0]
                    break
                place = place + 1 if place + 1 < header.length else 2
            else:
                work += header.length
                if not self.restrict(literals, header.length, other.variable, watch.clause):
                    consistent = False
                    break
                watch += 1
        chosen.size = end - chosen.watches
        state.fuel -= work
        return consistent

    cdef void reduce(self, State* state, bint dropping) noexcept nogil:
        """Drop most of the idle learned clauses, those with the most glue first (Audemard and Simon, 2009)."""
        cdef int64_t by_glue[HIGHEST_GLUE + 1]
        cdef int64_t start = 0, end = self.literal_count, doomed = 0
        cdef int32_t place, length, kept, glue = HIGHEST_GLUE
        cdef Header header
        cdef Literal* literals
        memset(by_glue, 0, sizeof(by_glue))
        while start < end:
            header = header_of(self, start)[0]
            if header.glue > LASTING_GLUE and not header.lives:
                by_glue[header.glue] += 1
                doomed += 1
            start += 1 + header.length
        # From here on `by_glue` says how many of each glue to drop. The oldest go first.
        doomed = doomed * 3 // 4 if dropping else 0
        while glue >= 0:
            by_glue[glue] = min(by_glue[glue], doomed)
            doomed -= by_glue[glue]
            glue -= 1
        for start in range(self.list_count):
            self.lists[start].size = 0
        start = self.literal_count = self.learned_count = 0
        state.fuel -= 4 * end + self.list_count
        while start < end:
            header = header_of(self, start)[0]
            literals = self.literals + start + 1
            start += 1 + header.length
            if not header.lives and by_glue[header.glue]:
                by_glue[header.glue] -= 1
                continue
            length = 0
            for place in range(header.length):
                if holds(self.history, literals[place]):
                    break
                literals[length] = literals[place]
                length += literals[place].mask & self.history.words[literals[place].cell] != 0
            else:
                kept = self.add(literals, length, header.glue)
                if kept >= 0:
                    header_of(self, kept).lives = max(0, header.lives - dropping)
