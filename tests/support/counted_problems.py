"""Seeded problems for the counter, small enough for brute force."""

import itertools
import random

from random_globals import MAKERS, random_instance
from small_problems import problem_of, random_problem, table
from sparse_problems import tree_of_clusters

from portfolio.solvers.problem import globals as stated
from portfolio.solvers.problem.constraint import Intension
from portfolio.solvers.problem.expression import Call, Variable


def keep_rules_whole(monkeypatch):
    """Small rules then reach the counter as large ones do, and not as tables."""
    for name in ("lowering.normalise.CELL_LIMIT", "lowering.normalise.ALWAYS_TABULATED", "globals.plans.TABULATED"):
        monkeypatch.setattr(f"portfolio.solvers.{name}", 64)
    monkeypatch.setattr("portfolio.solvers.globals.plans.ALWAYS_TABULATED", 16)


def clause(*literals):
    """As DIMACS numbers them."""
    return table([abs(each) - 1 for each in literals], [[int(each < 0) for each in literals]], supports=False)


def signed(draw, variables):
    return [draw.choice([-1, 1]) * each for each in variables]


def random_clauses(draw, size, count, lengths, reach=None):
    clauses = []
    for _ in range(count):
        start = draw.randint(1, size - (reach or size) + 1)
        clauses.append(clause(*signed(draw, draw.sample(range(start, start + (reach or size)), draw.choice(lengths)))))
    return clauses


def definition(draw, size):
    """An equivalence, a conjunction or a parity."""
    output, *inputs = signed(draw, draw.sample(range(1, size + 1), draw.choice([2, 2, 3, 4])))
    if draw.random() < 0.8:
        return [clause(output, *[-each for each in inputs]), *[clause(-output, each) for each in inputs]]
    odd = [signs for signs in itertools.product([1, -1], repeat=len(inputs) + 1) if signs.count(1) % 2]
    return [clause(*[sign * each for sign, each in zip(signs, [output, *inputs], strict=True)]) for signs in odd]


def formula(seed):
    draw = random.Random(seed)
    size = draw.randint(6, 11)
    clauses = random_clauses(draw, size, draw.randint(1, 2 * size), draw.choice([[2, 3], [3], [2, 3, 4, 5]]))
    for _ in range(draw.randint(0, 4)):
        clauses += definition(draw, size)
    return problem_of([[0, 1]] * size, clauses)


def rule(draw, domains, depth):
    if not depth or draw.random() < 0.15:
        one, other = draw.sample(range(len(domains)), 2)
        operand = draw.choice([Variable(other), *domains[one]])
        return Variable(one) if draw.random() < 0.4 else Call(draw.choice(["eq", "ne", "le"]), (Variable(one), operand))
    operator = draw.choice(["or", "or", "and", "xor", "iff", "imp", "not", "eq", "ne", "if"])
    arity = {"not": 1, "imp": 2, "eq": 2, "ne": 2, "if": 3}.get(operator, draw.randint(2, 3))
    return Call(operator, tuple(rule(draw, domains, depth - 1) for _ in range(arity)))


def mixture(seed):
    """Clauses, rules, groups, sums and a table, on Booleans and a few other variables."""
    draw = random.Random(seed)
    domains = [[0, 1]] * 7 + [sorted(draw.sample(range(-2, 4), draw.randint(1, 4))) for _ in range(2)]
    constraints = random_clauses(draw, 7, draw.randint(0, 4), [2, 3]) + definition(draw, 7) * (seed % 2)
    constraints += [Intension.of(rule(draw, domains, 3)) for _ in range(draw.randint(0, 2))]
    for _ in range(draw.randint(0, 2)):
        items = tuple(map(Variable, draw.sample(range(draw.choice([7, 9])), draw.randint(2, 6))))
        weights = tuple(draw.choice([1, 1, 1, -1, 3][: draw.randint(3, 5)]) for _ in items)
        condition = stated.Condition(draw.choice(["eq", "le", "ge", "ne"]), draw.randint(0, 3))
        constraints.append(stated.Sum(items, weights, condition))
    scope = draw.sample(range(9), 3)
    rows = [row for row in itertools.product(*[domains[each] for each in scope]) if draw.random() < 0.8]
    return problem_of(domains, [*constraints, table(scope, rows)])


def one_global(seed):
    return random_instance(list(MAKERS)[seed % len(MAKERS)], seed // len(MAKERS))


FAMILIES = {
    "tables": random_problem,
    "clusters": lambda seed: tree_of_clusters(seed, size=6),
    "formulas": formula,
    "mixtures": mixture,
    "globals": one_global,
}
