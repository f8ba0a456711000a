"""Hybrid tables, whose cells are conditions: `≠3`, `1..4`, `∁{2,5}`, `≤c0+1`. Here `c0` is the row's first column."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import product

import numpy as np

from ..errors import InputError
from ..problem.constraint import STAR, Constraint, Intension, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable, variables_in
from ..problem.globals import Condition
from ..problem.terms import evaluate
from .predicates import any_of, every, meets
from .reading import RANGE, Reading, quoted
from .xcsp3_parts import groups_of

MOST_EXPANDED_ROWS = 2**17
"""Past this, the table becomes one predicate."""

_SIGNS = {
    "=": "eq",
    "≠": "ne",
    "=\N{COMBINING LONG SOLIDUS OVERLAY}": "ne",
    "!=": "ne",
    "≤": "le",
    "<=": "le",
    "≥": "ge",
    ">=": "ge",
    "<": "lt",
    "\N{SMALL LESS-THAN SIGN}": "lt",
    ">": "gt",
    "\N{SMALL GREATER-THAN SIGN}": "gt",
}
_COMPARISON = re.compile(f"({'|'.join(sorted(_SIGNS, key=len, reverse=True))})?(.+)")
_ARITHMETIC = re.compile(r"(c[0-9]+|[-+]?[0-9]+)([-+])(c[0-9]+|[-+]?[0-9]+)")


class HybridRows:
    """In a row's conditions, `Variable(i)` is column i. A star has none."""

    def __init__(self, text: str, reading: Reading) -> None:
        self.reading = reading
        groups = groups_of(text)
        reading.limits.check("tuples", len(groups), "the number of tuples in one table")
        self.arity = len(groups[0])
        self.rows: list[dict[int, Condition]] = []
        for number, group in enumerate(groups, 1):
            if len(group) != self.arity:
                raise InputError(f"tuple {number} has {len(group)} values, but the first has {self.arity}")
            reading.spend(len(group))
            self.rows.append({column: self._condition(cell) for column, cell in enumerate(group) if cell != "*"})
        self._made: dict[tuple[Domain, ...], Table | None] = {}
        self._templates: dict[bool, Expression] = {}

    def _condition(self, cell: str) -> Condition:
        cell = "".join(cell.split())
        inside = cell.removeprefix("∁")
        if RANGE.fullmatch(inside) or (inside.startswith("{") and inside.endswith("}")):
            members = self.reading.members(inside.strip("{}").replace(",", " ").split())
            return Condition("in" if inside == cell else "notin", members)
        comparison = _COMPARISON.fullmatch(cell)
        if comparison is None:
            raise InputError("a tuple has an empty cell; write * for any value")
        operator = _SIGNS[comparison[1] or "="]
        if parts := _ARITHMETIC.fullmatch(comparison[2]):
            operands = self._operand(parts[1]), self._operand(parts[3])
            return Condition(operator, Call("add" if parts[2] == "+" else "sub", operands))
        return Condition(operator, self._operand(comparison[2]))

    def _operand(self, word: str) -> Expression:
        if word in self.reading.symbols.codes or not re.fullmatch(r"c[0-9]+", word):
            return self.reading.value(word)
        if (column := self.reading.integer(word[1:])) >= self.arity:
            raise InputError(f"{quoted(word)} is no column: the tuples have c0 to c{self.arity - 1}")
        return Variable(column)

    def constraint(self, scope: Sequence[int], domains: tuple[Domain, ...], supports: bool) -> Constraint:
        if supports not in self._templates:
            listed = any_of(every(meets(Variable(n), each) for n, each in row.items()) for row in self.rows)
            self._templates[supports] = listed if supports else Call("not", (listed,))
        predicate = Intension(self._templates[supports], list(map(Variable, scope)))
        if domains not in self._made:
            self.reading.check_text(predicate)
            self._made[domains] = self._expanded(domains)
        table = self._made[domains]
        return predicate if table is None else Table(scope, table.rows, supports)

    def _expanded(self, domains: Sequence[Domain]) -> Table | None:
        """As starred rows, if they are few enough."""
        result: list[tuple[int, ...]] = []
        left = MOST_EXPANDED_ROWS
        for row in self.rows:
            self.reading.budget.check()
            choices: list[Domain | None] = [None] * self.arity
            tests = []
            for column, condition in row.items():
                if (allowed := _allowed(condition, domains[column])) is not None:
                    choices[column] = allowed
                else:
                    tests.append(meets(Variable(column), condition))
            for column in {column for test in tests for column in variables_in(test)}:
                if choices[column] is None:
                    choices[column] = domains[column]
            size = math.prod(each.size for each in choices if each is not None)
            if (left := left - size) < 0:
                return None
            candidates = product(*[(STAR,) if each is None else each for each in choices]) if size else ()
            result += [each for each in candidates if all(evaluate(test, each) for test in tests)]
        self.reading.spend(len(result) * self.arity)
        return Table(range(self.arity), np.array(result, dtype=np.int64).reshape(-1, self.arity))


def _allowed(condition: Condition, domain: Domain) -> Domain | None:
    """None if that depends on another column."""
    operator, operand = condition.operator, condition.operand
    if isinstance(operand, int):
        ends = {"lt": (operand, 2**63), "ge": (operand, 2**63), "le": (STAR, operand), "gt": (STAR, operand)}
        operand = Domain.between(*ends.get(operator, (operand, operand)))
    if not isinstance(operand, Domain):
        return None
    return domain & operand if operator in ("eq", "in", "le", "ge") else domain - operand
