"""`auto` inside another spec: the consistency that the engine's adviser ranks first."""

from __future__ import annotations

from collections.abc import Sequence

from ..catalogue.registry import build_propagator
from ..core.engine import Engine
from ..core.propagator import Propagator
from ..lowering.network import Network
from .clusters.tree import is_acyclic


def advised(engine: Engine, constraints: Sequence[int], libraries: bool = True) -> Propagator:
    network = engine.network
    if len(constraints) < len(network.constraints):
        network = Network(network.domains, [network.constraints[number] for number in constraints])
        if is_acyclic(network):
            # Pairwise consistency is the fixpoint of the semijoins, so it leaves such a cluster minimal.
            return build_propagator("pw-ct", engine, constraints)
    choice = "ct" if engine.adviser is None else engine.adviser("search", network)[0][0]
    return build_propagator(choice, engine, constraints)
