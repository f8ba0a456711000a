"""The crossings from compiled search into a user's Python, and the view of the state that it gets there."""

from operator import index

from ..plugins import blame as blame_extension

from libc.stdint cimport int32_t, int64_t, uint8_t

from ..core.bits cimport has_bit, lowest_bit, word_t
from ..core.domains cimport integer_at, rank_of, remove_value, size_of, value_after, value_for
from ..core.engine cimport Engine
from ..core.propagator cimport Propagator
from ..core.state cimport State, Table, fail, next_change, out_of_budget, set_number
from ..core.tables cimport delete_tuple, find_tuple, has_tuples, is_valid, tuple_at
from ..search.orders cimport VariableOrder

# Interpreted work in the budget's units: one call of the user's code, and one item handed to it.
cdef enum:
    CALL_WORK = 2000
    ITEM_WORK = 100


class _Leave(BaseException):
    """Unwinds the user's code on a wipe-out or a stop. Their `except Exception` must not catch it."""


cdef class Reversible:
    """The values on the open branch are a stack, whose height is on the trail."""

    cdef Engine engine
    cdef list history
    cdef int64_t top

    def __init__(self, Engine engine not None, value):
        self.engine = engine
        self.history = [value]
        engine.held.append(self)

    @property
    def value(self):
        return self.history[self.top]

    @value.setter
    def value(self, value):
        if self.engine.state.depth:
            set_number(&self.engine.state, &self.top, self.top + 1)
        self.history[self.top:] = [value]


cdef class View:
    cdef Engine engine
    cdef readonly tuple scopes
    cdef readonly tuple constraints
    cdef readonly tuple tables
    cdef readonly tuple variables
    cdef frozenset tabulated
    cdef dict incident
    cdef bint propagating
    cdef bint failed

    def __init__(self, Engine engine not None, constraints=None):
        network = engine.network
        self.engine = engine
        self.scopes = network.scopes
        self.constraints = tuple(range(len(self.scopes)) if constraints is None else constraints)
        self.tables = tuple(network.tables(self.constraints))
        self.tabulated = frozenset(self.tables)
        incident = {variable: [] for variable in range(len(network.domains))} if constraints is None else {}
        for number in self.constraints:
            for variable in self.scopes[number]:
                incident.setdefault(variable, []).append(number)
        self.incident = {variable: tuple(numbers) for variable, numbers in incident.items()}
        self.variables = tuple(sorted(incident))

    cdef State* charged(self, int64_t items) except NULL:
        if not self.propagating:
            self.engine.state.fuel -= ITEM_WORK * items
        elif self.failed or out_of_budget(&self.engine.state, ITEM_WORK * items):
            raise _Leave
        return &self.engine.state

    cdef State* writable(self) except NULL:
        if not self.propagating:
            raise RuntimeError("only a propagator's `propagate` may remove values, delete tuples or fail")
        return self.charged(1)

    cdef int32_t checked(self, variable) except -1:
        if not 0 <= index(variable) < self.engine.state.variable_count:
            raise IndexError(f"there is no variable {variable}")
        return variable

    cdef Table* table(self, constraint) except NULL:
        if constraint not in self.tabulated:
            raise IndexError(f"constraint {constraint!r} is not among `tables`")
        return self.engine.table(constraint)

    def constraints_on(self, variable):
        return self.incident.get(self.checked(variable), ())

    def size(self, variable):
        return size_of(self.charged(1), self.checked(variable))

    def domain(self, variable):
        cdef int32_t number = self.checked(variable)
        cdef State* state = self.charged(size_of(&self.engine.state, number))
        cdef int32_t value = value_after(state, number, -1)
        integers = []
        while value >= 0:
            integers.append(integer_at(state, number, value))
            value = value_after(state, number, value)
        return integers

    def tuples(self, constraint):
        cdef Table* table = self.table(constraint)
        cdef State* state = self.charged(1)
        cdef int64_t word, row
        cdef int32_t place
        cdef word_t rest
        rows = []
        for word in range(table.word_count):
            rest = table.live[word]
            while rest:
                row = (word << 6) + lowest_bit(rest)
                rest &= rest - 1
                if is_valid(state, table, row):
                    self.charged(table.arity)
                    rows.append(tuple([
                        integer_at(state, table.scope[place], tuple_at(table, row)[place])
                        for place in range(table.arity)
                    ]))
        return rows

    def weight(self, constraint):
        if not 0 <= index(constraint) < self.engine.state.constraint_count:
            raise IndexError(f"there is no constraint {constraint}")
        return self.engine.state.weights[<int32_t>constraint]

    @property
    def depth(self):
        return self.engine.state.depth


