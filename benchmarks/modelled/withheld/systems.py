"""Choices made by compilers, linkers and the administrators of computers."""

from itertools import combinations, permutations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, blocks, tuples
from ..planting import shortlist
from ..sampling import even_groups
from ..scopes import fitting_scopes


def tensor_layouts(draft: Draft, random: Generator, tensors: int, kernels: float = 1.1, swaps: int = 3) -> None:
    """Order each tensor's four axes in memory, so that a kernel's inputs are few swaps from its output. Planted."""
    # A layout gives the place of each axis.
    layouts = np.array(list(permutations(range(4))))
    chosen, hidden = draft.variables(len(layouts), tensors), random.integers(len(layouts), size=tensors)
    earlier, later = np.triu_indices(4, 1)

    def cheap(places):
        ahead = places[:, :, earlier] < places[:, :, later]
        return (ahead[:, 1:] != ahead[:, :1]).sum(axis=(1, 2)) <= swaps

    fitting = layouts[tuples(len(layouts), 3)]
    fitting = fitting[cheap(fitting)]
    for three in even_groups(random, tensors, round(kernels * tensors), 3):
        # Which axis of each tensor every loop of the kernel runs over.
        axes = np.take_along_axis(np.argsort(layouts[hidden[three]]), random.choice(fitting), axis=1)
        draft.require(lambda rows, axes=axes: cheap(np.take_along_axis(layouts[rows], axes[None], 2)), chosen[three])


def cache_layout(draft: Draft, random: Generator, procedures: int, gaps: int = 6, loops: float = 1) -> None:
    """Link each procedure into one of a few gaps, so that each hot loop of four fits in a two-way cache. Planted."""
    sets = 16
    starts, hidden = draft.variables(sets, procedures), random.integers(sets, size=procedures)
    shortlist(draft, random, starts, hidden, gaps)
    lengths = random.integers(4, 8, size=procedures)

    def fits(first_sets, lines):
        return (((np.arange(sets) - first_sets[..., None]) % sets < lines[..., None]).sum(axis=1) <= 2).all(axis=1)

    for loop in fitting_scopes(random, lambda four: fits(hidden[four], lengths[four]), np.arange(procedures), 4, loops):
        draft.require(lambda rows, lines=lengths[loop]: fits(rows, lines), starts[loop])


def access_roles(draft: Draft, random: Generator, roles: int, drafts: int = 8, users: float = 1.5) -> None:
    """Grant each role two rights, so that a user's three roles meet her needs but allow no fraud. Planted."""
    rights = tuples(2, 7).astype(bool)
    rights = rights[rights.sum(axis=1) == 2]
    granted, hidden = draft.variables(len(rights), roles), random.integers(len(rights), size=roles)
    shortlist(draft, random, granted, hidden, drafts)
    pairs, trios = (np.array(list(combinations(range(7), count))) for count in (2, 3))
    for three in even_groups(random, roles, round(users * roles), 3):
        today = rights[hidden[three]].any(axis=0)
        # A need is met by either of two rights. A fraud takes three, which differ from post to post.
        needs = random.permutation(pairs[today[pairs].any(axis=1)])[:2]
        toxic = random.permutation(trios[~today[trios].all(axis=1)])[:4]

        def sound(rows, needs=needs, toxic=toxic):
            held = rights[rows].any(axis=1)
            return held[:, needs].any(axis=2).all(axis=1) & ~held[:, toxic].all(axis=2).any(axis=1)

        draft.require(sound, granted[three])


def software_pipelining(draft: Draft, random: Generator, operations: int, period: int = 7, flows: float = 1.3) -> None:
    """Time a loop's operations, a unit's all apart modulo its period, and each soon after its inputs. Planted."""
    stages, lifetime = 3, 4
    cycles, hidden = draft.variables(stages * period, operations), period * random.integers(stages, size=operations)
    for unit in blocks(operations, period):
        hidden[unit] += random.permutation(period)[: len(unit)]
        for one, other in combinations(cycles[unit], 2):
            draft.require(lambda first, second: (first - second) % period != 0, one, other)

    def forwarded(two):
        return (two[:, 0] < two[:, 1]) & (two[:, 1] <= two[:, 0] + lifetime)

    for flow in fitting_scopes(random, forwarded, hidden, 2, flows):
        draft.require(forwarded, cycles[flow])
