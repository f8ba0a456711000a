"""Integer expressions, and the meaning of their operators in plain Python."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import pairwise
from operator import add, eq, ge, gt, le, lt, mul, ne, neg, sub
from typing import NamedTuple

from .nodes import Call as Call
from .nodes import Expression as Expression
from .nodes import Variable as Variable
from .walks import substitute as substitute
from .walks import variables_in as variables_in


class Operator(NamedTuple):
    fewest: int
    most: float
    apply: Callable[..., int]
    apply_to_two: Callable[[int, int], int] | None = None
    """A faster way to the same value."""


def _quotient(dividend: int, divisor: int) -> int:
    magnitude = abs(dividend) // abs(divisor)
    return magnitude if (dividend < 0) == (divisor < 0) else -magnitude


def _power(base: int, exponent: int) -> int:
    if exponent >= 0:
        return int(base**exponent)
    # One over a power, truncated: only a base of 1 or -1 leaves anything, so the exponent's parity is enough.
    return _quotient(1, base ** (2 - exponent % 2))


OPERATORS: dict[str, Operator] = {
    "neg": Operator(1, 1, neg),
    "abs": Operator(1, 1, abs),
    "sqr": Operator(1, 1, lambda a: a * a),
    "add": Operator(1, math.inf, lambda *terms: sum(terms), add),
    "sub": Operator(2, 2, sub),
    "mul": Operator(1, math.inf, lambda *terms: math.prod(terms), mul),
    "div": Operator(2, 2, _quotient),
    "mod": Operator(2, 2, lambda a, b: a - b * _quotient(a, b)),
    "pow": Operator(2, 2, _power),
    "dist": Operator(2, 2, lambda a, b: abs(a - b)),
    "min": Operator(1, math.inf, lambda *terms: min(terms)),
    "max": Operator(1, math.inf, lambda *terms: max(terms)),
    "lt": Operator(2, 2, lt),
    "le": Operator(2, 2, le),
    "gt": Operator(2, 2, gt),
    "ge": Operator(2, 2, ge),
    "eq": Operator(2, math.inf, lambda *terms: all(a == b for a, b in pairwise(terms)), eq),
    "ne": Operator(2, math.inf, lambda *terms: len(set(terms)) == len(terms), ne),
    "in": Operator(1, math.inf, lambda a, *members: a in members),
    "notin": Operator(1, math.inf, lambda a, *members: a not in members),
    "not": Operator(1, 1, lambda a: not a),
    "and": Operator(1, math.inf, lambda *terms: all(terms)),
    "or": Operator(1, math.inf, lambda *terms: any(terms)),
    "xor": Operator(1, math.inf, lambda *terms: sum(map(bool, terms)) % 2),
    "iff": Operator(2, math.inf, lambda *terms: all(terms) or not any(terms)),
    "imp": Operator(2, 2, lambda a, b: not a or bool(b)),
    "if": Operator(3, 3, lambda test, then, otherwise: then if test else otherwise),
}
