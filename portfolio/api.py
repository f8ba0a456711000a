"""The tasks. Each takes a problem or a path, and the keyword arguments of `Options`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Unpack

from portfolio.solvers import Stopped

from .counting import CountRun
from .network_result import NetworkResult
from .reducing import NetworkRun
from .results import SolveResult
from .running import SolveRun
from .settings import Options, Settings, Source, Value


def _settings(options: Options, task: str) -> Settings:
    settings = Settings.of(options)
    settings.warn_of_idle_options(task)
    return settings


def solve(problem: Source, **options: Unpack[Options]) -> SolveResult:
    """One solution, or a proof that there is none. With an objective the best, and the status `OPTIMAL`.

    A limit gives the status `UNKNOWN`, or `SAT` with the best solution so far and the proven `bound`.
    """
    return SolveRun(problem, _settings(options, "solve")).first()


def solutions(problem: Source, **options: Unpack[Options]) -> Iterator[dict[str, Value]]:
    """Every solution, as it is found. Raises Stopped if a limit ends the list early."""
    run = SolveRun(problem, _settings(options, "list"))

    def listed() -> Iterator[dict[str, Value]]:
        yield from run.each()
        if run.result.stopped_by:
            raise Stopped(run.result.stopped_by)

    return listed()


class CountStopped(Stopped):
    """A limit ended `count`, which had found `at_least` solutions."""

    def __init__(self, reason: str, at_least: int = 0) -> None:
        super().__init__(reason)
        self.at_least = at_least


def count(problem: Source, **options: Unpack[Options]) -> int:
    """The exact number of solutions. Raises CountStopped at a limit, so that a bound is never taken for the count."""
    result = CountRun(problem, _settings(options, "count")).run()
    if result.stopped_by:
        raise CountStopped(result.stopped_by, result.count)
    return result.count


def minimal(problem: Source, *, values_only: bool = False, **options: Unpack[Options]) -> NetworkResult:
    """Just the values and tuples that occur in a solution. After a limit, `complete` is false and more may be left.

    With `values_only` it finds the same domains, and spends nothing on the tuples.
    """
    return NetworkRun(problem, _settings(options, "minimal")).minimal(values_only)


def filter(problem: Source, **options: Unpack[Options]) -> NetworkResult:
    """Enforce one consistency, without search."""
    return NetworkRun(problem, _settings(options, "filter")).filter()
