"""circuit: no cycle closes early (Caseau and Laburthe, 1997), and the nodes of the cycle reach each other."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.domains cimport assign, first_value, integer_at, lower_bound, remove_value, size_of, value_after, value_for
from ..core.engine cimport Engine
from ..core.state cimport State
from .lists cimport ListFilter

cdef enum:
    APART = 0x7FFFFFFF


@cython.final
cdef class CircuitFilter(ListFilter):
    """Every value is a node, and a node that is its own successor stays out. Post allDifferent beside it."""

    cdef int64_t start
    cdef int32_t* successors  # Of the nodes that are fixed to another node; otherwise -1.
    cdef char* marks          # Whether a fixed arc leads to the node.
    cdef int32_t* ranks       # By node: its place on the stack plus one, APART, or 0 if it was not reached.
    cdef int32_t* stack
    cdef int32_t stack_size

    def __init__(self, Engine engine, int32_t number, int64_t start):
        ListFilter.__init__(self, engine, number)
        self.start = start
        self.costly = True
        self.successors = <int32_t*>engine.allocate(self.count, sizeof(int32_t))
        self.ranks = <int32_t*>engine.allocate(self.count, sizeof(int32_t))
        self.stack = <int32_t*>engine.allocate(self.count, sizeof(int32_t))
        self.marks = <char*>engine.allocate(self.count, 1)

    cdef inline int32_t arc(self, State* state, int32_t node, int32_t target) noexcept nogil:
        """The value that leads from one to the other, or -1."""
        return value_for(state, self.variables[node], self.start + target)

    cdef bint revise(self, State* state) noexcept nogil:
        cdef int32_t node, inside = 0, undecided = 0, root = -1
        for node in range(self.count):
            self.successors[node] = -1
            self.marks[node] = False
            if self.arc(state, node, node) >= 0:
                undecided += size_of(state, self.variables[node]) > 1
                continue
            inside += 1
            root = node
            if size_of(state, self.variables[node]) == 1:
                self.successors[node] = lower_bound(state, self.variables[node]) - self.start
        if not inside:
            return undecided > 1
        return self.keep_paths_open(state, inside) and self.keep_component(state, root)

    cdef bint keep_paths_open(self, State* state, int32_t inside) noexcept nogil:
        """A path of fixed arcs may not close while a node off it has to be in the cycle."""
        cdef int32_t head, node, length, value
        for node in range(self.count):
            if self.successors[node] >= 0:
                if self.marks[self.successors[node]]:
                    return False
                self.marks[self.successors[node]] = True
        for head in range(self.count):
            if self.marks[head] or self.successors[head] < 0:
                continue
            node, length = head, 0
            while self.successors[node] >= 0:
                node, length = self.successors[node], length + 1
            value = self.arc(state, node, head)
            if value >= 0 and length + (self.arc(state, node, node) < 0) < inside:
                if not remove_value(state, self.variables[node], value):
                    return False
        return True

    cdef bint keep_component(self, State* state, int32_t root) noexcept nogil:
        """Leave out the nodes that the root does not reach, or that do not reach it."""
        cdef int32_t node
        for node in range(self.count):
            self.ranks[node] = 0
        self.stack_size = 0
        self.connect(state, root)
        for node in range(self.count):
            if self.ranks[node] in (0, APART) and not self.leave_out(state, node):
                return False
        return True

    cdef int32_t connect(self, State* state, int32_t node) noexcept nogil:
        """Tarjan's search, which leaves the root's component on the stack. Returns the lowest rank reached."""
        cdef int32_t target, variable = self.variables[node], value = first_value(state, variable)
        self.stack[self.stack_size] = node
        self.stack_size += 1
        cdef int32_t rank = self.stack_size, lowest = rank
        self.ranks[node] = rank
        state.fuel -= size_of(state, variable)
        while value >= 0 and (lowest > 1 or self.stack_size < self.count):
            target = integer_at(state, variable, value) - self.start
            lowest = min(lowest, self.ranks[target] if self.ranks[target] else self.connect(state, target))
            value = value_after(state, variable, value)
        while 1 < rank == lowest and self.stack_size >= rank:
            self.stack_size -= 1
            self.ranks[self.stack[self.stack_size]] = APART
        return lowest

    cdef inline bint leave_out(self, State* state, int32_t node) noexcept nogil:
        cdef int32_t value = self.arc(state, node, node)
        return value >= 0 and assign(state, self.variables[node], value)
