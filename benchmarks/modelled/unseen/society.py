"""Economics, elections and language."""

from itertools import permutations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from .structures import groups, matchings


def fair_division(draft: Draft, random: Generator, couples: int, share: float = 0.38) -> None:
    """Give each good to one of its three claimants. Each heir gets a share of what he claims, and envies nobody."""
    claimants, cases = matchings(random, couples, 6).reshape(-1, 3), tuples(3, 6)
    awards, worths = draft.variables(3, len(claimants)), random.integers(5, 20, size=claimants.shape)
    for heir in range(2 * couples):
        goods, places = np.nonzero(claimants == heir)
        owners, worth = claimants[goods, cases], worths[goods, places]
        own = (owners == heir) @ worth
        best = ((owners[:, :, None] == owners[:, None]) @ worth).max(axis=1)
        draft.allow(cases[(own >= best) & (own >= share * worth.sum())], awards[goods])


def ballot_control(draft: Draft, random: Generator, parties: int, districts: float = 1.4, voters: int = 25) -> None:
    """Choose which parties stand, so that in each district the stronger of two local camps wins by plurality."""
    standing, cases = draft.variables(2, parties), tuples(2, 8)[1:]
    ballots = groups(random, parties, districts, 8)
    likings = random.random((len(ballots), voters, 8))
    for ballot, liking in zip(ballots, likings, strict=True):
        choices = (cases[:, None] * liking).argmax(axis=2)
        # The camps alternate down the ballot paper, whose order also breaks ties.
        camps = (choices[:, :, None] == np.arange(8)).sum(axis=1).argmax(axis=1) % 2
        draft.allow(cases[camps == round(camps.mean())], standing[ballot])


def viral_marketing(draft: Draft, random: Generator, pairs: int, samples: float = 0.18, weeks: int = 3) -> None:
    """Give out so many samples that everybody soon adopts a product. A person follows two of his four friends."""
    friends, adoption = matchings(random, pairs, 4), draft.variables(weeks + 1, 2 * pairs)
    cases = tuples(weeks + 1, 5)
    rows = cases[(cases[:, 0] == 0) | (cases[:, 0] == np.sort(cases[:, 1:])[:, 1] + 1)]
    for person, circle in zip(adoption, adoption[friends], strict=True):
        draft.allow(rows, person, circle)
    draft.count_matches(adoption, np.zeros(2 * pairs), round(samples * 2 * pairs), block=3)


def word_learning(
    draft: Draft, random: Generator, words: int, utterances: float = 0.68, meanings: int = 8, events: int = 12
) -> None:
    """Give words meanings, so that each four-word utterance names, in any order, an event in its scene. Planted."""
    lexicon, hidden = draft.variables(meanings, words), random.integers(meanings, size=words)
    corpus, orders = groups(random, words, utterances, 4), list(permutations(range(4)))
    scenes = random.integers(meanings, size=(len(corpus), events, 4))
    scenes[:, 0] = hidden[corpus]
    for utterance, scene in zip(corpus, scenes, strict=True):
        draft.allow(np.unique(scene[:, orders].reshape(-1, 4), axis=0), lexicon[utterance])


def ambiguous_keypad(draft: Draft, random: Generator, letters: int, confusions: float = 10.5, keys: int = 3) -> None:
    """Put letters on a few keys, so that words that differ in only two places are still typed differently."""
    layout, cases = draft.variables(keys, letters), tuples(keys, 4)
    rows, contrasts = cases[(cases[:, :2] != cases[:, 2:]).any(axis=1)], groups(random, letters, confusions, 4)
    for contrast in contrasts:
        draft.allow(rows, layout[contrast])
