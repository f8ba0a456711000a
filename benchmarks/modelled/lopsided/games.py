"""Boards, switches and hands, told from how the play went."""

import numpy as np
from numpy.random import Generator

from ..draft import Draft
from ..planting import observe
from ..sampling import even_groups


def life_predecessor(draft: Draft, random: Generator, cells: int, width: int = 8, alive: float = 0.4) -> None:
    """Find the generation before a given one in Conway's Game of Life, on a twisted torus. Planted."""

    def lives(values: np.ndarray) -> np.ndarray:
        neighbours = values[:, 1:].sum(axis=1)
        return (neighbours == 3) | ((neighbours == 2) & (values[:, 0] == 1))

    board, hidden = draft.variables(2, cells), (random.random(cells) < alive).astype(int)
    offsets = np.add.outer([0, -width, width], [0, -1, 1]).ravel()
    for window in (np.arange(cells)[:, None] + offsets) % cells:
        observe(draft, lives, board[window], hidden[window])


def rock_paper_scissors(draft: Draft, random: Generator, players: int, rounds: float = 1.0, rivals: int = 4) -> None:
    """Find which of five signs each player always throws, from net scores against several rivals at once. Planted."""
    # The signs form a circle, in which each loses to the next two.
    outcomes = np.array([0, -1, -1, 1, 1])

    def score(values: np.ndarray) -> np.ndarray:
        return outcomes[values[:, 1:] - values[:, :1]].sum(axis=1)

    signs, hidden = draft.variables(len(outcomes), players), random.integers(len(outcomes), size=players)
    for table in even_groups(random, players, round(rounds * players), rivals + 1):
        observe(draft, score, signs[table], hidden[table])


def hidden_rooks(draft: Draft, random: Generator, rooks: int, clues: float = 2.6, side: int = 3) -> None:
    """Place rooks, which may share squares, given how many pairs in some trios are on one rank or file. Planted."""

    def aligned_pairs(values: np.ndarray) -> np.ndarray:
        others = np.roll(values, 1, axis=1)
        return ((values // side == others // side) | (values % side == others % side)).sum(axis=1)

    places, hidden = draft.variables(side**2, rooks), random.integers(side**2, size=rooks)
    for trio in even_groups(random, rooks, round(clues * rooks), 3):
        observe(draft, aligned_pairs, places[trio], hidden[trio])


def lights_out(draft: Draft, random: Generator, switches: int, spare: int = 12, wired: int = 4) -> None:
    """Choose the switches that put out a panel of lamps, each lamp toggled by any of four. Planted."""
    pressed, hidden = draft.variables(2, switches), random.integers(2, size=switches)
    # Each spare switch doubles the solutions, whatever the size.
    for lamp in even_groups(random, switches, switches - spare, wired):
        observe(draft, lambda values: values.sum(axis=1) % 2, pressed[lamp], hidden[lamp])
