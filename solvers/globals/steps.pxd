"""One operation of a predicate on intervals: forward from its operands, and back to them."""

from libc.stdint cimport INT64_MAX, int64_t

from .intervals cimport ceiling_quotient, floor_quotient, plus, power, times

# In the order of `program.OPERATIONS`.
cdef enum:
    VARIABLE, CONSTANT, ADD, SUB, MUL, DIV, MOD, POW, ABS, MIN, MAX, LE, LT, EQ, NE, CHOICE

# Whether it divides by zero.
cdef enum:
    NEVER, PERHAPS, ALWAYS

cdef struct Step:
    int64_t operation
    int64_t left       # The number of an earlier step, as are the next two.
    int64_t right
    int64_t extra      # The test of a CHOICE, or a constant's value.

cdef struct Range:
    int64_t low        # Of the defined values.
    int64_t high
    int undefined
    bint narrowed      # Since the forward pass, so the operands may follow.


cdef inline void put(Range* result, int64_t low, int64_t high) noexcept nogil:
    result.low = low
    result.high = high


cdef inline void put_hull(Range* result, int64_t a, int64_t b, int64_t c, int64_t d) noexcept nogil:
    put(result, min(min(a, b), min(c, d)), max(max(a, b), max(c, d)))


cdef inline bint spans_zero(const Range* operand) noexcept nogil:
    return operand.low <= 0 <= operand.high


cdef inline int64_t magnitude(const Range* operand) noexcept nogil:
    return max(-operand.low, operand.high)


cdef inline void divide(Range* result, const Range* a, const Range* b, bint remainder) noexcept nogil:
    cdef int64_t low = b.low if b.low else 1, high = b.high if b.high else -1, largest = magnitude(b) - 1
    if spans_zero(b):
        result.undefined = max(result.undefined, <int>(ALWAYS if b.low == b.high else PERHAPS))
    if result.undefined == ALWAYS:
        put(result, 0, 0)
    elif remainder and low == high and a.low // low == a.high // low:
        put(result, a.low % low, a.high % low)
    elif remainder:
        put(result, max(min(a.low, 0), -largest), min(max(a.high, 0), largest))
    elif low < 0 < high:
        put(result, -magnitude(a), magnitude(a))
    else:
        put_hull(result, a.low // low, a.low // high, a.high // low, a.high // high)


cdef inline void raise_to(Range* result, const Range* a, const Range* b) noexcept nogil:
    cdef bint fixed = a.low == a.high and b.low == b.high
    cdef int64_t largest
    if spans_zero(a) and b.low < 0:
        result.undefined = max(result.undefined, <int>(ALWAYS if fixed else PERHAPS))
    if fixed or (a.low > 0 and b.low >= 0) or (a.low == 0 and b.low > 0):
        put(result, power(a.low, b.low), power(a.high, b.high))
    else:
        largest = power(max(magnitude(a), 1), max(b.high, 0))
        put(result, -largest, largest)


cdef inline void forward(const Step* step, Range* ranges, Range* result) noexcept nogil:
    cdef const Range* a = ranges + step.left
    cdef const Range* b = ranges + step.right
    cdef const Range* test
    cdef bint same, apart
    result.undefined = max(a.undefined, b.undefined)
    result.narrowed = False
    if step.operation == CONSTANT:
        put(result, step.extra, step.extra)
    elif step.operation == ADD:
        put(result, plus(a.low, b.low), plus(a.high, b.high))
    elif step.operation == SUB:
        put(result, plus(a.low, -b.high), plus(a.high, -b.low))
    elif step.operation == MUL:
        put_hull(result, times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high))
    elif step.operation == DIV or step.operation == MOD:
        divide(result, a, b, step.operation == MOD)
    elif step.operation == POW:
        raise_to(result, a, b)
    elif step.operation == ABS:
        put(result, max(max(a.low, -a.high), 0), magnitude(a))
    elif step.operation == MIN:
        put(result, min(a.low, b.low), min(a.high, b.high))
    elif step.operation == MAX:
        put(result, max(a.low, b.low), max(a.high, b.high))
    elif step.operation == LE:
        put(result, a.high <= b.low, a.low <= b.high)
    elif step.operation == LT:
        put(result, a.high < b.low, a.low < b.high)
    elif step.operation == EQ or step.operation == NE:
        same = a.low == b.high and a.high == b.low
        apart = a.high < b.low or b.high < a.low
        if step.operation == EQ:
            put(result, same, not apart)
        else:
            put(result, apart, not same)
    elif step.operation == CHOICE:
        test = ranges + step.extra
        if test.low:
            b = a
        elif not test.high:
            a = b
        put(result, min(a.low, b.low), max(a.high, b.high))
        result.undefined = max(test.undefined, a.undefined if a.undefined == b.undefined else <int>PERHAPS)


