"""Interval arithmetic on expressions: the proof that 64 bits are enough, and a way to judge a wide range at once."""

from .nodes import Call, Variable

from libc.stdint cimport INT64_MIN, int64_t

from .records cimport Py_EnterRecursiveCall, Py_LeaveRecursiveCall, number_of, operands_of, operator_of

cdef extern from *:
    bint add_overflows "__builtin_add_overflow"(int64_t, int64_t, int64_t*)
    bint product_overflows "__builtin_mul_overflow"(int64_t, int64_t, int64_t*)

Interval = tuple[int, int]
LARGEST = 2**63 - 1

cdef type VARIABLE = Variable, CALL = Call

# Neither end is the lowest 64-bit integer, so each can be negated.
cdef struct Span:
    int64_t low
    int64_t high


cdef inline Span checked(int64_t low, int64_t high) except *:
    if low == INT64_MIN or high == INT64_MIN:
        raise OverflowError
    return Span(low, high)


cdef inline int64_t magnitude(Span span) noexcept:
    return max(-span.low, span.high)


cdef inline Span negated(Span span) noexcept:
    return Span(-span.high, -span.low)


cdef inline Span absolute(Span span) noexcept:
    return Span(max(span.low, -span.high, 0), magnitude(span))


cdef inline Span truth(bint always, bint never) noexcept:
    return Span(always, not never)


cdef inline bint is_true(Span span) noexcept:
    return span.low > 0 or span.high < 0


cdef inline bint is_false(Span span) noexcept:
    return span.low == 0 and span.high == 0


cdef inline bint are_apart(Span left, Span right) noexcept:
    return left.high < right.low or right.high < left.low


cdef Span total(Span left, Span right) except *:
    cdef int64_t low = 0, high = 0
    if add_overflows(left.low, right.low, &low) or add_overflows(left.high, right.high, &high):
        raise OverflowError
    return checked(low, high)


cdef inline int64_t times(int64_t left, int64_t right) except? -1:
    cdef int64_t result = 0
    if product_overflows(left, right, &result):
        raise OverflowError
    return result


cdef Span product(Span left, Span right) except *:
    cdef int64_t a = times(left.low, right.low), b = times(left.low, right.high)
    cdef int64_t c = times(left.high, right.low), d = times(left.high, right.high)
    return checked(min(a, b, c, d), max(a, b, c, d))


cdef Span quotient(Span left, Span right) noexcept:
    """C's division truncates, as `div` does."""
    if right.low <= 0:
        return Span(-magnitude(left), magnitude(left))
    cdef int64_t low = min(left.low // right.low, left.low // right.high)
    return Span(low, max(left.high // right.low, left.high // right.high))


cdef Span power(Span base, Span exponent) except *:
    # Past 64 any base above 1 overflows, so a larger exponent need not be computed.
    cdef int64_t _, largest = 1
    for _ in range(min(max(exponent.high, 0), 64)):
        largest = times(largest, max(magnitude(base), 1))
    return Span(0 if base.low >= 0 else -largest, largest)


cdef Span of_two(str name, Span left, Span right) except *:
    cdef bint same = left.low == left.high == right.low == right.high
    cdef int64_t largest
    if name == "eq":
        return truth(same, are_apart(left, right))
    if name == "ne":
        return truth(are_apart(left, right), same)
    if name == "le":
        return truth(left.high <= right.low, left.low > right.high)
    if name == "lt":
        return truth(left.high < right.low, left.low >= right.high)
    if name == "ge" or name == "gt":
        return of_two("le" if name == "ge" else "lt", right, left)
    if name == "sub":
        return total(left, negated(right))
    if name == "dist":
        return absolute(total(left, negated(right)))
    if name == "imp":
        return truth(is_false(left) or is_true(right), is_true(left) and is_false(right))
    if name == "div":
        return quotient(left, right)
    if name == "mod":
        largest = max(magnitude(right) - 1, 0)
        return Span(max(min(left.low, 0), -largest), min(max(left.high, 0), largest))
    return power(left, right) if name == "pow" else Span(0, 1)


cdef Span joined(str name, Span left, Span right) except *:
    if name == "add":
        return total(left, right)
    if name == "mul":
        return product(left, right)
    if name == "or":
        return truth(is_true(left) or is_true(right), is_false(left) and is_false(right))
    if name == "and":
        return truth(is_true(left) and is_true(right), is_false(left) or is_false(right))
    if name == "min":
        return Span(min(left.low, right.low), min(left.high, right.high))
    return Span(max(left.low, right.low), max(left.high, right.high))


cdef Span of_call(str name, tuple operands, object ranges) except *:
    cdef Span first = span_of(operands[0], ranges), second, third
    cdef Py_ssize_t place
    cdef bint absent = True
    if name in ("add", "mul", "or", "and", "min", "max"):
        if name in ("or", "and"):
            first = truth(is_true(first), is_false(first))
        for place in range(1, len(operands)):
            first = joined(name, first, span_of(operands[place], ranges))
        return first
    if len(operands) == 2 and name not in ("in", "notin"):
        return of_two(name, first, span_of(operands[1], ranges))
    if name == "not":
        return truth(is_false(first), is_true(first))
    if name == "neg":
        return negated(first)
    if name == "abs":
        return absolute(first)
    if name == "sqr":
        return product(absolute(first), absolute(first))
    if name == "if":
        second, third = span_of(operands[1], ranges), span_of(operands[2], ranges)
        return Span(min(second.low, third.low), max(second.high, third.high))
    for place in range(1, len(operands)):
        absent &= are_apart(first, span_of(operands[place], ranges))
    return truth(absent and name == "notin", absent and name == "in")


cdef Span span_of(object expression, object ranges) except *:
    if type(expression) is VARIABLE:
        low, high = ranges[number_of(expression)]
        return checked(low, high)
    if type(expression) is not CALL:
        return checked(expression, expression)
    Py_EnterRecursiveCall(" in an expression")
    try:
        return of_call(operator_of(expression), operands_of(expression), ranges)
    finally:
        Py_LeaveRecursiveCall()


def bounds_of(expression, ranges):
    cdef Span span = span_of(expression, ranges)
    return span.low, span.high


def may_be_undefined(expression):
    cdef list pending = [expression]
    cdef tuple operands
    while pending:
        node = pending.pop()
        if type(node) is CALL:
            operands = operands_of(node)
            last = operands[len(operands) - 1]
            if operator_of(node) in ("div", "mod", "pow") and not (isinstance(last, int) and last > 0):
                return True
            pending += operands
    return False
