"""The lines of a DIMACS file, and what its comments say about names, projections and literal weights."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeAlias

from ..errors import InputError, UnsupportedError
from ..problem.counting import Counting
from ..problem.symbols import INTEGER
from .reading import Reading, quoted

if TYPE_CHECKING:
    from fractions import Fraction

Lines: TypeAlias = Iterator[bytes]

_REMARK = rb"(?<!\S)(?:c(?!\S)|[%#])"
_NUMBER = r"[-+]?(?:[0-9]+/0*[1-9][0-9]*|(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?)"


def data_lines(text: bytes, reading: Reading, comments: Comments) -> Lines:
    """Stripped, and without comments. SATLIB closes a file with a line `%` and a line `0`, which is no clause."""
    after_mark = closing = False
    for reading.line, whole in enumerate(io.BytesIO(text), 1):
        if not reading.line % 4096:
            reading.budget.check()
        line = whole.strip()
        if not line:
            continue
        if line[0] in b"cC#%":
            after_mark |= line == b"%"
            comments.read(line)
            continue
        if closing:
            yield b"0"
        closing, after_mark = after_mark and line == b"0", False
        if not closing:
            yield line


def words_of(line: bytes) -> list[str]:
    """Up to any remark."""
    return [word.decode() for word in re.split(_REMARK, line, maxsplit=1)[0].split()]


def integers(line: bytes, reading: Reading) -> list[int]:
    if b"_" not in line:  # Of bytes, that is all that `int` takes beside signs and digits.
        try:
            return list(map(int, line.split()))
        except ValueError:
            pass
    return list(map(reading.integer, words_of(line)))


def weight_of(word: str) -> int | Fraction:
    """Exactly. It may be past 64 bits."""
    if len(word) > 1000 or not re.fullmatch(_NUMBER, word):
        raise InputError(f"expected a weight, but found {quoted(word)}")
    if INTEGER.fullmatch(word):
        return int(word)
    from fractions import Fraction

    return Fraction(word)


class Comments:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.names: dict[int, str] = {}
        self.shown: list[int] | None = None
        self.weights: dict[int, int | Fraction] = {}
        """By literal."""

    def read(self, line: bytes) -> None:
        # A dollar marks a variable that a translation to clauses has added.
        if named := re.match(rb"[cC]\s+([0-9]{1,18})\$?\s+(.+)", line):
            self.names[int(named[1])] = named[2].decode()
            return
        match line.decode().lower().split():
            case ["c", "p", "show", *words]:
                self.show(words)
            case ["c", "ind", *words] if words and all(word[0] in "0123456789" for word in words):
                self.show(words)
            case ["c", "p", "weight", literal, weight] | ["c", "p", "weight", literal, weight, "0"]:
                self.weights[self.reading.integer(literal)] = weight_of(weight)
            case ["c", "p", "weight", *_]:
                raise UnsupportedError("a literal's weight must have the form 'c p weight -3 0.25 0'")
            case ["c", "weights", *words] if words and all(re.fullmatch(_NUMBER, word) for word in words):
                for place, word in enumerate(words):
                    self.weights[(place // 2 + 1) * (-1 if place % 2 else 1)] = weight_of(word)

    def show(self, words: list[str]) -> None:
        if self.shown is None:
            self.shown = []
        self.shown += filter(None, map(self.reading.integer, words))

    def labels(self, variables: int) -> dict[int, str]:
        return {number - 1: name for number, name in sorted(self.names.items()) if 1 <= number <= variables}

    def counting(self, variables: int) -> Counting:
        outside = [each for each in self.shown or () if not 1 <= each <= variables]
        outside += [each for each in self.weights if not 1 <= abs(each) <= variables]
        if outside:
            self.reading.warn(f"a projection or a weight names {outside[0]}, but there are {variables} variables")
        shown = tuple(sorted({number - 1 for number in self.shown or () if 1 <= number <= variables}))
        projection = None if self.shown is None or len(shown) == variables else shown
        given = {literal: weight for literal, weight in self.weights.items() if 1 <= abs(literal) <= variables}
        # A literal without a weight may stand for 1 or for what its opposite leaves of 1.
        if all(weight == 1 and -literal in given for literal, weight in given.items()):
            return Counting(projection)
        from fractions import Fraction

        return Counting(projection, {(abs(each) - 1, int(each > 0)): Fraction(given[each]) for each in given})
