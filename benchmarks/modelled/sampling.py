"""Scopes that leave no variable out, since a variable in few tables multiplies the solutions."""

import numpy as np
from numpy.random import Generator


def even_groups(random: Generator, items: int, count: int, members: int) -> np.ndarray:
    """So many random sets of items, one a row, which use all the items about equally often."""
    uses, chosen = np.zeros(items), []
    for _ in range(count):
        chosen.append(random.permutation(np.argsort(uses + random.random(items))[:members]))
        uses[chosen[-1]] += 1
    return np.array(chosen)


def even_sample(random: Generator, scopes: np.ndarray, count: int) -> np.ndarray:
    """So many different scopes, which use all their members about equally often."""
    uses, ranks, chosen = np.zeros(scopes.max() + 1), random.random(len(scopes)), []
    for _ in range(count):
        chosen.append(np.argmin(uses[scopes].sum(axis=1) + ranks))
        uses[scopes[chosen[-1]]] += 1
        ranks[chosen[-1]] = np.inf
    return scopes[chosen]
