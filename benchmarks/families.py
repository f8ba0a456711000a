"""Seeded draws from the generators, at sizes where the algorithms differ. A seed fixes sizes and content alike."""

import math
import random
import zlib
from pathlib import Path
from types import SimpleNamespace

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


def ranges(generator, **choices):
    """A pair is a range and a list is a choice. A function takes the parameters before it and gives any of these."""

    def drawing(draw):
        drawn = {}
        for name, choice in choices.items():
            choice = choice(SimpleNamespace(**drawn)) if callable(choice) else choice
            if isinstance(choice, tuple):
                choice = draw.randint(*choice) if isinstance(choice[0], int) else round(draw.uniform(*choice), 4)
            drawn[name] = draw.choice(choice) if isinstance(choice, list) else choice
        return generator, drawn

    return drawing


def between(size, low, high):
    return round(size * low), round(size * high)


def equations(sizes, spare, satisfiable):
    """`sizes` has the range of variables for each modulus and arity. `spare` is the variables less the equations."""

    def drawing(draw):
        modulus, arity = draw.choice(list(sizes))
        variables = draw.randint(*sizes[modulus, arity])
        shape = dict(modulus=modulus, arity=arity, variables=variables, equations=variables - draw.randint(*spare))
        return "linear-equations", dict(**shape, satisfiable=satisfiable)

    return drawing


def windows(shapes, count, slack):
    """Each shape is values, arity and stride. At a slack of 1 there is one solution on average."""

    def drawing(draw):
        values, arity, stride = draw.choice(shapes)
        tightness = round(1 - draw.uniform(*slack) / values**stride, 4)
        shape = dict(values=values, arity=arity, stride=stride, windows=draw.randint(*count))
        return "sliding-window", dict(**shape, tightness=tightness)

    return drawing


def subgraph(pattern, target, slack):
    """At a slack of 1, the target is just dense enough to hold one copy on average."""

    def drawing(draw):
        small, large, density = draw.randint(*pattern), draw.randint(*target), round(draw.uniform(0.4, 0.7), 2)
        critical = math.perm(large, small) ** (-1 / (density * math.comb(small, 2)))
        densities = dict(pattern_density=density, target_density=round(critical * draw.uniform(*slack), 4))
        return "subgraph", dict(pattern=small, target=large, **densities)

    return drawing


NEAR = (0.96, 1.04)
LOOSE = (0.7, 1.0)
DIFFERENT = ["binary", "binary", "global"]
EITHER = [False, True]

