"""portfolio check"""

from __future__ import annotations

import json

import click

from portfolio.solvers import UsageError, load_solutions

from .reading import ReadingOptions, load_problem, reading_options

_MOST_SHOWN = 20


@click.command("check")
@click.argument("file")
@click.argument("solution", required=False)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option("--quiet", is_flag=True, help="Print no warnings.")
@reading_options
def command(file: str, solution: str | None, as_json: bool, quiet: bool, reading: ReadingOptions) -> None:
    """Check that FILE is well formed, and that SOLUTION satisfies it.

    SOLUTION is a solver's output: 'v' lines, an <instantiation>, or the JSON of 'solve --json'. It may hold several
    solutions, and '-' reads it from standard input. The exit status is 1 if any of them is wrong.
    """
    if file == solution == "-":
        raise UsageError("only one of FILE and SOLUTION can be standard input")
    problem = load_problem(file, reading, quiet=quiet)
    solutions = [] if solution is None else load_solutions(problem, solution, limits=reading.limits)
    violations = [
        f"solution {number}: {violation}" if len(solutions) > 1 else violation
        for number, values in enumerate(solutions, 1)
        for violation in problem.violations(values)
    ]
    variables, constraints = len(problem.names), len(problem.constraints)
    if as_json:
        sizes = {"format": problem.format, "variables": variables, "constraints": constraints}
        click.echo(
            json.dumps({"valid": not violations, **sizes, "solutions": len(solutions), "violations": violations})
        )
    elif violations:
        click.echo("\n".join(["INVALID", *violations[:_MOST_SHOWN]]))
        if len(violations) > _MOST_SHOWN:
            click.echo(f"and {len(violations) - _MOST_SHOWN} more; --json lists them all")
    elif solutions:
        subject = "the solution satisfies" if len(solutions) == 1 else f"{len(solutions)} solutions satisfy"
        click.echo(f"OK: {subject} all {constraints} constraints")
    else:
        click.echo(f"{problem.source} is well formed: {variables} variables, {constraints} constraints")
        click.echo("No solution was checked; give one as a second argument, or '-' for standard input.")
    if violations:
        click.get_current_context().exit(1)
