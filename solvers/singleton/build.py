"""The registry's factories for the singleton and inverse consistencies."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from ..catalogue.registry import build_propagator
from ..catalogue.spec import Spec
from ..core.engine import Engine
from ..core.propagator import Propagator
from ..errors import UnsupportedError
from ..gac.default import default_propagator
from .inverse import InverseConsistency
from .partition import PartitionProber
from .prober import Prober

NEIGHBOURHOOD_ITEMS = 10_000_000
"""Variables and constraints in all neighbourhoods together. Each takes some hundred bytes."""


def sac(engine: Engine, constraints: Sequence[int], base: Spec, mode: str) -> Propagator:
    return Prober(build_propagator(base, engine, constraints), mode)


def poac(engine: Engine, constraints: Sequence[int], base: Spec, mode: str, patience: int) -> Propagator:
    return PartitionProber(build_propagator(base, engine, constraints), mode, patience)


def nic(engine: Engine, constraints: Sequence[int]) -> Propagator:
    scopes = engine.network.scopes
    holding = defaultdict(list)
    led_by = defaultdict(list)
    for number in constraints:
        led_by[min(scopes[number])].append(number)
        for variable in scopes[number]:
            holding[variable].append(number)
    members_of = {}
    within: dict[tuple[int, ...], list[int]] = {}
    items = 0
    for centre in sorted(holding):
        engine.budget.check()
        inside = {variable for number in holding[centre] for variable in scopes[number]}
        members = members_of[centre] = tuple(sorted(inside))
        items += len(members)
        if members not in within:
            within[members] = [n for variable in members for n in led_by[variable] if inside.issuperset(scopes[n])]
            items += len(within[members])
        if items > NEIGHBOURHOOD_ITEMS:
            raise UnsupportedError(
                f"nic would not fit in memory: its neighbourhoods hold over {NEIGHBOURHOOD_ITEMS:,} variables and "
                "constraints in all; try sac"
            )
    propagators = {members: default_propagator(engine, numbers) for members, numbers in within.items()}
    neighbourhoods = [(centre, members, propagators[members]) for centre, members in members_of.items()]
    return InverseConsistency(default_propagator(engine, constraints), neighbourhoods)
