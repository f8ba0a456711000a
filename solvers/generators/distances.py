"""Label a graph's nodes so that the differences along its edges are distinct, in the models of Stergiou (2001)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations, pairwise, product
from typing import Annotated, Literal

import numpy as np

from ..errors import UsageError
from ..problem.constraint import Constraint, Table
from ..problem.domain import Domain
from ..problem.problem import Problem
from .parameters import About, Different, require_affordable
from .parts import A, B, C, D, all_different, array, call, post

SHORTEST_RULERS = (0, 0, 1, 3, 6, 11, 17, 25, 34, 44, 55, 72, 85, 106, 127, 151, 177)
"""The optimal length, by number of marks."""

LESS = call("lt", A, B)
DISTANCE = call("eq", C, call("dist", B, A))
DIFFERENCE = call("eq", C, call("sub", B, A))
UNEQUAL_DIFFERENCES = call("ne", call("sub", B, A), call("sub", D, C))
LESSER_DIFFERENCE = call("lt", call("sub", B, A), call("sub", D, C))

Edges = Sequence[tuple[int, int]]


def _gaps(edges: Edges, largest: int) -> dict[str, Domain]:
    return {f"d_{one}_{other}": Domain.between(1, largest) for one, other in edges}


def _distinct_distances(nodes: int, largest: int, edges: Edges, groups: list[range], different: str) -> Problem:
    domains = array("x", Domain.between(0, largest), nodes) | _gaps(edges, largest)
    distances = [post(DISTANCE, *edge, gap) for gap, edge in enumerate(edges, nodes)]
    return Problem(domains, [*distances, *all_different([*groups, range(nodes, len(domains))], different)])


def all_interval(
    *, size: Annotated[int, About("Length of the series", 2, 100_000)] = 10, different: Different = "global"
) -> Problem:
    """Order 0 to size - 1 so that the distances between neighbours all differ.

    No symmetry is broken.
    """
    return _distinct_distances(size, size - 1, list(pairwise(range(size))), [range(size)], different)


def golomb_2d(
    *,
    marks: Annotated[int, About("Marks in each of the two layers", 1, 100)] = 4,
    length: Annotated[int | None, About("Largest label; by default the number of edges, marks squared", 1)] = None,
    different: Different = "global",
) -> Problem:
    """Label two cliques, joined node to node, so that the distances along all edges differ."""
    edges = [*combinations(range(marks), 2), *combinations(range(marks, 2 * marks), 2)]
    edges += [(mark, marks + mark) for mark in range(marks)]
    return _distinct_distances(2 * marks, length or marks**2, edges, [], different)


def golomb(
    *,
    marks: Annotated[int, About("Number of marks", 2, 60)] = 7,
    length: Annotated[int | None, About("Greatest length; by default the optimum, up to 16 marks", 1)] = None,
    model: Annotated[
        Literal["quaternary", "ternary", "hidden", "double"],
        About("Compare differences directly, name them, or encode the named ones in binary constraints"),
    ] = "ternary",
    different: Different = "global",
    symmetry_cut: Annotated[bool, About("Require the first gap to be shorter than the last")] = True,
) -> Problem:
    """Place marks on a ruler so that no two pairs are equally far apart.

    The model `ternary` has a variable `d_i_j` for each difference. `hidden` turns each ternary constraint into a
    variable `h_i_j` over its tuples. In `double`, two of those that share a mark must also agree on it and differ in
    their differences. `quaternary` has an inequality for each two differences. The first three take either form of
    all-different, which gives the seven models of Stergiou (2001). A length of one below the optimum asks for its
    proof.
    """
    if length is None and marks >= len(SHORTEST_RULERS):
        raise UsageError(f"give a length: it has a default only up to {len(SHORTEST_RULERS) - 1} marks")
    length = length or SHORTEST_RULERS[marks]
    domains = array("x", Domain.between(0, length), marks) | {"x[0]": Domain.between(0, 0)}
    constraints: list[Constraint] = [post(LESS, *pair) for pair in pairwise(range(marks))]
    edges = list(combinations(range(marks), 2))
    cut = symmetry_cut and marks > 2
    if model == "quaternary":
        constraints += [post(UNEQUAL_DIFFERENCES, *one, *other) for one, other in combinations(edges, 2)]
        return Problem(domains, constraints + [post(LESSER_DIFFERENCE, *edges[0], *edges[-1])] * cut)

    domains |= _gaps(edges, length)
    gaps = range(marks, len(domains))
    constraints += all_different([gaps], different) + [post(LESS, gaps[0], gaps[-1])] * cut
    if model == "ternary":
        constraints += [post(DIFFERENCE, *edge, gap) for gap, edge in zip(gaps, edges, strict=True)]
    else:
        tuples = Domain.between(0, math.comb(length + 1, 2) - 1)
        domains |= {f"h_{one}_{other}": tuples for one, other in edges}
        constraints += _encoded_differences(edges, gaps, length, double=model == "double")
    return Problem(domains, constraints)


def _encoded_differences(edges: Edges, gaps: range, length: int, *, double: bool) -> list[Table]:
    """A hidden variable, numbered after the gaps, ranges over each edge's triples (low mark, high mark, gap)."""
    require_affordable(length**3 if double else length**2, "pairs in a table", 10_000_000)
    low, high = np.triu_indices(length + 1, 1)
    triples = (low, high, high - low)
    links = [np.column_stack((np.arange(len(low)), column)).astype(np.int64) for column in triples]
    hidden = dict(enumerate(edges, gaps.stop))
    tables = [
        Table((variable, original), rows)
        for (variable, edge), gap in zip(hidden.items(), gaps, strict=True)
        for original, rows in zip((*edge, gap), links, strict=True)
    ]
    if not double:
        return tables
    # Agreement on the one shared mark would prune no more than the hidden encoding, so the gaps must differ too.
    for mine, theirs in product((0, 1), repeat=2):
        blocks = []
        for mark in range(length + 1):
            left, right = np.flatnonzero(triples[mine] == mark), np.flatnonzero(triples[theirs] == mark)
            row, column = np.nonzero(triples[2][left, None] != triples[2][right])
            blocks.append(np.column_stack((left[row], right[column])))
        rows = np.concatenate(blocks).astype(np.int64)
        tables += [Table((a, b), rows) for a, b in combinations(hidden, 2) if hidden[a][mine] == hidden[b][theirs]]
    return tables
