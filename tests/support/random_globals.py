"""Seeded small instances of every global constraint, and of predicates."""

import math
import random

from small_problems import problem_of

from portfolio.solvers.problem import globals as stated
from portfolio.solvers.problem.constraint import Intension
from portfolio.solvers.problem.domain import Domain
from portfolio.solvers.problem.expression import OPERATORS, Call, Variable

ORDERS = ["lt", "le", "ge", "gt"]


class Draw(random.Random):
    """Domains with negatives, gaps and singletons. Untidy lists also hold repeats, constants and expressions."""

    def __init__(self, seed):
        super().__init__(seed)
        self.untidy = seed % 2
        low = self.choice([-2, -1, 0, 0])
        sizes = [self.choice([1, 2, 3, 3, 4, 4, 5]) for _ in range(self.randint(4, 6))]
        self.domains = [sorted(self.sample(range(low, low + 5), size)) for size in sizes]
        if seed % 7 == 0:
            self.domains[0] = [value for value in range(-66, 70) if value != 2]
        while math.prod(map(len, self.domains)) > 1200:
            self.domains.pop()
        self.unused = []

    def variable(self):
        if self.untidy or not self.unused:
            self.unused = self.sample(range(len(self.domains)), len(self.domains))
        return Variable(self.unused.pop())

    def constant(self):
        return self.randint(-1, 3)

    def constants(self, most=2):
        return tuple(self.sample(range(-1, 4), self.randint(0, most)))

    def expression(self, depth, operators=tuple(OPERATORS)):
        if depth == 0 or self.random() < 0.1:
            return self.variable() if self.random() < 0.75 else self.constant()
        name = self.choice(operators)
        count = self.randint(OPERATORS[name].fewest, min(OPERATORS[name].most, 3))
        # Deep powers would overflow.
        below = 0 if name == "pow" else depth - 1
        return Call(name, tuple(self.expression(self.randint(below // 2, below), operators) for _ in range(count)))

    def term(self):
        if self.untidy and self.random() < 0.3:
            shifted = Call("add", (self.variable(), self.constant()))
            return self.choice([self.constant(), shifted, self.expression(1), self.expression(1, ["div", "mod"])])
        return self.variable()

    def terms(self, count=None):
        count = self.choice([0, 1, 2, 3, 3, 4, 4, 4, 5]) if count is None else count
        return tuple(self.term() for _ in range(count))

    def parameters(self, count):
        return self.terms(count) if self.random() < 0.3 else tuple(self.constant() for _ in range(count))

    def rows(self, height, width):
        return tuple(self.terms(width) for _ in range(height))

    def condition(self, operators=(*ORDERS, "le", "eq", "eq", "ne", "in", "notin")):
        operator = self.choice(operators)
        if operator in ("in", "notin"):
            members = self.choice([Domain.of(self.constants(4)), Domain.between(self.constant(), self.randint(1, 5))])
            return stated.Condition(operator, members)
        return stated.Condition(operator, self.term() if self.random() < 0.5 else self.randint(0, 4))

    def flag(self):
        return self.random() < 0.5

    def start(self):
        return self.choice([0, 0, 1, -1])

    def transitions(self):
        return tuple((self.choice("abc"), self.constant(), self.choice("abc")) for _ in range(self.randint(5, 16)))

    def diagram(self, length):
        layers = [["root"], *([f"{name}{level}" for name in "ab"] for level in range(length - 1)), ["end"]]
        steps = zip(layers, layers[1:], strict=False)  # noqa: RUF007
        return tuple((a, self.constant(), b) for one, other in steps for a in one for b in other for _ in range(2))

    def comparison(self):
        terms = [Call("mul", (self.randint(-4, 4), self.term())) for _ in range(self.randint(2, 5))]
        return Call(self.choice([*ORDERS, "eq", "ne"]), (Call("add", tuple(terms)), self.term()))

    def clause(self):
        literals = [Call(self.choice(["ne", "ne", "gt"]), (self.variable(), self.constant())) for _ in range(3)]
        return Call("or", tuple(literals))


def channel(draw, size):
    first = draw.terms(size)
    second = first if draw.random() < 0.3 else draw.terms(size + draw.choice([0, 0, 1]))
    return stated.Channel(first, second, draw.start(), draw.start())


def element_matrix(draw, size):
    matrix = tuple(draw.parameters(2) if size % 2 else draw.terms(2) for _ in range(size))
    return stated.ElementMatrix(matrix, draw.term(), draw.term(), draw.condition(), draw.start(), draw.start())


def cardinality(draw, size):
    ranges = [stated.Condition("in", Domain.between(low, low + draw.randint(0, 2))) for low in (0, 0, 1, -1)]
    occurs = tuple(draw.choice([draw.condition(["eq"]), draw.choice(ranges)]) for _ in range(size))
    return stated.Cardinality(draw.terms(), draw.parameters(size), occurs, draw.random() < 0.3)


def cumulative(draw, size):
    heights = draw.parameters(size) if draw.flag() else tuple(draw.randint(0, 3) for _ in range(size))
    condition = draw.condition() if draw.flag() else draw.condition(["le", "lt"])
    return stated.Cumulative(draw.terms(size), draw.parameters(size), heights, condition)


def no_overlap(draw, size):
    width = draw.randint(1, 2)
    return stated.NoOverlap(draw.rows(size, width), tuple(draw.parameters(width) for _ in range(size)), draw.flag())


def sizes(draw, count):
    return tuple(draw.randint(0, 3) for _ in range(count))


MAKERS = {
    "AllDifferent": lambda d, n: stated.AllDifferent(d.terms(), d.constants() if d.flag() else ()),
    "AllDifferentLists": lambda d, n: stated.AllDifferentLists(d.rows(n, 2), ((0, 1), (1, 1))[: d.randint(0, 2)]),
    "AllEqual": lambda d, n: stated.AllEqual(d.terms(), d.constants()),
    "Ordered": lambda d, n: stated.Ordered(d.terms(n), d.choice(ORDERS), d.parameters(n - 1) if d.flag() else ()),
    "Lex": lambda d, n: stated.Lex(d.rows(d.randint(2, 3), n), d.choice(ORDERS)),
    "Precedence": lambda d, n: stated.Precedence(d.terms(), d.constants(3), d.flag()),
    "Sum": lambda d, n: stated.Sum(d.terms(n + 1), d.parameters(n + 1), d.condition()),
    "Count": lambda d, n: stated.Count(d.terms(), d.parameters(d.randint(0, 2)), d.condition()),
    "NValues": lambda d, n: stated.NValues(d.terms(), d.condition(), d.constants(1)),
    "Cardinality": cardinality,
    "Maximum": lambda d, n: stated.Maximum(d.terms(n), d.condition()),
    "Minimum": lambda d, n: stated.Minimum(d.terms(n), d.condition()),
    "ExtremumIndex": lambda d, n: stated.ExtremumIndex(
        d.terms(n), d.condition(), d.flag(), d.choice(["any", "first", "last"]), d.start()
    ),
    "Element": lambda d, n: stated.Element(
        d.terms(n) if d.flag() else d.parameters(n), d.term(), d.condition(), d.start()
    ),
    "ElementMatrix": element_matrix,
    "Channel": channel,
    "ChannelValue": lambda d, n: stated.ChannelValue(d.terms(n), d.term(), d.start()),
    "Circuit": lambda d, n: stated.Circuit(d.terms(n + d.flag()), d.start(), d.term() if d.random() < 0.3 else None),
    "Regular": lambda d, n: stated.Regular(d.terms(), d.transitions(), "a", tuple(d.sample("abc", 2))),
    "Mdd": lambda d, n: stated.Mdd.of(d.terms(n), d.diagram(n)),
    "NoOverlap": no_overlap,
    "Cumulative": cumulative,
    "BinPacking": lambda d, n: stated.BinPacking(d.terms(n), sizes(d, n), d.condition()),
    "BinLoads": lambda d, n: stated.BinLoads(
        d.terms(n), sizes(d, n), tuple(d.condition(["eq", "le"][: d.randint(1, 2)]) for _ in range(3)), d.start()
    ),
    "predicate": lambda d, n: Intension.of(d.expression(n)),
    "relation": lambda d, n: Intension.of(Call(d.choice([*ORDERS, "eq", "ne"]), (d.expression(2), d.expression(2)))),
    "linear": lambda d, n: Intension.of(d.comparison()),
    "reified": lambda d, n: Intension.of(Call("iff", (d.variable(), d.comparison()))),
    "clause": lambda d, n: Intension.of(d.clause()),
}


def random_instance(name, seed):
    draw = Draw(seed)
    constraint = MAKERS[name](draw, draw.choice([1, 2, 3, 3, 4]))
    return problem_of(draw.domains, [constraint])
