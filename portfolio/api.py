"""The tasks. Each takes a problem or a path, and the keyword arguments of `Options`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, Unpack

from portfolio.solvers import Stopped

from .counting import CountOptions, CountRun, NamedWeights, Question
from .network_result import NetworkResult
from .reducing import NetworkRun
from .results import CountResult, SolveResult
from .running import SolveRun
from .settings import Options, Settings, Source, Value

if TYPE_CHECKING:
    from fractions import Fraction

    from portfolio.solvers import Circuit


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


def _finished(run: CountRun, work: Callable[[], object]) -> CountResult:
    work()
    if run.result.stopped_by:
        raise CountStopped(run.result.stopped_by, run.result.count)
    return run.result


def count(problem: Source, **options: Unpack[CountOptions]) -> int:
    """The exact number of solutions, or of their distinct assignments to the variables `over`.

    Raises CountStopped at a limit, so that a bound is never taken for the count.
    """
    run = _count_run(problem, options, weighing="refuse")
    return _finished(run, run.run).count


def weighted_count(problem: Source, weights: NamedWeights | None = None, **options: Unpack[CountOptions]) -> Fraction:
    """The sum over the solutions of the product of their values' weights: those given, or else the file's."""
    run = _count_run(problem, options, weights=weights, weighing="always")
    weighted = _finished(run, run.run).weighted
    assert weighted is not None
    return weighted


def counts(
    problem: Source, weights: NamedWeights | None = None, **options: Unpack[CountOptions]
) -> dict[str, dict[Value, Any]]:
    """By name and value, the number of solutions that have it. With weights, their weight as a Fraction."""
    run = _count_run(problem, options, weights=weights, each=True)
    return _finished(run, run.run).counts or {}


def sample(problem: Source, number: int = 1, **options: Unpack[CountOptions]) -> list[dict[str, Value]]:
    """Solutions drawn uniformly and independently, so that one may repeat. Empty if there is none."""
    run = _count_run(problem, options, weighing="never")
    drawn: list[dict[str, Value]] = []
    _finished(run, lambda: drawn.extend(map(run.decoded, run.samples(number))))
    return drawn


def compile_diagram(problem: Source, **options: Unpack[CountOptions]) -> Circuit:
    """The problem's decision diagram. `save` it, and pass it or its file as `circuit`, to count or sample at once."""
    run = _count_run(problem, options, weighing="never")
    _finished(run, run.compile)
    assert run.circuit is not None
    return run.circuit


def _count_run(problem: Source, options: CountOptions, **fixed: Any) -> CountRun:
    given: dict[str, Any] = dict(options)
    question = Question(**{name: given.pop(name) for name in ("over", "plain", "circuit") if name in given}, **fixed)
    settings = Settings.of(given)
    settings.warn_of_idle_options("count")
    return CountRun(problem, settings, question=question)


def minimal(problem: Source, *, values_only: bool = False, **options: Unpack[Options]) -> NetworkResult:
    """Just the values and tuples that occur in a solution. After a limit, `complete` is false and more may be left.

    With `values_only` it finds the same domains, and spends nothing on the tuples.
    """
    return NetworkRun(problem, _settings(options, "minimal")).minimal(values_only)


def filter(problem: Source, **options: Unpack[Options]) -> NetworkResult:
    """Enforce one consistency, without search."""
    return NetworkRun(problem, _settings(options, "filter")).filter()
