"""Spell a formula as UVL does."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..problem.expression import Call, Expression, Variable

_SIGNS = {"iff": (" <=> ", 1), "imp": (" => ", 2), "or": (" | ", 3), "and": (" & ", 4)}
_KEYWORDS = (
    "include|features|imports|namespace|as|constraints?|cardinality|String|Boolean|Integer|Real|len|sum|avg|floor|ceil"
    "|Type|Arithmetic|or|alternative|optional|mandatory|true|false"
)
_PLAIN = re.compile(rf"(?!(?:{_KEYWORDS})\Z)[A-Za-z][A-Za-z0-9_]*")


def spell_name(name: str) -> str:
    return name if _PLAIN.fullmatch(name) else f'"{name}"'


def spell_formula(formula: Expression, names: Sequence[str], strength: int = 0) -> str:
    """In brackets, unless it binds more strongly than `strength`. A count is FeatureIDE's, and no part of UVL."""
    if isinstance(formula, Variable):
        return spell_name(names[formula.number])
    if not isinstance(formula, Call):
        return "true" if formula else "false"
    operator, operands = formula
    if operator == "not":
        return f"!{spell_formula(operands[0], names, 4)}"
    if operator == "le":
        assert isinstance(operands[0], Call)
        return f"atmost1({', '.join([spell_formula(each, names) for each in operands[0].operands])})"
    sign, own = _SIGNS[operator]
    text = sign.join([spell_formula(operand, names, own) for operand in operands])
    return text if own > strength else f"({text})"
