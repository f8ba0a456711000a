"""Random families of table problems that no model is trained on, for a blind test of algorithm selection."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from numpy.random import Generator

import portfolio

from . import arrangements, cryptanalysis, inference, puzzles
from .draft import Draft

# The least and the greatest size, at which the faster of ct and pw-ct typically needs 0.1 to 5 seconds.
SIZES = {
    arrangements.betweenness: (150, 200),
    arrangements.hopfield: (95, 120),
    arrangements.nash_equilibrium: (10, 14),
    arrangements.spin_glass: (10, 11),
    arrangements.van_der_waerden: (57, 59),
    cryptanalysis.add_rotate_xor: (15, 18),
    cryptanalysis.filter_generator: (48, 72),
    cryptanalysis.quadratic_equations: (70, 90),
    inference.grammar_induction: (22, 34),
    inference.haplotypes: (18, 26),
    inference.localisation: (70, 95),
    inference.matrix_completion: (35, 48),
    inference.pedigree: (60, 85),
    inference.tomography: (17, 20),
    puzzles.mastermind: (20, 23),
    puzzles.peg_solitaire: (11, 13),
    puzzles.sliding_tiles: (24, 30),
    puzzles.slitherlink: (44, 56),
    puzzles.star_battle: (17, 18),
    puzzles.tetrominoes: (8, 10),
}


def draw(state: Callable[[Draft, Generator, int], None], random: Generator) -> portfolio.Problem:
    draft = Draft()
    state(draft, random, int(random.integers(*SIZES[state], endpoint=True)))
    return draft.problem()


FAMILIES = {state.__name__.replace("_", "-"): partial(draw, state) for state in SIZES}


def write_draws(folder: Path, first_seed: int, count: int) -> list[Path]:
    """Write so many draws of each family, except those that exist, and return the paths of all."""
    paths = []
    for name, family in FAMILIES.items():
        (folder / name).mkdir(parents=True, exist_ok=True)
        for seed in range(first_seed, first_seed + count):
            path = folder / name / f"{name}-{seed}.xml"
            if not path.exists():
                portfolio.write(family(np.random.default_rng([seed, *name.encode()])), path)
            paths.append(path)
    return paths
