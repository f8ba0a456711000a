"""Orders, colourings and equilibria."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from .draft import Draft, squares, tuples


def van_der_waerden(draft: Draft, random: Generator, numbers: int, colours: int = 4, barred: float = 0.5) -> None:
    """Colour the first integers with no three-term progression in one colour. Some are barred from a random colour."""
    variables = draft.variables(colours, numbers)
    for first, last in combinations(range(numbers), 2):
        if (last - first) % 2 == 0:
            draft.require(lambda terms: np.ptp(terms, axis=1) > 0, variables[[first, (first + last) // 2, last]])
    for variable in variables[random.random(numbers) < barred]:
        draft.restrict(variable, np.delete(np.arange(colours), random.integers(colours)))


def betweenness(draft: Draft, random: Generator, items: int, ranks: int = 14, triples_per_item: float = 1.25) -> None:
    """Rank items, ties allowed, so that the middle one of each random triple lies strictly between the other two."""
    variables = draft.variables(ranks, items)
    for _ in range(round(triples_per_item * items)):
        triple = random.choice(variables, 3, replace=False)
        draft.require(lambda first, middle, last: (middle - first) * (last - middle) > 0, *triple)


def spin_glass(draft: Draft, random: Generator, side: int, excess: float = 0.045) -> None:
    """Find a low-energy state of a torus of spins with random couplings of either sign.

    The energy is counted plaquette by plaquette, in pairs of broken bonds beyond the one that frustration forces.
    """
    spins = squares(np.pad(draft.variables(2, side, side), (0, 1), mode="wrap"))
    across, down = (squares(np.pad(each, (0, 1), mode="wrap")) for each in random.integers(2, size=(2, side, side)))
    couplings = np.hstack([across[:, [0, 2]], down[:, [0, 1]]])
    energies = draft.variables(round(excess * side**2) + 1, side**2 + 1)
    draft.fix(energies[0], 0)
    for index, plaquette in enumerate(spins):

        def accumulates(corners, before, after, opposed=couplings[index]):
            return before + (corners[:, [0, 2, 0, 1]] ^ corners[:, [1, 3, 2, 3]] ^ opposed).sum(axis=1) // 2 == after

        draft.require(accumulates, plaquette, *energies[index : index + 2])


def nash_equilibrium(draft: Draft, random: Generator, side: int, actions: int = 3, regret: float = 0.015) -> None:
    """Find an approximate pure equilibrium of a game on a torus, with random payoffs that depend on four neighbours."""
    players, profiles = draft.variables(actions, side, side), tuples(actions, 5)
    neighbours = [np.roll(players, shift, axis) for shift in (-1, 1) for axis in (0, 1)]
    for scope in np.stack([players, *neighbours], axis=-1).reshape(-1, 5):
        payoffs = random.random((actions, actions**4))
        draft.allow(profiles[(payoffs >= payoffs.max(axis=0) - regret).ravel()], scope)


def hopfield(draft: Draft, random: Generator, neurons: int, inputs: int = 8) -> None:
    """Find a fixed point of a threshold network, each neuron with a few random inputs and Gaussian weights."""
    states, cases = draft.variables(2, neurons), tuples(2, inputs)
    for neuron in states:
        fires = (2 * cases - 1) @ random.normal(size=inputs) > 0
        sources = random.choice(states[states != neuron], inputs, replace=False)
        draft.allow(np.column_stack([cases, fires]), sources, neuron)
