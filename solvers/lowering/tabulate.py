"""Predicates evaluated in bulk, on all their tuples at once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import combinations, pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..problem.bounds import bounds_of, may_be_undefined
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable

Grid: TypeAlias = NDArray[Any]
BLOCK = 2**16


def _quotient(dividend: Grid, divisor: Grid) -> Grid:
    return np.asarray((dividend - np.fmod(dividend, divisor)) // divisor)


def _power(base: Grid, exponent: Grid) -> Grid:
    inverse = np.where(abs(base) == 1, base ** (exponent & 1), 0)
    return np.where(exponent >= 0, base ** np.maximum(exponent, 0), inverse)


def _all(terms: list[Grid]) -> Grid:
    return reduce(np.logical_and, terms)


def _any(terms: list[Grid]) -> Grid:
    return reduce(np.logical_or, terms) if terms else np.asarray(False)


_ON_NUMBERS: dict[str, Callable[..., Grid]] = {
    "neg": np.negative,
    "abs": np.abs,
    "sqr": np.square,
    "add": lambda *terms: reduce(np.add, terms),
    "sub": np.subtract,
    "mul": lambda *terms: reduce(np.multiply, terms),
    "div": _quotient,
    "mod": np.fmod,
    "pow": _power,
    "dist": lambda a, b: np.abs(a - b),
    "min": lambda *terms: reduce(np.minimum, terms),
    "max": lambda *terms: reduce(np.maximum, terms),
    "lt": np.less,
    "le": np.less_equal,
    "gt": np.greater,
    "ge": np.greater_equal,
    "eq": lambda *terms: _all([a == b for a, b in pairwise(terms)]),
    "ne": lambda *terms: _all([a != b for a, b in combinations(terms, 2)]),
    "in": lambda a, *members: _any([a == member for member in members]),
    "notin": lambda a, *members: ~_any([a == member for member in members]),
    "if": np.where,
}
_ON_TRUTHS: dict[str, Callable[..., Grid]] = {
    "not": np.logical_not,
    "and": lambda *terms: _all(list(terms)),
    "or": lambda *terms: _any(list(terms)),
    "xor": lambda *terms: reduce(np.logical_xor, terms),
    "iff": lambda *terms: _all([a == b for a, b in pairwise(terms)]),
    "imp": lambda a, b: ~a | b,
}


def evaluate_in_bulk(expression: Expression, axes: Sequence[Grid]) -> tuple[Grid, Grid | None]:
    """The value on each tuple, and where it divides by zero (None if nowhere)."""
    if isinstance(expression, Variable):
        return axes[expression.number], None
    if not isinstance(expression, Call):
        return np.asarray(expression, dtype=np.int64), None
    operator = expression.operator
    operands, gaps = map(list, zip(*[evaluate_in_bulk(operand, axes) for operand in expression.operands], strict=True))
    if operator == "if" and (gaps[1] is not None or gaps[2] is not None):
        gaps[1:] = [np.where(operands[0], *[False if gap is None else gap for gap in gaps[1:]])]
    if operator in ("div", "mod") and not operands[1].all():
        gaps.append(operands[1] == 0)
        operands[1] = np.where(gaps[-1], 1, operands[1])
    if operator == "pow":
        gaps.append((operands[0] == 0) & (operands[1] < 0))
    if operator in _ON_TRUTHS:
        value = _ON_TRUTHS[operator](*[operand.astype(np.bool_, copy=False) for operand in operands])
    else:
        value = _ON_NUMBERS[operator](*[operand.astype(np.int64, copy=False) for operand in operands])
    undefined = [gap for gap in gaps if gap is not None]
    return np.asarray(value), _any(undefined) if undefined else None


def tabulate(predicate: Expression, domains: Sequence[Domain]) -> NDArray[np.bool_]:
    """Whether each tuple satisfies it, in row-major order. `Variable(i)` ranges over `domains[i]`."""
    # A fixed variable takes no axis, since NumPy allows only 64.
    shape = [domain.size for domain in domains if domain.size > 1]
    axes = []
    later = len(shape)
    for domain in domains:
        later -= domain.size > 1
        axes.append(domain.values.reshape([-1] + [1] * later if domain.size > 1 else []))
    return _truths(predicate, axes, shape).reshape(-1)


def tabulate_together(
    predicate: Expression, domains: Sequence[Sequence[Domain]], constants: Sequence[Sequence[int]]
) -> NDArray[np.bool_]:
    """A row like that of `tabulate` for each of several instances, whose domains agree in their sizes.

    The predicate's first variables range over an instance's domains, and the others stand for its constants.
    """
    count, arity = len(domains), len(domains[0])
    axes = []
    for position, column in enumerate(zip(*domains, strict=True)):
        values = column[0].values if len(set(column)) == 1 else np.array([domain.values for domain in column])
        axes.append(values.reshape([-1] + [1] * position + [column[0].size] + [1] * (arity - 1 - position)))
    axes += [column.reshape([-1] + [1] * arity) for column in np.array(constants, dtype=np.int64).T]
    return _truths(predicate, axes, [count, *[domain.size for domain in domains[0]]]).reshape(count, -1)


def _truths(predicate: Expression, axes: Sequence[Grid], shape: Sequence[int]) -> NDArray[np.bool_]:
    value, undefined = evaluate_in_bulk(predicate, axes)
    truths = np.empty(shape, dtype=np.bool_)
    truths[...] = value
    if undefined is not None:
        truths &= ~undefined
    return truths


def satisfying(predicate: Expression, domain: Domain, budget: Budget) -> Domain:
    """The values that satisfy a unary predicate. Wide ranges are halved until their bounds decide."""
    total = not may_be_undefined(predicate)
    intervals: list[tuple[int, int]] = []
    pending = [domain]
    while pending:
        budget.check()
        part = pending.pop()
        low, high = bounds_of(predicate, [(part.lowest, part.highest)])
        if total and (low > 0 or high < 0):
            intervals += part.intervals
        elif low == high == 0:
            continue
        elif part.size <= BLOCK:
            intervals += Domain.of(part.values[tabulate(predicate, [part])]).intervals
        else:
            lower = part & Domain.between(part.lowest, (part.lowest + part.highest) // 2)
            pending += [lower, part - lower]
    return Domain(intervals)
