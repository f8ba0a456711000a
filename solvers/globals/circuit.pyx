"""circuit: no cycle closes early (Caseau and Laburthe, 1997), and the nodes of the cycle reach each other."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from ..core.domains cimport assign, first_value, integer_at, lower_bound, remove_value, size_of, value_after, value_for
from ..core.engine cimport Engine
from ..core.state cimport State
from .lists cimport ListFilter


@cython.final
cdef class CircuitFilter(ListFilter):
    """Every value is a node, and a node that is its own successor stays out. Post allDifferent beside it."""

    cdef int64_t start
    cdef int32_t* successors  # Of the nodes that are fixed to another node; otherwise -1.
    cdef char* marks
    cdef int32_t* order       # The marked nodes first.

    def __init__(self, Engine engine, int32_t number, int64_t start):
        ListFilter.__init__(self, engine, number)
        self.start = start
        self.costly = True
        self.successors = <int32_t*>engine.allocate(self.count, sizeof(int32_t))
        self.order = <int32_t*>engine.allocate(self.count, sizeof(int32_t))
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
        if not self.keep_paths_open(state, inside):
            return False
        return self.keep_reached(state, root) and self.keep_reaching(state, root)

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

    cdef bint keep_reached(self, State* state, int32_t root) noexcept nogil:
        cdef int32_t node, value, variable, done = 0, found = 1
        for node in range(self.count):
            self.marks[node] = node == root
        self.order[0] = root
        while done < found < self.count:
            variable = self.variables[self.order[done]]
            done += 1
            state.fuel -= size_of(state, variable)
            value = first_value(state, variable)
            while value >= 0:
                node = integer_at(state, variable, value) - self.start
                if not self.marks[node]:
                    self.marks[node] = True
                    self.order[found] = node
                    found += 1
                value = value_after(state, variable, value)
        for node in range(self.count):
            if not self.marks[node] and not self.leave_out(state, node):
                return False
        return True

    cdef bint keep_reaching(self, State* state, int32_t root) noexcept nogil:
        cdef int32_t place, done = 0, found = 1
        for place in range(self.count):
            self.order[place] = place
        self.order[0], self.order[root] = root, 0
        while done < found < self.count:
            state.fuel -= self.count - found
            for place in range(found, self.count):
                if self.arc(state, self.order[place], self.order[done]) >= 0:
                    self.order[place], self.order[found] = self.order[found], self.order[place]
                    found += 1
            done += 1
        for place in range(found, self.count):
            if not self.leave_out(state, self.order[place]):
                return False
        return True

    cdef inline bint leave_out(self, State* state, int32_t node) noexcept nogil:
        cdef int32_t value = self.arc(state, node, node)
        return value >= 0 and assign(state, self.variables[node], value)
