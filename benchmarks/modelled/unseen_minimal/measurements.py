"""Sequences, ancestries, dates and quantities, inferred from indirect measurements."""

from itertools import combinations, pairwise

import numpy as np
from numpy.random import Generator

from ..automata import follow
from ..draft import Draft, tuples
from ..totals import bound_total


def trace_reconstruction(draft: Draft, random: Generator, length: int, reads: int = 30, kept: float = 0.55) -> None:
    """Recover a strand of stored DNA from reads that have each lost many of its bases. Planted."""
    bases, hidden = draft.variables(4, length), random.integers(4, size=length)
    for _ in range(reads):
        read = hidden[random.permutation(length) < kept * length].tolist()

        def advance(matched: int, base: int, read: list = read) -> int:
            return matched + (read[matched : matched + 1] == [base])

        follow(draft, bases, advance, [len(read)])


def load_disaggregation(draft: Draft, random: Generator, appliances: int, times: int = 20, stages: int = 6) -> None:
    """Tell from one meter when each appliance ran. Once started, it draws a known power at each stage. Planted."""
    powers = random.integers(1, 10, size=(appliances, stages)) * (np.arange(stages) > 0)
    states, hidden = draft.variables(stages, times, appliances), random.integers(stages, size=appliances)
    for now in states:
        total = powers[range(appliances), hidden].sum()
        bound_total(draft, now, powers, total, total)
        hidden = (hidden + ((hidden > 0) | (random.random(appliances) < 0.3))) % stages
    for history in states.T:
        for pair in pairwise(history):
            draft.require(lambda before, after: (after == (before + 1) % stages) | (before + after == 0), *pair)


def sibships(draft: Draft, random: Generator, mothers: int, brood: int = 7, loci: int = 6, alleles: int = 7) -> None:
    """Sort larvae into broods and infer each mother's genotype: a larva shares an allele at each locus. Planted."""
    pairs, hidden = np.array(list(combinations(range(alleles), 2))), np.arange(mothers * brood) % mothers
    broods = draft.variables(mothers, len(hidden))
    draft.fix(broods[:mothers], hidden[:mothers])
    for genotypes in draft.variables(len(pairs), loci, mothers):
        inherited = random.choice(pairs, mothers)[hidden, random.integers(2, size=len(hidden))]
        for larva, own in zip(
            broods, np.column_stack([inherited, random.integers(alleles, size=len(hidden))]), strict=True
        ):
            fits = np.isin(pairs, own).any(axis=1)
            for mother in draft.domains[larva]:
                draft.require(
                    lambda of, pair, her=mother, fits=fits: (of != her) | fits[pair], larva, genotypes[mother]
                )


def founder_mosaics(draft: Draft, random: Generator, sites: int, lines: int = 30, crossovers: int = 2) -> None:
    """Infer four founders' chromosomes, of which each inbred line is a mosaic with few crossovers. Planted."""
    patterns = tuples(2, 4)[1:-1]
    columns, hidden = draft.variables(len(patterns), sites), random.integers(len(patterns), size=sites)
    draft.fix(columns[:2], hidden[:2])
    for _ in range(lines):
        switches = (random.permutation(sites) < crossovers) * random.integers(1, 4, size=sites)
        alleles = patterns[hidden, (random.integers(4) + np.cumsum(switches)) % 4]
        # A state is four times the crossovers so far, plus the founder being copied.
        states = draft.variables(4 * (crossovers + 1), sites)
        draft.restrict(states[0], range(4))
        for state, column, allele in zip(states, columns, alleles, strict=True):
            draft.require(lambda at, pattern, allele=allele: patterns[pattern, at % 4] == allele, state, column)
        for pair in pairwise(states):
            draft.require(lambda before, after: after // 4 == before // 4 + (after % 4 != before % 4), *pair)


def tree_rings(draft: Draft, random: Generator, timbers: int, years: int = 20, plausible: float = 0.55) -> None:
    """Date timbers against each other, so that the ring widths of pairs correlate well at their lag. Planted."""
    dates, hidden, rings = draft.variables(years, timbers), random.integers(years, size=timbers), 3 * years
    widths = random.normal(size=years + rings)[np.add.outer(hidden, range(rings))] + random.normal(
        0, 3, (timbers, rings)
    )
    lags = np.arange(1 - years, years)
    draft.fix(dates[0], hidden[0])
    for one, other in random.permutation(list(combinations(range(timbers), 2)))[: 5 * timbers]:
        scores = np.correlate(widths[one], widths[other], "full")[lags + rings - 1] / np.sqrt(rings - np.abs(lags))
        scores[lags == hidden[other] - hidden[one]] = np.inf
        good = lags[scores >= np.sort(scores)[-round(plausible * len(lags))]]
        draft.require(lambda first, second, good=good: np.isin(second - first, good), dates[one], dates[other])


def coin_weighing(
    draft: Draft, random: Generator, coins: int, masses: int = 4, weighings: float = 3, pan: int = 4
) -> None:
    """Tell each coin's mass from the way a balance tips, if at all, with a few coins on each pan. Planted."""
    variables, hidden = draft.variables(masses, coins), random.integers(masses, size=coins)
    # Counting the right pan's masses down from the heaviest keeps every amount positive.
    amounts, level = np.repeat([range(masses), range(masses)[::-1]], pan, axis=0), pan * (masses - 1)
    for _ in range(round(weighings * coins)):
        weighed = random.choice(coins, 2 * pan, replace=False)
        tilt = np.sign(amounts[range(2 * pan), hidden[weighed]].sum() - level)
        least, most = {-1: (0, level - 1), 0: (level, level), 1: (level + 1, 2 * level)}[tilt]
        bound_total(draft, variables[weighed], amounts, least, most)
