"""`auto`: a short first run, then the model's choices in turns on one engine, so that work carries over."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Generic, NamedTuple, TypeVar

from portfolio.features import PROBE_SECONDS, PROBED, PROBES, Paces
from portfolio.solvers import Engine, Minimiser, Network, Solver, Tabulated, UnsupportedError

from .selection import Selection, unknown_algorithms
from .steering import steered_turns

Worker = TypeVar("Worker", Solver, Minimiser)
Answer = TypeVar("Answer")

FIRST_COMPANION_SECONDS = 0.5
# Where the companion wins clearly, it mostly does so in its first turn.
OTHERS_PER_COMPANION_SECOND = 3
SET_UP_SECONDS_PER_CONSTRAINT = 2e-5
SET_UP_SECONDS_PER_CELL = 2e-9
IMPORT_SECONDS = 0.02


class Companion(NamedTuple):
    """An algorithm that the model does not know, but that gets turns `effort` times the usual length.

    At full effort it has a quarter of the time. `delay` stretches the time between its turns.
    """

    spec: str
    leads: bool
    effort: float = 1
    delay: float = 1


class Turns(Generic[Worker, Answer]):
    """Keeps each algorithm's worker between its turns."""

    def __init__(self, engine: Engine, build: Callable[[str], Worker], ask: Callable[[Worker], Answer]) -> None:
        self.engine = engine
        self._build: Callable[[str], Worker] = build
        self._ask: Callable[[Worker], Answer] = ask
        self.workers: dict[str, Worker] = {}
        self.current = ""
        self.answers: list[Answer] = []

    def worker(self, spec: str) -> Worker:
        self.current = spec
        if spec not in self.workers:
            self.workers[spec] = self._build(spec)
        return self.workers[spec]

    def take(self, spec: str, seconds: float) -> bool:
        """Whether the algorithm answered within its turn."""
        with self.engine.budget.slice(seconds):
            self.answers.append(self._ask(self.worker(spec)))
        return bool(self.answers)


def _set_up_seconds(network: Network) -> float:
    """About what the features cost, and what a further algorithm may cost before its first node."""
    cells = sum(each.relation.count * len(each.scope) for each in network.constraints if isinstance(each, Tabulated))
    return SET_UP_SECONDS_PER_CONSTRAINT * len(network.constraints) + SET_UP_SECONDS_PER_CELL * min(cells, 10**9)


def probe_turns(
    task: str, groups: Iterable[str], turns: Turns[Worker, Answer], seen: dict[str, float]
) -> Iterator[tuple[str, float]]:
    """Turns for the caller to run. After the last, `seen` has the features of the groups."""
    for group in groups:
        spec, read = PROBES[task][group]
        worker = turns.worker(spec)
        yield spec, PROBE_SECONDS
        seen.update(read(worker, turns.engine))
        # On a large problem, whoever is running gets as long as a change would cost, before that is paid.
        yield spec, SET_UP_SECONDS_PER_CONSTRAINT * len(turns.engine.network.constraints)


def run_probes(task: str, groups: Iterable[str], turns: Turns[Worker, Answer]) -> dict[str, float] | None:
    """What the probes saw, or None if one of them has answered."""
    seen: dict[str, float] = {}
    return None if any(itertools.starmap(turns.take, probe_turns(task, groups, turns, seen))) else seen


def enough(spec: str) -> str:
    return f"a short first run of {spec} was enough"


