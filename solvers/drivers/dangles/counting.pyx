"""Counting with dangles: under each solution of the residue, sums and products from the leaves up count the rest."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from ...core.bits cimport lowest_bit, word_t
from ...core.domains cimport size_of, value_after
from ...core.engine cimport Engine
from ...core.state cimport State, Table, out_of_budget
from ...core.tables cimport is_valid, tuple_at
from ...search.backtracking cimport SOLVED, Backtracking
from ...search.tree.counts cimport Count, add, as_integer, multiply, replace
from .blocks cimport Overlap, choose_block, live_block, share
from .reduction cimport Dangles, Edge


@cython.final
cdef class DangleCounter:
    cdef Dangles dangles
    cdef int32_t least_unfixed  # A table with fewer unfixed variables allows all that is left.
    cdef int32_t* open          # Scratch: the other tables, leaves first.
    cdef int32_t* last_holder   # Scratch, by variable: the last of them that holds it, or -1.
    # In how many ways each value and tuple extends into the tables summed up so far.
    cdef Count** value_weights
    cdef Count** tuple_weights  # By edge; NULL for one that is never a parent or a child.
    cdef uint8_t* weighed       # Scratch, by edge: a child has set its tuples' weights.
    cdef Count* sums            # Scratch, by value; zero between tables.
    cdef Count weight
    cdef Count part
    cdef Count product
    cdef Count total

    def __init__(self, Dangles dangles, bint gac):
        cdef Engine engine = dangles.engine
        cdef int32_t item, variable, position, widest = 1
        cdef Edge* edge
        self.dangles = dangles
        self.least_unfixed = 2 if gac else 1
        self.open = <int32_t*>engine.allocate(dangles.edge_count, sizeof(int32_t))
        self.weighed = <uint8_t*>engine.allocate(dangles.edge_count, sizeof(uint8_t))
        self.last_holder = <int32_t*>engine.allocate(engine.state.variable_count, sizeof(int32_t))
        self.value_weights = <Count**>engine.allocate(engine.state.variable_count, sizeof(Count*))
        self.tuple_weights = <Count**>engine.allocate(dangles.edge_count, sizeof(Count*))
        for item in range(dangles.edge_count):
            edge = dangles.edges + item
            edge.table = engine.table(edge.number)
            if edge.subscope_count:
                self.tuple_weights[item] = <Count*>engine.allocate(edge.table.count, sizeof(Count))
            for position in range(edge.arity):
                variable = edge.scope[position]
                widest = max(widest, engine.state.variables[variable].capacity)
                if self.value_weights[variable] == NULL:
                    self.value_weights[variable] = <Count*>engine.allocate(
                        engine.state.variables[variable].capacity, sizeof(Count)
                    )
        self.sums = <Count*>engine.allocate(widest, sizeof(Count))

    @property
    def counted(self):
        return as_integer(self.total)

    def exhaust(self, Backtracking search):
        cdef State* state = &search.engine.state
        search.variables.reweigh(state)
        with nogil:
            while search.run(state) == SOLVED:
                self.count_extensions(state)
                if not state.stopped:
                    add(&self.total, self.product)
        search.engine.check()

    cdef void count_extensions(self, State* state) noexcept nogil:
        cdef int32_t place, variable, value, count = self.list_open_tables(state)
        replace(&self.product, 1)
        for variable in range(state.variable_count):
            if self.last_holder[variable] < 0:
                multiply(&self.product, size_of(state, variable))
                continue
            value = value_after(state, variable, -1)
            while value >= 0:
                replace(self.value_weights[variable] + value, 1)
                value = value_after(state, variable, value)
        for place in range(count):
            if not state.stopped:
                self.sum_up(state, self.open[place])

    cdef int32_t list_open_tables(self, State* state) noexcept nogil:
        cdef int32_t place, position, unfixed, item, count = 0
        cdef Edge* edge
        for place in range(state.variable_count):
            self.last_holder[place] = -1
        state.fuel -= state.variable_count + 4 * self.dangles.hidden_count
        for place in range(self.dangles.hidden_count):
            item = self.dangles.hidden[place]
            edge = self.dangles.edges + item
            unfixed = 0
            for position in range(edge.arity):
                unfixed += size_of(state, edge.scope[position]) > 1
            if unfixed >= self.least_unfixed:
                self.open[count], self.weighed[item] = item, False
                count += 1
                for position in range(edge.arity):
                    if size_of(state, edge.scope[position]) > 1:
                        self.last_holder[edge.scope[position]] = item
        return count

    cdef void sum_up(self, State* state, int32_t item) noexcept nogil:
        """Pass the table's weights on to what it shares with the later ones: nothing, a variable, or its parent."""
        cdef Edge* edge = self.dangles.edges + item
        cdef Table* table = edge.table
        cdef int32_t position, value, shared = 0, hinge = -1
        cdef int64_t slot, row
        cdef word_t rest
        for position in range(edge.arity):
            if self.last_holder[edge.scope[position]] not in (item, -1):
                shared, hinge = shared + 1, position
        for slot in range(table.active):
            rest = table.live[table.index[slot]]
            while rest:
                row = (<int64_t>table.index[slot] << 6) + lowest_bit(rest)
                rest &= rest - 1
                if not is_valid(state, table, row):
                    continue
                self.weigh(item, row)
                if shared > 1:
                    replace(self.tuple_weights[item] + row, self.weight)
                    self.weight = 0
                else:
                    add(self.sums + (tuple_at(table, row)[hinge] if shared else 0), self.weight)
            if out_of_budget(state, 32 * edge.arity):
                return
        if shared > 1:
            self.pass_to_parent(state, item)
        elif not shared:
            multiply(&self.product, self.sums[0])
            replace(self.sums, 0)
        else:
            value = value_after(state, edge.scope[hinge], -1)
            while value >= 0:
                multiply(self.value_weights[edge.scope[hinge]] + value, self.sums[value])
                replace(self.sums + value, 0)
                value = value_after(state, edge.scope[hinge], value)

    cdef void weigh(self, int32_t item, int64_t row) noexcept nogil:
        cdef Table* table = self.dangles.edges[item].table
        cdef int32_t position
        replace(&self.weight, 1)
        if self.weighed[item]:
            multiply(&self.weight, self.tuple_weights[item][row])
        for position in range(table.arity):
            if self.last_holder[table.scope[position]] == item:
                multiply(&self.weight, self.value_weights[table.scope[position]][tuple_at(table, row)[position]])

    cdef void pass_to_parent(self, State* state, int32_t item) noexcept nogil:
        """Both tables are under GAC, so their live tuples are valid."""
        cdef Overlap* overlap = &self.dangles.overlap
        cdef int32_t position, above = self.dangles.edges[item].parent
        cdef Table* child = self.dangles.edges[item].table
        cdef Table* parent = self.dangles.edges[above].table
        cdef Count* weight
        cdef int64_t slot, word
        cdef word_t rest, block
        overlap.size, overlap.child.table, overlap.parent.table = 0, child, parent
        for position in range(child.arity):
            if self.last_holder[child.scope[position]] not in (item, -1):
                share(overlap, position)
        for slot in range(parent.active):
            word = parent.index[slot]
            rest = parent.live[word]
            while rest and not out_of_budget(state, 8 + 2 * child.active):
                choose_block(overlap, tuple_at(parent, (word << 6) + lowest_bit(rest)))
                self.sum_block(overlap, self.tuple_weights[item])
                block = live_block(overlap, &overlap.parent, word)
                rest &= ~block
                while block:
                    weight = self.tuple_weights[above] + (word << 6) + lowest_bit(block)
                    if not self.weighed[above]:
                        replace(weight, 1)
                    multiply(weight, self.part)
                    block &= block - 1
        self.weighed[above] = True

    cdef void sum_block(self, Overlap* overlap, const Count* weights) noexcept nogil:
        cdef int64_t slot, word
        cdef word_t block
        replace(&self.part, 0)
        for slot in range(overlap.child.table.active):
            word = overlap.child.table.index[slot]
            block = live_block(overlap, &overlap.child, word)
            while block:
                add(&self.part, weights[(word << 6) + lowest_bit(block)])
                block &= block - 1
