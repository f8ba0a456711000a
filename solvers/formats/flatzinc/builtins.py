"""What FlatZinc's standard predicates mean."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ...errors import InputError
from ...problem.expression import Variable
from ..reading import Reading
from .parts import Constants, Fact, Form, Item, Model, Term
from .walks import record


class _Meaning(NamedTuple):
    signature: str
    form: Callable[..., Form]


def _form(operator: str, *operands: Any) -> Form:
    return record(Form, operator, operands)


def _linear(operator: str, coefficients: Constants, items: tuple[Term, ...], limit: Term) -> Form:
    if len(coefficients) != len(items):
        raise InputError(f"a linear constraint has {len(coefficients)} coefficients but {len(items)} variables")
    if isinstance(limit, Variable):
        coefficients, items, limit = Constants((*coefficients, -1)), (*items, limit), 0
    return record(Form, operator, (record(Form, "sum", (coefficients, items, 0)), limit))


def _extremum(operator: str, items: tuple[Term, ...]) -> Form:
    if not items:
        raise InputError(f"an empty array has no {operator}imum")
    return Form(operator, tuple(items))


_COMPARISONS = ("eq", "ne", "le", "lt", "ge", "gt")
_TESTS = {
    **{f"int_{name}": _Meaning("ii", partial(_form, name)) for name in _COMPARISONS},
    **{f"int_lin_{name}": _Meaning("CIi", partial(_linear, name)) for name in _COMPARISONS},
    **{f"bool_lin_{name}": _Meaning("CBi", partial(_linear, name)) for name in _COMPARISONS},
    "set_in": _Meaning("is", partial(_form, "member")),
    "bool2int": _Meaning("bi", partial(_form, "eq")),
    "bool_eq": _Meaning("bb", partial(_form, "eq")),
    **{f"bool_{name}": _Meaning("bb", partial(_form, "ne")) for name in ("ne", "not", "xor")},
    "bool_le": _Meaning("bb", lambda a, b: Form("clause", ((b,), (a,)))),
    "bool_lt": _Meaning("bb", lambda a, b: Form("cube", ((b,), (a,)))),
    "bool_or": _Meaning("bb", lambda a, b: Form("clause", ((a, b), ()))),
    "bool_and": _Meaning("bb", lambda a, b: Form("cube", ((a, b), ()))),
    "bool_clause": _Meaning("BB", partial(_form, "clause")),
    "array_bool_or": _Meaning("B", lambda items: Form("clause", (items, ()))),
    "array_bool_and": _Meaning("B", lambda items: Form("cube", (items, ()))),
    "array_bool_xor": _Meaning("B", lambda items: Form("xor", tuple(items) or (0,))),
}
"""Each may have a Boolean after its arguments, which equals it; under the suffix `_imp`, which implies it."""

_FUNCTIONS = {
    "int_abs": _Meaning("ii", partial(_form, "abs")),
    "int_negate": _Meaning("ii", lambda a: Form("sum", (Constants((-1,)), (a,), 0))),
    "int_plus": _Meaning("iii", lambda a, b: Form("sum", (Constants((1, 1)), (a, b), 0))),
    "int_minus": _Meaning("iii", lambda a, b: Form("sum", (Constants((1, -1)), (a, b), 0))),
    "int_times": _Meaning("iii", partial(_form, "mul")),
    "int_pow_fixed": _Meaning("ici", partial(_form, "pow")),
    **{f"int_{name}": _Meaning("iii", partial(_form, name)) for name in ("div", "mod", "pow", "min", "max")},
    "array_int_element": _Meaning("iCi", partial(_form, "element")),
    "array_var_int_element": _Meaning("iIi", partial(_form, "element")),
    "array_bool_element": _Meaning("iBb", partial(_form, "element")),
    "array_var_bool_element": _Meaning("iBb", partial(_form, "element")),
}
"""The last argument is the result."""

_EXTREMA = {"array_int_maximum": "max", "array_int_minimum": "min"}
_WITH_RESULT = ("bool_or", "bool_and", "bool_xor", "array_bool_or", "array_bool_and")
_REIFIED = {f"{name}_{suffix}": meaning for name, meaning in _TESTS.items() for suffix in ("reif", "imp")}

SIGNATURES: dict[str, tuple[str, ...]] = {
    **{name: (meaning.signature,) for name, meaning in (_TESTS | _FUNCTIONS).items()},
    **{name: (_TESTS[name].signature + "b", _TESTS[name].signature) for name in _WITH_RESULT},
    **{name: (meaning.signature + "b",) for name, meaning in _REIFIED.items()},
    **dict.fromkeys(_EXTREMA, ("iI",)),
}


def facts_of(model: Model, reading: Reading) -> list[Fact]:
    """A global keeps its name and arguments."""
    facts = []
    for count, item in enumerate(model.items):
        reading.line = item.line
        facts.append(_fact(item, model.objective))
        if not count % 4096:
            reading.budget.check()
    model.items = []
    return facts


def _fact(item: Item, objective: Term | None) -> Fact:
    name, arguments, defines, line = item
    if meaning := _REIFIED.get(name) or _FUNCTIONS.get(name):
        return record(Fact, meaning.form(*arguments[:-1]), arguments[-1], line, name.endswith("_imp"))
    if name in _EXTREMA:
        return Fact(_extremum(_EXTREMA[name], arguments[1]), arguments[0], line)
    if not (meaning := _TESTS.get(name)):
        return Fact(Form(name, arguments), 1, line)
    if len(arguments) > len(meaning.signature):
        return record(Fact, meaning.form(*arguments[:-1]), arguments[-1], line, False)
    if name == "bool_not":
        operand, result = arguments[::-1] if defines == arguments[0] else arguments
        return Fact(Form("clause", ((), (operand,))), result, line)
    form = meaning.form(*arguments)
    if name.endswith("_lin_eq"):
        return _solved_for(defines, form, line) or _solved_for(objective, form, line) or Fact(form, 1, line)
    return record(Fact, form, 1, line, False)


def _solved_for(variable: Term | None, equation: Form, line: int) -> Fact | None:
    (_, (coefficients, items, _)), total = equation.operands
    if type(variable) is not Variable or items.count(variable) != 1:
        return None
    if abs(sign := coefficients[place := items.index(variable)]) != 1:
        return None
    others = Constants([-sign * each for each in (*coefficients[:place], *coefficients[place + 1 :])])
    return Fact(Form("sum", (others, items[:place] + items[place + 1 :], sign * total)), variable, line)
