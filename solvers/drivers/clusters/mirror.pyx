"""A propagator on a private engine that holds added relations, kept in step with the real one."""

from libc.stdint cimport int32_t, int64_t, uint8_t

from ...core.domains cimport remove_bits
from ...core.engine cimport Engine
from ...core.propagator cimport Propagator
from ...core.state cimport (
    State, Table, Variable, fail, next_change, out_of_budget, pop_level, push_level, set_number, skip_changes
)
from ...core.tables cimport delete_bits, has_tuples


cdef class Mirror(Propagator):
    cdef readonly Propagator inner
    cdef State* private
    cdef int64_t private_depth  # Reversible. The private levels beyond it belong to branches that search has left.
    cdef uint8_t* shared        # By subject.
    cdef int32_t subject_count

    def __init__(self, Engine engine, constraints, Propagator inner not None):
        Propagator.__init__(self, engine, constraints)
        self.inner = inner
        self.private = &inner.engine.state
        self.subject_count = engine.state.variable_count + engine.state.constraint_count
        self.shared = <uint8_t*>engine.allocate(self.subject_count, sizeof(uint8_t))
        for number in constraints:
            for variable in engine.network.scopes[number]:
                self.shared[<int32_t>variable] = True
        for number in engine.network.tables(constraints):
            engine.table(number)
            inner.engine.table(number)
            self.shared[engine.state.variable_count + <int32_t>number] = True

    def statistics(self):
        return self.inner.statistics()

    cdef bint copy(self, State* source, State* target, int32_t subject) noexcept nogil:
        """Delete in the target what the source lacks. False if that leaves nothing."""
        cdef int64_t word
        cdef Variable* domain
        cdef Table* table
        if subject >= self.subject_count or not self.shared[subject]:
            return True
        if subject < source.variable_count:
            domain = source.variables + subject
            for word in range(domain.word_count):
                if not remove_bits(target, subject, word, ~domain.bits[word]):
                    return fail(target, -1)
            return True
        table = target.tables[subject - source.variable_count]
        for word in range(table.active):
            delete_bits(target, table, table.index[word], ~source.tables[table.number].live[table.index[word]])
        return has_tuples(target, table) or fail(target, table.number)

    cdef bint propagate(self, State* state) noexcept nogil:
        cdef State* private = self.private
        cdef int32_t subject
        cdef int64_t cursor, calls = private.calls
        cdef bint consistent = True
        while private.depth > self.private_depth:
            pop_level(private)
        push_level(private)
        set_number(state, &self.private_depth, private.depth)
        if private.depth == 1:
            for subject in range(self.subject_count):
                consistent = consistent and self.copy(state, private, subject)
        while consistent and self.cursor < state.change_count:
            consistent = self.copy(state, private, next_change(state, &self.cursor))
        skip_changes(private, &cursor)
        consistent = consistent and self.inner.enforce(private)
        state.calls += private.calls - calls
        if private.stopped:
            with gil:
                try:
                    self.inner.engine.check()
                except BaseException as error:
                    self.engine.abort(error)
        out_of_budget(state, 64 * (private.calls - calls))
        if not consistent:
            return fail(state, self.blamed(state))
        while cursor < private.change_count:
            if not self.copy(private, state, next_change(private, &cursor)):
                return False
        skip_changes(state, &self.cursor)
        return True

    cdef int32_t blamed(self, State* state) noexcept nogil:
        """An added relation has no weight to gain."""
        return self.private.culprit if self.private.culprit < state.constraint_count else -1
