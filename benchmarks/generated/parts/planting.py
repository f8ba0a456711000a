"""Tables and domains that keep a hidden solution. A function of values gets a first axis of tuples."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from .draft import Draft

Reading = Callable[[np.ndarray], np.ndarray]


def observe(draft: Draft, reading: Reading, variables: np.ndarray, hidden: np.ndarray, error: float = 0) -> None:
    """A reading, of one number or several, is within an error of the hidden values' reading."""
    seen = reading(hidden[None]).astype(float)
    draft.require(
        lambda values: (np.abs(reading(values) - seen) <= error).reshape(len(values), -1).all(axis=1), variables
    )


def limit(draft: Draft, load: Reading, variables: np.ndarray, hidden: np.ndarray, most: float) -> None:
    """A load stays within a limit, which is raised where the hidden values need more."""
    most = max(most, load(hidden[None])[0])
    draft.require(lambda values: load(values) <= most, variables)


def shortlist(draft: Draft, random: Generator, variables: np.ndarray, hidden: np.ndarray, length: int) -> None:
    """Leave each variable so many random values, the hidden one among them."""
    for variable, value in np.broadcast(variables, hidden):
        others = random.permutation(np.setdiff1d(draft.domains[variable], value))[: length - 1]
        draft.restrict(variable, np.union1d(others, value))


def reveal(draft: Draft, random: Generator, variables: np.ndarray, hidden: np.ndarray, share: float) -> None:
    shown = random.random(variables.shape) < share
    draft.fix(variables[shown], hidden[shown])
