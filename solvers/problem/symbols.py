"""Codes for text values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ..errors import InputError, UnsupportedError
from .constraint import Constraint, Intension
from .domain import Domain
from .expression import Call, Expression, Variable

if TYPE_CHECKING:
    from .objective import Objective

INTEGER = re.compile(r"[-+]?[0-9]+")
"""Python's `int` takes more: `1_0`, and the digits of other scripts."""

FIRST_CODE = 10**15 + 10**9
"""Far from any integer that problems use, and far enough inside 64 bits that differences cannot overflow."""

_COMPARING = frozenset({"eq", "ne", "in", "notin", "lt", "le", "gt", "ge"})


class Symbols:
    """Hands out codes in order of first use, and makes sure that none is also one of the problem's integers."""

    def __init__(self, codes: dict[str, int] | None = None) -> None:
        self.codes = codes or {}
        self._next = max([FIRST_CODE - 1, *self.codes.values()]) + 1
        self._lowest_clash = 2**63

    def code(self, text: str) -> int:
        if text not in self.codes:
            self.codes[text] = self._next
            self._next += 1
        return self.codes[text]

    def avoid(self, low: int, high: int) -> None:
        """Note that the problem uses the integers from low to high."""
        if high >= FIRST_CODE:
            self._lowest_clash = min(self._lowest_clash, max(low, FIRST_CODE))

    def is_code(self, value: int) -> bool:
        return FIRST_CODE <= value < self._next

    def texts(self) -> dict[int, str]:
        if self._lowest_clash < self._next:
            raise UnsupportedError(f"the integer {self._lowest_clash} is reserved in a problem that has text values")
        return {code: text for text, code in self.codes.items()}


def check_text_use(constraint: Constraint | Objective, domains: Sequence[Domain], symbols: Symbols) -> None:
    """Text values can be compared and counted. Computing with their codes would give a meaningless answer."""

    def refuse_text(terms: Iterable[Expression], user: str) -> None:
        if any([is_text(term) for term in terms]):  # noqa: C419  (Every term must be visited.)
            raise InputError(f"{user} needs numbers, but is given a text value or a variable that has some")

    def is_text(term: Expression) -> bool:
        if isinstance(term, Variable):
            domain = domains[term.number]
            return domain.size > 0 and symbols.is_code(domain.highest)
        if not isinstance(term, Call):
            return symbols.is_code(term)
        if term.operator in _COMPARING or term.operator in ("if", "min", "max"):
            refuse_text(term.operands[:1] if term.operator == "if" else (), "the test of if")
            found = [is_text(operand) for operand in term.operands[term.operator == "if" :]]
            return any(found) and term.operator not in _COMPARING
        refuse_text(term.operands, term.operator)
        return False

    if not isinstance(constraint, Constraint):
        # The number of distinct values is the same whatever their codes are.
        counted = constraint.kind == "nValues" and all(each == 1 for each in constraint.coefficients)
        for item in constraint.items:
            is_text(item)
        refuse_text([*constraint.coefficients, *(() if counted else constraint.items)], "the objective")
    elif isinstance(constraint, Intension):
        refuse_text([constraint.expression], "a predicate's result")
    elif hasattr(constraint, "kind"):
        from .globals import Global

        assert isinstance(constraint, Global)
        for call in constraint.calls:
            is_text(call)
        refuse_text(constraint.numeric_terms(), constraint.kind)
