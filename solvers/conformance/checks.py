"""An algorithm against the naive closure of its property, and against brute force."""

from __future__ import annotations

import functools
from typing import NoReturn, TypeAlias

from ..catalogue.registry import build_propagator, build_solver, resolve
from ..errors import UsageError
from ..lowering.network import Network
from ..lowering.normalise import normalise
from ..search.options import SearchOptions
from .calls import check_calls
from .closures import CLOSURES, Domains, solutions_within
from .problems import all_solutions, brute_force, count, engine_for, random_problem
from .replay import replay
from .stated import check_stated

Frozen: TypeAlias = tuple[frozenset[int], ...]

SOUND = "nothing..minimal"

problem_for = functools.cache(random_problem)


@functools.cache
def _network(seed: int) -> Network:
    return normalise(problem_for(seed))


@functools.cache
def _solutions(seed: int) -> list[tuple[int, ...]]:
    return brute_force(problem_for(seed))


@functools.cache
def _closure(name: str, seed: int, domains: Frozen) -> Domains | None:
    return CLOSURES[name](_network(seed), [set(domain) for domain in domains])


@functools.cache
def _tuples_in_solutions(seed: int, domains: Frozen) -> list[set[tuple[int, ...]]]:
    solutions = solutions_within(_network(seed), domains)
    return [{tuple(each[variable] for variable in scope) for each in solutions} for scope in _network(seed).scopes]


def _within(inner: Domains | None, outer: Domains | None) -> bool:
    return inner is None or (outer is not None and all(a <= b for a, b in zip(inner, outer, strict=True)))


def _fail(spec: str, seed: int, fault: str, **states: Domains | None) -> NoReturn:
    lines = [f"{spec} {fault} (seed {seed})"]
    for label, domains in states.items():
        pairs = zip(_network(seed).domains, domains or (), strict=False)
        integers = [domain.values_at(sorted(indexes)).tolist() for domain, indexes in pairs]
        lines.append(f"  {label}: {'a wipe-out' if domains is None else integers}")
    error = AssertionError("\n".join(lines))
    error.problem = problem_for(seed)  # type: ignore[attr-defined]
    raise error


def check_filtering(spec: str, claim: str, seed: int) -> None:
    """Along a walk of assignments, removals and backtracks, it reaches its closure and loses no solution."""
    weakest, _, strongest = claim.partition("..")
    strongest = strongest or weakest
    engine = engine_for(problem_for(seed))
    if engine is None:
        return
    for before, after in replay(build_propagator(spec, engine), seed):
        key = tuple(map(frozenset, before))
        for number, needed in enumerate(_tuples_in_solutions(seed, key)):
            live = [] if after is None else engine.network.relation(number).tuples[engine.live_rows(number)].tolist()
            if not needed <= set(map(tuple, live)):
                _fail(spec, seed, f"loses a solution's tuple of constraint {number}", before=before, after=after)
        if not _within(after, expected := _closure(weakest, seed, key)):
            _fail(spec, seed, f"is weaker than {weakest}", before=before, after=after, expected=expected)
        if not _within(expected := _closure(strongest, seed, key), after):
            _fail(spec, seed, f"is stronger than {strongest}", before=before, after=after, expected=expected)


def check_search(spec: str, seed: int) -> None:
    """It lists, counts and finds the solutions that brute force does."""
    problem, expected = problem_for(seed), _solutions(seed)
    listed = all_solutions(problem, spec, branching="d-way" if seed % 2 else "binary")
    if listed != expected:
        _fail(spec, seed, f"lists {len(listed)} solutions that are not the {len(expected)} of brute force")
    if (counted := count(problem, spec)) != len(expected):
        _fail(spec, seed, f"counts {counted} solutions instead of {len(expected)}")
    if engine := engine_for(problem):
        found = build_solver(spec, engine, SearchOptions()).solve()
        if expected if found is None else tuple(engine.network.integers(found)) not in expected:
            _fail(spec, seed, "finds no solution" if found is None else "finds a wrong solution")


def check_conformance(spec: str, reaches: str | None = None, *, seeds: int = 40) -> None:
    """Run an algorithm on small random problems. A fault raises AssertionError, whose `problem` shows it.

    `reaches` names the domains that it must leave: those of `nothing`, `gac`, `fpwc` (GAC and pairwise consistency) or
    `minimal`, or a range such as `gac..fpwc`. By default it must just lose no solution and accept no wrong one.
    """
    algorithm, _ = resolve(spec)
    claim = reaches or SOUND
    if unknown := [name for name in claim.split("..", 1) if name not in CLOSURES]:
        raise UsageError(f"there is no closure {unknown[0]!r} (there are: {', '.join(CLOSURES)})")
    if seeds < 1:
        raise UsageError(f"seeds must be positive, not {seeds}")
    for seed in range(seeds):
        check_filtering(spec, claim, seed)
        check_search(spec, seed)
        check_calls(spec, seed)
        if algorithm.stated is not None:
            check_stated(spec, seed)
