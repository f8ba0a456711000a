"""portfolio convert"""

from __future__ import annotations

import sys

import click

from portfolio.solvers import Problem, UsageError, encode, format_of, write

from .options import memory_option, timeout_option
from .reading import ReadingOptions, load_problem, reading_options
from .saving import save_within
from .supervision import command_budget


@click.command("convert")
@click.argument("file")
@click.argument("target", metavar="[OUT]", required=False)
@click.option("-o", "--output", metavar="OUT", help="The file to write.  [default: standard output]")
@click.option(
    "--format",
    "--to",
    type=click.Choice(["xcsp3", "xcsp2", "cnf", "wcnf", "uvl", "featureide", "xlsx", "csv"], case_sensitive=False),
    help="The format to write.  [default: cnf, wcnf, uvl or xlsx if OUT ends so, csv for FOLDER/, else xcsp3]",
)
@click.option(
    "--encoding",
    type=click.Choice(["hidden", "dual", "double", "decompose"], case_sensitive=False),
    help="Restate the problem with binary constraints.",
)
@click.option("--quiet", is_flag=True, help="Print no warnings.")
@timeout_option
@memory_option
@reading_options
def command(
    file: str,
    target: str | None,
    output: str | None,
    format: str | None,
    encoding: str | None,
    quiet: bool,
    timeout: float | None,
    memory: int | None,
    reading: ReadingOptions,
) -> None:
    """Write FILE in another format, with the same solutions and objective.

    An OUT that ends in .xz, .lzma, .bz2 or .gz is compressed.

    The hidden, double and dual encodings add a variable t[i] for each table (hidden: for each non-binary one). Its
    values number the table's allowed tuples in ascending order, from 0. The dual encoding drops the variables that only
    tables constrain. Decomposition keeps the variables, and splits a constraint where binary ones say as much.
    Solutions correspond one to one. A constraint that cannot be restated stays as it is, with a warning.

    To get answers in the original variables, give the encoding to solve or count instead: `--algorithm dual`.
    """
    if target and output:
        raise UsageError("the output is named twice; give either OUT or --output")
    budget = command_budget(timeout, memory)

    def convert(path: str) -> None:
        problem = load_problem(file, reading, budget, quiet)
        asked = problem.counting.describe()
        if encoding:
            problem = encode(problem, encoding, limits=reading.limits, budget=budget)
            if not quiet:
                _warn_of_wide_constraints(problem, encoding)
        write(problem, path, format, limits=reading.limits, budget=budget)
        if asked and not quiet and not (problem.counting.describe() and (format or format_of(path)).endswith("cnf")):
            click.echo(f"warning: {file} has {asked}, which the output leaves out", err=True)

    sys.exit(save_within(budget, target or output or "-", convert))


def _warn_of_wide_constraints(problem: Problem, encoding: str) -> None:
    if wide := [constraint for constraint in problem.constraints if len(set(constraint.scope)) > 2]:
        why = "has no binary decomposition within reach" if encoding == "decompose" else "is too large to tabulate"
        others = f", and so do {len(wide) - 1:,} more" if len(wide) > 1 else ""
        click.echo(f"warning: {problem.locate(wide[0])} {why}; it stays non-binary{others}", err=True)
