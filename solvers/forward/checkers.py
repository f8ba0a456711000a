"""Each forward checker is a revision, and a rule for which constraints get it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from ..core.engine import Engine
from ..core.filters import Filter
from ..core.propagator import Propagator
from ..gac.gac3rm import Gac3rm
from .checks import PartnerCheck, ProjectionCheck, TupleCheck
from .look_ahead import LookAhead


def _checker(
    revision: Callable[[Engine, int], Filter],
    engine: Engine,
    constraints: Sequence[int],
    past: bool = False,
    repeat: bool = False,
) -> Propagator:
    return LookAhead(engine, (revision(engine, number) for number in engine.network.tables(constraints)), past, repeat)


def _by_matrix(engine: Engine, number: int) -> Filter:
    fits = engine.network.relation(number).matrices_fit
    return PartnerCheck(engine, number) if fits else TupleCheck(engine, number, forward=True)


backcheck = partial(_checker, partial(TupleCheck, forward=False))
fc = partial(_checker, _by_matrix)
nfc0 = partial(_checker, partial(TupleCheck, forward=True))
nfc1 = partial(_checker, ProjectionCheck)
nfc2 = partial(_checker, Gac3rm)
nfc3 = partial(_checker, Gac3rm, repeat=True)
nfc4 = partial(_checker, Gac3rm, past=True)
nfc5 = partial(_checker, Gac3rm, past=True, repeat=True)
