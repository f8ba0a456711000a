"""The global constraints of XCSP 2.1, whose parameters are nested lists `[...]` and records `{...}`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from ..errors import InputError, UnsupportedError, suggestion
from ..problem import globals as stated
from ..problem.constraint import Constraint, Intension
from ..problem.expression import Call, Expression, Variable
from ..problem.globals import Condition, Terms
from .markup import Element, check_attributes
from .reading import quoted

Parameter: TypeAlias = "Expression | str | list[Parameter]"
"""A string is an atom such as `<eq/>` or `<nil/>`."""

_ATOMS = ("eq", "ne", "lt", "le", "gt", "ge", "nil")
_FORMS = {
    "allDifferent": "[ x y ... ]",
    "weightedSum": "[ { coefficient x } ... ] <eq/> limit",
    "element": "index [ x y ... ] value",
    "cumulative": "[ { origin duration end height } ... ] limit",
    "disjunctive": "[ { origin duration } ... ]",
    "globalCardinality": "[ x y ... ] [ { value count } ... ]",
    "lexLess": "[ x ... ] [ y ... ]",
    "lexLessEq": "[ x ... ] [ y ... ]",
}


class _Misshapen(Exception):
    pass


def read_global(
    name: str, parameters: Element | None, scope: Sequence[Variable], term: Callable[[str], Expression]
) -> list[Constraint]:
    kind = {known.lower(): known for known in _FORMS}.get(name.lower().replace("_", "").strip())
    if kind is None:
        raise UnsupportedError(f"the global constraint {quoted(name)} is not supported{suggestion(name, _FORMS)}")
    try:
        given = [] if parameters is None else _nest(parameters, term)
        return list(_build(kind, given or [[*scope]]))
    except _Misshapen:
        raise InputError(f"the parameters of {kind} must have the form {_FORMS[kind]}") from None


def _words(element: Element) -> Iterator[str]:
    yield from re.findall(r"[][{}]|[^][{}\s]+", element.text or "")
    for child in element:
        check_attributes(child)
        if child.tag not in _ATOMS or len(child) or (child.text or "").strip():
            raise UnsupportedError(f"<{child.tag!s}> in <parameters> is not supported")
        yield f"<{child.tag!s}>"
        yield from re.findall(r"[][{}]|[^][{}\s]+", child.tail or "")


def _nest(element: Element, term: Callable[[str], Expression]) -> list[Parameter]:
    levels: list[list[Parameter]] = [[]]
    for word in _words(element):
        if word in "[{":
            if len(levels) > 2:
                raise _Misshapen
            levels.append([])
        elif word in "]}":
            if len(levels) == 1:
                raise _Misshapen
            closed = levels.pop()
            levels[-1].append(closed)
        else:
            levels[-1].append(word.strip("<>") if word[0] == "<" else term(word))
    if len(levels) > 1:
        raise _Misshapen
    return levels[0]


def _terms(items: Sequence[Parameter]) -> Terms:
    terms = tuple(item for item in items if isinstance(item, int | Variable | Call))
    if len(terms) < len(items):
        raise _Misshapen
    return terms


def _records(items: list[Parameter], width: int) -> list[list[Parameter]]:
    records = [item for item in items if isinstance(item, list) and len(item) == width]
    if len(records) < len(items):
        raise _Misshapen
    return records


def _columns(items: list[Parameter], width: int) -> list[Terms]:
    records = _records(items, width)
    return [_terms([record[column] for record in records]) for column in range(width)]


def _build(kind: str, parameters: list[Parameter]) -> Iterator[Constraint]:
    match kind, parameters:
        case "allDifferent", [list(items)]:
            yield stated.AllDifferent(_terms(items))
        case "allDifferent", _:
            yield stated.AllDifferent(_terms(parameters))
        case "weightedSum", [list(products), str(operator), limit]:
            coefficients, terms = _columns(products, 2)
            yield stated.Sum(terms, coefficients, Condition(operator, *_terms([limit])))
        case "element", [index, list(items), value]:
            position, result = _terms([index, value])
            yield stated.Element(_terms(items), position, Condition("eq", result), start=1)
        case "cumulative", [list(tasks), limit]:
            yield from _cumulative(_records(tasks, 4), *_terms([limit]))
        case "disjunctive", [list(tasks)]:
            origins, lengths = _columns(tasks, 2)
            yield stated.NoOverlap(tuple(zip(origins)), tuple(zip(lengths)))
        case "globalCardinality", [list(items), list(counts)]:
            values, occurs = _columns(counts, 2)
            yield stated.Cardinality(_terms(items), values, tuple(Condition("eq", count) for count in occurs))
        case "lexLess" | "lexLessEq", [list(first), list(second)]:
            yield stated.Lex((_terms(first), _terms(second)), "lt" if kind == "lexLess" else "le")
        case _:
            raise _Misshapen


def _cumulative(tasks: list[list[Parameter]], limit: Expression) -> Iterator[Constraint]:
    """One of a task's origin, duration and end may be `<nil/>`."""
    complete: list[Parameter] = []
    for origin, duration, end, height in tasks:
        if origin == "nil":
            origin = Call("sub", _terms([end, duration]))
        elif duration == "nil":
            duration = Call("sub", _terms([end, origin]))
        elif end != "nil":
            yield Intension.of(Call("eq", _terms([Call("add", _terms([origin, duration])), end])))
        complete.append([origin, duration, height])
    origins, lengths, heights = _columns(complete, 3)
    yield stated.Cumulative(origins, lengths, heights, Condition("le", limit))
