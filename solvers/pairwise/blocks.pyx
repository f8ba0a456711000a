"""Tables partitioned into blocks, once for each link that they take part in.

A link is a set of variables and some tables that must agree on them: two tables, or all those of a subscope.
"""

import numpy as np

from ..core.room import require_room

from libc.stdint cimport uint64_t
from libc.string cimport memset

from ..core.arrays cimport address
from ..core.engine cimport Engine
from ..core.tables cimport tuple_at

cdef struct Signature:
    const int32_t* values     # A tuple that has it...
    const int32_t* positions  # ...and where that holds the link's variables.
    int32_t block             # The latest block with it.
    int32_t holders


cdef class Partitioner:
    """Scratch space for one link at a time: a hash table of its signatures."""

    cdef Blocks owner
    cdef list arrays
    cdef int32_t* slots  # One more than a signature, or 0.
    cdef int64_t wrap
    cdef Signature* signatures
    cdef int32_t signature_count
    cdef int32_t* positions
    cdef int32_t width
    cdef int32_t* columns  # By member: how many of its links are done.

    def __init__(self, Blocks owner, int64_t most_signatures, int64_t most_positions):
        self.owner = owner
        self.arrays = [
            np.zeros(4 * most_signatures + 2, dtype=np.int32),
            np.zeros((most_signatures + 1) * sizeof(Signature), dtype=np.uint8),
            np.zeros(most_positions + 1, dtype=np.int32),
            np.zeros(owner.member_count, dtype=np.int32),
        ]
        self.slots = <int32_t*>address(self.arrays[0])
        self.signatures = <Signature*>address(self.arrays[1])
        self.positions = <int32_t*>address(self.arrays[2])
        self.columns = <int32_t*>address(self.arrays[3])

    cdef Signature* find(self, const int32_t* values, const int32_t* positions) noexcept:
        cdef uint64_t slot = 0
        cdef int32_t place
        cdef Signature* signature
        for place in range(self.width):
            slot = (slot + values[positions[place]] + 1) * 0x9E3779B97F4A7C15ULL
        slot = (slot >> 32) & self.wrap
        while self.slots[slot]:
            signature = self.signatures + self.slots[slot] - 1
            place = 0
            while place < self.width and signature.values[signature.positions[place]] == values[positions[place]]:
                place += 1
            if place == self.width:
                return signature
            slot = (slot + 1) & self.wrap
        self.signatures[self.signature_count] = Signature(values, positions, -1, 0)
        self.signature_count += 1
        self.slots[slot] = self.signature_count
        return self.signatures + self.signature_count - 1

    cdef void partition(self, int32_t link, int32_t place, const int32_t* positions) noexcept:
        """Add one member's blocks."""
        cdef Member* member = self.owner.members + place
        cdef Block* blocks = self.owner.blocks
        cdef int32_t number, first = self.owner.block_count, column = self.columns[place]
        cdef int64_t row
        cdef Signature* signature
        self.columns[place] += 1
        member.links[column] = link
        for row in range(member.table.count):
            signature = self.find(tuple_at(member.table, row), positions)
            if signature.block < first:
                number = self.owner.block_count
                self.owner.block_count += 1
                blocks[number].member = place
                blocks[number].sibling = number
                if signature.holders:
                    blocks[number].sibling = blocks[signature.block].sibling
                    blocks[signature.block].sibling = number
                signature.block = number
                signature.holders += 1
            blocks[signature.block].size += 1
            member.blocks[row * member.link_count + column] = signature.block
        for number in range(first, self.owner.block_count):
            blocks[number].start = self.owner.row_count
            self.owner.row_count += blocks[number].size
        for row in range(member.table.count):
            number = member.blocks[row * member.link_count + column]
            self.owner.rows[blocks[number].start + blocks[number].count] = row
            blocks[number].count += 1

    cdef int add(self, int32_t link, const int32_t* variables, int32_t width, int64_t most, budget) except -1:
        cdef const int32_t* members = self.owner.link_members + self.owner.link_starts[link]
        cdef int32_t count = self.owner.link_starts[link + 1] - self.owner.link_starts[link]
        cdef int32_t member, place, number
        cdef int32_t* positions
        cdef Table* table
        self.width = width
        self.signature_count = 0
        self.wrap = 1
        while self.wrap < 2 * most:
            self.wrap = 2 * self.wrap + 1
        memset(self.slots, 0, (self.wrap + 1) * sizeof(int32_t))
        for member in range(count):
            budget.check()
            table = self.owner.members[members[member]].table
            positions = self.positions + <int64_t>member * width
            for place in range(width):
                positions[place] = 0
                while table.scope[positions[place]] != variables[place]:
                    positions[place] += 1
            self.partition(link, members[member], positions)
        for place in range(self.signature_count):
            number = self.signatures[place].block
            while self.signatures[place].holders < count and not self.owner.blocks[number].orphan:
                self.owner.blocks[number].orphan = True
                number = self.owner.blocks[number].sibling
        return 0


cdef class Blocks:
    def __init__(self, Engine engine not None, tables, links):
        self.tables = tuple(tables)
        self.member_count = len(self.tables)
        network, variables, members = engine.network, links.variables, links.constraints
        counts = np.array([network.relation(number).count for number in self.tables], dtype=np.int64)
        logarithms = np.log(np.array([domain.size for domain in network.domains], dtype=np.float64))
        spaces = np.bincount(variables.owners, logarithms[variables.items], len(links))
        spaces = np.ceil(np.exp(spaces.clip(max=40)) * 1.001).astype(np.int64)
        sizes = np.minimum(counts[members.items], spaces[members.owners])
        cdef int64_t cells = counts[members.items].sum(), most_blocks = sizes.sum()
        needed = 8 * cells + (sizeof(Block) + 4) * most_blocks
        require_room("the blocks for pairwise consistency", engine.budget, needed, most_blocks, "pw-ct stores none")
        self.blocks = <Block*>engine.allocate(most_blocks, sizeof(Block))
        self.rows = <int32_t*>engine.allocate(cells, sizeof(int32_t))
        self.link_starts = <int64_t*>engine.hold(members.starts)
        self.link_members = <int32_t*>engine.hold(members.items)
        self.members = <Member*>engine.allocate(self.member_count, sizeof(Member))
        cdef int32_t place, link
        cdef Member* member
        for place, link_count in enumerate(np.bincount(members.items, minlength=self.member_count).tolist()):
            member = self.members + place
            member.table = engine.table(self.tables[place])
            member.link_count = link_count
            member.links = <int32_t*>engine.allocate(link_count, sizeof(int32_t))
            member.blocks = <int32_t*>engine.allocate(link_count * member.table.count, sizeof(int32_t))

        signatures = np.minimum(np.bincount(members.owners, sizes, len(links)).astype(np.int64), spaces)
        cdef Partitioner partitioner = Partitioner(
            self, signatures.max(initial=0), (members.lengths * variables.lengths).max(initial=0)
        )
        cdef const int64_t* starts = <int64_t*>address(variables.starts)
        cdef const int32_t* items = <int32_t*>address(variables.items)
        for link, most in enumerate(signatures.tolist()):
            partitioner.add(link, items + starts[link], starts[link + 1] - starts[link], most, engine.budget)
