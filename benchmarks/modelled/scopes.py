"""Random scopes on which a hidden solution keeps a rule."""

import numpy as np
from numpy.random import Generator

from .planting import Reading


def fitting_scopes(random: Generator, rule: Reading, hidden: np.ndarray, arity: int, per_item: float) -> np.ndarray:
    """Rows of indexes, no two of the same items, whose hidden values pass a rule. Fewer if the items are too few."""
    count = round(per_item * len(hidden))
    scopes = random.random((40 * count, len(hidden))).argsort(axis=1)[:, :arity]
    scopes = scopes[rule(hidden[scopes])]
    firsts = np.unique(np.sort(scopes), axis=0, return_index=True)[1]
    return scopes[np.sort(firsts)[:count]]


def compatible_group(random: Generator, compatible: np.ndarray, most: int) -> list[int]:
    """Up to so many random items, of which every two are compatible."""
    group = []
    for item in random.permutation(len(compatible)):
        if len(group) < most and compatible[item, group].all():
            group.append(item)
    return group
