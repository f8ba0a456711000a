"""Seeded problems with some structure to exploit, and a budget that stops at a chosen poll."""

import itertools
import random

from small_problems import problem_of, table

from portfolio.solvers.core.budget import Budget, Stopped
from portfolio.solvers.core.engine import Engine
from portfolio.solvers.lowering.normalise import normalise


def random_table(draw, domains, scope, looseness):
    space = list(itertools.product(*(domains[variable] for variable in scope)))
    return table(scope, [row for row in space if draw.random() < looseness] or space[:1])


def tree_of_clusters(seed, size=9):
    """Each cluster shares one or two variables with an earlier one, and is cyclic within."""
    draw = random.Random(seed)
    domains = [range(draw.choice([2, 2, 3])) for _ in range(size + 2)]
    clusters, constraints, used = [[0, 1]], [], 2
    while used < size:
        fresh = draw.choice([1, 2, 3])
        cluster = [*draw.sample(draw.choice(clusters), draw.choice([1, 2, 2])), *range(used, used + fresh)]
        clusters.append(cluster)
        used += fresh
        for _ in range(len(cluster)):
            scope = draw.sample(cluster, min(len(cluster), draw.choice([2, 3, 3])))
            constraints.append(random_table(draw, domains, scope, draw.uniform(0.65, 0.9)))
    return problem_of(domains[:used], constraints)


def acyclic_problem(seed, tables=6):
    draw = random.Random(seed)
    scopes, used = [[0, 1, 2]], 3
    for _ in range(tables - 1):
        shared, fresh = draw.sample(draw.choice(scopes), draw.choice([2, 2, 3])), draw.choice([1, 1, 2])
        scopes.append([*shared, *range(used, used + fresh)])
        used += fresh
    draw.shuffle(scopes)
    domains = [range(draw.choice([2, 3])) for _ in range(used)]
    return problem_of(domains, [random_table(draw, domains, scope, draw.uniform(0.25, 0.6)) for scope in scopes])


def colouring(edges, colours):
    different = table((0, 1), [(colour, colour) for colour in range(colours)]).rows
    vertices = max(map(max, edges)) + 1
    return problem_of([range(colours)] * vertices, [table(edge, different, supports=False) for edge in edges])


class Interrupting(Budget):
    """Ends a slice after so many polls, the same on every machine."""

    polls_left = -1

    def interrupt_after(self, polls):
        self.polls_left = polls

    def check(self):
        self.polls_left -= 1
        if self.polls_left == 0:
            raise Stopped("slice")


def interruptible(problem):
    return Engine(normalise(problem), Interrupting())
