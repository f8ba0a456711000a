"""`portfolio compile`."""

from __future__ import annotations

import sys

import click

from ..counting import Question
from .answering import answer, comment
from .count_options import projection_options, start_count
from .options import Request, require_folder_of, run_options
from .saving import save_within


@click.command()
@run_options
@projection_options
@click.option(
    "--output", "-o", required=True, type=click.Path(dir_okay=False), metavar="OUT", help="The file to write."
)
def command(request: Request, question: Question, output: str) -> None:
    """Save the solutions as a decision diagram, which --circuit then takes."""
    if request.settings.assume:
        raise click.UsageError("a saved diagram holds all the solutions; give --assume to the command that uses it")
    if output == "-":
        raise click.BadParameter("a diagram is no text, so it needs a file", param_hint="--output")
    require_folder_of(output, "--output")
    run = start_count(request, question._replace(weighing="never"))

    def lines() -> list[str]:
        if run.circuit is None:
            return []
        size = comment(f"the diagram has {run.circuit.node_count:,} nodes and {run.circuit.edge_count:,} edges")
        return [*[size] * (not request.quiet), f"count {run.result.count}"]

    status = answer(request, run, run.compile, lines)
    if run.circuit is not None:
        sys.stdout.flush()
        status = save_within(run.budget.for_output(), output, run.circuit.save) or status
    sys.exit(status)
