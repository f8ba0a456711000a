"""Seeded draws of the families in a table of sizes."""

from pathlib import Path

import numpy as np

import portfolio

from .parts.draft import Draft

FIRST_SEED = 3000


def name_of(family) -> str:
    return family.__name__.replace("_", "-")


def draw(family, least: int, greatest: int, seed: int) -> portfolio.Problem:
    """The family's name is part of the seed, so renaming one changes its instances."""
    draft, random = Draft(), np.random.default_rng([seed, *name_of(family).encode()])
    family(draft, random, int(random.integers(least, greatest, endpoint=True)))
    return draft.problem()


def draws(sizes: dict):
    """Each draw's file name, and the arguments of `draw`."""
    for family, (least, greatest, count) in sizes.items():
        name = name_of(family)
        for seed in range(FIRST_SEED, FIRST_SEED + count):
            yield f"{name}/{name}-{seed}.xml", (family, least, greatest, seed)


def write_draws(sizes: dict, folder: Path) -> list[Path]:
    """Write each draw to `folder/FAMILY/`, unless it is there already."""
    paths = []
    for name, arguments in draws(sizes):
        paths.append(folder / name)
        if not paths[-1].exists():
            paths[-1].parent.mkdir(parents=True, exist_ok=True)
            portfolio.write(draw(*arguments), paths[-1])
    return paths
