"""Seeded draws from the generators, at sizes where the algorithms differ. A seed fixes sizes and content alike."""

import math
import random
from pathlib import Path

import portfolio


def threshold(variables, values, constraints):
    """The tightness at which a random problem has one solution on average."""
    return 1 - values ** (-variables / constraints)


def random_tables(draw, arity, variables, values, ratio, slack):
    variables, values = draw.randint(*variables), draw.randint(*values)
    constraints = round(variables * draw.uniform(*ratio))
    tightness = round(threshold(variables, values, constraints) * draw.uniform(*slack), 4)
    return "model-b", dict(
        arity=arity, variables=variables, values=values, constraints=constraints, tightness=tightness
    )


def wide_tables(draw, arity, variables, values, tuples, slack):
    """As many tables as bring the problem near its threshold."""
    arity, variables, values = draw.randint(*arity), draw.randint(*variables), draw.randint(*values)
    tuples = min(draw.randint(*tuples), values**arity // 3)
    constraints = max(4, round(variables * math.log(values) / math.log(values**arity / tuples) * draw.uniform(*slack)))
    return "wide-tables", dict(arity=arity, variables=variables, values=values, tuples=tuples, constraints=constraints)


def planted_tree(draw, arity, size, clusters, slack):
    size, values, separator = draw.randint(*size), draw.randint(4, 8), draw.randint(2, 5)
    constraints = size * (4 if arity == 2 else 2)
    tightness = round(threshold(size - separator, values, constraints) * draw.uniform(*slack), 4)
    shape = dict(clusters=draw.randint(*clusters), size=size, separator=separator, values=values, arity=arity)
    return "planted-tree", dict(**shape, constraints=constraints, tightness=tightness)


def colouring(draw, scale, slack):
    colours, degree, vertices = draw.choice([(3, 4.6, 330), (4, 8.4, 115), (5, 13.4, 70)])
    return "colouring", dict(
        colours=colours,
        degree=round(degree * draw.uniform(*slack), 2),
        vertices=round(vertices * draw.uniform(*scale)),
    )


def k_sat(draw, scale, slack):
    arity, ratio, variables = draw.choice([(3, 4.26, 190), (4, 9.9, 65), (5, 21.1, 42)])
    return "k-sat", dict(
        arity=arity, ratio=round(ratio * draw.uniform(*slack), 2), variables=round(variables * draw.uniform(*scale))
    )


def different(draw):
    return draw.choice(["binary", "binary", "global"])


NEAR = (0.96, 1.04)
LOOSE = (0.7, 1.0)

# Each entry: the family that it counts toward, how many to draw, and the draw.
SEARCH = [
    ("random-binary", 20, lambda draw: random_tables(draw, 2, (28, 38), (8, 16), (4, 9), NEAR)),
    ("random-ternary", 20, lambda draw: random_tables(draw, 3, (16, 22), (7, 14), (2, 3.5), NEAR)),
    ("random-sparse", 20, lambda draw: random_tables(draw, 4, (30, 46), (3, 4), (1, 2), NEAR)),
    ("wide-boolean", 20, lambda draw: wide_tables(draw, (9, 13), (40, 56), (2, 2), (100, 2000), (0.9, 1.2))),
    ("wide-loose", 20, lambda draw: wide_tables(draw, (6, 8), (18, 26), (4, 5), (1500, 15000), (0.9, 1.2))),
    ("wide-tight", 20, lambda draw: wide_tables(draw, (6, 9), (20, 32), (8, 12), (4000, 25000), (0.9, 1.3))),
    ("wide-overlapping", 24, lambda draw: wide_tables(draw, (10, 13), (26, 34), (4, 7), (8000, 30000), (1.1, 2.0))),
    ("planted-binary", 24, lambda draw: planted_tree(draw, 2, (28, 50), (10, 50), (0.82, 0.96))),
    ("planted-ternary", 24, lambda draw: planted_tree(draw, 3, (16, 28), (10, 40), (0.82, 0.98))),
    (
        "dubois",
        16,
        lambda draw: ("parity", dict(length=draw.randint(12, 40), shuffle=round(draw.random() ** 2, 2))),
    ),
    ("uf", 20, lambda draw: k_sat(draw, (0.75, 1.05), NEAR)),
    ("graphColoring", 20, lambda draw: colouring(draw, (0.7, 1.05), NEAR)),
    (
        "graphColoring",
        6,
        lambda draw: (
            "queen-colouring",
            dict(size=(size := draw.randint(5, 8)), colours=size + draw.randint(-1, 1), different=different(draw)),
        ),
    ),
    ("pigeons", 6, lambda draw: ("pigeonhole", dict(pigeons=draw.randint(8, 13)))),
    (
        "qcp",
        16,
        lambda draw: (
            "quasigroup-completion",
            dict(order=draw.randint(16, 27), filled=0.58, method="holes", different=different(draw)),
        ),
    ),
    (
        "quasiGroup",
        10,
        lambda draw: (
            "quasigroup-existence",
            dict(order=draw.randint(6, 9), identity=draw.randint(3, 7), different=different(draw)),
        ),
    ),
    (
        "small-world",
        12,
        lambda draw: (
            "small-world",
            dict(order=draw.randint(6, 9), share=round(draw.uniform(0.03, 0.12), 3), different=different(draw)),
        ),
    ),
    ("allInterval", 8, lambda draw: ("all-interval", dict(size=draw.randint(10, 15), different=different(draw)))),
    (
        "golomb",
        10,
        lambda draw: (
            "golomb",
            dict(
                marks=(marks := draw.randint(7, 9)),
                length={7: 25, 8: 34, 9: 44}[marks] - draw.randint(0, 2),
                different=different(draw),
            ),
        ),
    ),
]

MINIMAL = [
    ("random-binary", 50, lambda draw: random_tables(draw, 2, (20, 34), (7, 15), (3, 8), (0.82, 1.0))),
    ("random-ternary", 50, lambda draw: random_tables(draw, 3, (13, 20), (5, 11), (1.5, 3), (0.82, 1.0))),
    ("random-sparse", 30, lambda draw: random_tables(draw, 4, (20, 40), (3, 5), (1, 2), LOOSE)),
    ("wide-boolean", 20, lambda draw: wide_tables(draw, (8, 12), (22, 34), (2, 2), (100, 1000), (0.6, 1.0))),
    ("wide-loose", 20, lambda draw: wide_tables(draw, (5, 7), (14, 20), (4, 5), (500, 5000), (0.6, 1.0))),
    ("wide-tight", 20, lambda draw: wide_tables(draw, (4, 6), (12, 18), (8, 12), (1000, 8000), (0.6, 1.0))),
    ("planted-binary", 30, lambda draw: planted_tree(draw, 2, (14, 30), (4, 12), (0.7, 0.95))),
    ("planted-ternary", 30, lambda draw: planted_tree(draw, 3, (10, 18), (4, 12), (0.7, 0.95))),
    ("uf", 20, lambda draw: k_sat(draw, (0.45, 0.85), (0.8, 1.0))),
    ("graphColoring", 20, lambda draw: colouring(draw, (0.4, 0.8), (0.8, 1.0))),
    ("renault", 20, lambda draw: ("configuration", dict(variables=draw.randint(30, 120), cross=draw.randint(5, 40)))),
    (
        "qcp",
        15,
        lambda draw: (
            "quasigroup-completion",
            dict(
                order=draw.randint(8, 15), filled=round(draw.uniform(0.4, 0.6), 2), method="holes", different="binary"
            ),
        ),
    ),
    ("allInterval", 5, lambda draw: ("all-interval", dict(size=draw.randint(8, 12), different="binary"))),
    ("golomb", 6, lambda draw: ("golomb", dict(marks=draw.randint(6, 8), length=draw.randint(34, 40)))),
]


def write_draws(entries, folder: Path, first_seed: int = 0, most: int | None = None) -> list[Path]:
    """Write each draw to `folder/FAMILY/`, unless it is there already."""
    paths = []
    for position, (family, count, drawing) in enumerate(entries):
        for seed in range(first_seed, first_seed + min(count, most or count)):
            generator, parameters = drawing(random.Random(f"{position} {seed}"))
            paths.append(folder / family / f"{generator}-{position}-{seed}.xml")
            if not paths[-1].exists():
                paths[-1].parent.mkdir(parents=True, exist_ok=True)
                portfolio.write(portfolio.generate(generator, seed=seed, **parameters), paths[-1])
    return paths
