"""Families that look for a subgraph, or avoid one."""

from __future__ import annotations

import math
from itertools import combinations
from typing import Annotated

import numpy as np
from numpy.random import Generator

from ..problem.constraint import Table
from ..problem.domain import Domain
from ..problem.problem import Problem
from .parameters import About, Different, require_affordable, require_at_most
from .parts import all_different, array, distinct_scopes, share_of


def _random_edges(random: Generator, vertices: int, density: float) -> list[tuple[int, ...]]:
    return distinct_scopes(random, range(vertices), 2, share_of(math.comb(vertices, 2), density))


def ramsey(
    random: Generator,
    *,
    vertices: Annotated[int, About("Number of vertices", 2, 1000)] = 10,
    density: Annotated[float, About("Share of the pairs that are edges", 0, 1)] = 0.9,
    clique: Annotated[int, About("Vertices of the cliques that may not be of one colour", 3, 6)] = 4,
    colours: Annotated[int, About("Number of colours", 1, 100)] = 2,
) -> Problem:
    """Colour the edges of a random graph so that no clique of a given size has just one colour."""
    require_affordable(math.comb(vertices, clique), "possible cliques")
    edges = {edge: number for number, edge in enumerate(_random_edges(random, vertices, density))}
    plain = np.repeat(np.arange(colours)[:, None], math.comb(clique, 2), axis=1)
    tables = [
        Table([edges[pair] for pair in combinations(members, 2)], plain, supports=False)
        for members in combinations(range(vertices), clique)
        if all(pair in edges for pair in combinations(members, 2))
    ]
    return Problem({f"x_{one}_{other}": Domain.between(0, colours - 1) for one, other in edges}, tables)


def subgraph(
    random: Generator,
    *,
    pattern: Annotated[int, About("Vertices of the pattern", 2, 1000)] = 10,
    target: Annotated[int, About("Vertices of the target", 2, 2000)] = 30,
    pattern_density: Annotated[float, About("Share of the pattern's pairs that are edges", 0, 1)] = 0.5,
    target_density: Annotated[float, About("Share of the target's pairs that are edges", 0, 1)] = 0.25,
    different: Different = "binary",
) -> Problem:
    """Map one random graph into another, one to one, so that edges go to edges."""
    require_at_most(pattern=pattern, target=target)
    scopes = _random_edges(random, pattern, pattern_density)
    edges = np.array(_random_edges(random, target, target_density), dtype=np.int64).reshape(-1, 2)
    rows = np.vstack([edges, edges[:, ::-1]])
    # The target has no loops, so the ends of an edge differ already.
    apart = sorted(set(combinations(range(pattern), 2)).difference(scopes))
    unequal = all_different(apart if different == "binary" else [range(pattern)], different)
    return Problem(
        array("x", Domain.between(0, target - 1), pattern), [*(Table(each, rows) for each in scopes), *unequal]
    )
