"""Objectives for a problem stated in Python: `Problem(domains, constraints, objective=minimize(...))`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

from ..errors import InputError, suggestion
from .expression import Call, Expression
from .objective import KINDS, CostTable, Objective
from .stating import Vocabulary, listed
from .symbols import INTEGER, check_text_use

Item: TypeAlias = str | int
Terms: TypeAlias = Item | Iterable[Item] | Mapping[Any, Any]

_KINDS = {kind.lower(): kind for kind in (*KINDS, "lex")} | {"min": "minimum", "max": "maximum"}


class Goal(NamedTuple):
    """An objective over names."""

    maximise: bool
    build: Callable[[Vocabulary], Objective]

    def __repr__(self) -> str:
        return f"<objective to {'maximise' if self.maximise else 'minimise'}>"


def minimize(items: Terms, coefficients: Iterable[Item] | None = None, *, kind: str = "sum") -> Goal:
    """`items` is a name, an expression such as "add(x,y)", a list of those, or a dict.

    A dict gives each item its weight, or each variable the prices of its values: `{"engine": {"diesel": 1200}}`. A
    tuple of names prices tuples of values. A missing price is 0. `kind` says how the terms combine: sum, product,
    minimum, maximum, nValues or lex.
    """
    return _goal(items, coefficients, kind, maximise=False)


def maximize(items: Terms, coefficients: Iterable[Item] | None = None, *, kind: str = "sum") -> Goal:
    """As `minimize`, but more is better."""
    return _goal(items, coefficients, kind, maximise=True)


def objective_of(goal: object, words: Vocabulary) -> Objective:
    if not isinstance(goal, Goal):
        raise InputError(f"the objective is {goal!r}; make one with portfolio.minimize or portfolio.maximize")
    try:
        objective = goal.build(words)
    except InputError as error:
        raise type(error)(f"the objective: {error}") from None
    if words.symbols.codes:
        try:
            check_text_use(objective, words.domains, words.symbols)
        except InputError as error:
            raise InputError(f"{error}; give prices by value, as in {{'engine': {{'diesel': 1200}}}}") from None
    return objective


def _is_mapping(given: Any) -> bool:
    """A pandas Series counts."""
    return callable(getattr(given, "items", None))


def _goal(items: Any, coefficients: Any, kind: str, maximise: bool) -> Goal:
    known = _KINDS.get(str(kind).lower().replace("_", ""))
    if known is None:
        raise InputError(f"there is no objective of the kind {kind!r}{suggestion(str(kind), _KINDS.values())}")
    if callable(items):
        raise InputError("an objective cannot be a function; write it in functional notation, as in 'add(x,mul(2,y))'")
    pairs = _pairs(items, coefficients)
    if known == "lex" and isinstance(items, set | frozenset):
        raise InputError("a set has no order; give a lex objective a list")

    def build(words: Vocabulary) -> Objective:
        terms: list[tuple[Expression, Expression]] = []
        tables = []
        for item, weight in pairs:
            if not isinstance(weight, dict):
                terms.append((words.term(item), words.term(weight)))
            elif known == "sum":
                tables.append(_prices(item, weight, words))
            else:
                parts = [Call("mul", pair) for pair in _prices(item, weight, words).terms()]
                terms.append((Call("add", tuple(parts)) if parts else 0, 1))
        return Objective(tuple(a for a, _ in terms), tuple(b for _, b in terms), known, maximise, tuple(tables))

    return Goal(maximise, build)


def _pairs(items: Any, coefficients: Any) -> list[tuple[Any, Any]]:
    """Copied now, since the objective is built later."""
    if _is_mapping(items) and (isinstance(items, Mapping) or not all(isinstance(each, str) for each in items)):
        if coefficients is not None:
            raise InputError("a dict holds its own weights, so it takes no coefficients")
        return [(item, dict(each.items()) if _is_mapping(each) else each) for item, each in items.items()]
    if coefficients is not None and isinstance(items, set | frozenset):
        raise InputError("a set has no order to match the coefficients by; give a list or a dict")
    terms = listed(items, "the items") if isinstance(items, Iterable) and not isinstance(items, str) else [items]
    if isinstance(coefficients, Mapping):
        raise InputError("the coefficients must be a list; give a dict of weights as the first argument")
    weights = [1] * len(terms) if coefficients is None else listed(coefficients, "the coefficients")
    if len(weights) != len(terms):
        raise InputError(f"the objective has {len(terms)} items but {len(weights)} coefficients")
    return list(zip(terms, weights, strict=True))


def _prices(names: Any, prices: Mapping[Any, Any], words: Vocabulary) -> CostTable:
    several = isinstance(names, tuple)
    names = names if several else (names,)
    scope = tuple(map(words.number, names))
    costs = {}
    for key, price in prices.items():
        row = key if several else (key,)
        if not isinstance(row, tuple) or len(row) != len(names):
            raise InputError(f"the prices of {names} need tuples of {len(names)} values, not {key!r}")
        try:
            cost = words.integer(price)
        except InputError as error:
            raise type(error)(f"the price of {key!r}: {error}; give prices in a smaller unit, such as cents") from None
        costs[tuple([_code(name, value, words) for name, value in zip(names, row, strict=True)])] = cost
    return CostTable(scope, costs)


def _code(name: str, value: object, words: Vocabulary) -> int:
    """JSON has only text for keys, so text may spell an integer."""
    domain = words.domains[words.number(name)]
    texts = {text: code for text, code in words.symbols.codes.items() if code in domain}
    if isinstance(value, str) and value in texts:
        return texts[value]
    if not isinstance(value, str) or INTEGER.fullmatch(value):
        code = words.integer(int(value) if isinstance(value, str) else value)
        if code in domain:
            return code
    raise InputError(f"{value!r} is not in the domain of {name}{suggestion(str(value), texts)}")
