"""Auctions, prices, packs and payments."""

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from ..planting import exclude_overlaps, limit
from ..totals import bound_total


def combinatorial_auction(draft: Draft, random: Generator, bidders: int, bids: int = 5, lots: float = 2.0) -> None:
    """Accept at most one bid on a bundle from each bidder, with no lot sold twice, to reach a reserve. Planted."""
    claims, prices, sold, reserve = [], [], set(), 0
    for _ in range(bidders):
        sizes = random.integers(2, 5, size=bids)
        bundles = [set(), *(set(random.choice(round(lots * bidders), size, replace=False)) for size in sizes)]
        offers = np.append(0, sizes + random.integers(-1, 2, size=bids))
        # The reserve is what selling to each bidder in turn would bring.
        best = np.argmax(offers * [sold.isdisjoint(bundle) for bundle in bundles])
        sold, reserve = sold | bundles[best], reserve + offers[best]
        claims.append(bundles)
        prices.append(offers)
    accepted = draft.variables(bids + 1, bidders)
    exclude_overlaps(draft, accepted, claims)
    bound_total(draft, accepted, prices, reserve, sum(offers.max() for offers in prices))


def price_ladders(draft: Draft, random: Generator, brands: int, points: int = 9, margin: float = 0.93) -> None:
    """Price each brand's rising grades, so that every segment of shoppers, choosing by logit, pays enough. Planted."""
    prices = draft.variables(points, brands, 3)
    hidden = np.sort([random.choice(points, 3, replace=False) for _ in range(brands)])
    for ladder in prices:
        draft.require(lambda grades: (np.diff(grades) > 0).all(axis=1), ladder)
    rows = tuples(points, 3)
    for _ in range(4 * brands):
        considered = random.choice(prices.size, 3, replace=False)
        planted = hidden.flat[considered]
        appeal = np.exp((planted + random.normal(1, 2, size=3) - np.vstack([planted, rows])) / 2)
        takings = (appeal * (np.vstack([planted, rows]) + 2)).sum(axis=1) / (1 + appeal.sum(axis=1))
        draft.allow(rows[takings[1:] >= margin * takings[0]], prices.flat[considered])


def apparel_prepacks(draft: Draft, random: Generator, stores: int, sizes: int = 7, surplus: int = 4) -> None:
    """Fill three kinds of carton with a mix of sizes, and send each store enough cartons with little over. Planted."""
    contents, hidden = draft.variables(4, sizes, 3), random.integers(4, size=(sizes, 3))
    mixes, orders = tuples(4, 3), tuples(3, 3)[1:]
    for carton, planted in zip(contents.T, hidden.T, strict=True):
        draft.require(lambda counts, full=planted: abs(counts.sum(axis=1) - full.sum()) <= 1, carton)
    for sent in draft.variables(len(orders), stores):
        demands = hidden @ random.choice(orders) - random.integers(surplus + 1, size=sizes)
        for size in random.choice(sizes, 3, replace=False):
            over = mixes @ orders.T - demands[size]
            mix, order = np.nonzero((over >= 0) & (over <= surplus))
            draft.allow(np.column_stack([mixes[mix], order]), contents[size], sent)


def payment_gridlock(draft: Draft, random: Generator, banks: int, queued: int = 4, liquidity: int = 3) -> None:
    """Settle most of the value of the queued payments at once, with no bank's balance below its floor. Planted."""
    rings = [random.permutation(banks) for _ in range(queued)]
    payers, payees = np.ravel(rings), np.roll(rings, 1, axis=1).ravel()
    amounts, hidden = random.integers(1, 10, size=len(payers)), random.random(len(payers)) < 0.65
    settled = draft.variables(2, len(payers))
    for bank in range(banks):
        outflow = amounts * ((payers == bank).astype(int) - (payees == bank))
        own = np.flatnonzero(outflow)
        cash = outflow @ hidden + random.integers(liquidity + 1)
        limit(draft, lambda paid, sums=outflow[own]: paid @ sums, settled[own], hidden[own], cash)
    bound_total(draft, settled, np.outer(amounts, [1, 0]), 0, amounts @ ~hidden)
