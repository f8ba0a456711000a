"""The fixpoint over combinations of tables: each is made minimal, and tables and domains are kept in step."""

from libc.stdlib cimport calloc, free

from ..core.arrays cimport address
from ..core.bits cimport bit, lowest_bit
from ..core.domains cimport remove_bits
from ..core.engine cimport Engine
from ..core.incidence cimport index_incidence, slot_of
from ..core.queue cimport clear_queue, dequeue, enqueue, make_queue
from ..core.state cimport Table, Variable, fail, next_change, out_of_budget, set_number, set_word, skip_changes
from ..core.tables cimport drop_invalid, has_tuples, live_count, mask_of, project
from .dual_search cimport REFUTED

cdef int64_t UNLIMITED = 1LL << 62


cdef inline void keep_valid(State* state, Table* table, int32_t position) noexcept nogil:
    """Clear the tuples that hold a deleted value, from those values or from the others, whichever are fewer."""
    cdef Variable* domain = state.variables + table.scope[position]
    cdef word_t flip = -<word_t>(2 * domain.size > domain.capacity)
    cdef word_t rest, covered
    cdef int64_t slot, word, block
    for slot in range(table.active):
        word = table.index[slot]
        covered = 0
        for block in range(domain.word_count):
            rest = domain.bits[block] ^ flip
            if block == domain.capacity >> 6:
                rest &= bit(domain.capacity) - 1
            while rest:
                covered |= mask_of(table, position, (block << 6) + lowest_bit(rest))[word]
                rest &= rest - 1
        if table.live[word] & ~(covered ^ flip):
            set_word(state, table.live + word, table.live[word] & (covered ^ flip))
    state.fuel -= table.active * min(domain.size, domain.capacity - domain.size)


cdef inline void keep_supported(State* state, Table* table, int32_t position) noexcept nogil:
    """The table has a live tuple and all are valid, so no domain empties."""
    cdef Variable* domain = state.variables + table.scope[position]
    cdef const word_t* mask
    cdef word_t rest, doomed
    cdef int64_t slot, block
    for block in range(domain.word_count if domain.size > 1 else 0):
        rest = domain.bits[block]
        doomed = 0
        while rest:
            mask = mask_of(table, position, (block << 6) + lowest_bit(rest))
            slot = 0
            while slot < table.active and not table.live[table.index[slot]] & mask[table.index[slot]]:
                slot += 1
            if slot == table.active:
                doomed |= rest & -rest
            state.fuel -= slot + 1
            rest &= rest - 1
        remove_bits(state, table.scope[position], block, doomed)


