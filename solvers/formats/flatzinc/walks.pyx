"""The walks that the reader takes over every constraint."""

from ...problem.nodes import Call, Variable
from .parts import Constants

cdef type VARIABLE = Variable, CALL = Call, CONSTANTS = Constants
cdef object new = tuple.__new__


cpdef replaced(whole, terms):
    cdef type kind = type(whole)
    if kind is VARIABLE:
        return terms[whole[0]]
    if kind is CONSTANTS or not isinstance(whole, tuple):
        return whole
    cdef list parts = [replaced(part, terms) for part in whole]
    return tuple(parts) if kind is tuple else new(kind, parts)


cdef gather(whole, list numbers):
    if type(whole) is VARIABLE:
        numbers.append(whole[0])
    elif type(whole) is not CONSTANTS and isinstance(whole, tuple):
        for part in whole:
            gather(part, numbers)


def numbers_in(whole):
    cdef list numbers = []
    gather(whole, numbers)
    return numbers


cdef template_of(expression, list leaves):
    if type(expression) is CALL:
        return new(CALL, (expression[0], tuple([template_of(operand, leaves) for operand in expression[1]])))
    leaves.append(expression)
    return new(VARIABLE, (len(leaves) - 1,))


def abstracted(expression):
    cdef list leaves = []
    return template_of(expression, leaves), leaves
