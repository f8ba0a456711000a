"""Products configured from catalogues of parts."""

import numpy as np
from numpy.random import Generator

from ..draft import Draft, product, tuples
from ..totals import bound_total
from ..unseen.structures import groups


def master_keying(draft: Draft, random: Generator, keys: int, doors_per_key: float = 2, barred: int = 8) -> None:
    """Cut new keys beside those issued, so that a lock pinned for three holders stops the keys it bars. Planted."""
    depths, chambers = 4, 4
    bittings = tuples(depths, chambers)
    # A cutter cannot put a deep cut beside a shallow one.
    bittings = bittings[(np.abs(np.diff(bittings)) <= 1).all(axis=1)]
    cuts, hidden = draft.variables(depths, keys, chambers), random.choice(bittings, keys, replace=False)
    for key in cuts:
        draft.allow(bittings, key)
    draft.fix(cuts[: keys // 2], hidden[: keys // 2])
    cases = tuples(depths, 4)
    pinning = np.column_stack([cases, (cases[:, :1] != cases[:, 1:]).all(axis=1)])
    for holders in groups(random, keys, doors_per_key, 3):
        stopped = np.flatnonzero((hidden[:, None] != hidden[holders]).all(axis=1).any(axis=1))
        for key in random.permutation(stopped)[:barred]:
            jams = draft.variables(2, chambers)
            for chamber, jam in enumerate(jams):
                draft.allow(pinning, cuts[key, chamber], cuts[holders, chamber], jam)
            draft.allow(tuples(2, chambers)[1:], jams)


def platform_design(draft: Draft, random: Generator, parts: int, models_per_part: float = 1, margin: int = 4) -> None:
    """Pick one version of each shared part, so that every model meets its mass, cost and power targets. Planted."""
    count = 7
    # What a version saves in one respect, it spends in the others.
    burdens = random.multinomial(24, random.dirichlet([2, 2, 2], (parts, count)))
    versions, hidden = draft.variables(count, parts), random.integers(count, size=parts)
    cases = tuples(count, 4)
    for used in groups(random, parts, models_per_part, 4):
        targets = burdens[used, hidden[used]].sum(axis=0) + random.multinomial(3 * margin, [1 / 3] * 3)
        draft.allow(cases[(burdens[used, cases].sum(axis=1) <= targets).all(axis=1)], versions[used])


def rack_configuration(draft: Draft, random: Generator, racks: int, slack: int = 0) -> None:
    """Buy racks within a budget, and plug each card into one in reach that has the power and the slots. Planted."""
    watts, slots, prices = np.array([[0, 9, 14, 20, 40], [0, 2, 4, 5, 9], [0, 2, 3, 4, 7]])
    reach = np.column_stack([random.permutation(3 * racks) // 3 for _ in range(3)])
    draws, hidden = random.integers(2, 8, size=len(reach)), random.integers(3, size=len(reach))
    models, plugs, cases = draft.variables(len(prices), racks), draft.variables(2, *reach.shape), tuples(2, 9)
    for own in plugs:
        draft.allow(np.eye(3, dtype=int), own)
    budget = slack
    for rack, model in enumerate(models):
        cards, cables = np.nonzero(reach == rack)
        fits = ((cases @ draws[cards])[:, None] <= watts) & (cases.sum(axis=1)[:, None] <= slots)
        # The largest model is rated for the hidden load.
        fits[:, -1] |= (cases == (hidden[cards] == cables)).all(axis=1)
        loads, kinds = np.nonzero(fits)
        draft.allow(np.column_stack([kinds, cases[loads]]), model, plugs[cards, cables])
        budget += prices[kinds[(cases[loads] == (hidden[cards] == cables)).all(axis=1)]].min()
    bound_total(draft, models, [prices] * racks, 0, budget)


def filter_components(draft: Draft, random: Generator, stages: int, reels: int = 12, error: float = 0.04) -> None:
    """Tune Sallen-Key stages to their frequency and damping with standard parts from only a few reels. Planted."""
    ohms = np.outer([1, 10], [1, 1.2, 1.5, 1.8, 2.2, 2.7, 3.3, 3.9, 4.7, 5.6, 6.8, 8.2]).ravel()
    farads = np.outer([1, 10], [1, 1.5, 2.2, 3.3, 4.7, 6.8]).ravel()
    catalogue, resistors, capacitors = np.r_[ohms, farads], np.arange(len(ohms)), len(ohms) + np.arange(len(farads))
    cases = product(resistors, resistors, capacitors, capacitors)
    cases = cases[cases[:, 0] <= cases[:, 1]]
    first, second, feedback, shunt = catalogue[cases].T
    period = np.sqrt(first * second * feedback * shunt)
    responses = np.log([period, shunt * (first + second) / period]).T
    hidden = np.r_[random.choice(resistors, reels - reels // 3, False), random.choice(capacitors, reels // 3, False)]
    loaded = draft.variables(2, len(catalogue))
    for target in random.choice(responses[np.isin(cases, hidden).all(axis=1)], stages, replace=False):
        parts, tuned = draft.variables(len(catalogue), 4), cases[(np.abs(responses - target) <= error).all(axis=1)]
        draft.allow(tuned, parts)
        for part, column in zip(parts, tuned.T, strict=True):
            draft.restrict(part, np.unique(column))
            for reel in np.unique(column):
                draft.require(lambda value, present, reel=reel: (value != reel) | (present == 1), part, loaded[reel])
    bound_total(draft, loaded, [np.arange(2)] * len(loaded), reels, reels)
