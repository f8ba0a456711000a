"""FeatureIDE's XML: a tree under <struct>, and formulas under <constraints>."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Any

from ..errors import InputError
from ..problem.expression import Call, Expression, Variable
from ..problem.functional import allow_depth
from ..problem.problem import Problem
from .feature_model import FeatureModel, at_most
from .markup import Element, check_attributes, children, required, text_of, unknown
from .reading import Reading, quoted
from .uvl_formulas import spell_formula

CONNECTIVES = {"not": "not", "conj": "and", "disj": "or", "imp": "imp", "eq": "iff", "atmost1": "add"}
_SECTIONS = ("struct", "constraints", "properties", "calculations", "comments", "featureOrder")
_FEATURES = ("feature", "and", "or", "alt")
_REMARKS = ("description", "graphics", "property", "attribute", "tags")
_OPERAND_COUNTS = {"not": 1, "imp": 2, "eq": 2}


def read_featureide(root: Element, reading: Reading) -> Problem:
    model = FeatureModel(reading)
    sections = list(children(root, reading, _SECTIONS))
    for section in sections:
        for top in children(section, reading, (*_FEATURES, *_REMARKS)) if section.tag == "struct" else ():
            if top.tag in _FEATURES:
                if model.names:
                    raise InputError(f"<struct> has a second root, beside {model.names[0]}")
                _read_tree(top, model)
    for section in sections:
        for rule in children(section, reading, ("rule",)) if section.tag == "constraints" else ():
            _read_rule(rule, model)
    return model.finish("featureide")


def _flag(element: Element, name: str) -> bool:
    word = element.get(name, "false").strip().lower()
    if word not in ("true", "false"):
        raise InputError(f"{name} must be true or false, not {quoted(word)}")
    return word == "true"


def _read_tree(root: Element, model: FeatureModel) -> None:
    reading = model.reading
    groups: dict[tuple[int, str], list[int]] = {}
    pending: list[tuple[Element, int, str]] = [(root, -1, "")]
    while pending:
        element, parent, parent_tag = pending.pop()
        inside = list(children(element, reading, (*_FEATURES, *_REMARKS))) if len(element) or element.text else []
        attributes = _attributes(inside, reading)
        reading.at(element)
        check_attributes(element, ("name", "abstract", "mandatory", "hidden", "coordinates", "implicit"))
        if _flag(element, "hidden"):
            attributes["hidden"] = True
        number = model.feature(required(element, "name"), _flag(element, "abstract"), attributes)
        if parent >= 0:
            # FeatureIDE keeps the flag of a feature that moves into a group, where it means nothing.
            kind = {"or": "or", "alt": "alternative"}.get(parent_tag)
            kind = kind or ("mandatory" if _flag(element, "mandatory") else "optional")
            groups.setdefault((parent, kind), []).append(number)
        pending += [(child, number, element.tag) for child in reversed(inside) if child.tag in _FEATURES]
    for (parent, kind), members in groups.items():
        reading.line = model.lines[parent]
        model.group(parent, kind, members)


def _attributes(elements: list[Element], reading: Reading) -> dict[str, Any]:
    attributes: dict[str, Any] = {}
    for element in elements:
        if element.tag == "description" and (description := text_of(element, reading).strip()):
            attributes["description"] = description
        elif element.tag == "attribute" and (value := element.get("value")) is not None:
            reading.at(element)
            attributes[required(element, "name")] = _typed(value, element.get("type", "").lower())
    return attributes


def _typed(value: str, kind: str) -> Any:
    with suppress(ValueError):
        if kind == "long":
            return int(value)
        if kind == "double" and math.isfinite(float(value)):
            return float(value)
    return value.lower() == "true" if kind == "boolean" else value


def _read_rule(rule: Element, model: FeatureModel) -> None:
    reading = model.reading
    check_attributes(rule, ("coordinates",))
    formulas = [_formula(each, model, 1) for each in children(rule, reading) if each.tag not in _REMARKS]
    reading.at(rule)
    reading.budget.check()
    if len(formulas) != 1:
        raise InputError(f"a <rule> holds one formula, not {len(formulas)}")
    text = spell_formula(formulas[0], model.names)
    match formulas[0]:
        case Call("le", (Call(_, operands), _)) if all(isinstance(each, Variable) for each in operands):
            model.state(text, at_most(1, [each.number for each in operands if isinstance(each, Variable)]))
        case formula:
            model.rule(text, formula)


def _formula(element: Element, model: FeatureModel, depth: int) -> Expression:
    reading, tag = model.reading, element.tag
    reading.at(element)
    if tag == "var":
        return model.variable(text_of(element, reading).strip())
    if tag not in CONNECTIVES:
        raise unknown(element, [*CONNECTIVES, "var"])
    allow_depth(depth, reading.limits)
    operands: list[Expression] = []
    pending = [element]
    while pending:
        each = pending.pop()
        if each is not element and (each.tag != tag or tag not in ("conj", "disj")):
            operands.append(_formula(each, model, depth + 1))
            continue
        reading.at(each)
        if len(each) != _OPERAND_COUNTS.get(tag, len(each) or 1):
            raise InputError(f"<{tag}> takes {_OPERAND_COUNTS.get(tag, 'some')} operands, not {len(each)}")
        pending += reversed(list(children(each, reading)))
    call = Call(CONNECTIVES[tag], tuple(operands))
    return Call("le", (call, 1)) if tag == "atmost1" else call
