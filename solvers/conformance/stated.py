"""An algorithm that takes the problem as stated, against brute force."""

from __future__ import annotations

import random
from collections.abc import Sequence
from contextlib import closing

from ..catalogue.registry import build_stated_solver
from ..core.budget import Budget
from ..interface import Found, Literal, Paused, Refuted, Solver
from ..problem.domain import Domain
from ..problem.expression import Variable
from ..problem.objective import Objective
from ..problem.problem import Problem
from .problems import brute_force, random_problem

Solutions = Sequence[tuple[int, ...]]


def _meeting(solutions: Solutions, literals: Sequence[Literal]) -> Solutions:
    return [each for each in solutions if all(each[variable] in values for variable, values in literals)]


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise AssertionError(fault)


def _ask(solver: Solver, budget: Budget, allowed: Solutions, assumptions: Sequence[Literal]) -> tuple[int, ...] | None:
    """In short slices, so that it is paused on the way."""
    answer: Found | Refuted | Paused = Paused("slice")
    while isinstance(answer, Paused):
        with budget.slice(0.002):
            answer = solver.ask(assumptions)
        budget.check()
    if isinstance(answer, Refuted):
        _require(set(answer.core) <= set(assumptions), "blames what was not assumed")
        _require(not _meeting(allowed, answer.core), "refutes what has a solution")
        return None
    found = tuple(answer.values)
    _require(found in _meeting(allowed, assumptions), "finds a wrong solution")
    return found


def _assumptions(draw: random.Random, problem: Problem) -> list[Literal]:
    chosen = [(n, list(problem.domains[n])) for n in draw.choices(range(len(problem.domains)), k=draw.randint(1, 3))]
    return [Literal(n, Domain.of(draw.sample(values, draw.randint(1, len(values))))) for n, values in chosen]


def _optimise(solver: Solver, budget: Budget, problem: Problem, solutions: Solutions, draw: random.Random) -> None:
    """Now and then another arm has a better solution, and has narrowed the domains."""
    costs = {each: problem.costing.cost(each) for each in solutions}
    allowed = solutions
    while (best := _ask(solver, budget, allowed, ())) is not None:
        _require(solver.least_cost is None or solver.least_cost <= min(costs.values()), "proves a false bound")
        best = min(best, draw.choice(allowed), key=costs.__getitem__) if draw.random() < 0.4 else best
        allowed = [each for each in allowed if costs[each] < costs[best]]
        solver.tighten(costs[best])
        solver.hint(best)
        if allowed and draw.random() < 0.3:
            solver.narrow([Domain.of(column) for column in zip(*allowed, strict=True)])
        if draw.random() < 0.3:
            _ask(solver, budget, allowed, _assumptions(draw, problem))


def check_stated(spec: str, seed: int, problem: Problem | None = None) -> None:
    """Its solutions, cores, optima and bounds are right. A problem without an objective is also given a random one."""
    draw = random.Random(seed)
    problem = problem or random_problem(seed)
    solutions = [each for each in brute_force(problem) if not problem.violations(each)]
    budget = Budget(120)
    try:
        if problem.objective is None:
            with closing(build_stated_solver(spec, problem, budget, seed)) as solver:
                for assumptions in (_assumptions(draw, problem), [], _assumptions(draw, problem)):
                    _ask(solver, budget, solutions, assumptions)
            items = tuple(map(Variable, range(len(problem.domains))))
            objective = Objective(items, tuple(draw.randint(-3, 3) for _ in items), maximise=seed % 2 == 1)
            domains = dict(zip(problem.names, problem.domains, strict=True))
            problem = Problem(domains, problem.constraints, objective=objective)
        with closing(build_stated_solver(spec, problem, budget, seed)) as solver:
            _optimise(solver, budget, problem, solutions, draw)
    except AssertionError as fault:
        error = AssertionError(f"{spec} {fault} (seed {seed})")
        error.problem = problem  # type: ignore[attr-defined]
        raise error from None
