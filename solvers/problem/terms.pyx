"""The steps that reading, normalising and checking take for every predicate."""

from cpython.tuple cimport PyTuple_GET_ITEM

from .expression import OPERATORS, Call, Variable

cdef extern from "Python.h":
    int Py_EnterRecursiveCall(const char* where) except *
    void Py_LeaveRecursiveCall()

cdef type VARIABLE = Variable, CALL = Call
cdef list POSITIONS = [Variable(place) for place in range(64)]
cdef dict APPLY = {name: operator.apply for name, operator in OPERATORS.items()}
cdef dict APPLY_TO_TWO = {name: operator.apply_to_two or operator.apply for name, operator in OPERATORS.items()}


cdef inline object field(object record, Py_ssize_t place):
    return <object>PyTuple_GET_ITEM(record, place)


cdef object value_of(object expression, object values):
    if type(expression) is VARIABLE:
        return values[field(expression, 0)]
    if type(expression) is not CALL:
        return expression
    operator, operands = field(expression, 0), field(expression, 1)
    Py_EnterRecursiveCall(" in an expression")
    try:
        if len(operands) == 2:
            return int(APPLY_TO_TWO[operator](value_of(operands[0], values), value_of(operands[1], values)))
        if operator == "if":
            return value_of(operands[1] if value_of(operands[0], values) else operands[2], values)
        return int(APPLY[operator](*[value_of(operand, values) for operand in operands]))
    finally:
        Py_LeaveRecursiveCall()


def evaluate(expression, values):
    """Raises ZeroDivisionError. Only `if` skips an operand; any value but 0 is true."""
    return value_of(expression, values)


def evaluate_all(terms, values):
    return [value_of(term, values) for term in terms]


def evaluate_instance(template, tuple arguments, values):
    """`Variable(i)` in the template means `arguments[i]`."""
    return value_of(template, [value_of(argument, values) for argument in arguments])


def numbers_of(terms):
    """Those of the terms that are variables, by number."""
    return tuple([field(term, 0) for term in terms if type(term) is VARIABLE])


def picked(items, places):
    return tuple([items[place] for place in places])


def has_call(terms):
    for term in terms:
        if type(term) is CALL:
            return True
    return False


def distinct(tuple scope):
    """Without repeats: the very same tuple, if it has none."""
    if len(scope) == 2 and scope[0] != scope[1] or len(set(scope)) == len(scope):
        return scope
    return tuple(dict.fromkeys(scope))


def renumbered(tuple arguments):
    """The arguments, with their distinct variables numbered from 0 in the order of their first use."""
    cdef dict places = {}
    cdef list result = []
    for term in arguments:
        if type(term) is VARIABLE:
            place = places.setdefault(field(term, 0), len(places))
            term = POSITIONS[place] if place < len(POSITIONS) else Variable(place)
        result.append(term)
    return tuple(result)


cdef class Intervals:
    """The part of a Domain that makes it a fast key."""

    cdef readonly tuple intervals
    cdef Py_hash_t code

    def __init__(self, tuple intervals):
        self.intervals, self.code = intervals, hash(intervals)

    def __hash__(self):
        return self.code

    def __eq__(self, other):
        if not isinstance(other, Intervals):
            return False
        return self.code == (<Intervals>other).code and self.intervals == (<Intervals>other).intervals
