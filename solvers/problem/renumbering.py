"""The same constraint on other variables."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

from .constraint import Constraint, Intension
from .expression import Call, Variable, substitute
from .globals import Condition, Global


def _moved(part: Any, numbers: Mapping[int, Variable]) -> Any:
    if isinstance(part, Variable | Call):
        return substitute(part, numbers)
    if isinstance(part, Condition | Global):
        fields = [field.name for field in dataclasses.fields(part) if field.compare]
        return dataclasses.replace(part, **{name: _moved(getattr(part, name), numbers) for name in fields})
    return tuple([_moved(each, numbers) for each in part]) if type(part) in (tuple, list) else part


def renumbered_constraint(constraint: Constraint, numbers: Mapping[int, Variable]) -> Constraint:
    result: Constraint
    if isinstance(constraint, Global):
        result = _moved(constraint, numbers)
    elif isinstance(constraint, Intension):
        result = Intension(constraint.template, _moved(constraint.arguments, numbers))
    else:
        result = object.__new__(type(constraint))
        vars(result).update(vars(constraint))
        result.scope = tuple([numbers[variable].number for variable in constraint.scope])
    result.name, result.line = constraint.name, constraint.line
    result.source, result.text = constraint.source, constraint.text
    return result
