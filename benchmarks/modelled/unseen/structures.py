"""Random structures and tests that several families share."""

import numpy as np
from numpy.random import Generator


def groups(random: Generator, items: int, groups_per_item: float, members: int) -> np.ndarray:
    """Random sets of items, one a row."""
    return np.array([random.choice(items, members, replace=False) for _ in range(round(groups_per_item * items))])


def matchings(random: Generator, pairs: int, degree: int) -> np.ndarray:
    """Each vertex's neighbours in a random regular graph. Every column is a perfect matching."""
    columns = []
    while len(columns) < degree:
        ends, partners = random.permutation(2 * pairs).reshape(2, -1), np.empty(2 * pairs, int)
        partners[ends] = ends[::-1]
        if not any((partners == column).any() for column in columns):
            columns.append(partners)
    return np.column_stack(columns)


def count_distinct(rows: np.ndarray) -> np.ndarray:
    return 1 + np.count_nonzero(np.diff(np.sort(rows)), axis=-1)
