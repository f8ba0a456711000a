"""What `minimal` and `filter` share: printing and saving what is left of a problem."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any, NoReturn

import click

from ..reducing import NetworkRun
from ..settings import Value
from .answering import answer, comment, start
from .options import Request, require_folder_of


def output_options(command: Callable[..., Any]) -> Callable[..., Any]:
    output = click.option("--output", "-o", type=click.Path(dir_okay=False), help="Write the reduced problem here.")
    format = click.option("--format", type=click.Choice(["xcsp3", "xcsp2"]), help="For --output.  [default: xcsp3]")
    return output(format(command))


def _listed(values: list[Value]) -> Iterator[str]:
    """Runs of five or more integers become ranges."""
    for _, pairs in groupby(enumerate(values), lambda pair: pair[1] - pair[0] if isinstance(pair[1], int) else pair):
        run = [value for _, value in pairs]
        yield from [f"{run[0]}..{run[-1]}"] if len(run) >= 5 else map(str, run)


def answer_with_network(
    request: Request, task: Callable[[NetworkRun], object], output: str | None, format: str | None
) -> NoReturn:
    if output is not None:
        require_folder_of(output, "--output")
    run = start(NetworkRun, request)
    result = run.result

    def lines() -> Iterator[str]:
        if result.domains and not request.quiet:
            yield comment(f"{sum(map(len, result.domains.values())):,} values and {result.tuples:,} tuples are left")
        for name, values in result.domains.items():
            yield f"d {name}: {' '.join(_listed(values))}"

    status = answer(request, run, lambda: task(run), lines)
    if output is not None and run.problem is not None:
        result.save(output, format)
    sys.exit(status)
