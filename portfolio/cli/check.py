"""portfolio check"""

from __future__ import annotations

import json

import click

from portfolio.solvers import Problem, Solution, UsageError, load_solutions, objective_text

from .reading import ReadingOptions, load_problem, reading_options

_MOST_SHOWN = 20


def _faults(problem: Problem, solution: Solution) -> list[str]:
    if (violations := problem.violations(solution)) or problem.objective is None:
        return violations
    value = problem.objective.value(solution)
    wrong = [claim for claim in dict.fromkeys(solution.claimed) if claim != value]
    return [f"the objective is {objective_text(value)}, but the output says {objective_text(each)}" for each in wrong]


@click.command("check")
@click.argument("file")
@click.argument("solution", required=False)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option("--quiet", is_flag=True, help="Print no warnings.")
@reading_options
def command(file: str, solution: str | None, as_json: bool, quiet: bool, reading: ReadingOptions) -> None:
    """Check that FILE is well formed, and that SOLUTION satisfies it.

    SOLUTION is a solver's output: 'v' lines, an <instantiation>, or the JSON of `solve --json`. It may hold several
    solutions, and '-' reads it from standard input. The exit status is 1 if any of them is wrong, or if the output
    gives a wrong value for the objective.
    """
    if file == solution == "-":
        raise UsageError("only one of FILE and SOLUTION can be standard input")
    problem = load_problem(file, reading, quiet=quiet)
    solutions = [] if solution is None else load_solutions(problem, solution, limits=reading.limits)
    faults = [_faults(problem, values) for values in solutions]
    violations = [
        f"solution {number}: {violation}" if len(solutions) > 1 else violation
        for number, found in enumerate(faults, 1)
        for violation in found
    ]
    objective = problem.objective
    value = (
        objective.value(solutions[-1]) if objective and solutions and not problem.violations(solutions[-1]) else None
    )
    variables, constraints = len(problem.names), len(problem.constraints)
    if as_json:
        sizes = {"format": problem.format, "variables": variables, "constraints": constraints}
        verdict = {"valid": not violations, **sizes, "solutions": len(solutions), "violations": violations}
        click.echo(json.dumps(verdict | ({"objective": value} if objective else {})))
    elif violations:
        click.echo("\n".join(["INVALID", *violations[:_MOST_SHOWN]]))
        if len(violations) > _MOST_SHOWN:
            click.echo(f"and {len(violations) - _MOST_SHOWN} more; --json lists them all")
    elif solutions:
        subject = "the solution satisfies" if len(solutions) == 1 else f"{len(solutions)} solutions satisfy"
        click.echo(f"OK: {subject} all {constraints} constraints")
        if value is not None:
            click.echo(f"objective {objective_text(value)}" + " in the last" * (len(solutions) > 1))
    else:
        goal = f", an objective to {'maximise' if objective.maximise else 'minimise'}" if objective else ""
        click.echo(f"{problem.source} is well formed: {variables} variables, {constraints} constraints{goal}")
        click.echo("No solution was checked; give one as a second argument, or '-' for standard input.")
    if violations:
        click.get_current_context().exit(1)
