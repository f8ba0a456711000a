"""What `solve`, `count`, `minimal` and `filter` do alike: run under supervision, print, and exit."""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Callable, Iterable
from typing import Any, NoReturn, TypeVar

from portfolio.solvers import UnsupportedError

from ..results import Result
from ..running import Run
from .json_output import print_object
from .options import Request
from .reading import load_problem, plain_warnings
from .supervision import STOPS as STOPS
from .supervision import command_budget, exit_status, supervised

Task = TypeVar("Task", bound=Run[Any])

STATUS_WORDS = {"OPTIMAL": "OPTIMUM FOUND", "SAT": "SATISFIABLE", "UNSAT": "UNSATISFIABLE", "UNKNOWN": "UNKNOWN"}


def start(kind: Callable[..., Task], request: Request, task: str = "solve") -> Task:
    with plain_warnings(request.quiet):
        request.settings.warn_of_idle_options(task)
    budget = command_budget(request.settings.timeout, request.settings.memory)
    return kind(lambda _: load_problem(request.file, request.reading, budget, request.quiet), request.settings, budget)


def comment(text: str) -> str:
    """Line breaks in a name must not start a line of the protocol."""
    return "c " + " ".join(text.splitlines())


def heading(result: Result, quiet: bool) -> list[str]:
    seconds = result.seconds
    comments = [
        *result.notes,
        f"algorithm {result.algorithm}: {result.nodes:,} nodes, {seconds['total']:.3f} s "
        f"(read {seconds['read']:.3f}, features {seconds['features']:.3f}, solve {seconds['solve']:.3f})",
    ]
    stop = [f"stopped by {STOPS[result.stopped_by]}, so the answer is incomplete"] if result.stopped_by else []
    return [*map(comment, stop if quiet else comments + stop), f"s {STATUS_WORDS[result.status]}"]


def answer(
    request: Request,
    run: Run[Any],
    work: Callable[[], object],
    lines: Callable[[], Iterable[str]],
    extra: Callable[[], dict[str, Any]] = dict,
    fields: Callable[[], dict[str, Any]] | None = None,
) -> int:
    """Do the work and print the result: `lines` after the `s` line, or `extra` among the JSON keys.

    `fields` stands in for the result's `as_dict`.
    """

    def report() -> None:
        sys.set_int_max_str_digits(0)  # A count may have any number of digits; input, read by now, may not.
        if request.as_json:
            print_object({**(fields or run.result.as_dict)(), **extra()})
        else:
            print("\n".join([*heading(run.result, request.quiet), *lines()]))

    def last_words(reason: str) -> None:
        run.result.stopped_by = reason
        run.take_stock()
        report()

    def progress() -> str:
        doing = "reading" if run.problem is None else run.result.algorithm
        return f"{doing}: {sum(worker.nodes for worker in run.workers):,} nodes, {time.monotonic() - began:.0f} s"

    began = time.monotonic()
    try:
        with supervised(run.budget, last_words, None if request.quiet else progress):
            work()
    except UnsupportedError as refusal:
        _refuse(refusal, request.as_json)
    report()
    return exit_status(run.result.stopped_by)


def _refuse(refusal: UnsupportedError, as_json: bool) -> NoReturn:
    if as_json:
        print(json.dumps({"status": "UNSUPPORTED", "complete": False, "error": str(refusal)}))
    else:
        print(f"{comment(str(refusal))}\ns UNSUPPORTED")
    raise refusal
