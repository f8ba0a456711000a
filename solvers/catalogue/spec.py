"""The text that names an algorithm: `rstar(m=3, weak=true)`, `clusters(pertuple, queue=static)`."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..errors import UsageError

_TOKEN = re.compile(r"[(),=]|[^\s(),=]+")
_DEEPEST = 32


class Spec(NamedTuple):
    """Only syntax: a plain argument such as `3` is a spec without arguments."""

    name: str
    arguments: tuple[tuple[str | None, Spec], ...] = ()

    def __str__(self) -> str:
        inner = ", ".join(f"{key}={value}" if key else str(value) for key, value in self.arguments)
        return f"{self.name}({inner})" if inner else self.name


def parse_spec(text: str | Spec) -> Spec:
    if isinstance(text, Spec):
        return text
    tokens: list[str] = ["", "", *reversed(_TOKEN.findall(text))]

    def unexpected(wanted: str) -> UsageError:
        found = repr(tokens[-1]) if tokens[-1] else "the end"
        return UsageError(f"in the algorithm {text!r}, expected {wanted} but found {found}")

    def word() -> str:
        if tokens[-1] in ("", "(", ")", ",", "="):
            raise unexpected("a name")
        return tokens.pop()

    def spec(depth: int) -> Spec:
        if depth > _DEEPEST:
            raise UsageError(f"an algorithm may be nested at most {_DEEPEST} deep")
        name = word()
        arguments = []
        if tokens[-1] == "(":
            tokens.pop()
            while tokens[-1] != ")":
                key = None
                if tokens[-2] == "=":
                    key = word()
                    tokens.pop()
                arguments.append((key, spec(depth + 1)))
                if tokens[-1] == ",":
                    tokens.pop()
                elif tokens[-1] != ")":
                    raise unexpected("',' or ')'")
            tokens.pop()
        return Spec(name, tuple(arguments))

    result = spec(0)
    if tokens[-1]:
        raise unexpected("the end")
    return result
