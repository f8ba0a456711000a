"""The steps that the reader takes for every constraint."""

from cpython.tuple cimport PyTuple_Check, PyTuple_GET_ITEM, PyTuple_GET_SIZE

from ...problem.nodes import Call, Variable
from .parts import ENDLESS, Constants

cdef type VARIABLE = Variable, CALL = Call, CONSTANTS = Constants
cdef object BELOW_ALL = -ENDLESS, ABOVE_ALL = ENDLESS
cdef tuple PLACES = tuple([Variable(place) for place in range(64)])
cdef object new = tuple.__new__  # A named tuple's own constructor is Python code.


cdef inline object field(object record, Py_ssize_t place):
    return <object>PyTuple_GET_ITEM(record, place)


cdef inline bint is_compound(object whole) noexcept:
    return PyTuple_Check(whole) and type(whole) is not CONSTANTS


def record(type kind, *fields):
    return new(kind, fields)


cpdef replaced(whole, terms):
    cdef Py_ssize_t place, first
    if type(whole) is VARIABLE:
        return terms[field(whole, 0)]
    if not is_compound(whole):
        return whole
    # What does not change is shared, not copied.
    for first in range(PyTuple_GET_SIZE(whole)):
        if (part := replaced(field(whole, first), terms)) is not field(whole, first):
            break
    else:
        return whole
    cdef list parts = [field(whole, place) for place in range(first)]
    parts.append(part)
    for place in range(first + 1, PyTuple_GET_SIZE(whole)):
        parts.append(replaced(field(whole, place), terms))
    return tuple(parts) if type(whole) is tuple else new(type(whole), parts)


cdef gather(whole, list numbers):
    cdef Py_ssize_t place
    if type(whole) is VARIABLE:
        numbers.append(field(whole, 0))
    elif is_compound(whole):
        for place in range(PyTuple_GET_SIZE(whole)):
            gather(field(whole, place), numbers)


cpdef list numbers_in(whole):
    cdef list numbers = []
    gather(whole, numbers)
    return numbers


cdef template_of(expression, list leaves):
    if type(expression) is CALL:
        operands = tuple([template_of(operand, leaves) for operand in field(expression, 1)])
        return new(CALL, (field(expression, 0), operands))
    leaves.append(expression)
    return PLACES[len(leaves) - 1] if len(leaves) <= len(PLACES) else new(VARIABLE, (len(leaves) - 1,))


def abstracted(expression):
    cdef list leaves = []
    return template_of(expression, leaves), leaves


def sum_ends(coefficients, items, list domains):
    low = high = 0
    for factor, item in zip(coefficients, items):
        least = most = item
        if type(item) is VARIABLE:
            intervals = domains[field(item, 0)].intervals
            least, most = field(field(intervals, 0), 0), field(field(intervals, len(intervals) - 1), 1)
            if least == BELOW_ALL or most == ABOVE_ALL:
                return None
        low += factor * (least if factor > 0 else most)
        high += factor * (most if factor > 0 else least)
    return low, high


def tuple_count(list numbers, list domains):
    count = 1
    for number in numbers:
        count *= domains[number].size
    return count


def literals_of(true, false):
    cdef list literals = []
    for term in true:
        if type(term) is VARIABLE:
            literals.append(field(term, 0) + 1)
        elif term:
            return None
    for term in false:
        if type(term) is VARIABLE:
            literals.append(-field(term, 0) - 1)
        elif not term:
            return None
    return literals


def in_dependency_order(dict inputs):
    cdef list ordered = [], cyclic = [], pending = list(reversed(inputs))
    cdef set entered = set(), unfinished = set()
    while pending:
        number = pending.pop()
        if number < 0:
            unfinished.remove(~number)
            ordered.append(~number)
        elif number not in entered:
            entered.add(number)
            unfinished.add(number)
            if not unfinished.isdisjoint(inputs[number]):
                unfinished.remove(number)
                cyclic.append(number)
                continue
            pending.append(~number)
            for each in <list>inputs[number]:
                if each in inputs and each not in entered:
                    pending.append(each)
    return ordered, cyclic


def unfolded(list leaves, set scope, set replaceable, dict inputs, Py_ssize_t most_variables, Py_ssize_t most_leaves):
    cdef list inner = []
    cdef Py_ssize_t place = 0
    while place < len(leaves) <= most_leaves and len(scope) <= most_variables:
        number = leaves[place]
        place += 1
        if number in replaceable:
            inner.append(number)
            leaves.extend(inputs[number])
        else:
            scope.add(number)
    return inner if place == len(leaves) and len(scope) <= most_variables else []
