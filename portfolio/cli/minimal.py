"""`portfolio minimal`."""

from __future__ import annotations

import click

from ..reducing import NetworkRun
from .networks import answer_with_network, output_options
from .options import Request, run_options


@click.command()
@run_options
@output_options
def command(request: Request, output: str | None, format: str | None) -> None:
    """Keep just the values and tuples that occur in a solution."""
    answer_with_network(request, NetworkRun.minimal, output, format)
