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
