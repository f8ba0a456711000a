"""Music, verse, votes and trade."""

from itertools import permutations

import numpy as np
from numpy.random import Generator

from ..draft import Draft
from ..planting import exclude_overlaps, observe
from ..sampling import even_groups
from ..totals import bound_total


def drum_hocket(draft: Draft, random: Generator, drummers: int, strokes: int = 3, entries: int = 12) -> None:
    """Start each drummer's figure on one of a few beats, so that every beat of a cycle is struck once. Planted."""
    beats, claims = drummers * strokes, []
    for figure in random.permutation(beats).reshape(drummers, strokes):
        delays = random.permutation(np.append(0, 1 + random.permutation(beats - 1)[: entries - 1]))
        claims.append([set((figure + delay) % beats) for delay in delays])
    exclude_overlaps(draft, draft.variables(entries, drummers), claims)


def chord_pitches(draft: Draft, random: Generator, pipes: int, chords: float = 0.7, notes: int = 4) -> None:
    """Name the pitch classes of organ pipes from the kinds of chord that they make, whatever the root. Planted."""
    pitches, hidden = draft.variables(12, pipes), random.integers(12, size=pipes)
    draft.fix(pitches[0], hidden[0])
    for chord in even_groups(random, pipes, round(chords * pipes), notes):
        voicings = (np.array(list(permutations(hidden[chord]))) + np.arange(12)[:, None, None]) % 12
        draft.allow(np.unique(voicings.reshape(-1, notes), axis=0), pitches[chord])


def verse_scansion(draft: Draft, random: Generator, syllables: int, lines: float = 0.37, length: int = 7) -> None:
    """Tell long syllables from short ones in verse with feet of four morae, which no syllable straddles. Planted."""

    def scans(values: np.ndarray, upbeat: int) -> np.ndarray:
        ends = (upbeat + np.cumsum(values + 1, axis=-1)) % 4
        return (ends[..., -1] == 0) & ((values == 0) | (ends != 1)).all(axis=-1)

    long, hidden = draft.variables(2, syllables), random.integers(2, size=syllables)
    for line in even_groups(random, syllables, round(lines * syllables), length):
        upbeat = -(hidden[line] + 1).sum() % 4
        # Some order always scans, such as the one with the long syllables last.
        while not scans(hidden[line], upbeat):
            random.shuffle(line)
        draft.require(lambda values, upbeat=upbeat: scans(values, upbeat), long[line])


def secret_ballots(draft: Draft, random: Generator, judges: int, panels: float = 2, members: int = 4) -> None:
    """Recover judges' rankings of three entries from whether each panel's Borda count was tied or close. Planted."""
    points = np.array(list(permutations(range(3))))

    def margin(values: np.ndarray) -> np.ndarray:
        scores = np.sort(points[values].sum(axis=1))
        return np.minimum(scores[:, -1] - scores[:, -2], 2)

    ballots, hidden = draft.variables(len(points), judges), random.integers(len(points), size=judges)
    draft.fix(ballots[0], hidden[0])
    for panel in even_groups(random, judges, round(panels * judges), members):
        observe(draft, margin, ballots[panel], hidden[panel])


def tablet_accounts(draft: Draft, random: Generator, signs: int, tablets: float = 0.5, largest: int = 5) -> None:
    """Value the signs for measures and for priced goods on clay tablets, each the total of three entries. Planted."""

    def total(values: np.ndarray) -> np.ndarray:
        return ((values[:, :3] + 1) * (values[:, 3:] + 1)).sum(axis=1)

    worth, hidden = draft.variables(largest, signs), random.integers(largest, size=signs)
    kinds = np.array_split(np.arange(signs), 2)
    for tablet in np.hstack([kind[even_groups(random, len(kind), round(tablets * signs), 3)] for kind in kinds]):
        observe(draft, total, worth[tablet], hidden[tablet])


def market_split(draft: Draft, random: Generator, retailers: int, products: int = 5) -> None:
    """Share retailers between two divisions, so that the first sells its quota of every product. Planted."""
    first, hidden = draft.variables(2, retailers), random.integers(2, size=retailers)
    # The demands grow with the market, so that there are about as many possible sales as splits.
    most = max(2, round(1.3 * 2 ** (retailers / products) / retailers**0.5))
    for demands in random.integers(most, size=(products, retailers), endpoint=True):
        quota = hidden @ demands
        bound_total(draft, first, np.outer(demands, [0, 1]), quota, quota)
