"""Plans for public services: streets, ambulances and hospitals."""

from itertools import pairwise

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from ..planting import nearest
from ..totals import bound_total


def green_waves(draft: Draft, random: Generator, avenues: int, streets: int = 4, cycle: int = 8) -> None:
    """Offset the traffic lights of a grid, so that the waits along each road stay within a limit. Planted."""
    offsets, hidden = draft.variables(cycle, streets, avenues), random.integers(cycle, size=(streets, avenues))
    draft.fix(offsets[0, 0], hidden[0, 0])
    pairs = tuples(cycle, 2)
    for lights, timing in [*zip(offsets, hidden, strict=True), *zip(offsets.T, hidden.T, strict=True)]:
        waits, planted = draft.variables(cycle, len(lights) - 1), random.integers(3, size=len(lights) - 1)
        for wait, block, travel in zip(waits, pairwise(lights), np.diff(timing) - planted, strict=True):
            draft.allow(np.column_stack([pairs, (pairs[:, 1] - pairs[:, 0] - travel) % cycle]), block, wait)
        bound_total(draft, waits, [np.arange(cycle)] * len(waits), 0, planted.sum() + len(waits) // 2)


def ambulance_posts(draft: Draft, random: Generator, posts: int, reach: int = 6) -> None:
    """Station a fleet so that each district has a vehicle close by, and enough for its calls in reach. Planted."""
    vehicles, cases = draft.variables(3, posts), tuples(3, reach)
    around, hidden = nearest(random, posts, reach), np.full(posts, 2)
    calls = random.integers(2, 5, size=posts)

    def covered(counts, needed):
        return counts[:, :3].any(axis=1) & (counts.sum(axis=1) >= needed)

    # The fleet is what remains when no single vehicle can be spared.
    for post in random.permutation(2 * posts) % posts:
        hidden[post] -= 1
        hidden[post] += not covered(hidden[around], calls).all()
    for near, needed in zip(around, calls, strict=True):
        draft.allow(cases[covered(cases, needed)], vehicles[near])
    bound_total(draft, vehicles, [np.arange(3)] * posts, 0, hidden.sum())


def surgical_blocks(draft: Draft, random: Generator, days: int, teams: int = 8, theatres: int = 3) -> None:
    """Give surgical teams their days in theatre in a repeating plan, so that the ward never overflows. Planted."""
    lineups = tuples(2, teams)
    lineups = lineups[lineups.sum(axis=1) == theatres]
    # The beds that each team's patients fill on the day of surgery, and on the next two.
    beds = -np.sort(-random.integers(7, size=(3, teams)), axis=0)
    operates, filled = draft.variables(2, days, teams), draft.variables(1, days, 3)
    hidden, demands = random.choice(lineups, days), lineups @ beds.T
    for own, needs in zip(operates, filled, strict=True):
        for need, column in zip(needs, demands.T, strict=True):
            draft.restrict(need, np.unique(column))
        draft.allow(np.column_stack([lineups, demands]), own, needs)
    for day in range(days):
        recent = (day - np.arange(3)) % days
        staffed = (hidden[recent] * beds).sum() + random.integers(2)
        draft.require(lambda needs, most=staffed: needs.sum(axis=1) <= most, filled[recent, range(3)])
    for own, quota in zip(operates.T, hidden.sum(axis=0), strict=True):
        bound_total(draft, own, [np.arange(2)] * days, quota, quota)