# Each entry: the family that it counts toward, how many to draw, and the draw. Relatives share a name, with each other
# and with the corpus, so that they share a fold.
SEARCH = [
    ("random-binary", 14, lambda draw: random_tables(draw, 2, (36, 43), (12, 17), (5, 9), NEAR)),
    ("random-ternary", 14, lambda draw: random_tables(draw, 3, (18, 22), (9, 13), (2, 3.5), NEAR)),
    ("random-sparse", 14, lambda draw: random_tables(draw, 4, (48, 58), (3, 4), (1, 2), NEAR)),
    ("wide-boolean", 12, lambda draw: wide_tables(draw, (9, 13), (40, 56), (2, 2), (100, 2000), (0.9, 1.2))),
    ("wide-loose", 12, lambda draw: wide_tables(draw, (6, 8), (18, 26), (4, 5), (1500, 15000), (0.9, 1.2))),
    ("wide-tight", 12, lambda draw: wide_tables(draw, (6, 9), (20, 32), (8, 12), (4000, 25000), (0.9, 1.3))),
    ("wide-overlapping", 12, lambda draw: wide_tables(draw, (10, 13), (26, 34), (4, 7), (8000, 30000), (1.1, 2.0))),
    ("planted", 14, lambda draw: planted_tree(draw, 2, (28, 46), (10, 40), (0.82, 0.96))),
    ("planted", 14, lambda draw: planted_tree(draw, 3, (16, 28), (10, 40), (0.82, 0.98))),
    ("dubois", 8, ranges("parity", length=(14, 24), shuffle=(0.0, 0.8))),
    ("dubois", 4, ranges("tseitin", degree=2, bundle=(4, 5), vertices=lambda p: between(1 / (p.bundle - 1), 17, 32))),
    ("dubois", 6, ranges("tseitin", degree=3, bundle=2, vertices=[8, 10, 12])),
    (
        "linear-equations",
        16,
        equations(
            {(2, 5): (56, 66), (2, 7): (40, 46), (3, 5): (35, 41), (3, 7): (20, 23), (5, 4): (30, 36)}, (-3, 0), False
        ),
    ),
    (
        "decoding",
        10,
        ranges(
            "decoding",
            length=(55, 90),
            memory=(7, 8),
            errors=lambda p: between(p.length, 0.2, 0.3),
            tolerance=lambda p: between(p.length, 0.16, 0.24),
        ),
    ),
    (
        "automata",
        10,
        ranges(
            "automata",
            machines=(2, 3),
            bits=lambda p: (10, 11) if p.machines == 2 else 8,
            length=(25, 31),
            satisfiable=True,
        ),
    ),
    (
        "robots",
        16,
        ranges("robots", size=(28, 34), walls=(0.38, 0.42), fleet=(1, 2), steps=lambda p: between(p.size, 1.8, 2.2)),
    ),
    ("robots", 8, ranges("robots", size=(9, 10), walls=(0.1, 0.18), fleet=(14, 20), steps=(16, 18))),
    ("sliding-window", 11, windows([(2, 12, 1), (3, 8, 1), (4, 8, 2), (5, 7, 2)], (100, 150), (0.98, 1.0))),
    ("knapsack", 10, ranges("knapsack", items=(22, 50), capacity=(35, 55), margin=(0, 1))),
    (
        "join",
        18,
        ranges(
            "join",
            variables=(28, 34),
            values=(4, 6),
            arity=(13, 15),
            constraints=(8, 10),
            rows=(0, 1),
            dangling=(10000, 18000),
        ),
    ),
    ("life", 14, ranges("life", size=(8, 9), density=(0.4, 0.7))),
    ("life", 6, ranges("life", size=(11, 13), density=(0.3, 0.5), satisfiable=True)),
    ("texture", 8, ranges("texture", size=(9, 13), window=4, sample=(26, 50))),
    ("texture", 11, ranges("texture", size=(8, 11), colours=3, sample=(120, 160))),
    (
        "cipher",
        18,
        ranges(
            "cipher",
            width=[5, 6, 7, 7],
            boxes=lambda p: {5: 4, 6: 4, 7: 3}[p.width],
            rounds=lambda p: 5 if p.width == 5 else 4,
            texts=(2, 3),
        ),
    ),
    ("factoring", 14, ranges("factoring", number=(2**22, 2**26), width=(1, 3))),
    ("nonogram-regular", 8, ranges("nonogram", size=(20, 22), density=(0.28, 0.36))),
    ("minesweeper", 6, ranges("minesweeper", size=(45, 60), mines=(0.3, 0.45), revealed=(0.4, 0.6))),
    (
        "ramsey",
        14,
        ranges(
            "ramsey",
            clique=(4, 5),
            colours=lambda p: 7 - p.clique,
            vertices=lambda p: (18, 24) if p.clique == 4 else (16, 19),
            density=(0.9, 1.0),
        ),
    ),
    ("subisomorphism", 12, subgraph((15, 16), (55, 70), (0.98, 1.05))),
    (
        "langford",
        4,
        ranges(
            "langford",
            copies=(2, 4),
            numbers=lambda p: {2: (9, 10), 3: (11, 13), 4: (12, 15)}[p.copies],
            different=DIFFERENT,
        ),
    ),
    ("uf", 18, lambda draw: k_sat(draw, (0.9, 1.1), NEAR)),
    ("graphColoring", 12, lambda draw: colouring(draw, (0.85, 1.1), NEAR)),
    (
        "graphColoring",
        3,
        ranges("queen-colouring", size=(6, 8), colours=lambda p: (p.size, p.size + 1), different=DIFFERENT),
    ),
    ("pigeons", 4, ranges("pigeonhole", pigeons=(9, 11))),
    ("qcp", 10, ranges("quasigroup-completion", order=(22, 27), filled=0.58, method="holes", different=DIFFERENT)),
    (
        "quasiGroup",
        6,
        ranges(
            "quasigroup-existence",
            identity=(3, 7),
            order=lambda p: (7, 8) if p.identity < 5 else (9, 10),
            different=DIFFERENT,
        ),
    ),
    ("small-world", 8, ranges("small-world", order=(7, 9), share=(0.03, 0.12), different=DIFFERENT)),
    ("allInterval", 4, ranges("all-interval", size=(11, 15), different=DIFFERENT)),
    (
        "golomb",
        5,
        ranges("golomb", marks=(8, 9), length=lambda p: {8: (32, 34), 9: (42, 44)}[p.marks], different=DIFFERENT),
    ),
]

