"""`portfolio explain`."""

from __future__ import annotations

import json

import click

from ..explaining import explain
from .options import assume_option, assumptions, json_option, memory_option, model_option, timeout_option
from .reading import ReadingOptions, load_problem, plain_warnings, reading_options
from .supervision import command_budget, supervised


@click.command()
@click.argument("file")
@click.option(
    "--task",
    type=click.Choice(["search", "optimise", "minimal"]),
    help="The job to explain.  [default: the model's, or by the problem]",
)
@model_option
@click.option("--clusters/--no-clusters", default=None, help="Each cluster's choice too.  [default: for minimal]")
@assume_option
@timeout_option
@memory_option
@json_option
@reading_options
def command(
    file: str,
    task: str | None,
    model: str | None,
    clusters: bool | None,
    assume: tuple[str, ...],
    timeout: float | None,
    memory: int | None,
    as_json: bool,
    reading: ReadingOptions,
) -> None:
    """Show what will run: the first arm, the votes, the features that decided, and the schedule."""
    budget = command_budget(timeout, memory)
    with supervised(budget, lambda reason: click.echo(f"error: stopped: {reason}", err=True)):
        problem = load_problem(file, reading, budget)
        with plain_warnings():
            assumed = assumptions(assume)
            choices = explain(problem, task=task, model=model, clusters=clusters, assume=assumed, budget=budget)
    print(json.dumps(choices.as_dict()) if as_json else choices)
