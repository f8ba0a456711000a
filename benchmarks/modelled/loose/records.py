"""What follows for certain from partial data."""

import numpy as np
from numpy.random import Generator

from ..draft import Draft, random_pairs, squares, tuples
from ..planting import edge_numbers, observe, reveal, shortlist
from ..unseen.structures import matchings


def suppressed_cells(draft: Draft, random: Generator, withheld: int, side: int = 7, counts: int = 4) -> None:
    """Audit a three-way table of statistics: which small counts, withheld, do its margins give away? Planted."""
    cells = np.full(side**3, -1)
    cells[random.choice(side**3, withheld, replace=False)] = draft.variables(counts, withheld)
    cells, hidden = cells.reshape(side, side, side), random.choice(counts, withheld, p=[0.4, 0.3, 0.2, 0.1])
    for axis in range(3):
        for line in np.moveaxis(cells, axis, -1).reshape(-1, side):
            if (unknown := line[line >= 0]).size:
                observe(draft, lambda values: values.sum(axis=1), unknown, hidden[unknown])


def league_results(draft: Draft, random: Generator, pairs: int, rounds: int = 6) -> None:
    """Recover the results of a league's first rounds from its table: three points a win, one a draw. Planted."""
    opponents, points = matchings(random, pairs, rounds), np.array([[3, 0], [1, 1], [0, 3]])
    results, hidden = draft.variables(3, pairs * rounds), random.integers(3, size=pairs * rounds)
    for team, matches in enumerate(edge_numbers(opponents)):
        sides = (team < opponents[team]).astype(int)
        observe(draft, lambda values, sides=sides: points[values, sides].sum(axis=1), results[matches], hidden[matches])


def gene_regulation(draft: Draft, random: Generator, genes: int, experiments: int = 8, measured: float = 0.5) -> None:
    """Tell activators from repressors. A gene goes up or down with most of its three regulators' effects. Planted."""
    inputs, cases = max(3, genes // 5), tuples(2, 6)
    rows = np.column_stack([cases, (cases[:, :3] == cases[:, 3:]).sum(axis=1) >= 2])
    changes, hidden = draft.variables(2, genes, experiments), random.integers(2, size=(genes, experiments))
    for gene in range(inputs, genes):
        regulators, signs = random.choice(gene, 3, replace=False), draft.variables(2, 3)
        hidden[gene] = (hidden[regulators] == random.integers(2, size=(3, 1))).sum(axis=0) >= 2
        for experiment in changes.T:
            draft.allow(rows, signs, experiment[regulators], experiment[gene])
    reveal(draft, random, changes, hidden, measured)


def taste_map(draft: Draft, random: Generator, tasters: int, side: int = 4, trials: int = 3) -> None:
    """Place tasters and as many wines on a map of flavours. Of two wines tried, the nearer was preferred. Planted."""
    spots, wines = tuples(side, 2), tasters
    distances = np.linalg.norm(spots[:, None] - spots, axis=2)
    places, hidden = draft.variables(len(spots), wines + tasters), random.integers(len(spots), size=wines + tasters)
    # An analysis of each wine narrows it down, which also fixes the map's orientation.
    shortlist(draft, random, places[:wines], hidden[:wines], 5)

    def preference(values):
        return np.sign(distances[values[:, 0], values[:, 1]] - distances[values[:, 0], values[:, 2]])

    for taster in range(wines, wines + tasters):
        for pair in random_pairs(random, wines, trials / wines):
            observe(draft, preference, places[[taster, *pair]], hidden[[taster, *pair]])


def shape_from_shading(draft: Draft, random: Generator, side: int, levels: int = 6, surveyed: float = 0.03) -> None:
    """Recover a terrain from a few heights and each patch's brightness, which tells only its steepness. Planted."""
    heights, hidden = draft.variables(levels, side, side), random.integers(levels, size=(side, side))
    reveal(draft, random, heights, hidden, surveyed)

    def shade(corners):
        # The two diagonals of a patch give its gradient.
        return np.hypot(corners[:, 0] - corners[:, 3], corners[:, 1] - corners[:, 2])

    for patch, truth in zip(squares(heights), squares(hidden), strict=True):
        observe(draft, shade, patch, truth, error=0.5)
