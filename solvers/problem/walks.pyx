"""The walks over an expression that lowering takes several times for every constraint."""

from .nodes import Call, Variable

from .records cimport Py_EnterRecursiveCall, Py_LeaveRecursiveCall, number_of, operands_of, operator_of

cdef type VARIABLE = Variable, CALL = Call
cdef object new = tuple.__new__  # A named tuple's own constructor is Python code.


cdef list numbers_in(object expression):
    cdef list numbers = [], pending = [expression]
    while pending:
        node = pending.pop()
        if type(node) is VARIABLE:
            numbers.append(number_of(node))
        elif type(node) is CALL:
            pending += operands_of(node)[::-1]
    return numbers


def variables_in(expression):
    return iter(numbers_in(expression))


cpdef substitute(expression, arguments):
    if type(expression) is VARIABLE:
        return arguments[number_of(expression)]
    if type(expression) is not CALL:
        return expression
    Py_EnterRecursiveCall(" in an expression")
    try:
        operands = tuple([substitute(operand, arguments) for operand in operands_of(expression)])
    finally:
        Py_LeaveRecursiveCall()
    return new(CALL, (operator_of(expression), operands))


def as_variables(numbers):
    return [new(VARIABLE, (number,)) for number in numbers]


def localised(expression):
    cdef dict places = {}
    for number in numbers_in(expression):
        if number not in places:
            places[number] = new(VARIABLE, (len(places),))
    return substitute(expression, places), tuple(places)


def gather(parts, list numbers, list calls):
    for part in parts:
        if type(part) is VARIABLE:
            numbers.append(number_of(part))
        elif type(part) is CALL:
            calls.append(part)
            numbers += numbers_in(part)
        elif isinstance(part, (tuple, list)):
            gather(part, numbers, calls)
        elif type(part) is not int and hasattr(part, "operand"):
            gather((part.operand,), numbers, calls)