MINIMAL = [
    ("random-binary", 20, lambda draw: random_tables(draw, 2, (20, 32), (7, 15), (3, 8), (0.82, 1.0))),
    ("random-ternary", 20, lambda draw: random_tables(draw, 3, (14, 19), (6, 11), (2, 3), (0.88, 1.0))),
    ("random-sparse", 16, lambda draw: random_tables(draw, 4, (24, 40), (3, 4), (1, 2), LOOSE)),
    ("wide", 12, lambda draw: wide_tables(draw, (8, 12), (26, 34), (2, 2), (100, 1000), (0.7, 1.0))),
    ("wide", 12, lambda draw: wide_tables(draw, (5, 7), (14, 19), (4, 5), (500, 5000), (0.7, 1.0))),
    ("planted", 16, lambda draw: planted_tree(draw, 2, (14, 28), (4, 12), (0.7, 0.92))),
    ("planted", 16, lambda draw: planted_tree(draw, 3, (10, 14), (4, 10), (0.65, 0.85))),
    ("uf", 12, lambda draw: k_sat(draw, (0.45, 0.75), (0.8, 1.0))),
    ("uf", 14, ranges("k-sat", arity=5, variables=(34, 43), ratio=(19.0, 21.0), satisfiable=True)),
    ("graphColoring", 20, lambda draw: colouring(draw, (0.5, 0.8), (0.8, 1.0))),
    ("renault", 18, ranges("configuration", variables=(30, 120), cross=(5, 40))),
    ("qcp", 16, ranges("quasigroup-completion", order=(9, 14), filled=(0.4, 0.6), method="holes", different="binary")),
    (
        "quasiGroup",
        4,
        ranges(
            "quasigroup-existence",
            identity=[3, 5, 6, 7],
            order=lambda p: 9 if p.identity == 7 else 8,
            different="binary",
        ),
    ),
    ("allInterval", 3, ranges("all-interval", size=(8, 10), different="binary")),
    ("golomb", 5, ranges("golomb", marks=(7, 8), length=(34, 38))),
    ("langford", 6, ranges("langford", copies=(2, 3), numbers=lambda p: {2: (7, 8), 3: (9, 10)}[p.copies])),
    (
        "join",
        28,
        ranges(
            "join",
            variables=(30, 42),
            values=(18, 26),
            arity=3,
            constraints=lambda p: between(p.variables, 1.8, 2.4),
            rows=(30, 120),
            dangling=lambda p: between(p.values**3, 0.08, 0.12),
        ),
    ),
    ("subisomorphism", 10, subgraph((13, 15), (45, 55), (1.15, 1.24))),
    ("life", 20, ranges("life", size=(7, 8), density=(0.35, 0.55), satisfiable=True)),
    ("sliding-window", 18, windows([(2, 12, 1), (3, 8, 1), (4, 7, 2)], (30, 50), (1.01, 1.06))),
    ("linear-equations", 16, equations({(2, 4): (80, 100), (2, 7): (34, 40), (3, 5): (26, 32)}, (3, 8), True)),
    ("factoring", 12, ranges("factoring", number=[5040 * each for each in range(500, 20000)], width=(2, 3))),
    ("cipher", 6, ranges("cipher", boxes=4, rounds=(6, 7), texts=1)),
    ("texture", 12, ranges("texture", size=(6, 8), sample=(12, 17))),
    (
        "decoding",
        10,
        ranges(
            "decoding", length=(30, 40), memory=(6, 7), errors=(7, 9), tolerance=lambda p: (p.errors + 1, p.errors + 2)
        ),
    ),
    ("automata", 10, ranges("automata", machines=2, bits=(5, 6), length=(13, 17), satisfiable=True)),
    ("robots", 12, ranges("robots", size=(5, 6), walls=(0.1, 0.25), fleet=(2, 3), steps=(7, 9))),
    ("minesweeper", 14, ranges("minesweeper", size=(16, 26), mines=(0.25, 0.4), revealed=(0.4, 0.6))),
    ("nonogram-regular", 12, ranges("nonogram", size=(13, 15), density=(0.3, 0.4))),
    ("ramsey", 12, ranges("ramsey", vertices=(10, 12), density=(0.82, 0.95))),
]

