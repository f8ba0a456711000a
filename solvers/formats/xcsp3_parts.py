"""The parts of one XCSP3 constraint element: as written, and with a group's arguments filled in."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from functools import cached_property
from typing import NamedTuple

from ..errors import InputError
from ..problem.expression import Expression
from .markup import Element, check_attributes, children, text_of
from .reading import Reading, quoted
from .xcsp3_names import Names

PARAMETER = re.compile(r"%([0-9]{1,9}(?![0-9])|\.\.\.)")
REIFICATIONS = ("reifiedBy", "hreifiedFrom", "hreifiedTo")


def parameter_count(text: str) -> int:
    """One more than the highest `%i`. That is also where `%...` starts."""
    return max((int(index) + 1 for index in PARAMETER.findall(text) if index != "..."), default=0)


def require_arguments(text: str, numbered: int, given: int) -> None:
    if given < numbered or (given > numbered and "%..." not in text):
        raise InputError(f"the constraint has {numbered} parameters, but is given {given} arguments")


def flag(text: str | None, default: bool) -> bool:
    if text is None:
        return default
    if text.strip().lower() not in ("true", "false", "1", "0"):
        raise InputError(f"expected true or false, but found {quoted(text)}")
    return text.strip().lower() in ("true", "1")


def groups_of(text: str) -> list[list[str]]:
    """Split `(a,b)(c,add(d,1))` into its groups, and each group at its own commas."""
    groups: list[list[str]] = []
    depth = start = 0
    for mark in re.finditer(r"[(){},]", text):
        letter, before = mark[0], text[start : mark.start()] if depth <= 1 else ""
        if depth == 0:
            if letter != "(" or before.strip():
                break
            groups.append([])
            start = mark.end()
        elif depth == 1 and letter in ",)":
            groups[-1].append(before.strip())
            start = mark.end()
        depth += (letter in "({") - (letter in ")}")
    if depth or text[start:].strip():
        raise InputError(f"expected groups such as (a,b)(c,d), but found {quoted(text[start:].strip())}")
    return groups


class Part(NamedTuple):
    text: str
    attributes: Mapping[str, str]
    line: int


class Form:
    """An element's children by tag, checked against those it may have. Bare text stands for the `main` child."""

    def __init__(
        self,
        element: Element,
        reading: Reading,
        original: Callable[[str], Element],
        known: Mapping[str, Collection[str]],
        attributes: Collection[str] = (),
        main: str = "list",
    ) -> None:
        check_attributes(element, attributes)
        self.tag = str(element.tag)
        self.attributes = dict(element.items())
        self.parts: dict[str, list[Part]] = {}
        if not len(element):
            self.parts[main] = [Part(element.text or "", {}, reading.line)]
            return
        for child in children(element, reading, known):
            tag = str(child.tag)
            check_attributes(child, (*known[tag], "as"))
            text = text_of(child, reading)
            if other := child.get("as"):
                if text.strip():
                    raise InputError(f"<{tag}> has both as={quoted(other)} and content of its own")
                model = original(other)
                if model.get("as"):
                    raise InputError(f"as={quoted(other)} names an element that has as= itself")
                text = text_of(model, reading)
            self.parts.setdefault(tag, []).append(Part(text, dict(child.items()), reading.line))
        reading.at(element)

    @cached_property
    def parameters(self) -> tuple[str, int]:
        """The text that has any, and how many are numbered."""
        text = " ".join(part.text for parts in self.parts.values() for part in parts if "%" in part.text)
        return text, parameter_count(text)

    def has(self, tag: str) -> bool:
        return tag in self.parts

    def only(self, tag: str) -> Part:
        found = self.parts.get(tag, ())
        if len(found) != 1:
            raise InputError(f"<{self.tag}> needs one <{tag}>, but has {len(found)}")
        return found[0]


class Parts:
    """Records which parts were asked for, so that one which does not belong to the variant is never skipped."""

    def __init__(self, form: Form, arguments: str, names: Names) -> None:
        self.form = form
        self.names = names
        self.has = form.has
        self.unread = set(form.parts)
        self._arguments = names.single_words(arguments)
        parametrised, self._numbered = form.parameters
        require_arguments(parametrised, self._numbered, len(self._arguments))

    def _filled(self, text: str) -> str:
        def argument(parameter: re.Match[str]) -> str:
            if parameter[1] != "...":
                return self._arguments[int(parameter[1])]
            rest = self._arguments[self._numbered :]
            self.names.reading.spend(len(rest))
            in_brackets = text[max(parameter.start() - 1, 0)] in "(,{"
            return ("," if in_brackets else " ").join(rest)

        return PARAMETER.sub(argument, text) if "%" in text else text

    def text(self, tag: str) -> str:
        self.unread.discard(tag)
        return self._filled(self.form.only(tag).text)

    def texts(self, tag: str) -> list[str]:
        self.unread.discard(tag)
        return [self._filled(part.text) for part in self.form.parts.get(tag, ())]

    def terms(self, tag: str) -> tuple[Expression, ...]:
        terms = tuple(self.names.terms(self.text(tag)))
        if self._arguments:
            self.names.reading.spend(len(terms))
        return terms

    def term(self, tag: str) -> Expression:
        terms = self.terms(tag)
        if len(terms) != 1:
            raise InputError(f"<{tag}> must hold one value or variable, not {len(terms)}")
        return terms[0]

    def attribute(self, tag: str, name: str, position: int = 0) -> str | None:
        return self.form.parts[tag][position].attributes.get(name) if self.has(tag) else None

    def start(self, tag: str = "list", name: str = "startIndex", position: int = 0) -> int:
        given = self.attribute(tag, name, position) or self.form.attributes.get(name, "0")
        return self.names.reading.integer(given.strip())