cdef inline bint narrow(Range* operand, int64_t low, int64_t high) noexcept nogil:
    if low > operand.low or high < operand.high:
        put(operand, max(low, operand.low), min(high, operand.high))
        operand.narrowed = True
    return operand.low <= operand.high


cdef inline bint at_least(Range* operand, int64_t low) noexcept nogil:
    return narrow(operand, low, INT64_MAX)


cdef inline bint at_most(Range* operand, int64_t high) noexcept nogil:
    return narrow(operand, -INT64_MAX, high)


cdef inline bint exclude(Range* operand, int64_t integer) noexcept nogil:
    if operand.low == operand.high:
        return operand.low != integer
    return narrow(operand, operand.low + (operand.low == integer), operand.high - (operand.high == integer))


cdef inline bint order(Range* lesser, Range* greater, int64_t gap) noexcept nogil:
    return at_most(lesser, plus(greater.high, -gap)) and at_least(greater, plus(lesser.low, gap))


cdef inline bint narrow_factor(Range* factor, const Range* other, const Range* product) noexcept nogil:
    cdef Range least, most
    if not spans_zero(product) and not exclude(factor, 0):
        return False
    if spans_zero(other):
        return True
    put_hull(
        &least,
        ceiling_quotient(product.low, other.low), ceiling_quotient(product.low, other.high),
        ceiling_quotient(product.high, other.low), ceiling_quotient(product.high, other.high),
    )
    put_hull(
        &most,
        floor_quotient(product.low, other.low), floor_quotient(product.low, other.high),
        floor_quotient(product.high, other.low), floor_quotient(product.high, other.high),
    )
    return narrow(factor, least.low, most.high)


cdef inline bint backward(const Step* step, Range* ranges, const Range* result) noexcept nogil:
    """Narrow the operands to what can give the result. False if nothing can."""
    cdef Range* a = ranges + step.left
    cdef Range* b = ranges + step.right
    cdef Range* test
    cdef int64_t low = result.low, high = result.high
    if step.operation == ADD:
        return narrow(a, plus(low, -b.high), plus(high, -b.low)) and narrow(b, plus(low, -a.high), plus(high, -a.low))
    elif step.operation == SUB:
        return narrow(a, plus(low, b.low), plus(high, b.high)) and narrow(b, plus(a.low, -high), plus(a.high, -low))
    elif step.operation == MUL:
        return narrow_factor(a, b, result) and narrow_factor(b, a, result)
    elif step.operation == DIV:
        return b.low != b.high or b.low <= 0 or narrow(
            a,
            plus(times(low, b.low), 0 if low > 0 else 1 - b.low),
            plus(times(high, b.low), 0 if high < 0 else b.low - 1),
        )
    elif step.operation == ABS:
        return narrow(a, low if a.low > -low else -high, -low if a.high < low else high)
    elif step.operation == MIN:
        return narrow(a, low, high if b.low > high else a.high) and narrow(b, low, high if a.low > high else b.high)
    elif step.operation == MAX:
        return narrow(a, low if b.high < low else a.low, high) and narrow(b, low if a.high < low else b.low, high)
    elif step.operation == LE or step.operation == LT:
        return order(a, b, step.operation == LT) if low else order(b, a, step.operation == LE)
    elif step.operation == EQ or step.operation == NE:
        if low == (step.operation == EQ):
            return narrow(a, b.low, b.high) and narrow(b, a.low, a.high)
        return (b.low < b.high or exclude(a, b.low)) and (a.low < a.high or exclude(b, a.low))
    elif step.operation == CHOICE:
        test = ranges + step.extra
        if not narrow(test, b.high < low or high < b.low, a.high >= low and high >= a.low):
            return False
        return test.low < test.high or narrow(a if test.low else b, low, high)
    return True
