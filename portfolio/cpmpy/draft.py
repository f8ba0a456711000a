"""A problem that is still growing."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from portfolio.solvers import (
    Call,
    Constraint,
    Domain,
    Expression,
    Intension,
    Membership,
    Objective,
    Problem,
    Table,
    UnsupportedError,
    Variable,
    bounds_of,
)

if TYPE_CHECKING:
    from numpy.typing import NDArray

HELPER = "IV#"
"""CPMpy keeps names that start with IV from its users."""


def call(operator: str, *operands: Expression) -> Call:
    return Call(operator, operands)


def joined(operator: str, operands: Iterable[Expression]) -> Expression:
    """For `and`, `or` and `add`, of any number of operands."""
    parts = tuple(operands)
    return Call(operator, parts) if len(parts) > 1 else parts[0] if parts else int(operator == "and")


@lru_cache(maxsize=1024)
def _row(values: tuple[int, ...]) -> NDArray[np.int64]:
    return np.array([values], dtype=np.int64)


class Draft:
    def __init__(self) -> None:
        self.domains: dict[str, Domain] = {}
        self.constraints: list[Constraint] = []
        self._ranges: list[tuple[int, int]] = []
        self._helpers: dict[Hashable, Variable] = {}
        self._templates: dict[Expression, Expression] = {}

    def problem(self, objective: Objective | None = None, further: Sequence[Constraint] = ()) -> Problem:
        return Problem(self.domains, [*self.constraints, *further], objective=objective)

    def variable(self, low: int, high: int, name: str = "") -> Variable:
        variable = Variable(len(self._ranges))
        self.domains[name or f"{HELPER}{variable.number}"] = Domain.between(low, high)
        self._ranges.append((low, high))
        return variable

    def bounds(self, *terms: Expression) -> tuple[int, int]:
        """An interval that holds the values of them all."""
        try:
            lows, highs = zip(*[bounds_of(term, self._ranges) for term in terms], strict=True)
        except OverflowError:
            raise UnsupportedError("an expression could pass 64 bits; give its variables tighter bounds") from None
        return min(lows), max(highs)

    def helper(self, key: Hashable, low: int, high: int, define: Callable[[Variable], Constraint]) -> Variable:
        """A variable that its definition determines. Equal keys share one."""
        if key not in self._helpers:
            self._helpers[key] = variable = self.variable(low, high)
            self.constraints.append(define(variable))
        return self._helpers[key]

    def as_variable(self, term: Expression) -> Variable:
        if isinstance(term, Variable):
            return term
        return self.helper(term, *self.bounds(term), lambda helper: self._predicate(call("eq", helper, term)))

    def require(self, test: Expression) -> None:
        match test:
            case int() if test:
                pass
            case Call("and", parts):
                for part in parts:
                    self.require(part)
            case Call("imp", (Variable() | Call("not", (Variable(),)) as switch, Call("and", parts))):
                for part in parts:
                    self.require(call("imp", switch, part))
            case _:
                self.constraints.append(self._membership(test) or self._clause(test) or self._predicate(test))

    def _membership(self, test: Expression) -> Membership | None:
        match test:
            case Variable(number):
                return Membership(number, Domain.between(1, 1))
            case Call("not", (Variable(number),)):
                return Membership(number, Domain.between(0, 0))
            case Call("in", (Variable(number), *members)):
                return Membership(number, Domain.of([each for each in members if isinstance(each, int)]))
            case Call("eq" | "ne" | "lt" | "le" | "gt" | "ge" as operator, (Variable(number), int(value))):
                low, high = self._ranges[number]
                below, equal, above = (low, value - 1), (value, value), (value + 1, high)
                allowed = {"eq": [equal], "ne": [below, above], "lt": [below], "gt": [above]}
                allowed |= {"le": [below, equal], "ge": [equal, above]}
                return Membership(number, Domain(allowed[operator]) & Domain.between(low, high))
        return None

    def _clause(self, test: Expression) -> Table | None:
        scope, conflict, pending = [], [], [(test, True)]
        while pending:
            match pending.pop():
                case Variable(number), wanted:
                    scope.append(number)
                    conflict.append(int(not wanted))
                case Call("not", (inner,)), wanted:
                    pending.append((inner, not wanted))
                case (Call("or", parts), True as wanted) | (Call("and", parts), False as wanted):
                    pending += [(part, wanted) for part in reversed(parts)]
                case Call("imp", (premise, conclusion)), True:
                    pending += [(conclusion, True), (premise, False)]
                case _:
                    return None
        return Table(scope, _row(tuple(conflict)), supports=False)

    def _predicate(self, test: Expression) -> Intension:
        """Predicates that share a template are lowered together."""
        predicate = Intension.of(test)
        predicate.template = self._templates.setdefault(predicate.template, predicate.template)
        return predicate
