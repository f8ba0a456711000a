"""Search with forward checking on the dual problem of one combination of tables.

PerTuple and AllSol are Karakashian's (2013). PerFB and AllSolFB (Schneider, 2022) reuse a subtree's outcome for the
tuples that agree on the variables still shared. Here those tuples are taken together, as one block cut out by the
value masks, so the memo needs no look-up. The masks also stand in for the index trees.
"""

cimport cython
from libc.stdlib cimport realloc
from libc.string cimport memcpy

from ..core.bits cimport bit, has_bit, lowest_bit, popcount, set_bit
from ..core.engine cimport Engine
from ..core.state cimport out_of_budget
from ..core.tables cimport delete_bits, has_tuples, mask_of, tuple_at

BLOCK_DEPTHS = {"none": 0, "root": 1, "all": 2**31 - 1}
STORE_BYTES = 2**27


cdef inline Link* leader_of(Link* link) noexcept nogil:
    while link.leader != link:
        link.leader = link.leader.leader
        link = link.leader
    return link


cdef inline void read_live(Member* member) noexcept nogil:
    cdef Table* table = member.table
    cdef Rows* rows = &member.rows
    cdef int64_t slot
    cdef int32_t word
    rows.length = rows.size = 0
    for slot in range(table.active):
        word = table.index[slot]
        rows.chunks[rows.length] = Chunk(table.live[word], word)
        rows.length += table.live[word] != 0
        rows.size += popcount(table.live[word])


cdef inline int32_t first_unmarked(Rows* rows, const word_t* marks) noexcept nogil:
    cdef int32_t place
    cdef word_t rest
    for place in range(rows.length):
        rest = rows.chunks[place].bits & ~marks[rows.chunks[place].word]
        if rest:
            return <int32_t>(rows.chunks[place].word << 6) + lowest_bit(rest)
    return -1


cdef inline int32_t first_row(Rows* rows) noexcept nogil:
    """Drops the zero words in front."""
    while rows.length and not rows.chunks.bits:
        rows.chunks += 1
        rows.length -= 1
    return <int32_t>(rows.chunks.word << 6) + lowest_bit(rows.chunks.bits) if rows.length else -1


cdef inline int32_t next_candidate(Frame* frame, bint unmarked_only, bint unmarked_first) noexcept nogil:
    cdef Rows* rows = &frame.candidates
    cdef int32_t row = -1
    if unmarked_only:
        while rows.length and not rows.chunks.bits & ~frame.member.marks[rows.chunks.word]:
            rows.chunks += 1
            rows.length -= 1
    if unmarked_only or (unmarked_first and not frame.tried.length):
        row = first_unmarked(rows, frame.member.marks)
    return row if row >= 0 else first_row(rows)


cdef inline bint delete_unmarked(State* state, Member* member, Rows* rows) noexcept nogil:
    """False if the table is left empty."""
    cdef int32_t place
    cdef Chunk* chunk
    cdef int64_t before = member.table.deletions
    for place in range(rows.length):
        chunk = rows.chunks + place
        delete_bits(state, member.table, chunk.word, chunk.bits & ~member.marks[chunk.word])
    return member.table.deletions == before or has_tuples(state, member.table)


