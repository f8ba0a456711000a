"""Recover something hidden from observations of it."""

from itertools import combinations, combinations_with_replacement

import numpy as np
from numpy.random import Generator

from .draft import Draft, product, random_pairs, tuples


def tomography(draft: Draft, random: Generator, side: int, slope: float = 0.4, density: float = 0.5) -> None:
    """Rebuild a binary picture from its sums along rows, columns and two families of slanted rays. Planted."""
    picture, pixels = random.random((side, side)) < density, draft.variables(2, side, side)
    rows, columns = np.indices((side, side))
    for rays in (rows, columns, np.floor(rows + slope * columns), np.floor(columns - slope * rows)):
        for ray in (rays == each for each in np.unique(rays)):
            draft.count_matches(pixels[ray], np.ones(ray.sum()), picture[ray].sum(), block=6)


def localisation(draft: Draft, random: Generator, sensors: int, side: int = 10, links: float = 2.7) -> None:
    """Place sensors on a toroidal grid, given the rounded distances between random pairs of them. Planted."""

    def distance(one: np.ndarray, other: np.ndarray) -> np.ndarray:
        return np.rint(np.linalg.norm(np.minimum((one - other) % side, (other - one) % side), axis=-1))

    hidden, places = random.integers(side, size=(sensors, 2)), draft.variables(side, sensors, 2)
    for pair in random_pairs(random, sensors, links):
        measured = distance(*hidden[pair])
        draft.require(lambda one, other, measured=measured: distance(one, other) == measured, *places[pair])


def pedigree(
    draft: Draft, random: Generator, people: int, alleles: int = 8, generations: int = 20, phenotypes: int = 3
) -> None:
    """Find Mendelian genotypes for an inbred population, given each person's phenotype. Planted.

    A generation has so many people, in sibships of two. Genotypes map to phenotypes at random.
    """
    genotypes = list(combinations_with_replacement(range(alleles), 2))
    number = {pair: index for index, genotype in enumerate(genotypes) for pair in (genotype, genotype[::-1])}
    trios = {(number[a, b], number[c, d], number[a, c]) for a, b, c, d in np.ndindex((alleles,) * 4)}
    rows = np.array(sorted(trios))
    hidden = random.integers(alleles, size=(generations, people, 2))
    persons = draft.variables(len(genotypes), generations, people)
    for generation, child in np.ndindex(generations - 1, people):
        if child % 2 == 0:
            parents = random.choice(people, 2, replace=False)
        hidden[generation + 1, child] = hidden[generation, parents, random.integers(2, size=2)]
        draft.allow(rows, persons[generation, parents], persons[generation + 1, child])
    shown = random.permutation(len(genotypes)) % phenotypes
    for person, pair in zip(persons.ravel(), hidden.reshape(-1, 2), strict=True):
        draft.restrict(person, np.flatnonzero(shown == shown[number[tuple(pair)]]))


def haplotypes(draft: Draft, random: Generator, people: int, pool: int = 9, sites: int = 8) -> None:
    """Explain each person's genotype as the sum of two different haplotypes from a small unknown pool.

    The genotypes come from a pool of that size or, half the time, of one more.
    """
    hidden = random.integers(2, size=(pool + random.integers(2), sites))
    alleles = draft.variables(2, pool, sites)
    explanations = [[], [], []]
    for one, other in combinations(range(pool), 2):
        for first, second in np.ndindex(2, 2):
            column = [{one: first, other: second}.get(member, "*") for member in range(pool)]
            explanations[first + second].append([one, other, *column])
    for pair in draft.variables(pool, people, 2):
        for site, genotype in enumerate(random.choice(hidden, 2, replace=False).sum(axis=0)):
            draft.allow(explanations[genotype], pair, alleles[:, site])


def matrix_completion(draft: Draft, random: Generator, side: int, rank: int = 5, entries_per_row: int = 7) -> None:
    """Write a Boolean matrix, of which a few random entries are known, as a Boolean product of low rank."""
    left, right = draft.variables(2, 2, side, rank)
    for row, column in random.permutation(product(range(side), range(side)))[: entries_per_row * side]:
        entry = random.integers(2)
        draft.require(lambda one, other, entry=entry: (one & other).any(axis=1) == entry, left[row], right[column])


def grammar_induction(
    draft: Draft, random: Generator, words: int, states: int = 4, letters: int = 3, length: int = 8
) -> None:
    """Find a small deterministic automaton that agrees with random labels on random words."""
    successors, accepting = draft.variables(states, letters, states), draft.variables(2, states)
    reached = {(): draft.variables(1)}

    def looks_up(state: np.ndarray, entries: np.ndarray, result: np.ndarray) -> np.ndarray:
        return entries[np.arange(len(state)), state] == result

    for word in map(tuple, random.permutation(tuples(letters, length))[:words]):
        for end, letter in enumerate(word):
            if word[: end + 1] not in reached:
                reached[word[: end + 1]] = draft.variables(states)
                draft.require(looks_up, reached[word[:end]], successors[letter], reached[word[: end + 1]])
        label = random.integers(2)
        draft.require(lambda state, flags, label=label: looks_up(state, flags, label), reached[word], accepting)
