"""GAC, and optionally pairwise consistency, on ternary tables over small domains, held as cubes of bits.

A revision projects what the domains leave of the cube, so GAC keeps no state. For pairwise consistency each pair of
variables that several tables share has one matrix of live pairs, which masks their cubes and takes their projections.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.string cimport memcpy, memset

from ..core.arrays cimport address
from ..core.bits cimport fill_bits, lowest_bit, word_t
from ..core.domains cimport remove_bits
from ..core.engine cimport Engine
from ..core.incidence cimport Incidence, index_incidence, slot_of
from ..core.propagator cimport Propagator
from ..core.queue cimport Queue, clear_queue, dequeue, dequeue_smallest, enqueue, make_queue
from ..core.state cimport (
    Saved, State, Table, Variable, fail, next_change, out_of_budget, reserve_trail, set_word, skip_changes
)
from ..core.tables cimport delete_bits, has_tuples, is_valid, tuple_at
from .planes cimport Projection, Projector, projectors_for

cdef struct Pair:
    uint32_t rows[32]  # Reversible. By value of the lower variable; only the bits of values still left count.
    int64_t cube_count
    const int32_t* cubes

cdef struct Cube:
    # Positions are in the order of the variables' numbers, so that all cubes agree on the rows of a pair.
    Variable* domains[3]
    uint32_t* planes[3]  # By axis, in one block. Shared with equal tables until `seen` is set, then reversible.
    Pair* pairs[3]       # By the position that the pair lacks.
    const Projector* projectors
    int64_t revised_at
    int32_t scope[3]
    int32_t columns[3]   # By position: its place in the table's own tuples.
    int32_t shared       # A bit for each pair that another cube has too.
    int32_t lanes
    int32_t number
    word_t* seen         # Reversible: the live tuples when the planes last followed them.


cdef inline int64_t row_count(Cube* cube) noexcept nogil:
    return cube.lanes * (cube.domains[0].capacity + cube.domains[1].capacity + cube.domains[2].capacity)


cdef inline void place_planes(Cube* cube, uint32_t* block) noexcept nogil:
    cdef int axis
    for axis in range(3):
        cube.planes[axis] = block
        block += cube.lanes * cube.domains[axis].capacity


cdef inline uint32_t* row_for(Cube* cube, int axis, const int32_t* values) noexcept nogil:
    return cube.planes[axis] + values[cube.columns[axis]] * cube.lanes + values[cube.columns[<int>(axis == 0)]]


cdef inline uint32_t bit_for(Cube* cube, int axis, const int32_t* values) noexcept nogil:
    return 1U << values[cube.columns[2 - (axis == 2)]]


cdef inline int64_t smallest_size(Cube* cube) noexcept nogil:
    return min(cube.domains[0].size, cube.domains[1].size, cube.domains[2].size)


@cython.final
cdef class TernaryTables(Propagator):
    """Hears of the tuples that others delete. With `publish` it deletes those that have lost a pair in return.

    No two tables may have the same variables if it is `pairwise`. `portable` shuns the processor's wider vectors.
    """

    cdef Cube* cubes
    cdef int32_t cube_count
    cdef Incidence incidence
    cdef Queue changed      # Slots.
    cdef Queue waiting      # Cubes without a fixed variable, which cost more and prune less.
    cdef Queue urgent       # Cubes with one, that have lost pairs.
    cdef Queue unpublished  # Cubes that have lost pairs since the last fixpoint.
    cdef bint publish
    cdef int64_t clock
    cdef int64_t* changed_at
    cdef Projection projection

    def __init__(self, Engine engine, constraints, pairwise=False, publish=True, portable=False):
        Propagator.__init__(self, engine, constraints)
        network = engine.network
        self.publish = publish
        self.cubes = <Cube*>engine.allocate(len(constraints), sizeof(Cube))
        known = {}
        for number in constraints:
            engine.budget.check()
            self.add_cube(number, known, portable)
            if pairwise:
                engine.table(number)
        if pairwise:
            self.share_pairs()
        offset = engine.state.variable_count
        index_incidence(&self.incidence, engine, [(*network.scopes[each], offset + each) for each in constraints])
        self.changed_at = <int64_t*>engine.allocate(self.incidence.slot_count, sizeof(int64_t))
        make_queue(&self.changed, engine, self.incidence.slot_count)
        make_queue(&self.waiting, engine, self.cube_count)
        make_queue(&self.urgent, engine, self.cube_count)
        make_queue(&self.unpublished, engine, self.cube_count)

    cdef int add_cube(self, int32_t number, dict known, bint portable) except -1:
        cdef Cube* cube = self.cubes + self.cube_count
        cdef int axis
        cdef int64_t row, first
        constraint = self.engine.network.constraints[number]
        scope, relation = constraint.scope, constraint.relation
        if len(scope) != 3 or max(relation.sizes) > 32:
            raise ValueError(f"constraint {number} is not on three variables of at most 32 values")
        columns = tuple(sorted(range(3), key=scope.__getitem__))
        for axis in range(3):
            cube.columns[axis] = columns[axis]
            cube.scope[axis] = scope[columns[axis]]
            cube.domains[axis] = self.engine.state.variables + cube.scope[axis]
        cube.number = number
        cube.lanes = (max(relation.sizes) + 7) & ~7
        cube.projectors = projectors_for(cube.lanes // 8, portable)
        first = known.setdefault((relation, columns), self.cube_count)
        self.cube_count += 1
        if self.cubes + first != cube:
            place_planes(cube, self.cubes[first].planes[0])
            return 0
        place_planes(cube, self.allocate_planes(cube))
        cdef const int32_t* tuples = <int32_t*>address(relation.tuples)
        for row in range(<int64_t>relation.count):
            for axis in range(3):
                row_for(cube, axis, tuples + 3 * row)[0] |= bit_for(cube, axis, tuples + 3 * row)
        return 0

    cdef uint32_t* allocate_planes(self, Cube* cube) except NULL:
        """Aligned, so that no vector straddles two cache lines."""
        cdef size_t start = <size_t>self.engine.allocate(row_count(cube) + 8, sizeof(uint32_t))
        return <uint32_t*>((start + 31) & ~<size_t>31)

    cdef int share_pairs(self) except -1:
        cdef int32_t item, lacking
        cdef Cube* cube
        cdef Pair* pair
        cdef Pair* unshared = self.new_pair(())
        holders = {}
        for item in range(self.cube_count):
            cube = self.cubes + item
            for lacking in range(3):
                cube.pairs[lacking] = unshared
                variables = cube.scope[<int>(lacking == 0)], cube.scope[2 - (lacking == 2)]
                holders.setdefault(variables, {})[item] = lacking
        for sharers in holders.values():
            if len(sharers) > 1:
                pair = self.new_pair(sharers)
                for item, lacking in sharers.items():
                    self.cubes[item].pairs[lacking] = pair
                    self.cubes[item].shared |= 1 << lacking
        return 0

    cdef Pair* new_pair(self, cubes) except NULL:
        cdef Pair* pair = <Pair*>self.engine.allocate(1, sizeof(Pair))
        memset(pair.rows, 0xFF, sizeof(pair.rows))
        pair.cube_count = len(cubes)
        pair.cubes = self.engine.int32s(cubes)
        return pair

    cdef bint start(self, State* state) noexcept nogil:
        cdef int32_t item
        cdef Table* table
        # A search propagates only inside a level. Any other caller may look at the tuples.
        self.publish |= state.depth == 0
        for item in range(self.cube_count):
            table = state.tables[self.cubes[item].number]
            if table != NULL and table.deletions and not state.stopped:
                self.follow_deletions(state, self.cubes + item)
            enqueue(&self.waiting, item)
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef bint consistent = True
        self.read_log(state)
        while consistent and not out_of_budget(state, 4):
            if self.changed.size:
                consistent = self.revise_around(state, dequeue_smallest(&self.changed, state, self.incidence.subjects))
            elif self.urgent.size:
                consistent = self.revise(state, dequeue(&self.urgent))
            elif self.waiting.size:
                consistent = self.revise(state, dequeue(&self.waiting))
            else:
                while self.unpublished.size and not state.stopped:
                    self.delete_unpaired(state, self.cubes + dequeue(&self.unpublished))
                skip_changes(state, &self.cursor)
                break
        clear_queue(&self.changed)
        clear_queue(&self.urgent)
        clear_queue(&self.waiting)
        clear_queue(&self.unpublished)
        return consistent

    cdef inline void read_log(self, State* state) noexcept nogil:
        cdef int32_t slot
        while self.cursor < state.change_count:
            slot = slot_of(&self.incidence, next_change(state, &self.cursor))
            if slot >= 0:
                self.changed_at[slot] = self.clock + 1
                enqueue(&self.changed, slot)
        self.clock += 1

    cdef inline bint revise_around(self, State* state, int32_t slot) noexcept nogil:
        cdef int64_t place
        cdef int32_t item
        if self.incidence.subjects[slot] >= state.variable_count:
            item = self.incidence.items[self.incidence.starts[slot]]
            self.follow_deletions(state, self.cubes + item)
            enqueue(&self.waiting, item)
            return True
        state.fuel -= self.incidence.starts[slot + 1] - self.incidence.starts[slot]
        for place in range(self.incidence.starts[slot], self.incidence.starts[slot + 1]):
            item = self.incidence.items[place]
            if self.cubes[item].revised_at < self.changed_at[slot]:
                if smallest_size(self.cubes + item) > 1:
                    enqueue(&self.waiting, item)
                elif not self.revise(state, item):
                    return False
        return True

    cdef bint revise(self, State* state, int32_t item) noexcept nogil:
        cdef Cube* cube = self.cubes + item
        cdef Projection* projection = &self.projection
        cdef int position, lost, matrices = 0
        # The smallest domain has the fewest planes. Its position rides in the low bits, which spares the branches.
        cdef int64_t key = min(4 * cube.domains[0].size, 4 * cube.domains[1].size + 1, 4 * cube.domains[2].size + 2)
        cdef int axis = key & 3
        for position in range(3):
            projection.values[position] = <uint32_t>cube.domains[position].bits[0]
        if cube.shared:
            for position in range(3):
                projection.pairs[position] = cube.pairs[position].rows
            # GAC settles the pairs that have a fixed variable.
            matrices = max(cube.shared >> axis & 1, 2 * ((key >= 8) & (cube.shared & ~(1 << axis) != 0)))
        state.calls += 1
        state.fuel -= 15 + (key >> 2) * (1 + matrices)
        lost = cube.projectors[3 * axis + matrices](projection, cube.planes[axis]) & cube.shared
        if not projection.values[0]:
            return fail(state, cube.number)
        while lost:
            self.delete_pairs(state, item, lowest_bit(lost))
            lost &= lost - 1
        if (
            (projection.values[0] ^ cube.domains[0].bits[0])
            | (projection.values[1] ^ cube.domains[1].bits[0])
            | (projection.values[2] ^ cube.domains[2].bits[0])
        ):
            for position in range(3):
                remove_bits(state, cube.scope[position], 0, ~<word_t>projection.values[position])
            self.read_log(state)
        cube.revised_at = self.clock
        return True

    cdef inline void delete_pairs(self, State* state, int32_t item, int lacking) noexcept nogil:
        cdef Pair* pair = self.cubes[item].pairs[lacking]
        cdef int32_t place, other
        cdef word_t lost, live
        reserve_trail(state, 16)
        cdef Saved* entry = state.trail + state.trail_size
        for place in range(self.cubes[item].lanes >> 1):
            memcpy(&lost, self.projection.lost[lacking] + 2 * place, sizeof(word_t))
            memcpy(&live, pair.rows + 2 * place, sizeof(word_t))
            entry.cell = <word_t*>pair.rows + place
            entry.content = live
            entry += lost != 0
            live ^= lost
            memcpy(pair.rows + 2 * place, &live, sizeof(word_t))
        state.trail_size = entry - state.trail
        state.fuel -= 12 + pair.cube_count
        for place in range(pair.cube_count):
            other = pair.cubes[place]
            if other != item:
                enqueue(&self.waiting if smallest_size(self.cubes + other) > 1 else &self.urgent, other)
            if self.publish:
                enqueue(&self.unpublished, other)

    cdef void delete_unpaired(self, State* state, Cube* cube) noexcept nogil:
        """Invalid tuples go too, so that later passes are shorter."""
        cdef Table* table = state.tables[cube.number]
        cdef int64_t slot, word, visited = 0
        cdef word_t rest, doomed, kept
        cdef const int32_t* values
        cdef int32_t first, second, third
        for slot in range(table.active):
            word = table.index[slot]
            rest = table.live[word]
            doomed = 0
            while rest:
                values = table.tuples + 3 * ((word << 6) + lowest_bit(rest))
                first, second, third = values[cube.columns[0]], values[cube.columns[1]], values[cube.columns[2]]
                kept = (cube.pairs[0].rows[second] & cube.pairs[1].rows[first] & cube.domains[2].bits[0]) >> third
                kept &= (cube.pairs[2].rows[first] & cube.domains[1].bits[0]) >> second
                kept &= cube.domains[0].bits[0] >> first
                doomed |= rest & -rest & ((kept & 1) - 1)
                rest &= rest - 1
                visited += 1
            delete_bits(state, table, word, doomed)
        has_tuples(state, table)
        out_of_budget(state, visited)

    cdef void follow_deletions(self, State* state, Cube* cube) noexcept nogil:
        cdef Table* table = state.tables[cube.number]
        cdef int64_t word, row
        cdef int axis
        cdef word_t rest
        cdef uint32_t* lane
        if cube.seen == NULL:
            with gil:
                try:
                    self.take_own_planes(cube, table)
                except BaseException as error:
                    self.engine.abort(error)
                    return
        state.fuel -= table.word_count
        for word in range(table.word_count):
            rest = cube.seen[word] & ~table.live[word]
            if rest:
                set_word(state, cube.seen + word, table.live[word])
            while rest:
                row = (word << 6) + lowest_bit(rest)
                for axis in range(3 if is_valid(state, table, row) else 0):
                    lane = row_for(cube, axis, tuple_at(table, row))
                    save_lane(state, lane)
                    lane[0] &= ~bit_for(cube, axis, tuple_at(table, row))
                state.fuel -= 3
                rest &= rest - 1

    cdef int take_own_planes(self, Cube* cube, Table* table) except -1:
        cdef uint32_t* block = self.allocate_planes(cube)
        cube.seen = <word_t*>self.engine.allocate(table.word_count, sizeof(word_t))
        fill_bits(cube.seen, table.count)
        memcpy(block, cube.planes[0], row_count(cube) * sizeof(uint32_t))
        place_planes(cube, block)
        return 0


cdef inline void save_lane(State* state, uint32_t* lane) noexcept nogil:
    """Trail the 64-bit cell that the lane lies in. It is copied as bytes, since it was written as two halves."""
    reserve_trail(state, 1)
    cdef Saved* entry = state.trail + state.trail_size
    entry.cell = <word_t*>(<size_t>lane & ~<size_t>7)
    memcpy(&entry.content, entry.cell, sizeof(word_t))
    state.trail_size += 1
