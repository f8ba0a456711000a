"""Seeded problems of sums and of formulas over comparisons, on domains too large to tabulate."""

import random

from small_problems import problem_of

from portfolio.solvers import Objective, Problem
from portfolio.solvers.problem.constraint import Intension
from portfolio.solvers.problem.expression import Call, Variable
from portfolio.solvers.problem.globals import Condition, Maximum, Minimum, Sum


def call(operator, *operands):
    return Call(operator, operands)


def minimising(problem, weights):
    items = tuple(map(Variable, weights))
    domains = dict(zip(problem.names, problem.domains, strict=True))
    return Problem(domains, problem.constraints, objective=Objective(items, tuple(weights.values())))


def formulas(seed, sizes=(2, 2, 2, 2, 3, 3, 4, 70)):
    """Run it with tabulation turned off, to reach the decompositions on domains that brute force can cover."""
    draw = random.Random(seed)
    domains = [
        draw.choice([range(size), range(-1, size - 1), sorted(draw.sample(range(-size, size), size))])
        for size in draw.sample(sizes, len(sizes) - 2)
    ]

    def variable():
        return Variable(draw.randrange(len(domains)))

    def term(depth):
        kind = draw.choice(["add", "sub", "max", "min", "dist", "abs", "if", "truth", "mul", *[""] * (4 + 8 * depth)])
        if kind == "if":
            return call(kind, formula(depth + 2), term(depth + 1), draw.randint(-2, 2))
        if kind in ("truth", "abs"):
            return formula(depth + 2) if kind == "truth" else call(kind, term(depth + 1))
        other = draw.randint(-3, 3) if kind == "mul" or draw.random() < 0.4 else variable()
        return call(kind, term(depth + 1), other) if kind else variable()

    def formula(depth):
        if depth > 1 or draw.random() < 0.1 + 0.6 * depth:
            other = draw.randint(-1, 3) if draw.random() < 0.4 else variable()
            return call(draw.choice(["le", "lt", "ge", "gt", "eq", "ne"]), term(depth), other)
        kind = draw.choice(["or", "or", "or", "imp", "iff", "xor", "and", "not", "eq"])
        count = {"not": 1, "or": draw.randint(2, 3)}.get(kind, 2)
        return call(kind, *[variable() if draw.random() < 0.1 else formula(depth + 1) for _ in range(count)])

    constraints = [Intension.of(formula(0)) for _ in range(draw.randint(1, 3))]
    items = tuple([variable() for _ in range(4)])
    condition = Condition(draw.choice(["le", "ge", "eq"]), variable())
    constraints.append(
        draw.choice([Maximum, Minimum])(items, condition) if seed % 3 == 0 else total(draw, items, condition)
    )
    return problem_of(domains, constraints)


def total(draw, items, condition, weights=(-3, 5)):
    return Sum(items, tuple([draw.randint(*weights) for _ in items]), condition)


def knapsacks(seed, items=14, rows=3):
    draw = random.Random(seed)
    variables = tuple(map(Variable, range(items)))
    limits = [total(draw, variables, Condition("le", 12 * items), (1, 50)) for _ in range(rows)]
    return minimising(problem_of([range(2)] * items, limits), {each: -draw.randint(10, 60) for each in range(items)})


def job_shop(seed, jobs=3, machines=3, longest=40):
    """The last variable is the makespan. Also each machine's tasks, each job's, and their lengths."""
    draw = random.Random(seed)
    count = jobs * machines
    lengths = [draw.randint(1, longest) for _ in range(count)]
    routes = [draw.sample(range(job * machines, (job + 1) * machines), machines) for job in range(jobs)]
    lines = [range(machine, count, machines) for machine in range(machines)]

    def before(one, other):
        return call("le", call("add", Variable(one), lengths[one]), Variable(other))

    rules = [before(*pair) for route in routes for pair in zip(route, [*route[1:], count], strict=True)]
    rules += [call("or", before(a, b), before(b, a)) for line in lines for a in line for b in line if a < b]
    problem = problem_of([range(sum(lengths) + 1)] * (count + 1), map(Intension.of, rules))
    return minimising(problem, {count: 1}), lines, routes, lengths
