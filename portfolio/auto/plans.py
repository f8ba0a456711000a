"""The policy of one run: a model's own, with what only the product knows of its algorithms and of the problem."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from portfolio.features import PAIRED_GROUP, PROBED, PROBES, STATED_GROUPS
from portfolio.models import Guest, Outline, Probe, Rank, TurnPolicy, shipped_outline
from portfolio.solvers import Problem, SearchOptions, network_cost, parse_spec, resolve, suits_witnesses

from ..settings import Settings
from .probes import pace_probe, plain_probe
from .selection import Selection

if TYPE_CHECKING:
    from portfolio.models import Model

LEARNER = "cdcl"
ANNOTATED = Guest("annotated", share=1 / 4, first_seconds=0.1, after_seconds=0.02)
"""The arm of a MiniZinc model's search annotation."""
MOST_NETWORK_BYTES = 2**30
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
    if task != "minimal" and problem.annotations and problem.annotations.phases:
        guests = (*(outline.policy.guests or ()), ANNOTATED)
        outline = outline._replace(policy=dataclasses.replace(outline.policy, guests=guests))
    absent, fallback = set(selection.unknown), PROBED["minimal" if task == "minimal" else "search"]
    names = [*outline.algorithms, *(guest.algorithm for guest in outline.policy.guests or ())]
    registered = [name for name in names if name not in absent and name not in selection.commands]
    own = [name for name in registered if not is_library(name)]
    if not resolve(settings.algorithm)[1]["libraries"]:
        absent.update(set(registered) - set(own))
    elif own and own != registered and task != "minimal" and _is_too_large(problem, settings):
        # The network is built only if the libraries all refuse.
        absent.update(own)
        fallback = own[0]
    best = next((name for name in outline.algorithms if name not in absent), fallback)
    first_run = best if outline.policy.first_seconds else None
    # The first run may have search options of its own, so where the user has set some, the plain probe opens.
    probes = _probes(task, outline, first_run, len(problem.constraints), settings.search != SearchOptions())
    groups = [group for group in (*outline.feature_groups, *outline.opening_groups) if group not in STATED_GROUPS]
    return TurnPolicy(
        outline,
        _ranker(outline, lambda: selection.model(task)),
        probes,
        frozenset(absent),
        _spares("lns" if task == "optimise" else fallback, settings.jobs),
        fallback,
        _ranker(outline, lambda: selection.model(task).opening),
        frozenset([*own, *groups]),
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


def _is_too_large(problem: Problem, settings: Settings) -> bool:
    if problem.annotations and problem.annotations.assumed_bounds:
        return True
    room = min(MOST_NETWORK_BYTES, settings.memory or MOST_NETWORK_BYTES)
    return network_cost(problem).bytes * settings.jobs > room


def _probes(task: str, outline: Outline, first_run: str | None, constraints: int, plain: bool) -> tuple[Probe, ...]:
    """A probe waits for the first run, where easy problems end, unless that would change what it sees.

    The plain one follows the engine's weights, and an algorithm's counters include its earlier turns. The plain one
    also opens if it is asked to be `plain`, and before other probes if there is no first run.
    """
    first_run = None if task == "minimal" else first_run
    plain |= not first_run and not {*PROBES[task], PAIRED_GROUP}.isdisjoint(outline.feature_groups)

    def opens(group: str, algorithm: str) -> bool:
        if outline.opening_groups:
            return plain and group == "probe"
        return plain or group == "probe" or first_run in (None, algorithm)

    probes = [
        plain_probe(task, group, constraints, opens(group, probe.algorithm))
        for group, probe in PROBES[task].items()
        if group in outline.feature_groups or (group == "probe" and plain)
    ]
    return (*probes, pace_probe()) if task == "minimal" and PAIRED_GROUP in outline.feature_groups else tuple(probes)


def _ranker(outline: Outline, load: Callable[[], Model | None]) -> Callable[[Mapping[str, float]], Sequence[Rank]]:
    """The trees are walked only when a feature of theirs has changed."""
    known: dict[object, Sequence[Rank]] = {}

    def rank(features: Mapping[str, float]) -> Sequence[Rank]:
        if not (outline.selects or outline.policy.rivals) or (model := load()) is None:
            return [Rank(name, 0) for name in outline.algorithms]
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
