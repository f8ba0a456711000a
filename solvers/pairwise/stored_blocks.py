"""The pairwise algorithms that store their blocks."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ..core.engine import Engine
from ..core.propagator import Fixpoint, Propagator
from ..gac.constraint_queue import ConstraintQueue
from ..gac.default import default_propagator
from ..structure import subscopes
from .blocks import Blocks
from .estr import ExtendedReduction
from .links import MOST_EDGES, pair_links
from .maxrpwc import MaxRestrictedPairwise
from .piecewise import PiecewiseConsistency


def _blocks(engine: Engine, constraints: Sequence[int], dual: str, *, by_pair: bool, trivial: bool) -> Blocks:
    tables = engine.network.tables(constraints)
    scopes = [engine.network.scopes[number] for number in tables]
    minimal, budget = dual == "minimal", engine.budget
    if by_pair:
        links = pair_links(scopes, budget, minimal=minimal, trivial=trivial)
    else:
        links = subscopes(scopes, minimal=minimal, trivial=trivial, max_count=MOST_EDGES, budget=budget)
    return Blocks(engine, tables, links)


def pw_ac(engine: Engine, constraints: Sequence[int], dual: str) -> Propagator:
    return PiecewiseConsistency(engine, _blocks(engine, constraints, dual, by_pair=True, trivial=True))


def pw_ac2(engine: Engine, constraints: Sequence[int], dual: str, ct: bool) -> Propagator:
    pairwise = PiecewiseConsistency(engine, _blocks(engine, constraints, dual, by_pair=False, trivial=True))
    if not ct:
        return pairwise
    return Fixpoint(engine, [default_propagator(engine, pairwise.covers, shortcuts=False), pairwise])


def _estr(incremental: bool, engine: Engine, constraints: Sequence[int], weak: bool, dual: str) -> Propagator:
    blocks, queue = _blocks(engine, constraints, dual, by_pair=True, trivial=False), ConstraintQueue(engine)
    places = range(len(blocks.tables))
    return queue.running(ExtendedReduction(queue, blocks, place, incremental, weak) for place in places)


estr1 = partial(_estr, False)
estr2 = partial(_estr, True)


def maxrpwc(engine: Engine, constraints: Sequence[int]) -> Propagator:
    # A minimal dual would be weaker here, since no tuple is deleted to carry a conflict along a path.
    blocks, queue = _blocks(engine, constraints, "full", by_pair=False, trivial=False), ConstraintQueue(engine)
    return queue.running(MaxRestrictedPairwise(queue, blocks, place) for place in range(len(blocks.tables)))
