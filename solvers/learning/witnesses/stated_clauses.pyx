"""Clauses straight from a problem's tables. Their normal form would cost more than all the search on a product line."""

from libc.stdint cimport INT64_MIN, int32_t, int64_t

from ...core.arrays cimport address
from ...core.bits cimport bit, word_t
from ...core.domains cimport integer_at, rank_of
from ...core.state cimport State
from ..clauses cimport Clauses
from ..history cimport History, Literal

from ...problem.constraint import Table

cdef int64_t STAR = INT64_MIN


def split_clauses(problem):
    cdef list clauses = [], others = []
    cdef bytes narrow = bytes([domain.size <= 64 for domain in problem.domains])
    cdef Py_ssize_t variable
    for constraint in problem.constraints:
        if type(constraint) is Table and not constraint.supports and _is_one_row(constraint.cells):
            for variable in <tuple?>constraint.scope:
                if not 0 <= variable < len(narrow) or not narrow[variable]:
                    break
            else:
                clauses.append(constraint)
                continue
        others.append(constraint)
    return clauses, others


cdef bint _is_one_row(object cells) except -1:
    return len(cells) == 1 and cells.itemsize == 8 and cells.flags.c_contiguous


def add_clauses(Clauses clauses not None, tables):
    cdef History history = clauses.history
    cdef State* state = &history.engine.state
    cdef int32_t* places = <int32_t*>history.engine.allocate(state.variable_count, sizeof(int32_t))
    cdef int32_t length
    cdef int64_t count = 0
    for table in tables:
        count += 1
        if not count & 4095:
            history.engine.budget.check()
        length = write_clause(clauses, table.scope, <int64_t*>address(table.cells), places)
        if length >= 0 and not clauses.state_clause(length):
            return False
    return True


cdef int32_t write_clause(Clauses clauses, tuple scope, const int64_t* row, int32_t* places) except -2:
    """Returns its length, or -1 if it always holds. `places` says where each variable was written last."""
    cdef State* state = &clauses.history.engine.state
    cdef int32_t position, variable, value, cell, length = 0
    cdef word_t others
    for position in range(len(scope)):
        variable = scope[position]
        if row[position] == STAR:
            continue
        value = rank_of(state, variable, row[position])
        if value == state.variables[variable].capacity or integer_at(state, variable, value) != row[position]:
            return -1
        cell = clauses.history.first_cell[variable]
        others = clauses.history.base[cell] & ~bit(value)
        if places[variable] < length and clauses.stated[places[variable]].variable == variable:
            if clauses.stated[places[variable]].mask != others:
                return -1
        elif others:
            clauses.stated[length] = Literal(others, cell, variable)
            places[variable] = length
            length += 1
    return length
