"""`portfolio count`."""

from __future__ import annotations

import sys

import click

from ..counting import CountRun
from .answering import answer, start
from .options import Request, run_options


@click.command()
@run_options
def command(request: Request) -> None:
    """Count the solutions exactly."""
    run = start(CountRun, request, "count")

    def lines() -> list[str]:
        return [f"count {'' if run.result.complete else 'at least '}{run.result.count}"]

    sys.exit(answer(request, run, run.run, lines))
