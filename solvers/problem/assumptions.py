"""Assumptions as they are typed: `body=van`, `body!=van`, `seats=2,4`, `body in {van,estate}`, `Radio=true`."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from ..errors import InputError, UsageError
from .domain import Domain

if TYPE_CHECKING:
    from .problem import Problem

_SIGN = r"!=|(?<!=)=|(?<=\s)(?:not\s+)?in(?=[\s{])"


class Assumption(NamedTuple):
    name: str
    negated: bool
    values: str


class Typed:
    """Assumptions on one variable, which must all hold. They are split for good only once the names are known."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        self.texts = list(texts)

    def __repr__(self) -> str:
        return f"Typed({self.texts})"

    def allowed(self, problem: Problem) -> Iterator[tuple[int, Domain]]:
        """For each, its variable and the codes that it allows."""
        for text in self.texts:
            name, negated, listed = split(text, problem.numbers)
            values = problem.values(name)
            if values.find(listed) is None:
                listed = listed.removeprefix("=").strip()  # The second half of "==".
            try:
                members = values.members(listed)
            except InputError as error:
                raise UsageError(str(error)) from None
            yield problem.number(name), values.domain - members if negated else members


def split(text: str, names: Container[str] = ()) -> Assumption:
    """A name or a value may hold a sign too, as Kconfig's labels do. The longest name that exists decides."""
    ways = [
        Assumption(name, sign[0][0] in "!n", text[sign.end() :].strip())
        for sign in re.finditer(_SIGN, text)
        if (name := text[: sign.start()].strip())
    ]
    if not ways:
        raise UsageError(f"{text!r} is not NAME=VALUE, NAME!=VALUE or NAME=VALUE,VALUE")
    likely = ways[-1] if ways[-1].values.lower() in ("0", "1", "true", "false") else ways[0]
    return next((way for way in (likely, *reversed(ways)) if way.name in names), likely)


def typed_assumptions(texts: Iterable[str]) -> dict[str, Typed]:
    """In the form that `assume` takes."""
    by_name: dict[str, Typed] = {}
    for text in texts:
        by_name.setdefault(split(text).name, Typed()).texts.append(text)
    return by_name
