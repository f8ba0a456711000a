"""What a host and a library's process say to each other, and how it is framed."""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from ..interface import Literal
    from ..problem.domain import Domain

_HEADER = 8


class Job(NamedTuple):
    """Replaces the job before it."""

    backend: str
    """`module:class`."""
    path: str
    """A file of pickles: the problem without its constraints, then lists of those, then None."""
    seed: int
    options: dict[str, Any]


class Question(NamedTuple):
    """Replaces the question before it. From one to the next, the bound and the domains only ever shrink."""

    number: int
    assumptions: tuple[Literal, ...] = ()
    bound: int | None = None
    """Only solutions that cost less are wanted."""
    hint: list[int] | None = None
    """Codes for the first so many of the problem's variables. They need not be a solution."""
    domains: dict[int, Domain] | None = None
    """By number, those of the problem's variables that are narrower than stated."""


class Report(NamedTuple):
    question: int
    kind: str
    """`found`, `least`, `statistics`; and, as the last word on a question, `refuted`, `done`, `missing` or `failed`."""
    content: Any = None


def framed(message: Job | Question | Report) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(data).to_bytes(_HEADER, "little") + data


def unframed(buffer: bytearray) -> Iterator[Any]:
    """Take the messages that have arrived whole."""
    while len(buffer) >= (end := _HEADER + int.from_bytes(buffer[:_HEADER], "little")):
        data = buffer[_HEADER:end]
        del buffer[:end]
        yield pickle.loads(data)
