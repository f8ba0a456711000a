"""Any sequence of calls, with stops among them, gives the answers of brute force."""

from __future__ import annotations

import functools
import random
from collections.abc import Sequence
from contextlib import ExitStack, closing

from ..catalogue.registry import build_solver, build_stated_solver, resolve
from ..core.budget import Budget, Stopped
from ..core.engine import Engine
from ..interface import COST, Answer, Found, Literal, Paused, Refuted, Solver, cost_below
from ..lowering.normalise import normalise
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable
from ..problem.objective import KINDS, CostTable, Objective
from ..problem.problem import Problem
from ..search.options import SearchOptions
from .fuel import poll_after
from .problems import brute_force, random_problem

Costs = dict[tuple[int, ...], int]
"""The solutions, with what each costs."""


def with_objective(problem: Problem, seed: int) -> Problem:
    """Of any kind, on variables and small expressions. Some weights make the range far too wide for a bit set."""
    draw = random.Random(seed)
    variables = range(len(problem.domains))
    kind = draw.choice(["sum"] * 5 + [*KINDS, "lex"])

    def item() -> Expression:
        one, other = Variable(draw.choice(variables)), Variable(draw.choice(variables))
        operator = draw.choice(["eq", "dist", "max", "mul", "div", "sub"])
        return Call(operator, (one, other)) if draw.random() < 0.25 else one

    items = tuple([item() for _ in range(draw.choice([1, 2, 3, 5, 8] if kind == "sum" else [1, 2]))])
    scale = draw.choice([3, 9, 10**12]) if kind == "sum" else 2
    tables = []
    if kind == "sum" and draw.random() < 0.3:
        scope = tuple(draw.sample(variables, min(2, len(variables))))
        rows = [tuple([draw.choice(list(problem.domains[each])) for each in scope]) for _ in range(3)]
        tables.append(CostTable(scope, {row: draw.randint(0, 9) for row in rows}, draw.randint(0, 3)))
    weights = tuple([draw.randint(-scale, scale) for _ in items])
    objective = Objective(items, weights, kind, draw.random() < 0.5, tuple(tables))
    return Problem(dict(zip(problem.names, problem.domains, strict=True)), problem.constraints, objective=objective)


def costs_of(problem: Problem) -> Costs:
    if (objective := problem.objective) is None:
        return dict.fromkeys(brute_force(problem), 0)
    return {each: problem.costing.cost(each) for each in brute_force(problem) if not objective.violations(each)}


@functools.cache
def _case(seed: int) -> tuple[Problem, Costs]:
    problem = with_objective(random_problem(seed), seed) if seed % 3 else random_problem(seed)
    return problem, costs_of(problem)


def meeting(costs: Costs, literals: Sequence[Literal]) -> Costs:
    for variable, values in literals:
        costs = {each: cost for each, cost in costs.items() if (cost if variable == COST else each[variable]) in values}
    return costs


class _Impatient(Budget):
    stops = False

    def tick(self) -> None:
        if self.stops:
            raise Stopped("slice")


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise AssertionError(fault)


