"""Plans for clubs, schools, woods and conferences."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, product
from ..planting import all_different, nearest, shortlist
from ..totals import bound_total


def progressive_party(draft: Draft, random: Generator, crews: int, hosts: int = 5, periods: int = 3) -> None:
    """Send each crew to a new host yacht each period, with no yacht overfull and no two meeting twice. Planted."""
    visits, sizes = draft.variables(hosts, crews, periods), random.integers(2, 6, size=crews)
    # Lines over a prime number of hosts meet at most once.
    lines = random.permutation(product(range(hosts), range(1, hosts)))[:crews]
    hidden = (lines[:, :1] + lines[:, 1:] * np.arange(periods)) % hosts
    shortlist(draft, random, visits, hidden, 3)
    for own in visits:
        all_different(draft, own)
    for one, other in combinations(visits, 2):
        draft.require(lambda first, second: (first == second).sum(axis=1) <= 1, one, other)
    for host in range(hosts):
        room = (sizes @ (hidden == host)).max()
        for guests in visits.T:
            bound_total(draft, guests, np.outer(sizes, np.arange(hosts) == host), 0, room)


def class_placement(draft: Draft, random: Generator, pupils: int, classes: int = 4, named: int = 3) -> None:
    """Split a year into classes with even numbers of girls and boys, each with a friend and without a foe. Planted."""
    places, hidden = draft.variables(classes, pupils), np.arange(pupils) % classes
    for pupil in range(pupils):
        mate = random.choice(np.setdiff1d(np.flatnonzero(hidden == hidden[pupil]), pupil))
        others = random.choice(np.setdiff1d(range(pupils), [pupil, mate]), named - 1, replace=False)
        foe = random.choice(np.flatnonzero(hidden != hidden[pupil]))
        draft.require(lambda own, friends: (own == friends.T).any(axis=0), places[pupil], places[[mate, *others]])
        draft.require(np.not_equal, places[pupil], places[foe])
    # Each teacher keeps one pupil, which tells the classes apart.
    draft.fix(places[:classes], hidden[:classes])
    for sex in np.array_split(places, 2):
        for marks in np.eye(classes, dtype=int):
            bound_total(draft, sex, [marks] * len(sex), len(sex) // classes, -(-len(sex) // classes))


def forest_harvest(draft: Draft, random: Generator, stands: int, decades: int = 6, swing: int = 1) -> None:
    """Fell each stand once it is mature, for a steady yield, and not until its neighbours have regrown. Planted."""
    felled, hidden = draft.variables(decades, stands), random.permutation(stands) % decades
    mature = np.maximum(hidden - random.integers(1, decades, size=stands), 0)
    for stand, first in zip(felled, mature, strict=True):
        draft.restrict(stand, range(first, decades))
    borders = {tuple(sorted((near[0], other))) for near in nearest(random, stands, 6) for other in near[1:]}
    for one, other in sorted(borders):
        if abs(hidden[one] - hidden[other]) > 1:
            draft.require(lambda own, beside: abs(own - beside) > 1, felled[one], felled[other])
    timber = random.integers(2, 6, size=(stands, 1)) + np.arange(decades) // 2
    for decade in range(decades):
        ready, usual = mature <= decade, timber[hidden == decade, decade].sum()
        bound_total(draft, felled[ready], timber[ready] * (np.arange(decades) == decade), usual - swing, usual + swing)


def reviewer_assignment(draft: Draft, random: Generator, papers: int, bidders: int = 5, load: int = 2) -> None:
    """Give each paper two bidders from different institutes who cover its topics, and overload nobody. Planted."""
    reviewers = 2 * papers // load
    knows, institutes = random.random((reviewers, 6)) < 0.5, random.integers(5, size=reviewers)
    hidden, panels = np.resize(random.permutation(reviewers), (papers, 2)), []
    for pair in hidden:
        others = random.permutation(np.setdiff1d(range(reviewers), pair))[: bidders - 2]
        options = np.array(list(combinations([*pair, *others], 2)))
        topics = random.permutation(np.flatnonzero(knows[pair].any(axis=0)))[:2]
        fit = knows[options][..., topics].any(axis=1).all(axis=1) & np.not_equal(*institutes[options].T)
        panels.append(random.permutation(np.vstack([pair, options[1:][fit[1:]]])))
    chosen = np.array([draft.variables(len(options)) for options in panels])
    for reviewer in range(reviewers):
        reads = [(options == reviewer).sum(axis=1) for options in panels]
        asked = np.flatnonzero([own.any() for own in reads])
        bound_total(draft, chosen[asked], [reads[paper] for paper in asked], 0, (hidden == reviewer).sum())
