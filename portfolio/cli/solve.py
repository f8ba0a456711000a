"""`portfolio solve`."""

from __future__ import annotations

import copy
import sys
from collections.abc import Callable
from typing import NoReturn

import click

from portfolio.solvers import Budget, Domain, Problem, objective_text, solution_lines

from ..results import SolveResult
from ..running import Reader, SolveRun
from ..settings import Settings
from .answering import Task, answer, comment, start
from .json_output import Listing
from .options import Request, require_folder_of, run_options, solver_option


def _fix_unused(problem: Problem, settings: Settings, unused: set[int]) -> Problem:
    """Each variable that nothing mentions keeps just its first value, and is added to `unused`."""
    scopes = [each.scope for each in (*problem.constraints, problem.objective) if each is not None]
    used = set(settings.assumed_domains(problem)).union(*scopes)
    unused |= {number for number, domain in enumerate(problem.domains) if number not in used and domain.size}
    fixed, domains = copy.copy(problem), list(problem.domains)
    for number in unused:
        domains[number] = Domain.between(domains[number].lowest, domains[number].lowest)
    fixed.domains = tuple(domains)
    return fixed


@click.command()
@run_options
@solver_option
@click.option("--all", "every", is_flag=True, help="List every solution.")
@click.option("--intermediate", is_flag=True, help="With an objective, print each better solution as it is found.")
@click.option("--ignore-unused", is_flag=True, help="Neither print nor enumerate variables that are in no constraint.")
@click.option(
    "--report", type=click.Path(dir_okay=False), metavar="OUT.html", help="Save pictures of the run as a page."
)
def command(request: Request, every: bool, intermediate: bool, ignore_unused: bool, report: str | None) -> None:
    """Find a solution, or the best one, or prove that there is none. FILE may be - for standard input."""
    if intermediate and (every or request.as_json):
        raise click.UsageError("--intermediate goes with neither --all nor --json")
    unused: set[int] = set()

    def print_solution() -> None:
        assert run.problem is not None
        sys.stdout.write("\n".join(solution_lines(run.problem, run.codes, one_line=True, free=unused)) + "\n")
        sys.stdout.flush()

    def announce(result: SolveResult) -> None:
        if result.objective is not None:
            print(f"o {objective_text(result.objective)}", flush=True)
            if intermediate:
                print_solution()

    def reading(kind: Callable[..., Task]) -> Callable[..., Task]:
        def make(read: Reader, settings: Settings, budget: Budget) -> Task:
            return kind(lambda _: _fix_unused(read(budget), settings, unused), settings, budget)

        return make if ignore_unused else kind

    if not (every or request.as_json):
        request = request._replace(settings=request.settings._replace(on_solution=announce))
    task = "list" if every else "solve"
    if report is None:
        run: SolveRun = start(reading(SolveRun), request, task)
    else:
        from ..viewer.report import ReportedRun

        require_folder_of(report, "--report")
        run = reported = start(reading(ReportedRun), request, task)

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
        return [*bound, *solution_lines(run.problem, run.codes, optimal=result.status == "OPTIMAL", free=unused)]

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
                print_solution()

    def closing() -> list[str]:
        return [*([] if request.quiet else [comment(f"{count:,} solutions")]), f"d FOUND SOLUTIONS {count}"]

    leave(answer(request, run, list_all, closing, lambda: {"solutions": listed, "count": count}))
