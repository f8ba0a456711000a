"""`portfolio solve`."""

from __future__ import annotations

import sys

import click

from portfolio.solvers import solution_lines

from ..running import SolveRun
from ..settings import Value
from .answering import answer, comment, start
from .options import Request, run_options, solver_option


@click.command()
@run_options
@solver_option
@click.option("--all", "every", is_flag=True, help="List every solution.")
def command(request: Request, every: bool) -> None:
    """Find a solution, or prove that there is none. FILE may be - for standard input."""
    run = start(SolveRun, request)

    def lines() -> list[str]:
        found = run.problem is not None and run.result.solution is not None
        return solution_lines(run.problem, run.codes) if run.problem is not None and found else []

    if not every:
        sys.exit(answer(request, run, run.first, lines))

    listed: list[dict[str, Value]] = []
    count = 0

    def list_all() -> None:
        nonlocal count
        for solution in run.each():
            count += 1
            if request.as_json:
                listed.append(solution)
            else:
                sys.stdout.write("\n".join(lines()) + "\n")

    def closing() -> list[str]:
        return [] if request.quiet else [comment(f"{count:,} solutions")]

    sys.exit(answer(request, run, list_all, closing, lambda: {"solutions": listed, "count": count}))
