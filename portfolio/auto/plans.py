"""The policy of one run: a model's own, with what only the product knows of its algorithms and of the problem."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping, Sequence

from portfolio.features import PAIRED_GROUP, PROBED, PROBES
from portfolio.models import Guest, Outline, Probe, Rank, TurnPolicy, shipped_outline
from portfolio.solvers import Problem, SearchOptions, network_cost, parse_spec, resolve, suits_witnesses

from ..settings import Settings
from .probes import pace_probe, plain_probe
from .selection import Selection

LEARNER = "cdcl"
MOST_NETWORK_BYTES = 2**30
NEVER_SECONDS = 1e9
"""The head start of the libraries where our network would be too large: it is built only if they all refuse."""
LEAST_HEAD_START_SECONDS = 0.1
TURNS_BEFORE_SHARING = 6
"""Jobs that share a minimal network cannot pause, so a guest has one turn before them, as long as this many."""


def is_library(spec: str) -> bool:
    return resolve(spec)[0].stated is not None


def may_hand_to_learner(settings: Settings) -> bool:
    """For `minimal`. Options of the tree search, and a model of the user's, ask for the algorithms that read them."""
    shared = settings.jobs > 1 and not settings.automatic
    name = resolve(settings.algorithm)[0].name
    return name in ("auto", "pertuple") and settings.search == SearchOptions() and settings.model is None and not shared


def policy_for(task: str, settings: Settings, selection: Selection, problem: Problem) -> TurnPolicy:
    if not settings.automatic:
        return _single(settings, 1 if task == "minimal" else settings.jobs)
    if task == "minimal" and selection.given is None and may_hand_to_learner(settings) and suits_witnesses(problem):
        return _single(settings._replace(algorithm=LEARNER), 1)
    outline = _with_guests(task, selection.outline(task))
    if task == "minimal" and settings.jobs > 1:
        outline = _before_sharing(outline)
    absent, head_starts = set(selection.unknown), {}
    names = [*outline.algorithms, *(guest.algorithm for guest in outline.policy.guests or ())]
    registered = [name for name in names if name not in absent and name not in selection.commands]
    if not resolve(settings.algorithm)[1]["libraries"]:
        absent.update(filter(is_library, registered))
    elif task != "minimal" and (seconds := _lowering_seconds(problem, settings)) >= LEAST_HEAD_START_SECONDS:
        head_starts = dict.fromkeys(filter(is_library, registered), seconds)
    fallback = PROBED["minimal" if task == "minimal" else "search"]
    best = next((name for name in outline.algorithms if name not in absent), fallback)
    # The first run may have search options of its own, so where the user has set some, the plain probe opens.
    first_run = best if outline.policy.first_seconds and settings.search == SearchOptions() else None
    probes = _probes(task, outline, first_run, len(problem.constraints))
    spares = _spares("lns" if task == "optimise" else fallback, settings.jobs)
    return TurnPolicy(
        outline, _ranker(task, outline, selection), probes, frozenset(absent), head_starts, spares, fallback
    )


def _single(settings: Settings, jobs: int) -> TurnPolicy:
    spec = settings.algorithm
    if jobs > 1 and settings.takes_workers:
        given = parse_spec(spec)
        spec = str(given._replace(arguments=(*given.arguments, ("workers", parse_spec(str(jobs))))))
    spares = () if is_library(spec) else _spares(spec, jobs)
    return TurnPolicy(Outline((spec,)), lambda _: [Rank(spec, 0, 1)], spares=spares)


def _with_guests(task: str, outline: Outline) -> Outline:
    """A model that names no guests has the shipped ones for minimal networks, and otherwise none."""
    if outline.policy.guests is not None or task != "minimal":
        return outline
    return outline._replace(policy=dataclasses.replace(outline.policy, guests=shipped_outline(task).policy.guests))


def _before_sharing(outline: Outline) -> Outline:
    def once(guest: Guest) -> Guest:
        after = min(guest.after_seconds, sum(seconds for _, seconds in pace_probe().turns))
        return guest._replace(share=0, first_seconds=TURNS_BEFORE_SHARING * guest.first_seconds, after_seconds=after)

    guests = tuple(map(once, outline.policy.guests or ()))
    policy = dataclasses.replace(outline.policy, first_seconds=0, rivals=0, most_seconds=0, guests=guests)
    return outline._replace(policy=policy, steers=False)


def _lowering_seconds(problem: Problem, settings: Settings) -> float:
    size, seconds = network_cost(problem)
    room = min(MOST_NETWORK_BYTES, settings.memory or MOST_NETWORK_BYTES)
    return NEVER_SECONDS if size * settings.jobs > room else seconds


def _probes(task: str, outline: Outline, first_run: str | None, constraints: int) -> tuple[Probe, ...]:
    """A probe waits for the first run, where easy problems end, unless that would change what it sees.

    The plain one follows the engine's weights, and an algorithm's counters include its earlier turns. Without a first
    run, the plain probe stands in for that.
    """
    first_run = None if task == "minimal" else first_run
    probes = [
        plain_probe(task, group, constraints, opens=group == "probe" or first_run in (None, probe.algorithm))
        for group, probe in PROBES.get(task, {}).items()
        if group in outline.feature_groups or (group == "probe" and not first_run)
    ]
    return (*probes, pace_probe()) if task == "minimal" and PAIRED_GROUP in outline.feature_groups else tuple(probes)


def _ranker(task: str, outline: Outline, selection: Selection) -> Callable[[Mapping[str, float]], Sequence[Rank]]:
    """The trees are walked only when a feature of theirs has changed."""
    known: dict[object, Sequence[Rank]] = {}

    def rank(features: Mapping[str, float]) -> Sequence[Rank]:
        if not outline.selects and not outline.policy.rivals:
            return [Rank(name, 0) for name in outline.algorithms]
        model = selection.model(task)
        if (key := tuple(map(features.get, model.feature_names))) not in known:
            known.clear()
            known[key] = model.rankings([features])[0]
        return known[key]

    return rank


def _spares(spec: str, jobs: int) -> tuple[str, ...]:
    """One algorithm with other value orders and seeds."""
    return tuple([f"search({spec}, values={'random' if job else 'saved'}) #{job}" for job in range(jobs - 1)])


def spec_of(name: str) -> str:
    """An arm's name without the number of a spare, which lets several jobs run one spec."""
    return name.partition(" #")[0]