@cython.final
cdef class DualSearch:
    def __init__(self, Engine engine, tables, blocks, supports):
        network = engine.network
        self.block_depth = BLOCK_DEPTHS[blocks]
        self.keeps_all = supports == "all"
        # Clusters share the room in proportion to their tables.
        self.store_bytes = STORE_BYTES * len(tables) // max(1, len(network.constraints))
        self.members = <Member*>engine.allocate(len(tables), sizeof(Member))
        self.loaded = <Member**>engine.allocate(len(tables), sizeof(Member*))
        self.frames = <Frame*>engine.allocate(len(tables) + 1, sizeof(Frame))

        scopes = network.scopes
        cdef dict places = {}
        for number in tables:
            for variable in scopes[number]:
                places.setdefault(variable, len(places))
        cdef Link* links = <Link*>engine.allocate(len(places), sizeof(Link))
        self.bound = <Link**>engine.allocate(len(places), sizeof(Link*))

        cdef Member* member = self.members
        cdef Table* table
        cdef int32_t position, place
        cdef int64_t chunk_count = 0, undo_count = 0
        for number in tables:
            table = engine.state.tables[<int32_t>number]
            if table == NULL or table.masks == NULL:
                table = engine.masked_table(number) if network.relation(number).masks_fit else engine.table(number)
            member.table = table
            member.weight = 1
            member.marks = <word_t*>engine.allocate(table.word_count, sizeof(word_t))
            member.occurrences = <Occurrence*>engine.allocate(table.arity, sizeof(Occurrence))
            for position in range(table.arity):
                place = places[table.scope[position]]
                member.occurrences[position] = Occurrence(member, links + place, NULL, position)
            # A branch narrows a table at most once for each variable, and branches on it at most once.
            chunk_count += <int64_t>(table.arity + 3) * table.word_count + 1
            undo_count += table.arity + 1
            member += 1
        self.bottom = <Chunk*>engine.allocate(chunk_count, sizeof(Chunk))
        self.undo = <Undo*>engine.allocate(undo_count, sizeof(Undo))

    cdef bint link(self, State* state, const int32_t* places, int32_t count) noexcept nogil:
        cdef int32_t place, position
        cdef Member* member
        cdef Link* link
        cdef Link* joined
        cdef bint cyclic = False
        self.loaded_count = count
        for place in range(count):
            member = self.loaded[place] = self.members + places[place]
            for position in range(member.table.arity):
                link = member.occurrences[position].link
                link[0] = Link(NULL, 0, False, link)
        for place in range(count):
            member = self.loaded[place]
            joined = NULL
            for position in range(member.table.arity):
                if state != NULL and state.variables[member.table.scope[position]].size == 1:
                    continue
                link = member.occurrences[position].link
                member.occurrences[position].next = link.first
                link.first = member.occurrences + position
                link.count += 1
                link.open = link.count > 1
                link = leader_of(link)
                cyclic |= link == joined
                if joined == NULL:
                    joined = link
                link.leader = joined
        return cyclic

    cdef int64_t load(self, int32_t revised, Store* store) noexcept nogil:
        cdef int32_t place, position
        cdef int64_t tuples = 0
        cdef Member* member
        cdef Link* link
        self.top = self.bottom
        self.unmarked_hint = self.settled = 0
        for place in range(self.loaded_count):
            member = self.loaded[place]
            member.rows.chunks = self.top
            self.top += member.table.active
            read_live(member)
            tuples += member.rows.size
            for position in range(member.rows.length):
                member.marks[member.rows.chunks[position].word] = -<word_t>(place >= revised)
            member.degree = member.has_private = 0
            for position in range(member.table.arity):
                link = member.occurrences[position].link
                member.degree += link.count - 1 if link.open else 0
                member.has_private |= link.count == 1
        self.floor = self.top
        self.store = store
        if store != NULL:
            self.recall()
        return tuples

    cdef void recall(self) noexcept nogil:
        """Mark the tuples of the stored solutions that are still alive. They need no restoring on a backtrack."""
        cdef int32_t place, width = self.loaded_count + 1
        cdef int64_t index
        cdef int32_t* entry
        for index in range(self.store.count - 1, -1, -1):
            entry = self.store.entries + index * width
            if not has_bit(self.loaded[entry[0]].table.live, entry[1 + entry[0]]):
                continue
            for place in range(self.loaded_count):
                if not has_bit(self.loaded[place].table.live, entry[1 + place]):
                    if not self.keeps_all:
                        # Its tuple is about to look for another.
                        self.store.count -= 1
                        if index != self.store.count:
                            memcpy(entry, self.store.entries + self.store.count * width, width * sizeof(int32_t))
                    break
            else:
                for place in range(self.loaded_count):
                    set_bit(self.loaded[place].marks, entry[1 + place])

    cdef int32_t* new_entry(self) noexcept nogil:
        """NULL when there is no room, which only costs searches."""
        cdef Store* store = self.store
        cdef int64_t extra = store.capacity // 2 + 4, entry_bytes = (self.loaded_count + 1) * sizeof(int32_t)
        cdef void* larger
        if store.count == store.capacity:
            if extra * entry_bytes > self.store_bytes:
                return NULL
            larger = realloc(store.entries, (store.capacity + extra) * entry_bytes)
            if larger == NULL:
                return NULL
            store.entries = <int32_t*>larger
            store.capacity += extra
            self.store_bytes -= extra * entry_bytes
        store.count += 1
        return store.entries + (store.count - 1) * (self.loaded_count + 1)

    cdef Outcome per_tuple(self, State* state, int64_t steps) noexcept nogil:
        cdef int64_t last_step = self.steps + steps
        cdef Outcome outcome = FINISHED
        while outcome == FINISHED and self.settled < self.loaded_count:
            outcome = self.explore(state, self.loaded[self.settled], False, last_step)
            self.settled += outcome == FINISHED
        return outcome

    cdef Outcome all_solutions(self, State* state, int64_t steps) noexcept nogil:
        cdef int32_t place
        cdef Member* root = self.frames.member if self.paused else self.choose()
        cdef Outcome outcome = self.explore(state, root, True, self.steps + steps)
        if outcome == FINISHED:
            for place in range(self.loaded_count):
                if not delete_unmarked(state, self.loaded[place], &self.loaded[place].rows):
                    return REFUTED
        return outcome

    cdef Outcome explore(self, State* state, Member* root, bint exhaustive, int64_t last_step) noexcept nogil:
        """Below each tuple of the root, find one solution if it is unmarked, or all that mark something new."""
        cdef Frame* frame = self.paused if self.paused else self.frames
        cdef Member* member
        cdef int32_t row
        cdef int64_t charged = self.steps
        cdef Outcome outcome = FINISHED
        if not self.paused:
            self.open_frame(frame, root)
        self.paused = NULL
        while True:
            if frame == self.frames and not delete_unmarked(state, root, &frame.tried):
                outcome = REFUTED
                break
            self.return_to(frame)
            # Unmarked tuples first, so that one solution supports as many as it can.
            row = next_candidate(frame, frame == self.frames and not exhaustive, not exhaustive)
            if row < 0:
                if frame == self.frames:
                    break
                frame -= 1
                continue
            if out_of_budget(state, self.steps - charged) or self.steps >= last_step:
                if self.pauses:
                    self.paused = frame
                    return UNFINISHED
                outcome = UNFINISHED
                break
            charged = self.steps
            self.nodes += 1
            self.steps += 4
            self.take(frame, row, frame - self.frames < self.block_depth or not frame.member.degree)
            if not self.forward_check(frame.member, row) or (exhaustive and not self.could_mark()):
                continue
            member = self.choose()
            if member != NULL:
                frame += 1
                self.open_frame(frame, member)
            else:
                self.accept(root)
                if not exhaustive:
                    frame = self.frames
        self.return_to(self.frames)
        self.top = self.floor
        read_live(root)
        return outcome

    cdef inline void open_frame(self, Frame* frame, Member* member) noexcept nogil:
        frame.member = member
        frame.candidates = Rows(self.top, member.rows.length, member.rows.size)
        memcpy(self.top, member.rows.chunks, member.rows.length * sizeof(Chunk))
        self.top += member.rows.length
        frame.tried.length = 0
        frame.top = self.top
        frame.undo = self.undo
        frame.bound = self.bound

    cdef inline void return_to(self, Frame* frame) noexcept nogil:
        cdef Undo* undo = self.undo
        while undo > frame.undo:
            undo -= 1
            undo.member.rows = undo.rows
            undo.member.degree = undo.degree
        self.undo = undo
        while self.bound > frame.bound:
            self.bound -= 1
            self.bound[0].open = True
        self.top = frame.top

    cdef inline void remember(self, Member* member) noexcept nogil:
        self.undo[0] = Undo(member, member.rows, member.degree)
        self.undo += 1

    cdef inline void narrow(self, Member* member, int32_t position, int32_t value) noexcept nogil:
        """Keep the rows that hold the value, in a new list."""
        cdef Table* table = member.table
        cdef Chunk* chunk = member.rows.chunks
        cdef Chunk* end = chunk + member.rows.length
        cdef Chunk* top = self.top
        cdef const word_t* mask = mask_of(table, position, value) if table.masks != NULL else NULL
        cdef word_t kept, rest
        cdef int32_t size = 0
        while chunk < end:
            if mask != NULL:
                kept = chunk.bits & mask[chunk.word]
            else:
                kept = 0
                rest = chunk.bits
                while rest:
                    if tuple_at(table, (chunk.word << 6) + lowest_bit(rest))[position] == value:
                        kept |= rest & -rest
                    rest &= rest - 1
            top[0] = Chunk(kept, chunk.word)
            top += kept != 0
            size += popcount(kept)
            chunk += 1
        self.steps += 2 + (member.rows.length if mask != NULL else member.rows.size)
        member.rows = Rows(self.top, <int32_t>(top - self.top), size)
        self.top = top

    cdef inline void take(self, Frame* frame, int32_t row, bint as_block) noexcept nogil:
        """Move the row, or all that agree with it on the open variables, from the candidates to the member."""
        cdef Member* member = frame.member
        cdef Chunk* candidate = frame.candidates.chunks
        cdef int32_t position, place
        self.remember(member)
        if not (as_block and member.has_private):
            self.top[0] = Chunk(bit(row), row >> 6)
            member.rows = Rows(self.top, 1, 1)
            self.top += 1
        elif member.degree:
            member.rows = frame.candidates
            for position in range(member.table.arity):
                if member.occurrences[position].link.open:
                    self.narrow(member, position, tuple_at(member.table, row)[position])
        else:
            member.rows = Rows(self.top, frame.candidates.length, frame.candidates.size)
            memcpy(self.top, candidate, member.rows.length * sizeof(Chunk))
            self.top += member.rows.length
        frame.tried = member.rows
        for place in range(frame.tried.length):
            while candidate.word != frame.tried.chunks[place].word:
                candidate += 1
            candidate.bits &= ~frame.tried.chunks[place].bits
        member.degree = 0

    cdef inline bint forward_check(self, Member* member, int32_t row) noexcept nogil:
        cdef const int32_t* values = tuple_at(member.table, row)
        cdef int32_t position
        cdef Link* link
        cdef Occurrence* occurrence
        cdef Member* other
        for position in range(member.table.arity):
            link = member.occurrences[position].link
            if not link.open:
                continue
            link.open = False
            self.bound[0] = link
            self.bound += 1
            occurrence = link.first
            while occurrence != NULL:
                other = occurrence.member
                if other != member:
                    self.remember(other)
                    other.degree -= link.count - 1
                    self.narrow(other, occurrence.position, values[position])
                    if not other.rows.size:
                        other.weight += 1
                        return False
                occurrence = occurrence.next
        return True

    cdef inline Member* choose(self) noexcept nogil:
        """The member with the fewest rows for its weighted degree, or NULL if no equality is open."""
        cdef Member* best = NULL
        cdef Member* member
        cdef double pull, best_pull = 0, best_size = 1
        cdef int32_t place
        for place in range(self.loaded_count):
            member = self.loaded[place]
            pull = member.degree * member.weight
            if pull * best_size > best_pull * member.rows.size:
                best, best_pull, best_size = member, pull, member.rows.size
        self.steps += self.loaded_count // 2
        return best

    cdef inline bint could_mark(self) noexcept nogil:
        cdef Member* member
        cdef int32_t _
        for _ in range(self.loaded_count):
            member = self.loaded[self.unmarked_hint]
            self.steps += member.rows.length
            if first_unmarked(&member.rows, member.marks) >= 0:
                return True
            self.unmarked_hint = self.unmarked_hint + 1 if self.unmarked_hint + 1 < self.loaded_count else 0
        return False

    cdef void accept(self, Member* root) noexcept nogil:
        """No equality is open, so any choice among the rows left is a solution."""
        cdef int32_t* entry = self.new_entry() if self.store != NULL else NULL
        cdef int32_t place, index, row
        cdef Member* member
        for place in range(self.loaded_count):
            member = self.loaded[place]
            if entry != NULL:
                row = first_unmarked(&member.rows, member.marks)
                entry[1 + place] = row if row >= 0 else first_row(&member.rows)
                if member == root:
                    entry[0] = place
            for index in range(member.rows.length):
                member.marks[member.rows.chunks[index].word] |= member.rows.chunks[index].bits
            self.steps += member.rows.length