def chosen_turns(
    task: str,
    selection: Selection,
    engine: Engine,
    probe: Mapping[str, float],
    notes: list[str],
    dropped: set[str],
    trials: Iterable[tuple[str, float]] = (),
    paces: Paces | None = None,
) -> Iterator[tuple[str, float]]:
    """The `trials`, which add to `probe`, then the model's schedule after its first run, or its steering by `paces`.

    A schedule starts over without any algorithm that is added to `dropped`. Raises Presolved if the features' own
    searches find the answer.
    """
    spent: dict[str, float] = {}
    for spec, seconds in trials:
        spent[spec] = spent.get(spec, 0) + seconds
        yield spec, seconds
    ahead = {spec: seconds for spec, seconds in spent.items() if f"{spec}_kept_share" in probe}
    model = selection.model(task)
    if unknown := unknown_algorithms(model, selection.commands):
        notes.append(f"left out, since they are not here: {', '.join(sorted(unknown))}")
    dropped |= unknown
    measured: dict[str, float] = {}

    def features() -> Mapping[str, float]:
        if not measured:
            measured.update(selection.features(model, engine.network, probe, presolve=True))
            measured.update(paces.forecast() if paces else {})
            explanation = model.explain(measured)
            (choice, seconds), *others = explanation.ranking
            notes.append(f"the model chose {choice} (predicted {seconds:.2g} s) over {', '.join(dict(others))}")
            if explanation.path and explanation.path_choice == choice:
                notes.append(f"because {'; '.join(map(str, explanation.path))}")
        return measured

    if paces:
        yield from steered_turns(model, features(), paces, notes)
    if not model.selects:
        notes.append(f"the model always {'starts with' if model.policy.rivals else 'runs'} {model.single_best}")
    while not dropped.issuperset(model.algorithms):
        before = len(dropped)
        for turn in model.schedule(features, first_run=False, without=dropped, ahead=ahead):
            yield turn
            if len(dropped) > before:
                break


def _worth_starting(
    schedule: Iterator[tuple[str, float]], turns: Turns[Worker, Answer], set_up: float
) -> Iterator[tuple[str, float]]:
    """A rival saves its turns up until they would pay for its set-up, which no turn can cut short without loss."""
    saved: dict[str, float] = {}
    for spec, seconds in schedule:
        first = not saved
        saved[spec] = saved.get(spec, 0) + seconds
        if first or spec in turns.workers or saved[spec] >= set_up + IMPORT_SECONDS:
            yield spec, max(saved[spec], 0 if spec in turns.workers else set_up)
            saved[spec] = 0


def _accompanied(
    schedule: Iterator[tuple[str, float]], companion: Companion, dropped: set[str]
) -> Iterator[tuple[str, float]]:
    """Give the companion turns that grow, until it is dropped."""
    length = FIRST_COMPANION_SECONDS
    spacing = OTHERS_PER_COMPANION_SECOND * companion.delay
    owed = 0 if companion.leads else spacing * length
    for spec, seconds in schedule:
        while seconds > 0 and companion.spec not in dropped:
            if owed <= 0:
                yield companion.spec, companion.effort * length
                owed, length = spacing * length, 1.5 * length
            turn = min(seconds, owed)
            yield spec, turn
            seconds, owed = seconds - turn, owed - turn
        if seconds > 0:
            yield spec, seconds


def run_schedule(
    turns: Turns[Worker, Answer], schedule: Iterable[tuple[str, float]], notes: list[str], dropped: set[str]
) -> bool:
    """Whether a turn answered. An algorithm that refuses the problem is added to `dropped`, and gets no more turns."""
    for spec, seconds in schedule:
        try:
            if spec not in dropped and turns.take(spec, seconds):
                return True
        except UnsupportedError as refusal:
            notes.append(f"{spec} was dropped: {refusal}")
            dropped.add(spec)
    return False


def run_chosen(
    task: str,
    selection: Selection,
    turns: Turns[Worker, Answer],
    probe: Mapping[str, float],
    notes: list[str],
    companion: Companion | None = None,
    trials: Iterable[tuple[str, float]] = (),
    paces: Paces | None = None,
) -> None:
    """Until there is an answer. If no choice can run on this problem, the probed algorithm goes on.

    `trials` are turns that add to `probe` before the model is asked. With `paces`, it is asked after every turn.
    """
    dropped: set[str] = set()
    set_up = _set_up_seconds(turns.engine.network)
    first_run = [turn] if (turn := selection.first_run(task)) else []
    chosen = chosen_turns(task, selection, turns.engine, probe, notes, dropped, trials, paces)
    schedule = _worth_starting(itertools.chain(first_run, chosen), turns, set_up)
    if companion:
        schedule = _accompanied(schedule, companion, dropped)
    if not run_schedule(turns, schedule, notes, dropped):
        turns.take(PROBED[task], float("inf"))
