"""What `minimal` and `filter` share: printing and saving what is left of a problem."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

import click

from portfolio.solvers import Budget

from ..network_result import NetworkResult
from ..reducing import NetworkRun
from ..results import Result
from .answering import answer, comment, start
from .json_output import Encoded, listed_domains
from .options import Request, require_folder_of

SECONDS_A_VALUE = 2e-7
"""To print it in a JSON list."""


def output_options(command: Callable[..., Any]) -> Callable[..., Any]:
    output = click.option("--output", "-o", type=click.Path(dir_okay=False), help="Write the reduced problem here.")
    format = click.option(
        "--format", type=click.Choice(["xcsp3", "xcsp2"]), help="The format of --output.  [default: xcsp3]"
    )
    return output(format(command))


def _listed(runs: list[range | str]) -> Iterator[str]:
    """Runs of five or more integers stay ranges."""
    for run in runs:
        if isinstance(run, str):
            yield run
        else:
            yield from [f"{run[0]}..{run[-1]}"] if len(run) >= 5 else map(str, run)


def _value_count(result: NetworkResult) -> int:
    return sum(1 if isinstance(run, str) else len(run) for runs in result.ranges.values() for run in runs)


def _json_fields(result: NetworkResult, budget: Budget) -> dict[str, Any]:
    """Half an object would be of no use, so whether the values can be listed in time is decided first."""
    seconds_left = (Budget(0) if result.stopped_by else budget).for_output().deadline - time.monotonic()
    if _value_count(result) * SECONDS_A_VALUE <= seconds_left:
        return {**Result.as_dict(result), "domains": Encoded(listed_domains(result.ranges)), "tuples": result.tuples}
    result.stopped_by = result.stopped_by or "time"
    result.notes.append(f"there is no time to list {_value_count(result):,} values, so they are given as ranges")
    ranges = {
        name: [run if isinstance(run, str) else [run[0], run[-1]] for run in runs]
        for name, runs in result.ranges.items()
    }
    return {**Result.as_dict(result), "domains": None, "ranges": ranges, "tuples": result.tuples}


def answer_with_network(
    request: Request, task: Callable[..., object], output: str | None, format: str | None, **arguments: object
) -> NoReturn:
    if output is not None:
        require_folder_of(output, "--output")
    run = start(NetworkRun, request, task.__name__)
    result = run.result

    def lines() -> Iterator[str]:
        if result.ranges and not request.quiet:
            tuples = "" if result.tuples is None else f" and {result.tuples:,} tuples"
            yield comment(f"{_value_count(result):,} values{tuples} are left")
        for name, runs in result.ranges.items():
            yield f"d {name}: {' '.join(_listed(runs))}"

    status = answer(
        request, run, lambda: task(run, **arguments), lines, fields=lambda: _json_fields(result, run.budget)
    )
    if output is not None and run.problem is not None:
        from .saving import save_within

        sys.stdout.flush()
        budget = run.budget.for_output()
        status = save_within(budget, output, lambda path: result.save(path, format, budget=budget)) or status
    sys.exit(status)
