"""The `<objectives>` of an XCSP3 file."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..errors import InputError, UnsupportedError, suggestion
from ..problem import functional
from ..problem.objective import KINDS, Objective
from .markup import Element, check_attributes, children
from .reading import quoted
from .xcsp3_names import Names
from .xcsp3_parts import Form, Parts

_TYPES = {kind.lower(): kind for kind in ("expression", *KINDS, "lex")}


def read_objective(sections: Sequence[Element], names: Names, original: Callable[[str], Element]) -> Objective | None:
    reading = names.reading
    objective = None
    for section in sections:
        reading.at(section)
        check_attributes(section, ("combination",))
        for element in children(section, reading, ("minimize", "maximize")):
            if objective is not None:
                raise UnsupportedError("only one objective is supported; --ignore-objective drops them all")
            objective = _objective(Form(element, reading, original, {"list": (), "coeffs": ()}, ("type",)), names)
            reading.check_text(objective)
    return objective


def _objective(form: Form, names: Names) -> Objective:
    stated = form.attributes.get("type", "expression").strip()
    if stated.lower() not in _TYPES:
        hint = suggestion(stated, _TYPES.values())
        raise UnsupportedError(f"an objective of type {quoted(stated)} is not supported{hint}")
    kind, maximise = _TYPES[stated.lower()], form.tag == "maximize"
    parts = Parts(form, "", names)
    if not parts.text("list").strip():
        raise InputError(f"<{form.tag}> is empty")
    if kind != "expression":
        items = parts.terms("list")
        return Objective(items, parts.terms("coeffs") if parts.has("coeffs") else (1,) * len(items), kind, maximise)
    text = parts.text("list")
    items = (functional.parse(text, names.expand, names.reading.limits),) if "(" in text else parts.terms("list")
    if len(items) != 1 or parts.has("coeffs"):
        raise InputError(f'<{form.tag}> with several terms or with <coeffs> needs a type, such as type="sum"')
    return Objective(items, (1,), "sum", maximise)
