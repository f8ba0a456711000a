"""Compilation: the counter's search, recorded (Huang and Darwiche, 2005; Lagniez and Marquis, 2017)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..core.budget import Budget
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


class Compiler(Search):
    keeps_shown = True

    def _tally(self) -> Tally:
        self.recorder = Recorder(self.engine, self.clauses, self.faces, self.layout.places, MOST_EDGES)
        return self.recorder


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
    budget = budget or Budget()
    offsets = offsets_of(problem)
    shown = range(len(problem.domains)) if over is None else sorted(set(over))
    plain = (
        problem
        if problem.objective is None
        else Problem(dict(zip(problem.names, problem.domains, strict=True)), problem.constraints)
    )
    try:
        formula = Formula(normalise(plain, budget, assumed), budget)
    except Refuted:
        return Circuit(problem, Diagram.empty(), shown)
    compiler = Compiler(formula, shown, over is not None, CounterOptions())
    compiler.search.run()
    if not compiler.search.satisfiable:
        return Circuit(problem, Diagram.empty(), shown)
    return Circuit(
        problem, Diagram.recorded(compiler.recorder.finish(), formula.domains, problem.domains, offsets), shown
    )
