"""Filtering and solving through an encoding, with the answers in the original variables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from ..catalogue.registry import build_propagator, build_solver
from ..catalogue.spec import Spec
from ..core.engine import Engine
from ..core.propagator import Fixpoint, Propagator
from ..gac.default import default_propagator
from ..search.options import SearchOptions
from ..search.solver import Assignment, Solver, TreeSearch
from .bridge import Bridge, companion, restrict
from .decomposition import decompose_network
from .encoding import Encoding, HiddenLinks, encode_tables


def _encoded(kind: str, engine: Engine, constraints: Sequence[int], links: str) -> tuple[Encoding, Engine]:
    if kind == "decompose":
        encoding = decompose_network(engine.network, constraints, engine.budget)
    else:
        encoding = encode_tables(engine.network, constraints, kind, engine.budget, links == "minimal")
    return encoding, companion(engine, encoding.network)


class EncodedSolver(Solver):
    """Solves the encoding of the engine's present state, and leaves that engine alone."""

    def __init__(self, kind: str, engine: Engine, search: SearchOptions, algorithm: Spec, links: str) -> None:
        self._network = network = engine.network
        self._encoding, inner = _encoded(kind, engine, range(len(network.constraints)), links)
        self._possible = True
        for variable, size in enumerate(engine.sizes().tolist()):
            if size < network.domains[variable].size and variable not in self._encoding.dropped:
                restrict(inner, variable, engine.domain(variable))
        for variable, number in enumerate(self._encoding.tables, len(network.domains)):
            engine.budget.check()
            self._possible &= restrict(inner, variable, engine.live_rows(number))
        self._solver = build_solver(algorithm, inner, search)

    def _decoded(self, found: Assignment) -> Assignment:
        network = self._network
        values = found[: len(network.domains)].copy()
        if self._encoding.dropped:
            for number, row in zip(self._encoding.tables, found[len(values) :].tolist(), strict=True):
                values[list(network.scopes[number])] = network.relation(number).tuples[row]
        return values

    @property
    def nodes(self) -> int:
        return self._solver.nodes

    @property
    def counted(self) -> int:
        return self._solver.counted

    def solutions(self) -> Iterator[Assignment]:
        return map(self._decoded, self._solver.solutions() if self._possible else ())

    def solve(self) -> Assignment | None:
        found = self._solver.solve() if self._possible else None
        return None if found is None else self._decoded(found)

    def count(self) -> int:
        return self._solver.count() if self._possible else 0

    def statistics(self) -> dict[str, float]:
        return self._solver.statistics()


def _propagator(
    kind: str, engine: Engine, constraints: Sequence[int], algorithm: Spec, links: str = "full", branch: str = "all"
) -> Propagator:
    encoding, inner = _encoded("double" if kind == "dual" else kind, engine, constraints, links)
    if kind == "dual":
        # Hidden links carry the domains in and out, but the algorithm is given only the rest.
        hidden = [isinstance(constraint, HiddenLinks) for constraint in encoding.network.constraints]
        carriers = default_propagator(inner, [number for number, is_hidden in enumerate(hidden) if is_hidden])
        rest = build_propagator(algorithm, inner, [number for number, is_hidden in enumerate(hidden) if not is_hidden])
        propagator: Propagator = Fixpoint(inner, [carriers, rest])
    else:
        propagator = build_propagator(algorithm, inner)
    return Bridge(engine, constraints, propagator, encoding.tables, encoding.blame)


def _solver(
    kind: str, engine: Engine, search: SearchOptions, algorithm: Spec, links: str = "full", branch: str = "all"
) -> Solver:
    if branch == "all":
        return EncodedSolver(kind, engine, search, algorithm, links)
    return TreeSearch(_propagator(kind, engine, range(len(engine.network.constraints)), algorithm, links), search)


hidden_propagator, hidden_solver = partial(_propagator, "hidden"), partial(_solver, "hidden")
dual_propagator, dual_solver = partial(_propagator, "dual"), partial(_solver, "dual")
double_propagator, double_solver = partial(_propagator, "double"), partial(_solver, "double")
decompose_propagator, decompose_solver = partial(_propagator, "decompose"), partial(_solver, "decompose")
