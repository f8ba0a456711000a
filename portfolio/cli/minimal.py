"""`portfolio minimal`."""

from __future__ import annotations

import click

from ..reducing import NetworkRun
from .networks import answer_with_network, output_options
from .options import Request, run_options


@click.command()
@run_options
@output_options
@click.option("--values-only", is_flag=True, help="Find just the values, which is far less work.")
def command(request: Request, output: str | None, format: str | None, values_only: bool) -> None:
    """Keep just the values and tuples that occur in a solution."""
    answer_with_network(request, NetworkRun.minimal, output, format, values_only=values_only)
