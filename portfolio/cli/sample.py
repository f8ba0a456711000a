"""`portfolio sample`."""

from __future__ import annotations

import sys

import click

from portfolio.solvers import solution_lines

from ..counting import CountRun, Question
from .answering import answer, comment
from .count import word
from .count_options import circuit_option, projection_options, start_count
from .json_output import Listing
from .options import Request, run_options


def _lines(run: CountRun, codes: list[int]) -> list[str]:
    problem, over = run.problem, run.counting.projection
    assert problem is not None
    if over is None:
        return solution_lines(problem, codes)
    if problem.is_formula and not problem.shows_names:
        return [" ".join(["v", *[str(n + 1 if code else -n - 1) for n, code in zip(over, codes, strict=True)], "0"])]
    return [" ".join(["v", *[f"{word(name)}={word(value)}" for name, value in run.decoded(codes).items()]])]


@click.command()
@run_options
@projection_options
@circuit_option
@click.option(
    "--number",
    "-n",
    type=click.IntRange(min=0),
    default=1,
    metavar="N",
    help="How many solutions to draw.  [default: 1]",
)
def command(request: Request, question: Question, number: int) -> None:
    """Draw solutions uniformly and independently, so that one may repeat. --seed decides which."""
    run = start_count(request, question._replace(weighing="never"))
    listed, drawn = Listing(), 0

    def draw() -> None:
        nonlocal drawn
        for codes in run.samples(number):
            drawn += 1
            if request.as_json:
                listed.append(run.decoded(codes))
            else:
                sys.stdout.write("\n".join(_lines(run, codes)) + "\n")

    def closing() -> list[str]:
        return [comment(f"{drawn:,} drawn from {run.result.count:,} solutions")] if drawn and not request.quiet else []

    sys.exit(answer(request, run, draw, closing, lambda: {"solutions": listed}))
