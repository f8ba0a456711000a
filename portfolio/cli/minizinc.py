"""`portfolio minizinc`."""

from __future__ import annotations

import os

import click

from ..minizinc.protocol import Conversation, Flags
from ..settings import Settings
from .options import memory_size
from .reading import ReadingOptions, load_problem, reading_options
from .supervision import command_budget, supervised

SEEDS = 2**30
"""MiniZinc passes seeds of 64 bits, which the libraries do not take."""


@click.command()
@click.argument("file", required=False)
@click.option("--install", is_flag=True, help="Register with MiniZinc, for this user.")
@click.option("--path", is_flag=True, help="Print a folder for MZN_SOLVER_PATH.")
@click.option("-a", "every", is_flag=True, help="Print all solutions, or with an objective each better one.")
@click.option("-i", "intermediate", is_flag=True, help="With an objective, print each better solution.")
@click.option(
    "-n", "most", type=click.IntRange(min=0), metavar="N", help="Without an objective, N solutions; 0 is all."
)
@click.option("-f", "free", is_flag=True, help="Ignore the search annotation.")
@click.option("-p", "jobs", type=click.IntRange(min=0), default=1, metavar="N", help="Cores to use.")
@click.option("-r", "seed", type=int, default=0, metavar="N", help="The seed for random choices.")
@click.option("-s", "statistics", is_flag=True, help="Print statistics.")
@click.option("-t", "milliseconds", type=click.IntRange(min=0), metavar="MS", help="Wall clock; 0 is no limit.")
@click.option("-v", "verbose", is_flag=True, help="Say on standard error what ran.")
@click.option("--algorithm", default="auto", metavar="SPEC", help="See `portfolio algorithms`.  [default: auto]")
@click.option("--memory", default="", metavar="SIZE", help="Stop past this much, such as 2G.")
@reading_options
def command(
    file: str | None,
    install: bool,
    path: bool,
    jobs: int,
    seed: int,
    milliseconds: int | None,
    algorithm: str,
    memory: str,
    reading: ReadingOptions,
    most: int | None,
    **switches: bool,
) -> None:
    """Register with MiniZinc, or solve a FlatZinc FILE with the flags and output that MiniZinc expects."""
    if install + path + (file is not None) != 1:
        raise click.UsageError("give one of --install, --path and FILE")
    if file is None:
        from ..minizinc import registration

        if install:
            click.echo(f"wrote {registration.install()}; now run `minizinc --solver portfolio MODEL.mzn`")
        else:
            click.echo(registration.solver_path())
        return
    settings = Settings.of(
        {
            "algorithm": algorithm,
            "jobs": jobs or 1,
            "seed": seed % SEEDS,
            "timeout": milliseconds / 1000 if milliseconds else None,
            "memory": memory_size(memory) if memory else None,
        }
    )
    budget = command_budget(settings.timeout, settings.memory)
    talk = Conversation(lambda: load_problem(file, reading, budget), settings, budget, Flags(most=most, **switches))

    def last_words(_: str) -> None:
        talk.run.take_stock()
        talk.finish()
        os._exit(0)  # MiniZinc takes any other status for a crash, and a stop is none.

    with supervised(budget, last_words):
        talk.solve()
    talk.finish()
