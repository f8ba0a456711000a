"""Putting `pw-ct` together: each group of overlapping tables gets the representation that suits it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ..core.engine import Engine
from ..core.propagator import Fixpoint, Propagator
from ..gac.default import default_propagator, suits_cube
from ..gac.ternary import TernaryTables
from ..structure import subscopes
from .pw_ct import PairwisePasses

Overlap = tuple[Sequence[int], list[int]]
"""Two or more variables, and the constraints that share them."""


def _cubes(engine: Engine, tables: Sequence[int], overlaps: Sequence[Overlap]) -> set[int]:
    """The tables that suit a cube, as do all those that a chain of overlaps links them to."""
    cubes = {number for number in tables if suits_cube(engine.network.relation(number))}
    if not cubes:
        return cubes
    touching = defaultdict(list)
    spoilt = []
    for variables, members in overlaps:
        if len(variables) > 2 or not cubes.issuperset(members):
            spoilt.append(members)
        else:
            for member in members:
                touching[member].append(members)
    while spoilt:
        for member in spoilt.pop():
            cubes.discard(member)
            spoilt += touching.pop(member, ())
    return cubes


def pairwise_compact_table(
    engine: Engine, constraints: Sequence[int], dual: str = "minimal", publish: bool = True, portable: bool = False
) -> Propagator:
    """Tables that share at most one variable with any other need only GAC, so they keep the default's shortcuts."""
    network = engine.network
    tables = network.tables(constraints)
    scopes = [network.scopes[number] for number in tables]
    overlaps: list[Overlap] = []
    for variables, members in subscopes(scopes, minimal=dual == "minimal", trivial=False, budget=engine.budget):
        engine.budget.check()
        overlaps.append((variables, [tables[member] for member in members]))
    if not overlaps:
        return default_propagator(engine, constraints)
    cubes = _cubes(engine, tables, overlaps)
    overlaps = [(variables, members) for variables, members in overlaps if members[0] not in cubes]
    numbers = sorted({member for _, members in overlaps for member in members})
    rest = [number for number in constraints if number not in cubes]
    parts = [default_propagator(engine, rest, live=set(numbers))] if rest else []
    if cubes:
        parts.append(TernaryTables(engine, sorted(cubes), pairwise=True, publish=publish, portable=portable))
    inner = parts[0] if len(parts) == 1 else Fixpoint(engine, parts)
    if not overlaps:
        return inner
    places = {number: place for place, number in enumerate(numbers)}
    renumbered = [(variables, [places[member] for member in members]) for variables, members in overlaps]
    return PairwisePasses(engine, inner, numbers, renumbered, portable)


def alone(engine: Engine, constraints: Sequence[int], dual: str = "minimal") -> Propagator:
    """A plain search reads only the domains, so the cubes need not copy their deletions to the live tuples."""
    return pairwise_compact_table(engine, constraints, dual, publish=False)
