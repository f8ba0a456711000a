"""The Universal Variability Language: its Boolean level, with group cardinalities and attributes.

UVL's own parser for Python is far too slow for thousands of features.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from ..errors import InputError, UnsupportedError, suggestion
from ..limits import Limits
from ..problem.clauses import clause_of
from ..problem.expression import Expression
from ..problem.operator_order import Sign, parse
from ..problem.problem import Problem
from .feature_model import FeatureModel
from .reading import Reading, quoted
from .uvl_lines import NAME, TOKEN, Attributes, lines_of

GROUPS = ("mandatory", "optional", "or", "alternative")
INFIXES = {"<=>": Sign("iff", 1), "=>": Sign("imp", 2), "|": Sign("or", 3), "&": Sign("and", 4)}
_PREFIXES = {"!": Sign("not", 5)}
_SECTIONS = ("namespace", "include", "imports", "features", "constraints")
_ARITHMETIC = frozenset(["==", "!=", "<", "<=", ">", ">=", "+", "*", "/"])
_FEATURE = re.compile(rf'(?:(Boolean|Integer|Real|String)\s+(?=[\w"]))?({NAME}|"[^"]+")\s*(.*)')
_BARE = re.compile(NAME)
_CARDINALITY = re.compile(r"\[\s*([0-9]{1,18})\s*(?:\.\.\s*([0-9]{1,18}|\*)\s*)?\]")


class _Open(NamedTuple):
    """A feature or a group whose lines may go on."""

    indent: int
    line: int
    feature: int
    """For a group, its parent."""
    heading: str = ""
    members: list[int] | None = None
    """None for a feature."""


def read_uvl(text: bytes, reading: Reading) -> Problem:
    return _Reader(reading).read(text.decode())


def formula_of(text: str, variables: Mapping[str, Expression], limits: Limits) -> Expression:
    def leaf(token: str) -> Expression:
        name = token[1:-1] if len(token) > 2 and token[0] == '"' else token
        if name in variables:
            return variables[name]
        if token in ("true", "false"):
            return int(token == "true")
        raise InputError(f"there is no feature {quoted(name)}{suggestion(name[:60], variables)}")

    tokens = TOKEN.findall(text)
    if not _ARITHMETIC.isdisjoint(tokens):
        sign = next(token for token in tokens if token in _ARITHMETIC)
        raise UnsupportedError(f"{sign!r} belongs to UVL's Arithmetic level, which is not supported")
    formula: Expression = parse(tokens, INFIXES, _PREFIXES, leaf, limits)
    return formula


class _Reader:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.model = FeatureModel(reading)
        self.open: list[_Open] = []
        self.rules: list[tuple[int, str]] = []
        """With their lines. They wait, since one among attributes may name a later feature."""

    def read(self, text: str) -> Problem:
        reading = self.reading
        section, margin = "", None
        for indent, content in lines_of(text, reading):
            margin = indent if margin is None else margin
            if indent <= margin and (word := content.split(maxsplit=1)[0]) in _SECTIONS:
                if word != "namespace" and content != word:
                    raise InputError(f"{word!r} must stand alone in its line")
                section = word
            elif section == "constraints":
                self.rules.append((reading.line, content))
            elif section == "imports":
                raise UnsupportedError("imports are not supported; copy the submodel's features into this file")
            elif indent <= margin or section not in ("features", "include"):
                hint = suggestion(content[:60], _SECTIONS)
                raise InputError(f"expected 'features' or 'constraints', but found {quoted(content)}{hint}")
            elif section == "features":
                self.tree_line(indent, content)
        self.close(-1)
        self.state_rules()
        return self.model.finish("uvl")

    def tree_line(self, indent: int, content: str) -> None:
        self.close(indent)
        line = self.reading.line
        above = self.open[-1] if self.open else None
        if above and above.members is None:
            if content not in GROUPS and not _CARDINALITY.fullmatch(content):
                wanted = f"{', '.join(GROUPS)} or a cardinality such as [1..2] under {self.model.names[above.feature]}"
                raise InputError(f"expected {wanted}, but found {quoted(content)}{suggestion(content[:60], GROUPS)}")
            self.open.append(_Open(indent, line, above.feature, content, []))
            return
        if above is None and self.model.names:
            raise InputError(f"{quoted(content)} is a second root; indent it under a group of {self.model.names[0]}")
        number = self.feature(content)
        if above and above.members is not None:
            above.members.append(number)
        self.open.append(_Open(indent, line, number))

    def close(self, indent: int) -> None:
        """End all that a line with this indent is not inside."""
        reading, line = self.reading, self.reading.line
        last = None
        while self.open and self.open[-1].indent >= indent:
            last = self.open.pop()
            if last.members is not None:
                reading.line = last.line
                self.group(last.feature, last.heading, last.members)
                reading.line = line
        if last and indent >= 0 and last.indent != indent:
            raise InputError("the indent matches that of no line above")

    def group(self, parent: int, heading: str, members: list[int]) -> None:
        if not members:
            raise InputError(f"the group {heading!r} has no features; indent them under it")
        bounds = _CARDINALITY.fullmatch(heading)
        if bounds is None:
            self.model.group(parent, heading, members)
            return
        fewest = int(bounds[1])
        most = max(fewest, len(members)) if bounds[2] == "*" else int(bounds[2] or fewest)
        if fewest > most:
            raise InputError(f"the cardinality {heading} runs backwards")
        if fewest > len(members):
            self.reading.warn(f"{heading} has {len(members)} features, so no product has {self.model.names[parent]}")
        self.model.group(parent, "cardinality", members, fewest, most)

    def feature(self, content: str) -> int:
        parts = _FEATURE.fullmatch(content)
        if parts is None or parts[2] in GROUPS:
            raise InputError(f"expected a feature, but found {quoted(content)}; check the indent")
        kind, name, rest = parts[1], parts[2].strip('"'), parts[3]
        if kind not in (None, "Boolean"):
            raise UnsupportedError(f"the {kind} feature {name} belongs to UVL's Type level, which is not supported")
        if not rest:
            return self.model.feature(name, False, {})
        if rest.startswith("cardinality"):
            raise UnsupportedError(f"the feature cardinality of {name} is not supported; group cardinalities are")
        if not rest.startswith("{"):
            raise InputError(f"{quoted(content)} is no feature's name; put one with blanks or signs in double quotes")
        attributes = Attributes(rest, self.reading)
        self.rules += [(self.reading.line, rule) for rule in attributes.rules]
        return self.model.feature(name, attributes.values.pop("abstract", False) is True, attributes.values)

    def state_rules(self) -> None:
        reading = self.reading
        literals: dict[str, int] = {}
        for number, name in enumerate(self.model.names if self.rules else (), 1):
            for spelling in (f'"{name}"', name)[: 2 if _BARE.fullmatch(name) else 1]:
                literals[spelling], literals[f"!{spelling}"] = number, -number
        for reading.line, text in self.rules:
            # A model that was made from a formula has tens of thousands of plain clauses.
            clause = [literals.get(word.strip(), 0) for word in text.split("|")]
            if all(clause):
                self.model.state(text, [clause_of(clause)])
            else:
                reading.budget.check()
                self.model.rule(text, formula_of(text, reading.variables, reading.limits))