class _Caller:
    """Its solvers take turns on one engine, and share the bound."""

    def __init__(self, problem: Problem, costs: Costs, seed: int) -> None:
        self.problem, self.allowed = problem, costs
        self.draw = random.Random(seed)
        self.budget = _Impatient(120)
        self.engine: Engine | None = None
        self.solvers: list[Solver] = []
        self.questions: list[Sequence[Literal]] = [()]

    def call(self) -> None:
        draw, solver = self.draw, self.draw.choice(self.solvers)
        action = draw.random()
        if action < 0.15:
            hint = [draw.choice([*domain, domain.highest + 1]) for domain in self.problem.domains]
            solver.hint(hint[: draw.randint(0, len(hint) + 3)])
        elif action < 0.3 and self.problem.objective:
            bound = self.some_cost()
            self.allowed = meeting(self.allowed, [cost_below(bound)])
            for each in self.solvers:
                each.tighten(bound)
        else:
            if draw.random() < 0.6:
                self.questions.append(self.assumptions())
            self.ask(solver, draw.choice([(), *self.questions[-2:], self.questions[-1]]))

    def some_cost(self) -> int:
        costs = list(self.allowed.values()) or [0]
        return self.draw.choice([min(costs), max(costs), *self.draw.choices(costs, k=4)]) + self.draw.choice([0, 1, 1])

    def assumptions(self) -> list[Literal]:
        draw, domains = self.draw, self.problem.domains
        literals = []
        for variable in draw.choices(range(len(domains)), k=draw.randint(0, 4)):
            values = [*domains[variable], domains[variable].lowest - 1]
            ends = sorted(draw.choices(values, k=2))
            some = Domain.of(draw.sample(values, draw.randint(1, len(values))))
            literals.append(Literal(variable, Domain.between(*ends) if draw.random() < 0.4 else some))
        if self.engine and self.problem.objective and draw.random() < 0.5:
            literals.insert(draw.randint(0, len(literals)), cost_below(self.some_cost()))
        return literals

    def ask(self, solver: Solver, assumptions: Sequence[Literal]) -> None:
        """It may be stopped several times, and the question may then be dropped."""
        answer = self.turn(solver, assumptions, stops=self.draw.random() < 0.6)
        while isinstance(answer, Paused) and self.draw.random() < 0.9:
            answer = self.turn(solver, assumptions, stops=self.draw.random() < 0.8)
        if isinstance(answer, Refuted):
            _require(all(each in assumptions for each in answer.core), "blames what was not assumed")
            _require(not meeting(self.allowed, answer.core), f"refutes {answer.core}, which has a solution")
        elif isinstance(answer, Found):
            values = tuple(answer.values[: len(self.problem.domains)])
            _require(values in meeting(self.allowed, assumptions), f"finds the wrong solution {values}")
            if self.engine and (cost := self.engine.network.cost):
                _require(cost.of(answer.values) == self.allowed[values], "miscounts the cost")
        if solver.least_cost is not None and self.allowed:
            _require(solver.least_cost <= min(self.allowed.values()), "proves a false bound")

    def turn(self, solver: Solver, assumptions: Sequence[Literal], stops: bool) -> Answer:
        self.budget.check()
        answer: Answer = Paused("slice")
        if self.engine is None:
            with self.budget.slice(0.002 if stops else 60):
                answer = solver.ask(assumptions)
            return answer
        self.budget.stops = stops
        poll_after(self.engine, int(2 ** self.draw.uniform(0, 11)))
        answer = solver.ask(assumptions)
        _require(stops or not isinstance(answer, Paused), "pauses for no reason")
        _require(not self.engine.depth, "leaves a level open")
        return answer


def check_calls(spec: str, seed: int, problem: Problem | None = None, calls: int = 16) -> None:
    """Solutions, cores and bounds are right whatever was asked before, of this solver or of another on its engine."""
    problem, costs = _case(seed) if problem is None else (problem, costs_of(problem))
    caller = _Caller(problem, costs, seed)
    try:
        with ExitStack() as stack:
            if resolve(spec)[0].stated:
                caller.solvers = [stack.enter_context(closing(build_stated_solver(spec, problem, caller.budget, seed)))]
            else:
                try:
                    caller.engine = engine = Engine(normalise(problem), caller.budget, seed)
                except Refuted:
                    _require(not costs, "is given a problem that normalisation has wrongly refuted")
                    return
                options = SearchOptions(branching="d-way" if seed % 4 == 1 else "binary")
                solver = build_solver(spec, engine, options)
                caller.solvers = [solver] * 3 + [build_solver(("ct", "cdcl", spec)[seed // 3 % 3], engine, options)]
            for _ in range(calls):
                caller.call()
    except AssertionError as fault:
        error = AssertionError(f"{spec} {fault} (seed {seed})")
        error.problem = problem  # type: ignore[attr-defined]
        raise error from None
