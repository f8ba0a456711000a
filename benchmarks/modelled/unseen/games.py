"""Dice, cards and riddles."""

from itertools import combinations_with_replacement

import numpy as np
from numpy.random import Generator

from ..draft import Draft, random_pairs, tuples
from .structures import groups


def intransitive_dice(draft: Draft, random: Generator, dice: int, cycles: int = 2, pips: int = 6) -> None:
    """Number three-sided dice so that each wins more throws than it loses against the next, round random cycles."""
    designs = np.array(list(combinations_with_replacement(range(pips), 3)))
    cases = designs[tuples(len(designs), 2)]
    rows = cases[np.sign(cases[:, 0, :, None] - cases[:, 1, None]).sum(axis=(1, 2)) > 0].reshape(-1, 6)
    faces, results = draft.variables(pips, dice, 3), []
    while len(results) < cycles * dice:
        order = random.permutation(dice)
        contests = list(zip(order, np.roll(order, 1), strict=True))
        # A contest with both outcomes would be a contradiction at first sight.
        if not any((loser, winner) in results for winner, loser in contests):
            results += contests
    for winner, loser in results:
        draft.allow(rows, faces[winner], faces[loser])


def cribbage_scores(draft: Draft, random: Generator, hands: int, shows: float = 1.9, ranks: int = 8) -> None:
    """Deal two-card hands so that random pairs of them score a wanted total together, in fifteens, pairs and runs."""
    cases, subsets = tuples(ranks, 4), tuples(2, 4)
    scores, runs = 2 * ((cases + 1) @ subsets.T == 15).sum(axis=1), np.zeros((5, len(cases)), int)
    for subset in subsets[subsets.sum(axis=1) >= 2]:
        gaps = np.diff(np.sort(cases[:, subset == 1]))
        if subset.sum() == 2:
            scores += 2 * (gaps[:, 0] == 0)
        else:
            runs[subset.sum()] += subset.sum() * (gaps == 1).all(axis=1)
    scores += np.where(runs[4] > 0, runs[4], runs[3])
    cards = draft.variables(ranks, hands, 2)
    ordered, shown = (cases[:, ::2] <= cases[:, 1::2]).all(axis=1), random_pairs(random, hands, shows)
    totals = random.choice([0, 2, 4], len(shown))
    for pair, score in zip(shown, totals, strict=True):
        draft.allow(cases[ordered & (scores == score)], cards[pair])


def knights_and_knaves(draft: Draft, random: Generator, islanders: int, remarks: float = 1.05) -> None:
    """Tell knights from liars. A remark compares the numbers of knights in two families of four."""
    knights, cases = draft.variables(2, islanders), tuples(2, 9)
    comparison = np.sign(cases[:, 1:5].sum(axis=1) - cases[:, 5:].sum(axis=1))
    mentions = groups(random, islanders, remarks, 9)
    claims = random.integers(-1, 2, size=len(mentions))
    for mention, claim in zip(mentions, claims, strict=True):
        draft.allow(cases[cases[:, 0] == (comparison == claim)], knights[mention])
