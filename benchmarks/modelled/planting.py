"""Tables and domains that keep a hidden solution. A function of values gets a first axis of tuples."""

from collections.abc import Callable
from itertools import combinations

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


def all_different(draft: Draft, variables: np.ndarray) -> None:
    for one, other in combinations(variables, 2):
        if set(draft.domains[one]) & set(draft.domains[other]):
            draft.require(np.not_equal, one, other)


def exclude_overlaps(draft: Draft, choices: np.ndarray, claims: list[list[set]]) -> None:
    """Each value of each choice claims a set of resources, and no resource is claimed twice."""
    reach = [set().union(*options) for options in claims]
    for one, other in combinations(range(len(claims)), 2):
        if reach[one] & reach[other]:
            apart = [[first.isdisjoint(second) for second in claims[other]] for first in claims[one]]
            draft.allow(np.argwhere(apart), choices[[one, other]])


def nearest(random: Generator, points: int, count: int) -> np.ndarray:
    """For each random point in a square, so many of the nearest, itself first."""
    places = random.random((points, 2))
    return np.argsort(np.linalg.norm(places[:, None] - places, axis=2))[:, :count]


def edge_numbers(neighbours: np.ndarray) -> np.ndarray:
    """Number the edges of a regular graph, so that both ends of an edge list the same number."""
    vertices = np.arange(len(neighbours))[:, None]
    keys = np.minimum(vertices, neighbours) * len(neighbours) + np.maximum(vertices, neighbours)
    return np.unique(keys, return_inverse=True)[1].reshape(neighbours.shape)
