"""Plans for power, water and telephone networks."""

import numpy as np
from numpy.random import Generator

from ..draft import Draft, product, tuples
from ..planting import nearest, shortlist
from ..totals import bound_total


def unit_commitment(draft: Draft, random: Generator, hours: int, units: int = 6, levels: int = 4) -> None:
    """Run generators to meet each hour's load, ramping slowly, with no brief stop and within their fuel. Planted."""
    runs = tuples(levels, 3)
    runs = runs[(np.abs(np.diff(runs)) <= 1).all(axis=1) & ((runs > 0) != [True, False, True]).any(axis=1)]
    outputs, hidden = draft.variables(levels, units, hours), np.zeros((units, hours), int)
    for own, planted in zip(outputs, hidden, strict=True):
        planted[:2] = random.integers(levels)
        for hour in range(hours - 2):
            planted[hour + 2] = random.choice(runs[(runs[:, :2] == planted[hour : hour + 2]).all(axis=1), 2])
            draft.allow(runs, own[hour : hour + 3])
        bound_total(draft, own, [np.arange(levels)] * hours, 0, planted.sum() + 1)
    # A unit that runs at all gives half its capacity.
    shares, capacities = np.append(0, np.arange(levels - 1) + levels - 2), random.integers(2, 7, size=units)
    for running, load in zip(outputs.T, capacities @ shares[hidden], strict=True):
        draft.require(lambda set_to, wanted=load: abs(shares[set_to] @ capacities - wanted) <= 1, running)


def hydro_cascade(draft: Draft, random: Generator, days: int, dams: int = 3, depth: int = 6, gates: int = 4) -> None:
    """Release water down a chain of dams for each day's power, which grows with the head, and never spill. Planted."""
    levels, releases = draft.variables(depth, days + 1, dams), draft.variables(gates, days, dams)
    powers, cases = draft.variables(1, days, dams), product(range(depth), range(gates))
    level, yields = random.integers(depth, size=dams), cases[:, 1] * (cases[:, 0] + depth) // 4
    draft.fix(levels[0], level)
    for day in range(days):
        upstream, demand = 0, 0
        for dam in range(dams):
            rain = random.integers(gates if dam == 0 else 1)
            water = level[dam] + upstream + rain
            upstream = random.integers(max(0, water - depth + 1), min(water, gates - 1) + 1)
            demand, level[dam] = demand + yields[level[dam] * gates + upstream], water - upstream
            flows = releases[day, max(dam - 1, 0) : dam + 1]
            draft.require(
                lambda had, left, flow, fell=rain: had + fell + flow[:, :-1].sum(axis=1) - flow[:, -1] == left,
                *levels[day : day + 2, dam],
                flows,
            )
            draft.restrict(powers[day, dam], np.unique(yields))
            draft.allow(np.column_stack([cases, yields]), levels[day, dam], releases[day, dam], powers[day, dam])
        draft.require(lambda made, wanted=demand: abs(made.sum(axis=1) - wanted) <= 1, powers[day])
    draft.fix(levels[-1], level)


def sewer_design(draft: Draft, random: Generator, manholes: int, depths: int = 8, bores: int = 4) -> None:
    """Sink a tree of sewers whose bores and falls carry their flow and never narrow, within a budget. Planted."""
    sunk, pipes = draft.variables(depths, manholes), draft.variables(bores, manholes)
    depth, bore = random.integers(depths, size=manholes), np.sort(random.integers(bores, size=manholes))[::-1]
    rows = product(range(depths), range(depths), range(bores))
    for manhole in range(1, manholes):
        outlet, fall = random.integers(manhole // 2, manhole), random.integers(1, 5)
        falls = rows[:, 1] - rows[:, 0] + fall - depth[outlet] + depth[manhole]
        # By Manning's formula, capacity goes with the root of the slope and the bore to the power of eight thirds.
        carries = falls * (rows[:, 2] + 6) ** (16 / 3) >= 0.9 * fall * (bore[manhole] + 6) ** (16 / 3)
        draft.allow(rows[carries & (falls <= 5)], sunk[[manhole, outlet]], pipes[manhole])
        draft.require(np.less_equal, pipes[manhole], pipes[outlet])
    for contract in np.array_split(random.permutation(manholes), manholes // 5):
        costs = [np.arange(depths)] * len(contract) + [2 * np.arange(bores)] * len(contract)
        budget = depth[contract].sum() + 2 * bore[contract].sum()
        bound_total(draft, np.append(sunk[contract], pipes[contract]), costs, 0, budget)


def cell_identities(draft: Draft, random: Generator, cells: int, codes: int = 12, free: int = 8) -> None:
    """Number radio cells, unlike among any cell's neighbours and unlike modulo three for the closest. Planted."""
    around, hidden = nearest(random, cells, 6), np.full(cells, -1)
    confusable = np.zeros((cells, cells), bool)
    for near in around:
        confusable[np.ix_(near, near)] = True
    for cell in range(cells):
        clashes = (hidden[confusable[cell], None] == np.arange(codes)).sum(axis=0)
        hidden[cell] = np.argmin(clashes + random.random(codes))
    identities = draft.variables(codes, cells)
    shortlist(draft, random, identities, hidden, free)
    for one, other in np.argwhere(np.triu(confusable & (hidden[:, None] != hidden))):
        close = one in around[other, :4] or other in around[one, :4]
        period = 3 if close and (hidden[one] - hidden[other]) % 3 else codes
        draft.require(lambda own, rival, modulus=period: (own - rival) % modulus > 0, *identities[[one, other]])
