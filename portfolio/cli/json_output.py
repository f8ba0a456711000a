"""Printing one JSON object, parts of which are too long to build in memory."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence

VALUES_A_PIECE = 2**16
LETTERS_A_WRITE = 2**20


class Encoded:
    """A value that is JSON text already, in pieces."""

    def __init__(self, pieces: Iterable[str]) -> None:
        self.pieces = pieces


class Listing:
    """A list whose items are encoded as they come, so that nothing is left to do when a limit is reached."""

    def __init__(self) -> None:
        self._items: list[str] = []

    def append(self, item: object) -> None:
        self._items.append(f"{', ' if self._items else ''}{json.dumps(item)}")

    @property
    def pieces(self) -> Iterable[str]:
        return ["[", *self._items, "]"]


def listed_domains(ranges: Mapping[str, Sequence[range | str]]) -> Iterator[str]:
    """Each variable's values, one by one."""
    yield "{"
    for place, (name, runs) in enumerate(ranges.items()):
        yield f"{', ' if place else ''}{json.dumps(name)}: ["
        comma = ""
        for run in runs:
            for start in range(0, 1 if isinstance(run, str) else len(run), VALUES_A_PIECE):
                yield comma
                yield json.dumps(run) if isinstance(run, str) else str(list(run[start : start + VALUES_A_PIECE]))[1:-1]
                comma = ", "
        yield "]"
    yield "}"


def _pieces(fields: Mapping[str, object]) -> Iterator[str]:
    yield "{"
    for place, (key, value) in enumerate(fields.items()):
        yield f"{', ' if place else ''}{json.dumps(key)}: "
        yield from value.pieces if isinstance(value, Encoded | Listing) else [json.dumps(value)]
    yield "}\n"


def print_object(fields: Mapping[str, object]) -> None:
    """In long writes, since standard output may be unbuffered."""
    waiting: list[str] = []
    size = 0
    for piece in _pieces(fields):
        waiting.append(piece)
        if (size := size + len(piece)) > LETTERS_A_WRITE:
            sys.stdout.write("".join(waiting))
            waiting, size = [], 0
    sys.stdout.write("".join(waiting))
