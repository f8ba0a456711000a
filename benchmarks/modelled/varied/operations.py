"""Plans that share out equipment, time and territory."""

from itertools import pairwise

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from ..planting import shortlist
from ..totals import bound_total


def leaf_sequencing(draft: Draft, random: Generator, rows: int, shots: int = 6, width: int = 7) -> None:
    """Build a radiotherapy dose map from shots of known strength, which open one span in each row. Planted."""
    spans, strengths = np.array(np.triu_indices(width + 1)).T, np.arange(shots) + 1
    exposes = (spans[:, :1] <= np.arange(width)) & (np.arange(width) < spans[:, 1:])
    # A leaf would collide with the opposite leaf of the next row if it passed it.
    clear = (spans[:, None, 0] <= spans[:, 1]) & (spans[:, None, 1] >= spans[:, 0])
    openings, lit = draft.variables(len(spans), rows, shots), draft.variables(2, rows, shots, width)
    hidden, cases = random.integers(len(spans), size=shots), tuples(2, shots)
    for row in range(rows):
        hidden = [random.choice(np.flatnonzero(clear[span])) for span in hidden]
        for shot in range(shots):
            draft.allow(np.column_stack([range(len(spans)), exposes]), openings[row, shot], lit[row, shot])
        for column, dose in enumerate(strengths @ exposes[hidden]):
            draft.allow(cases[cases @ strengths == dose], lit[row, :, column])
    for shot in openings.T:
        for pair in pairwise(shot):
            draft.allow(np.argwhere(clear), pair)


def outage_planning(draft: Draft, random: Generator, plants: int, options: int = 4, slack: int = 0) -> None:
    """Start each power plant's overhaul in one of a few weeks, so that no week loses over its reserve. Planted."""
    weeks = plants // 2
    lengths, outputs = random.integers(1, 4, size=plants), random.integers(2, 7, size=plants)
    starts, hidden = draft.variables(weeks, plants), random.permutation(plants) % weeks
    shortlist(draft, random, starts, hidden, options)
    for week in range(weeks):
        losses = ((week - np.arange(weeks)) % weeks < lengths[:, None]) * outputs[:, None]
        affected = [plant for plant in range(plants) if losses[plant, draft.domains[starts[plant]]].any()]
        bound_total(draft, starts[affected], losses[affected], 0, losses[range(plants), hidden].sum() + slack)


def fleet_assignment(draft: Draft, random: Generator, waves: int, fleets: int = 5, suitable: int = 3) -> None:
    """Fly each leg with a suitable type of aircraft, so that each wave at a hub leaves as it came. Planted."""
    arrivals = np.arange(4 * waves).reshape(waves, 4)
    types, hidden = draft.variables(fleets, 4 * waves), random.permutation(4 * waves) % fleets
    departures = arrivals.copy()
    for fleet in range(fleets):
        own = hidden[arrivals] == fleet
        departures[own] = random.permutation(arrivals[own])
    shortlist(draft, random, types, hidden, suitable)
    for landing, leaving in zip(arrivals, departures, strict=True):
        # A round trip to the same wave balances itself.
        landing, leaving = np.setdiff1d(landing, leaving), np.setdiff1d(leaving, landing)
        if len(landing):
            draft.require(
                lambda came, left: (np.sort(came) == np.sort(left)).all(axis=1), types[landing], types[leaving]
            )


def districting(draft: Draft, random: Generator, districts: int, tolerance: int = 1, each: int = 3) -> None:
    """Join each precinct to a nearby seat, keeping every district's population and its winning party. Planted."""
    # The seats form a twisted torus, five around. A precinct lies in a square, and may join any of its corners.
    seats = np.add.outer(np.repeat(range(districts), each), [0, 1, 5, 6]) % districts
    votes, hidden = random.integers(1, 12, size=(len(seats), 2)), random.integers(4, size=len(seats))
    joins, cases = draft.variables(2, *seats.shape), tuples(2, 4 * each)
    for own in joins:
        draft.allow(np.eye(4, dtype=int), own)
    for seat in range(districts):
        precincts, corners = np.nonzero(seats == seat)
        tallies, present = cases @ votes[precincts], (hidden[precincts] == corners) @ votes[precincts]
        similar = np.abs(tallies.sum(axis=1) - present.sum()) <= tolerance
        kept = (tallies[:, 0] > tallies[:, 1]) == (present[0] > present[1])
        draft.allow(cases[similar & kept], joins[precincts, corners])