cdef class Editor(View):
    cdef int32_t* row  # Scratch.

    def __init__(self, Engine engine, constraints):
        View.__init__(self, engine, constraints)
        self.row = <int32_t*>engine.allocate(
            max([len(self.scopes[number]) for number in self.tables], default=0), sizeof(int32_t)
        )

    def reversible(self, value):
        return Reversible(self.engine, value)

    def fail(self, constraint=None):
        cdef State* state = self.writable()
        if constraint is not None and not 0 <= index(constraint) < state.constraint_count:
            raise IndexError(f"there is no constraint {constraint}")
        fail(state, -1 if constraint is None else constraint)
        self.failed = True
        raise _Leave

    def remove(self, variable, value, blame=None):
        cdef State* state = self.writable()
        cdef int32_t number = self.checked(variable), place = value_for(state, number, index(value))
        if place >= 0 and not remove_value(state, number, place):
            Editor.fail(self, blame)
        return place >= 0

    def delete(self, constraint, values):
        cdef State* state = self.writable()
        cdef Table* table = self.table(constraint)
        cdef int32_t place, variable, found
        if len(values) != table.arity:
            raise ValueError(f"constraint {constraint} has {table.arity} variables, so {values} is none of its tuples")
        for place in range(table.arity):
            variable = table.scope[place]
            found = rank_of(state, variable, index(values[place]))
            if found == state.variables[variable].capacity or integer_at(state, variable, found) != values[place]:
                return False
            self.row[place] = found
        found = find_tuple(table, self.row)
        if found < 0 or not has_bit(table.live, found):
            return False
        delete_tuple(state, table, found)
        if not table.live[found >> 6] and not has_tuples(state, table):
            Editor.fail(self, constraint)
        return True


cdef class PythonPropagator(Propagator):
    cdef Editor editor
    cdef str name
    cdef frozenset own
    cdef bint starting

    def __init__(self, Editor editor not None, name, covers):
        Propagator.__init__(self, editor.engine, covers)
        self.editor = editor
        self.name = name
        self.own = frozenset(editor.constraints)

    cdef bint start(self, State* state) noexcept nogil:
        self.starting = True
        return True

    cdef bint propagate(self, State* state) noexcept nogil:
        with gil:
            self.editor.failed = False
            self.editor.propagating = True
            try:
                while not self.editor.failed and self.react(state):
                    pass
            except _Leave:
                pass
            except BaseException as error:
                blame_extension(error, self.name)
                self.engine.abort(error)
            self.editor.propagating = False
        return not self.editor.failed

    cdef bint react(self, State* state) except -1:
        """Tell the user's code what has changed. False if nothing that concerns it has."""
        cdef int32_t subject = next_change(state, &self.cursor)
        cdef Editor editor = self.editor
        cdef bint starting = self.starting
        self.starting = False
        variables = set(editor.variables if starting else ())
        constraints = set(editor.constraints if starting else ())
        while subject >= 0:
            if subject in editor.incident:
                variables.add(subject)
                constraints.update(editor.incident[subject])
            elif subject - state.variable_count in self.own:
                constraints.add(subject - state.variable_count)
            subject = next_change(state, &self.cursor)
        if not (constraints or starting) or out_of_budget(state, CALL_WORK):
            return False
        state.calls += 1
        if editor.propagate(sorted(variables), sorted(constraints)) is False:
            editor.fail()
        return True


cdef class PythonOrder(VariableOrder):
    cdef object choose
    cdef str name
    cdef View view
    cdef int32_t* eligible
    cdef int32_t eligible_count
    cdef uint8_t* offered

    def __init__(self, choose, name, Engine engine, variables=None):
        VariableOrder.__init__(self, engine)
        self.choose = choose
        self.name = name
        self.view = View(engine)
        numbers = self.view.variables if variables is None else sorted(variables)
        self.eligible = engine.int32s(numbers)
        self.eligible_count = len(numbers)
        self.offered = <uint8_t*>engine.allocate(engine.state.variable_count, sizeof(uint8_t))
        for number in numbers:
            self.offered[<int32_t>number] = True

    cdef int32_t select(self, State* state) noexcept nogil:
        cdef int32_t first = 0
        while first < self.eligible_count and size_of(state, self.eligible[first]) == 1:
            first += 1
        if first == self.eligible_count:
            return -1
        with gil:
            try:
                return self.ask(state, first)
            except BaseException as error:
                blame_extension(error, self.name)
                self.engine.abort(error)
        # Not -1, which would claim a solution.
        return self.eligible[first]

    cdef int32_t ask(self, State* state, int32_t first) except -1:
        cdef int32_t place
        candidates = [
            self.eligible[place]
            for place in range(first, self.eligible_count)
            if size_of(state, self.eligible[place]) > 1
        ]
        state.fuel -= CALL_WORK + ITEM_WORK * len(candidates)
        chosen = self.choose(self.view, candidates)
        if hasattr(chosen, "__index__") and 0 <= chosen < state.variable_count:
            place = chosen
            if self.offered[place] and size_of(state, place) > 1:
                return place
        raise ValueError(f"the order {self.name} chose {chosen!r}, which is not among the candidates")

    cdef void failed(self, State* state) noexcept nogil:
        if state.culprit >= 0:
            state.weights[state.culprit] += 1
