"""The lines and tokens of a UVL file, and the attributes of a feature."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ..errors import InputError
from ..problem.functional import allow_depth
from .reading import Reading, quoted

NAME = r"[\w#§%?\\;][\w#§%?\\;'\u0300-\u036f]*+"
_TEXT = r""""[^"\n]*"|(?<![\w'])'[^'\n]*'"""
TOKEN = re.compile(rf"{_TEXT}|-?[0-9]*+\.[0-9]+|-[0-9]+|{NAME}|<=>|=>|[<>!=]=|\S")
_QUOTED = re.compile(_TEXT)
_OPENING = re.compile(r"[(\[{]")
_COMMENT = re.compile(rf"({_TEXT})|//[^\n]*|/\*.*?(\*/|\Z)", re.DOTALL)


def lines_of(text: str, reading: Reading) -> Iterator[tuple[int, str]]:
    """Each one's indent and content, without comments. A line goes on while a bracket is open."""

    def without_comment(found: re.Match[str]) -> str:
        if found[2] == "":
            reading.line = text.count("\n", 0, found.start()) + 1
            raise InputError("the comment is not closed by '*/'")
        return found[1] or "\r" * found[0].count("\n")

    plain = text.replace("\r", "")
    if "//" in plain or "/*" in plain:
        plain = _COMMENT.sub(without_comment, text := plain)
    number = unclosed = indent = 0
    parts: list[str] = []
    for line in plain.split("\n"):
        number += 1
        if not number % 4096:
            reading.budget.check()
        start = number
        if "\r" in line:  # The lines that a comment took.
            start += line.count("\r", 0, len(line) - len(line.lstrip()))
            number, line = number + line.count("\r"), line.replace("\r", "")
        content = line.strip()
        if not content:
            continue
        if not parts:
            reading.line, indent = start, len(line[: line.index(content[0])].expandtabs(8))
        if parts or _OPENING.search(content):
            bare = _QUOTED.sub("", content)
            unclosed += sum(map(bare.count, "([{")) - sum(map(bare.count, ")]}"))
            parts.append(content)
            if unclosed > 0:
                continue
            content, unclosed, parts = " ".join(parts), 0, []
        yield indent, content
    if parts:
        raise InputError("a bracket is not closed")


class Attributes:
    """`{abstract, price 120, tags ['a', 'b'], constraint A => B}`"""

    def __init__(self, text: str, reading: Reading) -> None:
        self.text = text
        self.found = list(TOKEN.finditer(text))
        self.tokens = [*(token[0] for token in self.found), ""]
        self.position = 0
        self.reading = reading
        self.rules: list[str] = []
        self.values: dict[str, Any] = self.value(1)
        if self.tokens[self.position]:
            raise self.unexpected("the end of the line")

    def unexpected(self, wanted: str) -> InputError:
        token = self.tokens[self.position]
        return InputError(f"expected {wanted} in the attributes, but found {quoted(token) if token else 'their end'}")

    def items(self, closing: str) -> Iterator[None]:
        """From an opening bracket, pauses at each item."""
        self.position += 1
        while self.tokens[self.position] != closing:
            yield
            if self.tokens[self.position] == ",":
                self.position += 1
            elif self.tokens[self.position] != closing:
                raise self.unexpected(f"',' or {closing!r}")
        self.position += 1

    def value(self, depth: int) -> Any:
        allow_depth(depth, self.reading.limits)
        token = self.tokens[self.position]
        if token == "[":
            return [self.value(depth + 1) for _ in self.items("]")]
        if token == "{":
            values: dict[str, Any] = {}
            for _ in self.items("}"):
                self.entry(values, depth)
            return values
        value: Any
        if token in ("true", "false"):
            value = token == "true"
        elif re.fullmatch(r"-?[0-9]{0,100}\.?[0-9]{1,100}", token):
            value = float(token) if "." in token else int(token)
        elif _QUOTED.fullmatch(token):
            value = token[1:-1]
        else:
            raise self.unexpected("a number, true, false or quoted text")
        self.position += 1
        return value

    def entry(self, values: dict[str, Any], depth: int) -> None:
        key = self.tokens[self.position]
        if not re.fullmatch(rf'{NAME}|"[^"]+"', key):
            raise self.unexpected("a name")
        self.position += 1
        if key == "constraint":
            self.rule()
        elif key == "constraints":
            if self.tokens[self.position] != "[":
                raise self.unexpected("'['")
            for _ in self.items("]"):
                self.rule()
        else:
            values[key.strip('"')] = self.tokens[self.position] in (",", "}") or self.value(depth + 1)

    def rule(self) -> None:
        start, unclosed = self.position, 0
        while (token := self.tokens[self.position]) and (unclosed > 0 or token not in (",", "]", "}")):
            unclosed += (token == "(") - (token == ")")
            self.position += 1
        if self.position == start:
            raise self.unexpected("a constraint")
        self.rules.append(self.text[self.found[start].start() : self.found[self.position - 1].end()])