cdef class RelationalConsistency(Propagator):
    def __init__(
        self, Engine engine, tables, combinations, *, exhaustive=False, blocks="none", supports="none", centred=False
    ):
        Propagator.__init__(self, engine, tables)
        self.search = DualSearch(engine, tables, blocks, supports)
        self.exhaustive = exhaustive
        self.centred = centred
        self.table_count = len(tables)
        self.keep_cyclic(combinations)
        self.index_holders()
        if supports != "none":
            self.stores = <Store*>calloc(self.combination_count + 1, sizeof(Store))
            if self.stores == NULL:
                raise MemoryError
        self.seen = <Seen*>engine.allocate(self.table_count, sizeof(Seen))
        cdef int32_t place, position, widest = 0
        cdef Table* table
        for place in range(self.table_count):
            table = self.search.members[place].table
            self.seen[place] = Seen(-1, -1, <int64_t*>engine.allocate(table.arity, sizeof(int64_t)))
            for position in range(table.arity):
                self.seen[place].sizes[position] = engine.state.variables[table.scope[position]].capacity
                widest = max(widest, engine.state.variables[table.scope[position]].word_count)
        self.scratch = <word_t*>engine.allocate(widest, sizeof(word_t))
        scopes = engine.network.scopes
        index_incidence(&self.incidence, engine, [(*scopes[n], engine.state.variable_count + n) for n in tables])
        make_queue(&self.stale_tables, engine, self.table_count)
        make_queue(&self.stale_combinations, engine, self.combination_count)

    def __dealloc__(self):
        cdef int32_t combination
        if self.stores != NULL:
            for combination in range(self.combination_count):
                free(self.stores[combination].entries)
            free(self.stores)

    cdef int keep_cyclic(self, object combinations) except -1:
        """Keep the combinations that GAC does not settle. Most of a binary problem's are trees."""
        cdef const int64_t* starts = <int64_t*>address(combinations.starts)
        cdef const int32_t* places = <int32_t*>address(combinations.items)
        cdef int64_t given, index, size = 0
        self.starts = <int64_t*>self.engine.allocate(len(combinations) + 1, sizeof(int64_t))
        self.places = <int32_t*>self.engine.allocate(len(combinations.items), sizeof(int32_t))
        for given in range(len(combinations)):
            if out_of_budget(&self.engine.state, 16 * (starts[given + 1] - starts[given])):
                self.engine.check()
            if self.search.link(NULL, places + starts[given], starts[given + 1] - starts[given]):
                for index in range(starts[given], starts[given + 1]):
                    self.places[size] = places[index]
                    size += 1
                self.combination_count += 1
                self.starts[self.combination_count] = size
        return 0

    cdef int index_holders(self) except -1:
        cdef int64_t index, size = self.starts[self.combination_count]
        cdef int32_t place, combination
        self.holder_starts = <int64_t*>self.engine.allocate(self.table_count + 1, sizeof(int64_t))
        self.holders = <int32_t*>self.engine.allocate(size, sizeof(int32_t))
        for index in range(size):
            self.holder_starts[self.places[index]] += 1
        for place in range(self.table_count):
            self.holder_starts[place + 1] += self.holder_starts[place]
        for combination in range(self.combination_count - 1, -1, -1):
            for index in range(self.starts[combination], self.starts[combination + 1]):
                self.holder_starts[self.places[index]] -= 1
                self.holders[self.holder_starts[self.places[index]]] = combination
        return 0

    def run_or_resume(self):
        cdef State* state = &self.engine.state
        cdef bint consistent
        self.search.pauses = True
        with nogil:
            consistent = self.enforce(state) if self.cursor < 0 else self.propagate(state)
        self.engine.check()
        return consistent

    cdef bint start(self, State* state) noexcept nogil:
        cdef int32_t item
        for item in range(self.table_count):
            enqueue(&self.stale_tables, item)
        for item in range(self.combination_count):
            enqueue(&self.stale_combinations, item)
        return True

    cdef void read_log(self, State* state) noexcept nogil:
        cdef int32_t slot, place
        cdef int64_t index
        # One cluster among thousands would spend its time on the others' changes.
        if state.change_count - self.cursor > 2 * self.incidence.slot_count:
            skip_changes(state, &self.cursor)
            for place in range(self.table_count):
                enqueue(&self.stale_tables, place)
        while self.cursor < state.change_count:
            slot = slot_of(&self.incidence, next_change(state, &self.cursor))
            if slot >= 0:
                for index in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
                    enqueue(&self.stale_tables, self.incidence.items[index])

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef bint consistent = self.search.paused == NULL or self.finish(state)
        while consistent and not out_of_budget(state, 8):
            self.read_log(state)
            if self.stale_tables.size:
                consistent = self.refresh(state, dequeue(&self.stale_tables), -1)
            elif self.stale_combinations.size:
                consistent = self.revise(state, dequeue(&self.stale_combinations))
            else:
                break
        if consistent and self.search.pauses:
            return True
        clear_queue(&self.stale_tables)
        clear_queue(&self.stale_combinations)
        return consistent

    cdef bint refresh(self, State* state, int32_t place, int32_t cause) noexcept nogil:
        """Enforce GAC on a table, and if it has shrunk queue its combinations, all but the cause."""
        cdef Table* table = self.search.members[place].table
        cdef Seen* seen = self.seen + place
        cdef int32_t position
        cdef int64_t index, count
        cdef bint narrowed = False
        for position in range(table.arity):
            if seen.sizes[position] != state.variables[table.scope[position]].size:
                narrowed = True
                if table.masks != NULL:
                    keep_valid(state, table, position)
        if not narrowed and seen.deletions == table.deletions:
            return True
        if not (has_tuples(state, table) if table.masks != NULL else drop_invalid(state, table)):
            return fail(state, table.number)
        count = live_count(table)
        if count != seen.count:
            set_number(state, &seen.count, count)
            if table.masks == NULL:
                project(state, table, self.scratch)
            else:
                for position in range(table.arity):
                    keep_supported(state, table, position)
            for index in range(self.holder_starts[place], self.holder_starts[place + 1]):
                if self.holders[index] != cause:
                    enqueue(&self.stale_combinations, self.holders[index])
        if seen.deletions != table.deletions:
            set_number(state, &seen.deletions, table.deletions)
        for position in range(table.arity):
            if seen.sizes[position] != state.variables[table.scope[position]].size:
                set_number(state, seen.sizes + position, state.variables[table.scope[position]].size)
        return True

    cdef bint revise(self, State* state, int32_t combination) noexcept nogil:
        cdef const int32_t* places = self.places + self.starts[combination]
        cdef int32_t count = self.starts[combination + 1] - self.starts[combination]
        cdef Store* store = self.stores + combination if self.stores != NULL else NULL
        state.fuel -= 16 * count
        if not self.search.link(state, places, count):
            return True
        state.calls += 1
        state.fuel -= 2 * store.count if store != NULL else 0
        self.current = combination
        self.current_tuples = self.search.load(1 if self.centred else count, store)
        state.fuel -= self.current_tuples // 16
        return self.finish(state)

    cdef bint finish(self, State* state) noexcept nogil:
        """Filter the loaded combination, and pass on what its tables lost."""
        cdef const int32_t* places = self.places + self.starts[self.current]
        cdef int32_t index, count = self.search.loaded_count
        cdef Table* table
        if self.filter(state, self.current, self.current_tuples) == REFUTED:
            for index in range(count):
                table = self.search.members[places[index]].table
                if not table.active:
                    return fail(state, table.number)
        for index in range(1 if self.centred else count):
            if not self.refresh(state, places[index], self.current):
                return False
        return True

    cdef Outcome filter(self, State* state, int32_t combination, int64_t tuples) noexcept nogil:
        if self.exhaustive:
            return self.search.all_solutions(state, UNLIMITED)
        return self.search.per_tuple(state, UNLIMITED)
