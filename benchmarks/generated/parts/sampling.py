"""Random scopes, graphs and tours."""

from itertools import combinations

import numpy as np
from numpy.random import Generator


def random_pairs(random: np.random.Generator, items: int, pairs_per_item: float) -> np.ndarray:
    return random.permutation(list(combinations(range(items), 2)))[: round(pairs_per_item * items)]


def groups(random: Generator, items: int, groups_per_item: float, members: int) -> np.ndarray:
    """Random sets of items, one a row."""
    return np.array([random.choice(items, members, replace=False) for _ in range(round(groups_per_item * items))])


def matchings(random: Generator, pairs: int, degree: int, order: str = "C") -> np.ndarray:
    """Each vertex's neighbours in a random regular graph. Every column is a perfect matching.

    The `order` in which a shuffle is paired off changes only which graph a seed gives.
    """
    columns = []
    while len(columns) < degree:
        ends, partners = random.permutation(2 * pairs).reshape(2, -1, order=order), np.empty(2 * pairs, int)
        partners[ends] = ends[::-1]
        if not any((partners == column).any() for column in columns):
            columns.append(partners)
    return np.column_stack(columns)


def edge_numbers(neighbours: np.ndarray) -> np.ndarray:
    """Number the edges of a regular graph, so that both ends of an edge list the same number."""
    vertices = np.arange(len(neighbours))[:, None]
    keys = np.minimum(vertices, neighbours) * len(neighbours) + np.maximum(vertices, neighbours)
    return np.unique(keys, return_inverse=True)[1].reshape(neighbours.shape)


def nearest(random: Generator, points: int, count: int) -> np.ndarray:
    """For each random point in a square, so many of the nearest, itself first."""
    places = random.random((points, 2))
    return np.argsort(np.linalg.norm(places[:, None] - places, axis=2))[:, :count]


def random_tour(random: Generator, adjacent: np.ndarray) -> np.ndarray:
    """A path through all cells, by Pósa's rotations: an end that meets the path reverses the loop that it closes."""
    neighbours = [np.flatnonzero(row).tolist() for row in adjacent]
    path, rotations = [0], 10 * len(adjacent)
    while rotations:
        if random.random() < 0.5:
            path.reverse()
        around = neighbours[path[-1]]
        fresh = [cell for cell in around if cell not in path] or around
        cell = fresh[random.integers(len(fresh))]
        if cell in path:
            loop = path.index(cell) + 1
            path[loop:] = path[loop:][::-1]
        else:
            path.append(cell)
        rotations -= len(path) == len(adjacent)
    return np.array(path)
