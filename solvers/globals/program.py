"""A predicate as the list of steps that the expression filter runs."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from itertools import combinations, pairwise

import numpy as np

from ..problem.expression import Call, Expression, Variable
from .algebra import TRUTH_VALUED

OPERATIONS = (
    *("variable", "constant", "add", "sub", "mul", "div", "mod", "pow", "abs", "min", "max"),
    *("le", "lt", "eq", "ne", "if"),
)
_CODES = {name: code for code, name in enumerate(OPERATIONS)}
_ON_TRUTHS = {"and": "min", "or": "max", "xor": "ne", "imp": "le"}


class Program:
    """Equal subexpressions share a step. The variables are numbered from 0."""

    def __init__(self, predicate: Expression, arity: int) -> None:
        self.predicate = predicate
        self.seeks_supports = False
        """Whether values inside the bounds may be worth removing while several variables are unfixed."""
        self._numbers = {(0, position, position, 0): position for position in range(arity)}
        if self._truth(predicate) != len(self._numbers) - 1 or len(self._numbers) == arity:
            self._step("lt", self._compile(0), self._truth(predicate))
        self.steps = np.array(list(self._numbers), dtype=np.int64)
        del self._numbers

    def _step(self, operation: str, left: int, right: int, extra: int = 0) -> int:
        if operation in ("eq", "ne") and right < left:
            left, right = right, left  # The filter looks for a variable on the left.
        return self._numbers.setdefault((_CODES[operation], left, right, extra), len(self._numbers))

    def _fold(self, operation: str, steps: Iterable[int]) -> int:
        return reduce(lambda left, right: self._step(operation, left, right), steps)

    def _truth(self, expression: Expression) -> int:
        step = self._compile(expression)
        if isinstance(expression, Call) and expression.operator in TRUTH_VALUED:
            return step
        return self._step("ne", step, self._compile(0))

    def _compile(self, expression: Expression) -> int:
        if isinstance(expression, Variable):
            return expression.number
        if not isinstance(expression, Call):
            return self._step("constant", 0, 0, expression)
        operator, operands = expression
        self.seeks_supports |= _leaves_gaps(expression)
        if operator in _ON_TRUTHS:
            return self._fold(_ON_TRUTHS[operator], [self._truth(operand) for operand in operands])
        if operator == "not":
            return self._step("eq", self._compile(operands[0]), self._compile(0))
        if operator == "if":
            return self._step("if", self._compile(operands[1]), self._compile(operands[2]), self._truth(operands[0]))
        steps = [(self._truth if operator == "iff" else self._compile)(operand) for operand in operands]
        match operator:
            case "neg":
                return self._step("sub", self._compile(0), steps[0])
            case "abs" | "dist" | "sqr":
                inner = self._fold("sub", steps)
                absolute = self._step("abs", inner, inner)
                return self._step("mul", absolute, absolute) if operator == "sqr" else absolute
            case "ge" | "gt":
                return self._step("le" if operator == "ge" else "lt", steps[1], steps[0])
            case "eq" | "iff":
                return self._fold("min", [self._step("eq", *pair) for pair in pairwise(steps)])
            case "ne":
                return self._fold("min", [self._step("ne", *pair) for pair in combinations(steps, 2)])
            case "in" | "notin":
                # The comparison of the item with itself keeps it evaluated, even against an empty set.
                test, join = ("eq", "max") if operator == "in" else ("ne", "min")
                tests = [self._step(test, steps[0], member) for member in steps[1:]]
                return self._fold(join, tests or [self._step("lt" if operator == "in" else "le", steps[0], steps[0])])
        return self._fold(operator, steps)


def _leaves_gaps(call: Call) -> bool:
    if call.operator in ("eq", "ne"):
        return any(isinstance(operand, Call) for operand in call.operands)
    return call.operator in ("in", "notin", "mod", "pow", "abs", "dist", "sqr")