# Two algorithms part at the cut-off only on instances that take even the faster of them some time. So these are sized
# for that one, whichever it is, to need about 0.2 to 4 s, and each gets as many draws as the next.
LARGER_SEARCH = [
    ("uf", lambda draw: k_sat(draw, (1.12, 1.28), NEAR)),
    ("ramsey", ranges("ramsey", clique=5, colours=2, vertices=(22, 28), density=(0.9, 1.0))),
    ("wide-boolean", lambda draw: wide_tables(draw, (9, 13), (68, 78), (2, 2), (100, 2000), (0.9, 1.1))),
    ("wide-loose", lambda draw: wide_tables(draw, (6, 7), (28, 33), (4, 5), (1500, 15000), (0.9, 1.1))),
    ("wide-tight", lambda draw: wide_tables(draw, (6, 9), (30, 40), (8, 12), (4000, 25000), (0.9, 1.1))),
    ("cipher", ranges("cipher", width=(5, 6), boxes=4, rounds=lambda p: 11 - p.width, texts=(2, 3))),
    (
        "linear-equations",
        equations(
            {(2, 5): (74, 82), (2, 7): (52, 58), (3, 5): (44, 48), (3, 7): (27, 30), (5, 4): (39, 44)}, (-3, 0), False
        ),
    ),
    ("factoring", ranges("factoring", number=(2**28, 2**32), width=(1, 4))),
    ("random-sparse", lambda draw: random_tables(draw, 4, (62, 72), (3, 4), (1.3, 2), NEAR)),
    ("random-ternary", lambda draw: random_tables(draw, 3, (25, 28), (11, 14), (2.5, 3.5), NEAR)),
    ("planted", lambda draw: planted_tree(draw, 3, (30, 36), (10, 40), (0.85, 0.98))),
    ("robots", ranges("robots", size=(11, 13), walls=(0.1, 0.18), fleet=(22, 30), steps=(20, 24))),
    (
        "join",
        ranges(
            "join",
            variables=(44, 52),
            values=(4, 5),
            arity=(12, 14),
            constraints=(12, 15),
            rows=(0, 1),
            dangling=(20000, 30000),
        ),
    ),
    ("life", ranges("life", size=(11, 14), density=(0.45, 0.7))),
    ("dubois", ranges("tseitin", degree=3, bundle=2, vertices=[14, 16, 18])),
    ("automata", ranges("automata", machines=3, bits=(9, 10), length=(27, 33), satisfiable=True)),
]

