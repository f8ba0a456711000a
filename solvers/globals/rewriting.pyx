"""The rewritings that visit every node of an expression. Neither changes where it is undefined."""

from ..problem.bounds import may_be_undefined
from ..problem.expression import OPERATORS, Call

from ..problem.records cimport Py_EnterRecursiveCall, Py_LeaveRecursiveCall, operands_of, operator_of

cdef type CALL = Call
cdef object new = tuple.__new__


cpdef folded(expression):
    if type(expression) is not CALL:
        return expression
    cdef str name = operator_of(expression)
    cdef bint neutral = name == "and"
    Py_EnterRecursiveCall(" in an expression")
    try:
        operands = [folded(operand) for operand in operands_of(expression)]
    finally:
        Py_LeaveRecursiveCall()
    constants = [operand for operand in operands if isinstance(operand, int)]
    if name == "if" and isinstance(operands[0], int):
        return operands[1 if operands[0] else 2]
    if len(constants) == len(operands):
        try:
            return int(OPERATORS[name].apply(*constants))
        except ZeroDivisionError:
            pass
    elif constants and name in ("and", "or"):
        if all(constants) if neutral else not any(constants):
            operands = [operand for operand in operands if not isinstance(operand, int)]
        elif not any(map(may_be_undefined, operands)):
            return int(not neutral)
    return new(CALL, (name, tuple(operands)))


def linear_form(terms):
    cdef dict coefficients = {}
    cdef list unknown, pending = list(terms)[::-1]
    cdef tuple operands
    cdef object constant = 0
    while pending:
        weight, term = pending.pop()
        if isinstance(term, int):
            constant += weight * term
            continue
        if type(term) is CALL:
            name, operands = operator_of(term), operands_of(term)
            if name == "add":
                pending += [(weight, operand) for operand in reversed(operands)]
                continue
            if name in ("sub", "neg"):
                pending.append((-weight, operands[len(operands) - 1]))
                pending += [(weight, operands[0])] if name == "sub" else []
                continue
            unknown = [each for each in operands if not isinstance(each, int)] if name == "mul" else []
            if len(unknown) == 1:
                for operand in operands:
                    weight *= operand if isinstance(operand, int) else 1
                pending.append((weight, unknown[0]))
                continue
        coefficients[term] = coefficients.get(term, 0) + weight
    return {term: weight for term, weight in coefficients.items() if weight or may_be_undefined(term)}, constant
