"""Seeded draws of the families in a table of sizes."""

from pathlib import Path

import numpy as np

import portfolio

from .draft import Draft


def draw(family, sizes: tuple[int, int], random: np.random.Generator) -> portfolio.Problem:
    draft = Draft()
    family(draft, random, int(random.integers(*sizes, endpoint=True)))
    return draft.problem()


def write_draws(sizes: dict, folder: Path, first_seed: int, count: int) -> list[Path]:
    """Write so many draws of each family, except those that exist, and return the paths of all."""
    paths = []
    for family in sizes:
        name = family.__name__.replace("_", "-")
        (folder / name).mkdir(parents=True, exist_ok=True)
        for seed in range(first_seed, first_seed + count):
            path = folder / name / f"{name}-{seed}.xml"
            if not path.exists():
                portfolio.write(draw(family, sizes[family], np.random.default_rng([seed, *name.encode()])), path)
            paths.append(path)
    return paths
