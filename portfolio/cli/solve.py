"""`portfolio solve`."""

from __future__ import annotations

import sys
from typing import NoReturn

import click

from portfolio.solvers import objective_text, solution_lines

from ..results import SolveResult
from ..running import SolveRun
from .answering import answer, comment, start
from .json_output import Listing
from .options import Request, require_folder_of, run_options, solver_option


def _announce(result: SolveResult) -> None:
    if result.objective is not None:
        print(f"o {objective_text(result.objective)}", flush=True)


@click.command()
@run_options
@solver_option
@click.option("--all", "every", is_flag=True, help="List every solution.")
@click.option(
    "--report", type=click.Path(dir_okay=False), metavar="OUT.html", help="Save pictures of the run as a page."
)
def command(request: Request, every: bool, report: str | None) -> None:
    """Find a solution, or the best one, or prove that there is none. FILE may be - for standard input."""
    if not (every or request.as_json):
        request = request._replace(settings=request.settings._replace(on_solution=_announce))
    task = "list" if every else "solve"
    if report is None:
        run = start(SolveRun, request, task)
    else:
        from ..viewer.report import ReportedRun

        require_folder_of(report, "--report")
        run = reported = start(ReportedRun, request, task)

    def leave(status: int) -> NoReturn:
        if report is not None:
            from .saving import save_within

            sys.stdout.flush()
            budget = run.budget.for_output()
            status = save_within(budget, report, lambda path: reported.save(path, budget)) or status
        sys.exit(status)

    def lines() -> list[str]:
        result = run.result
        bound = []
        if result.bound is not None and not (result.complete or request.quiet):
            bound.append(comment(f"the proven bound is {objective_text(result.bound)}"))
        if run.problem is None or result.solution is None:
            return bound
        return [*bound, *solution_lines(run.problem, run.codes, optimal=result.status == "OPTIMAL")]

    if not every:
        leave(answer(request, run, run.first, lines))

    listed = Listing()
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