LARGER_MINIMAL = [
    ("uf", ranges("k-sat", arity=5, variables=(43, 50), ratio=(19.0, 21.0), satisfiable=True)),
    ("uf", ranges("k-sat", arity=4, variables=(66, 80), ratio=(8.8, 9.6), satisfiable=True)),
    ("wide", lambda draw: wide_tables(draw, (8, 12), (58, 68), (2, 2), (100, 1000), (0.76, 0.9))),
    ("wide", lambda draw: wide_tables(draw, (6, 7), (24, 28), (4, 5), (1500, 5000), (0.8, 0.9))),
    ("random-ternary", lambda draw: random_tables(draw, 3, (23, 26), (10, 13), (2, 3.2), (0.93, 0.98))),
    ("random-sparse", lambda draw: random_tables(draw, 4, (48, 56), (3, 4), (1, 2), (0.88, 0.96))),
    ("random-binary", lambda draw: random_tables(draw, 2, (39, 44), (15, 17), (5, 8), (0.92, 0.98))),
    ("sliding-window", windows([(2, 13, 1), (3, 9, 1), (4, 8, 2)], (45, 70), (1.02, 1.08))),
    ("subisomorphism", subgraph((15, 15), (55, 65), (1.1, 1.18))),
    ("life", ranges("life", size=(8, 9), density=(0.35, 0.55), satisfiable=True)),
    (
        "linear-equations",
        equations({(2, 7): (42, 48), (3, 5): (36, 42), (2, 9): (34, 40), (3, 7): (23, 26)}, (4, 8), True),
    ),
    ("factoring", ranges("factoring", number=[5040 * each for each in range(20000, 200000, 7)], width=(3, 4))),
    (
        "decoding",
        ranges(
            "decoding", length=(40, 50), memory=(7, 8), errors=(9, 12), tolerance=lambda p: (p.errors + 1, p.errors + 3)
        ),
    ),
    ("cipher", ranges("cipher", boxes=5, width=(4, 5), rounds=6, texts=(1, 2))),
    ("automata", ranges("automata", machines=(2, 3), bits=(6, 7), length=(17, 20), satisfiable=True)),
    ("ramsey", ranges("ramsey", vertices=(14, 17), density=(0.95, 1.0))),
    ("planted", lambda draw: planted_tree(draw, 3, (16, 22), (6, 12), (0.7, 0.88))),
    ("robots", ranges("robots", size=(8, 9), walls=(0.1, 0.25), fleet=(4, 5), steps=(11, 14))),
    ("qcp", ranges("quasigroup-completion", order=(15, 18), filled=(0.45, 0.58), method="holes", different="binary")),
    ("graphColoring", lambda draw: colouring(draw, (1.0, 1.15), (0.9, 1.0))),
]

LARGER = {
    "search": [(family, 10, drawing) for family, drawing in LARGER_SEARCH],
    "minimal": [(family, 10, drawing) for family, drawing in LARGER_MINIMAL],
}
# An entry's position is part of its seeds, so a new one goes last.
TRAINING = {"gac-pwc": SEARCH + LARGER["search"], "minimal": MINIMAL + LARGER["minimal"]}


def draws(entries, first_seed: int = 0, most: int | None = None):
    """Each draw's file name, generator, seed and parameters."""
    for position, (family, count, drawing) in enumerate(entries):
        for seed in range(first_seed, first_seed + min(count, most or count)):
            generator, parameters = drawing(random.Random(f"{position} {seed}"))
            # With the parameters in its name, a file drawn from an entry that has since changed is not taken for this.
            name = f"{family}/{generator}-{seed}-{zlib.crc32(repr(parameters).encode()):08x}.xml"
            yield name, generator, seed, parameters


def write_draws(entries, folder: Path, first_seed: int = 0, most: int | None = None) -> list[Path]:
    """Write each draw to `folder/FAMILY/`, unless it is there already."""
    paths = []
    for name, generator, seed, parameters in draws(entries, first_seed, most):
        paths.append(folder / name)
        if not paths[-1].exists():
            paths[-1].parent.mkdir(parents=True, exist_ok=True)
            portfolio.write(portfolio.generate(generator, seed=seed, **parameters), paths[-1])
    return paths
