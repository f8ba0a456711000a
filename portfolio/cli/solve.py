"""`portfolio solve`."""

from __future__ import annotations

import sys
from typing import NoReturn

import click

from portfolio.solvers import solution_lines

from ..running import SolveRun
from ..settings import Value
from .answering import answer, comment, start
from .options import Request, require_folder_of, run_options, solver_option


@click.command()
@run_options
@solver_option
@click.option("--all", "every", is_flag=True, help="List every solution.")
@click.option(
    "--report", type=click.Path(dir_okay=False), metavar="OUT.html", help="Save pictures of the run as a page."
)
def command(request: Request, every: bool, report: str | None) -> None:
    """Find a solution, or prove that there is none. FILE may be - for standard input."""
    if report is None:
        run = start(SolveRun, request)
    else:
        from ..viewer.report import ReportedRun

        require_folder_of(report, "--report")
        run = reported = start(ReportedRun, request)

    def leave(status: int) -> NoReturn:
        if report is not None:
            sys.stdout.flush()
            reported.save(report)
        sys.exit(status)

    def lines() -> list[str]:
        return [] if run.problem is None or run.result.solution is None else solution_lines(run.problem, run.codes)

    if not every:
        leave(answer(request, run, run.first, lines))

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

    leave(answer(request, run, list_all, closing, lambda: {"solutions": listed, "count": count}))
