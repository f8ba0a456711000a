"""The options that `count`, `sample` and `compile` share."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable
from typing import Any

import click

from ..counting import CountRun, Question
from .answering import start
from .options import Request

circuit_option = click.option("--circuit", metavar="FILE", help="Answer from this file, which `compile` has made.")


def projection_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Below `run_options`. The command receives a `Question` after its request."""

    @click.argument("further", nargs=-1, metavar="")
    @click.option(
        "--over",
        multiple=True,
        metavar="NAME...",
        help="Take only the distinct assignments to these variables. An array's name stands for all its cells.",
    )
    @click.option("--plain", is_flag=True, help="Ignore the file's projection and literal weights.")
    @functools.wraps(command)
    def gathered(request: Request, further: tuple[str, ...], over: tuple[str, ...], plain: bool, **rest: Any) -> Any:
        # An option takes a fixed number of words, so all names but the first arrive as arguments.
        if further and not over:
            raise click.UsageError(f"Got unexpected extra argument ({further[0]})")
        if further and not _is_input(request.file) and _is_input(further[-1]):
            request, further = request._replace(file=further[-1]), (request.file, *further[:-1])
        return command(request, Question((*over, *further) or None, plain, rest.pop("circuit", None)), **rest)

    return gathered


def _is_input(word: str) -> bool:
    return word == "-" or os.path.exists(word)


def start_count(request: Request, question: Question) -> CountRun:
    return start(functools.partial(CountRun, question=question), request, "count")
