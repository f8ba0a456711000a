"""Compilation: the counter's search, recorded (Huang and Darwiche, 2005; Lagniez and Marquis, 2017)."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence

from ..core.budget import Budget
from ..core.engine import Engine
from ..errors import UsageError
from ..lowering.network import Refuted
from ..lowering.normalise import normalise
from ..problem.domain import Domain
from ..problem.problem import Problem
from .circuit import Circuit, offsets_of
from .counter import CounterOptions, Search
from .diagram import Diagram
from .formula import Formula
from .recorder import Recorder
from .tally import Tally

MOST_EDGES = 2**25


def _shown(problem: Problem, over: Sequence[int] | None) -> Sequence[int]:
    every = range(len(problem.domains))
    if outside := [variable for variable in over or () if variable not in every]:
        raise UsageError(f"there is no variable number {outside[0]}")
    return every if over is None else sorted(set(over))


class Compiler(Search):
    keeps_shown = True

    def __init__(
        self,
        problem: Problem,
        formula: Formula,
        over: Sequence[int] | None,
        options: CounterOptions,
        source: Engine | None = None,
    ) -> None:
        self._problem, self._offsets, self._shown = problem, offsets_of(problem), _shown(problem, over)
        super().__init__(formula, self._shown, over is not None, options, source)

    def _tally(self) -> Tally:
        self._recorder = Recorder(self.engine, self.clauses, self.faces, self.layout.places, MOST_EDGES)
        return self._recorder

    def circuit(self, narrowed: bool) -> Circuit:
        self.search.run()
        diagram = Diagram.empty()
        if self.search.satisfiable:
            searched = self.engine.network.domains
            diagram = Diagram.recorded(self._recorder.finish(), searched, self._problem.domains, self._offsets)
        return Circuit(self._problem, diagram, self._shown, narrowed)


def compile_circuit(
    problem: Problem,
    budget: Budget | None = None,
    *,
    over: Sequence[int] | None = None,
    assumed: Mapping[int, Domain] | None = None,
) -> Circuit:
    """All the solutions, whatever the objective, or their distinct assignments to the variables `over`.

    Raises Stopped on the budget, and UnsupportedError past 2^24 values or 2^25 edges.
    """
    budget, plain = budget or Budget(), copy.copy(problem)
    plain.objective = None
    offsets_of(problem)
    try:
        formula = Formula(normalise(plain, budget, assumed), budget)
    except Refuted:
        return Circuit(problem, Diagram.empty(), _shown(problem, over), bool(assumed))
    return Compiler(problem, formula, over, CounterOptions()).circuit(bool(assumed))
