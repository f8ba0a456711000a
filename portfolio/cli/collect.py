"""`portfolio collect`."""

from __future__ import annotations

import functools
import signal
import warnings
from typing import Any, NoReturn

import click
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, TaskID

from portfolio.solvers import InputWarning, Stopped

from ..collection import collect
from ..collection.collecting import TASKS
from ..external import parse_solvers
from .options import memory_size, solver_option
from .reading import ReadingOptions, reading_options


def _terminate(*_: object) -> NoReturn:
    raise Stopped("terminate")


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option(
    "--task",
    type=click.Choice(TASKS),
    default="search",
    show_default=True,
    help="What the algorithms do. For optimise, each better solution is recorded with its time.",
)
@click.option(
    "--output", "-o", metavar="RUNS", required=True, type=click.Path(file_okay=False), help="The folder for the runs."
)
@click.option(
    "--algorithm",
    "-a",
    "algorithms",
    multiple=True,
    metavar="SPEC",
    help="An algorithm to time. Repeatable.  [default: the shipped model's]",
)
@solver_option
@click.option("--timeout", "-t", type=float, metavar="SECONDS", help="CPU time for each run.  [default: 10]")
@click.option("--memory", type=memory_size, metavar="SIZE", help="Memory for each run.  [default: 4G]")
@click.option("--jobs", "-j", type=click.IntRange(min=1), default=1, metavar="N", help="Runs at a time.  [default: 1]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option(
    "--cases",
    type=click.Choice(["clusters", "instances", "both"]),
    help="What to time for the task minimal. With both, an instance that is too large to decompose is kept.  "
    "[default: clusters]",
)
@click.option(
    "--most-clusters",
    type=click.IntRange(min=1),
    metavar="N",
    help="Most clusters from one instance, spread over their sizes. Acyclic ones are left out.  [default: 20]",
)
@click.option("--quiet", "-q", is_flag=True, help="Print no progress or warnings.")
@functools.partial(reading_options, offers_names=False)
def command(
    paths: tuple[str, ...], solvers: tuple[str, ...], quiet: bool, reading: ReadingOptions, **options: Any
) -> None:
    """Time every algorithm on every instance in the files and folders. Run it again to resume, or to add to RUNS."""
    console = Console(stderr=True, quiet=quiet, highlight=False, markup=False, emoji=False, soft_wrap=True)
    bars = Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=console,
        disable=not console.is_terminal,
        speed_estimate_period=1800,
    )
    phases: dict[str, TaskID] = {}

    def progress(phase: str, done: int, total: int) -> None:
        if phase not in phases:
            phases[phase] = bars.add_task(phase, total=total)
        bars.update(phases[phase], completed=done)

    previous = signal.signal(signal.SIGTERM, _terminate)
    try:
        with bars, warnings.catch_warnings(action="always", category=InputWarning):
            warnings.showwarning = lambda message, *_, **__: console.print(f"warning: {message}")
            options |= {
                "limits": reading.limits,
                "ignore_objective": reading.ignore_objective,
                "colours": reading.colours,
            }
            runs = collect(paths, solvers=parse_solvers(solvers), progress=progress, **options)
    finally:
        signal.signal(signal.SIGTERM, previous)
    print(f"{options['output']}: {len(runs)} cases of {len(set(runs.families or ()))} families")
    for algorithm, solved, loss in zip(runs.algorithms, runs.solved.sum(axis=0), runs.losses.mean(axis=0), strict=True):
        print(f"  {solved:6} solved, {runs.measure} {loss:9.3f} s  {algorithm}")
