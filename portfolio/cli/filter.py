"""`portfolio filter`."""

from __future__ import annotations

import click

from ..reducing import NetworkRun
from .networks import answer_with_network, output_options
from .options import Request, run_options


@click.command()
@run_options
@output_options
def command(request: Request, output: str | None, format: str | None) -> None:
    """Enforce one consistency, without search."""
    answer_with_network(request, NetworkRun.filter, output, format)
