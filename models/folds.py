"""Cross-validation folds that never split a family."""

import random
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np

from .arrays import Indexes


def family_folds(families: Sequence[Hashable], count: int = 10, seed: int = 0) -> Indexes:
    """A fold number from 1 for each instance, given its family. With few families there are fewer folds."""
    if count < 1:
        raise ValueError(f"the number of folds must be positive, not {count}")
    sizes = Counter(families)
    names = sorted(sizes, key=str)
    random.Random(seed).shuffle(names)
    loads = [0] * count
    fold_of = {}
    for name in sorted(names, key=lambda name: -sizes[name]):
        lightest = loads.index(min(loads))
        loads[lightest] += sizes[name]
        fold_of[name] = lightest + 1
    return np.array([fold_of[name] for name in families], dtype=np.intp)
