"""The solver that explanations ask."""

from __future__ import annotations

from ..core.budget import Budget
from ..core.engine import Engine
from ..interface import Refuted, Solver
from ..learning.inequalities import Inequalities
from ..learning.solver import MOST_VALUES, LearningSolver, learner_for
from ..learning.witnesses.building import lowered
from ..learning.witnesses.stated_clauses import add_clauses
from ..lowering.normalise import normalise
from ..problem.problem import Problem
from ..search.options import SearchOptions


def core_solver(problem: Problem, budget: Budget) -> Solver | None:
    """`cdcl`, only to `ask`: stated clauses go straight to its learner. None if there is plainly no solution."""
    try:
        parts = lowered(problem, budget)
        if parts.value_count > MOST_VALUES:
            return LearningSolver(Engine(normalise(problem, budget), budget), SearchOptions())
    except Refuted:
        return None
    engine = Engine(parts.network, budget)
    solver = LearningSolver(engine, SearchOptions())
    solver.learner = learner_for(engine, Inequalities(parts.network, budget), solver.guidance)
    return solver if solver.learner and add_clauses(solver.learner.clauses, parts.clauses) else None
