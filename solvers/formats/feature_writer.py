"""Write UVL or FeatureIDE's XML. A problem without a tree gets a root, with every variable optional under it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from ..core.budget import Budget
from ..errors import InputError, UnsupportedError
from ..limits import Limits
from ..problem.expression import Call, Expression, Variable
from ..problem.feature_tree import Feature, Group
from ..problem.problem import Problem
from .clausal import clauses_of, unit_clauses
from .feature_model import child_text, group_text, mandatory_text, root_text
from .featureide import CONNECTIVES
from .reading import quoted
from .tables import Tables
from .uvl import formula_of
from .uvl_formulas import spell_formula, spell_name

_TAGS = {operator: tag for tag, operator in CONNECTIVES.items()}
_TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}


class _Model:
    def __init__(self, problem: Problem, format: str, limits: Limits, budget: Budget) -> None:
        if problem.objective is not None:
            raise UnsupportedError(f"{format} cannot state an objective; write XCSP3, or use --ignore-objective")
        self.problem = problem
        self.format = format
        self.tables = Tables(problem, limits, budget)
        self.names = list(problem.names)
        self.tree = list(problem.feature_tree or ())
        if not self.tree:
            root = "Root"
            while root in problem.numbers:
                root += "_"
            group = Group("optional", tuple(range(1, len(self.names) + 1)), 0, len(self.names))
            self.tree = [Feature(None, None, True, {}), *[Feature(0, group, False, {})] * len(self.names)]
            self.names.insert(0, root)
        for name in self.names:
            if not name.isprintable() or name != name.strip() or (format == "UVL" and '"' in name):
                raise UnsupportedError(f"{format} cannot carry the name {quoted(name)}; write XCSP3 instead")
        self.shown = {root_text(self.names[0])}
        """The texts of the constraints that the written tree states."""

    def show(self, number: int) -> None:
        """Note that the feature is written in its own kind of group."""
        parent, group = self.tree[number][:2]
        if parent is not None and group is not None:
            if group.kind == "mandatory":
                self.shown.add(mandatory_text(self.names[number], self.names[parent]))
            elif number == group.members[0]:
                self.shown.add(group_text(self.names, parent, group))

    def formulas(self) -> Iterator[Expression]:
        """What the tree does not state. A rule keeps its form where it has one."""
        names, root = self.names, Variable(0)
        pairs = zip(names, self.tree, strict=True)
        self.shown.update(child_text(name, names[each.parent]) for name, each in pairs if each.parent is not None)
        variables: dict[str, Expression] = {"true": root, "false": Call("not", (root,))}
        variables |= {name: Variable(number) for number, name in enumerate(names)}
        yield from map(self.clause, unit_clauses(self.problem, self.format))
        is_own = self.problem.feature_tree is not None
        for text, alike in groupby(self.problem.constraints, lambda each: each.text if is_own else ""):
            formula = None
            if text in self.shown:
                continue
            with suppress(InputError):
                formula = formula_of(text, variables, self.tables.limits)
            if formula is not None:
                yield formula
                continue
            for constraint in alike:
                yield from map(self.clause, clauses_of(constraint, self.tables, self.format))

    def clause(self, literals: list[int]) -> Expression:
        shift = len(self.names) - len(self.problem.names) - 1
        terms = [Variable(each + shift) if each > 0 else Call("not", (Variable(shift - each),)) for each in literals]
        return Call("or", tuple(terms)) if len(terms) > 1 else terms[0] if terms else Call("not", (Variable(0),))


def write_uvl(problem: Problem, limits: Limits, budget: Budget) -> Iterator[str]:
    model = _Model(problem, "UVL", limits, budget)
    lines = ["features\n"]
    depths: list[int] = []
    last_groups: dict[int, Group] = {}
    for number, (parent, group, abstract, attributes) in enumerate(model.tree):
        depths.append(1 if parent is None else depths[parent] + 2)
        indent = "\t" * depths[-1]
        if parent is not None and group is not None and last_groups.get(parent) is not group:
            last_groups[parent] = group
            bounds = f"[{group.fewest}..{max(group.fewest, group.most)}]"
            lines.append(f"{indent[1:]}{bounds if group.kind == 'cardinality' else group.kind}\n")
        model.show(number)
        listed = {"abstract": True, **attributes} if abstract else dict(attributes)
        lines.append(f"{indent}{spell_name(model.names[number])}{f' {_uvl_value(listed)}' if listed else ''}\n")
    if rules := [f"\t{spell_formula(formula, model.names)}\n" for formula in model.formulas()]:
        lines += ["\nconstraints\n", *rules]
    return iter(lines)


def _one_line(text: str) -> str:
    """UVL has no escapes."""
    return " ".join(text.split()).replace("'", "’")


def _uvl_value(value: Any) -> str:
    if isinstance(value, dict):
        keys = [spell_name(_one_line(key).replace('"', "”")) for key in value]
        return (
            "{" + ", ".join([f"{key} {_uvl_value(each)}" for key, each in zip(keys, value.values(), strict=True)]) + "}"
        )
    if isinstance(value, list):
        return f"[{', '.join(map(_uvl_value, value))}]"
    if isinstance(value, float):
        from decimal import Decimal

        return f"{Decimal(repr(value)):f}"
    return f"'{_one_line(value)}'" if isinstance(value, str) else str(value).lower()


def write_featureide(problem: Problem, limits: Limits, budget: Budget) -> Iterator[str]:
    """It has one group under a feature, and no cardinality. Other groups become optional features and rules."""
    model = _Model(problem, "FeatureIDE", limits, budget)
    groups: list[dict[int, Group]] = [{} for _ in model.tree]
    for feature in model.tree:
        if feature.parent is not None and feature.group is not None:
            groups[feature.parent][id(feature.group)] = feature.group
    tags = [_tag(list(own.values())) for own in groups]
    lines: list[str] = []
    path: list[int] = []

    def close(parent: int | None) -> None:
        while path and path[-1] != parent:
            lines.append("\t" * (len(path) + 1) + f"</{tags[path.pop()]}>\n")

    for number, (parent, group, abstract, attributes) in enumerate(model.tree):
        close(parent)
        is_mandatory = group is None or group.kind == "mandatory"
        if is_mandatory or tags[parent or 0] != "and":
            model.show(number)
        flags = {"abstract": abstract, "hidden": attributes.get("hidden") is True, "mandatory": is_mandatory}
        opening = "".join([f' {flag}="true"' for flag, is_set in flags.items() if is_set])
        inner = [line for key, value in attributes.items() if (line := _xml_attribute(key, value))]
        indent, is_leaf = "\t" * (len(path) + 2), not inner and not groups[number]
        lines.append(f"{indent}<{tags[number]}{opening} name={quoteattr(model.names[number])}{'/' * is_leaf}>\n")
        lines += [f"{indent}\t{line}\n" for line in inner]
        path += [] if is_leaf else [number]
    close(None)
    root = "extendedFeatureModel" if any(line.lstrip().startswith("<attribute") for line in lines) else "featureModel"
    rules = [f"\t\t<rule>{_xml_formula(formula, model.names)}</rule>\n" for formula in model.formulas()]
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<{root}>\n\t<struct>\n'
    yield from [*lines, "\t</struct>\n\t<constraints>\n", *rules, f"\t</constraints>\n</{root}>\n"]


def _tag(groups: list[Group]) -> str:
    if len(groups) == 1 and groups[0].kind in ("or", "alternative"):
        return "or" if groups[0].kind == "or" else "alt"
    return "and" if groups else "feature"


def _xml_attribute(key: str, value: Any) -> str:
    """Empty for a list or a dict, which it has no type for."""
    if type(value) not in _TYPES or (key, value) == ("hidden", True):
        return ""
    name, text = (re.sub(r"[\0-\x08\x0b-\x1f\ufffe\uffff]", " ", str(each)) for each in (key, value))
    if key == "description":
        return f"<description>{escape(text)}</description>"
    text = text.lower() if isinstance(value, bool) else text
    return f'<attribute name={quoteattr(name)} type="{_TYPES[type(value)]}" value={quoteattr(text)}/>'


def _xml_formula(formula: Expression, names: list[str]) -> str:
    if isinstance(formula, Variable):
        return f"<var>{escape(names[formula.number])}</var>"
    assert isinstance(formula, Call)
    tag = _TAGS[formula.operator]
    return f"<{tag}>{''.join([_xml_formula(operand, names) for operand in formula.operands])}</{tag}>"
