"""Families of inequalities."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import product
from typing import Annotated, TypeAlias

import numpy as np
from numpy.random import Generator

from ..errors import UsageError
from ..problem.domain import Domain
from ..problem.problem import Problem
from .parameters import About, Different, Satisfiable, require_affordable
from .parts import UNEQUAL, all_different, array, distinct_scopes, post, share_of

Colours: TypeAlias = Annotated[int, About("Number of colours", 1)]


def random_colouring(
    random: Generator,
    *,
    vertices: Annotated[int, About("Number of vertices", 1)] = 60,
    degree: Annotated[float, About("Mean number of neighbours")] = 8.0,
    colours: Colours = 4,
    satisfiable: Satisfiable = False,
) -> Problem:
    """Colour a random graph with an exact number of edges."""
    count = share_of(vertices, degree / 2)
    require_affordable(count)
    # Without a planted colouring every vertex is a class of its own, so any pair may be joined.
    classes = random.permutation(vertices) % (colours if satisfiable else vertices)
    possible = math.comb(vertices, 2) - sum(math.comb(size, 2) for size in np.bincount(classes).tolist())
    if count > possible:
        raise UsageError(f"a mean degree of {degree:g} needs {count:,} edges, but only {possible:,} are possible")
    # Drawing distinct pairs in a random order, and skipping those inside a class, is uniform on the rest.
    edges: list[tuple[int, ...]] = []
    drawn = count
    while len(edges) < count:
        drawn = min(math.comb(vertices, 2), drawn * 2 if satisfiable else drawn)
        edges = [(a, b) for a, b in distinct_scopes(random, range(vertices), 2, drawn) if classes[a] != classes[b]]
    kept = np.sort(random.choice(len(edges), count, replace=False)).tolist()
    return Problem(array("x", Domain.between(0, colours - 1), vertices), [post(UNEQUAL, *edges[each]) for each in kept])


def queen_colouring(
    *,
    size: Annotated[int, About("Side of the board", 1, 1000)] = 5,
    colours: Annotated[int | None, About("Number of colours; by default the side", 1)] = None,
    different: Different = "binary",
) -> Problem:
    """Colour a chessboard so that no queen's move joins two squares of one colour."""
    lines = defaultdict(list)
    for square, (row, column) in enumerate(product(range(size), repeat=2)):
        for line in enumerate((row, column, row + column, row - column)):
            lines[line].append(square)
    domains = array("x", Domain.between(0, (colours or size) - 1), size, size)
    return Problem(domains, all_different(lines.values(), different))


def pigeonhole(
    *,
    pigeons: Annotated[int, About("Number of pigeons", 2)] = 9,
    holes: Annotated[int | None, About("Number of holes; by default one too few", 1)] = None,
    different: Different = "binary",
) -> Problem:
    """Give each pigeon a hole of its own."""
    domains = array("x", Domain.between(0, (holes or pigeons - 1) - 1), pigeons)
    return Problem(domains, all_different([range(pigeons)], different))
