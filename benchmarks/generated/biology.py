"""Genetics, molecules and epidemics."""

from itertools import combinations, combinations_with_replacement

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, blocks, distances, product, tuples
from .parts.encodings import count_distinct, permutation
from .parts.planting import observe, reveal
from .parts.sampling import groups, matchings, random_tour


def barcode_pooling(draft: Draft, random: Generator, samples: int, pools: float = 1.7, kit: int = 8) -> None:
    """Tag samples for sequencing. The four barcodes in a pool differ, and light both colour channels in each cycle."""
    channels, cases = random.permuted(np.tile(np.arange(kit) % 2, (8, 1)), axis=1), tuples(kit, 4)
    rows = cases[(count_distinct(cases) == 4) & (count_distinct(channels[:, cases]) == 2).all(axis=0)]
    barcodes, pooled = draft.variables(kit, samples), groups(random, samples, pools, 4)
    for pool in pooled:
        draft.allow(rows, barcodes[pool])


def gene_regulation(draft: Draft, random: Generator, genes: int, experiments: int = 8, measured: float = 0.5) -> None:
    """Tell activators from repressors. A gene goes up or down with most of its three regulators' effects. Planted."""
    inputs, cases = max(3, genes // 5), tuples(2, 6)
    rows = np.column_stack([cases, (cases[:, :3] == cases[:, 3:]).sum(axis=1) >= 2])
    changes, hidden = draft.variables(2, genes, experiments), random.integers(2, size=(genes, experiments))
    for gene in range(inputs, genes):
        regulators, signs = random.choice(gene, 3, replace=False), draft.variables(2, 3)
        hidden[gene] = (hidden[regulators] == random.integers(2, size=(3, 1))).sum(axis=0) >= 2
        for experiment in changes.T:
            draft.allow(rows, signs, experiment[regulators], experiment[gene])
    reveal(draft, random, changes, hidden, measured)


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


def hybridisation(draft: Draft, random: Generator, length: int, chips: int = 3, lit: float = 0.53) -> None:
    """Sequence a plasmid from the gapped probes that light up on a few chips, many of them falsely. Planted."""
    bases, hidden, probes = draft.variables(4, length), random.integers(4, size=length), tuples(4, 4)
    for _ in range(chips):
        sites = np.add.outer(range(length), random.choice(length // 2, 4, replace=False)) % length
        brightness = random.random(len(probes))
        brightness[np.ravel_multi_index(hidden[sites].T, [4] * 4)] = 1
        spectrum = probes[brightness >= np.quantile(brightness, 1 - lit)]
        for site in sites:
            draft.allow(spectrum, bases[site])


def metabolic_fluxes(draft: Draft, random: Generator, metabolites: int, reactions: float = 2.2) -> None:
    """Find the rates of a cell's reactions, given roughly how fast each metabolite builds up or runs down. Planted."""
    count = round(reactions * metabolites)
    rates, hidden = draft.variables(3, count), random.integers(3, size=count)
    # Each reaction takes part in about three balances, and so each balance fits in one table.
    slots = np.concatenate([random.permutation(count) for _ in range(3)])
    for involved in map(np.unique, np.array_split(slots, metabolites)):
        yields = random.choice([-2, -1, -1, 1, 1, 2], len(involved))
        observe(draft, lambda values, yields=yields: values @ yields // 2, rates[involved], hidden[involved])


def motif_finding(
    draft: Draft, random: Generator, length: int, strands: int = 12, width: int = 12, mutations: int = 3
) -> None:
    """Find a word that occurs in each of some random strands of DNA, but for a few mutations."""
    motif, pieces = draft.variables(4, width), blocks(width, 2)
    cases = product(range(length - width + 1), range(4), range(4), range(mutations + 1))
    for strand in random.integers(4, size=(strands, length)):
        start, counts = draft.variables(length - width + 1), draft.variables(mutations + 1, len(pieces) + 1)
        draft.fix(counts[0], 0)
        for index, piece in enumerate(pieces):
            after = cases[:, 3] + (strand[cases[:, :1] + piece] != cases[:, 1:3]).sum(axis=1)
            rows = np.column_stack([cases, after])[after <= mutations]
            draft.allow(rows, start, motif[piece], counts[index : index + 2])


def outbreak_timing(draft: Draft, random: Generator, pairs: int, days: int = 7, known: float = 0.15) -> None:
    """Date each infection, one or two days after that of the earliest of three contacts, from a few dates. Planted."""
    contacts, onsets = matchings(random, pairs, 3), draft.variables(days + 1, 2 * pairs)
    # The last value means still healthy. The cases of day zero were infected elsewhere.
    hidden, delays = np.full(2 * pairs, days), random.integers(1, 3, size=2 * pairs)
    hidden[random.choice(2 * pairs, max(1, pairs // 12), replace=False)] = 0
    for _ in range(days):
        hidden = np.minimum(hidden, hidden[contacts].min(axis=1) + delays)
    for person in np.flatnonzero(hidden):
        draft.restrict(onsets[person], range(int(random.random() < 0.7), days + 1))
    reveal(draft, random, onsets, hidden, known)

    def explained(own, others):
        first = others.min(axis=1)
        return (own == 0) | (own == np.minimum(first + 1, days)) | (own == np.minimum(first + 2, days))

    for person, around in enumerate(contacts):
        draft.require(explained, onsets[person], onsets[around])


def partial_digest(draft: Draft, random: Generator, sites: int, room: float = 0.62, error: int = 15) -> None:
    """Place cutting sites on a plasmid so that every distance is a band on a gel, which hides multiplicity. Planted."""
    length = round(room * sites * sites)
    hidden = np.append(0, np.sort(random.choice(np.arange(1, length), sites - 1, replace=False)))
    bands = np.unique(np.subtract.outer(hidden, hidden) % length)
    places = draft.variables(1, sites)
    for site in range(1, sites):
        draft.restrict(places[site], bands[np.abs(bands - hidden[site] - random.integers(-error, error + 1)) <= error])
    for one, other in combinations(places, 2):
        draft.require(lambda first, second: np.isin(second - first, bands[1:]), one, other)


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


def pooled_testing(draft: Draft, random: Generator, samples: int, pools: float = 0.5, prevalence: float = 0.4) -> None:
    """Find the positive samples from pools of nine, each read as negative, weak, medium or strong. Planted."""
    positive, hidden = draft.variables(2, samples), (random.random(samples) < prevalence).astype(int)
    for pool in groups(random, samples, pools, 9):
        observe(draft, lambda values: np.digitize(values.sum(axis=1), [1, 3, 5]), positive[pool], hidden[pool])


def quartet_placement(draft: Draft, random: Generator, taxa: int, clades: int = 8, quartets: float = 1.5) -> None:
    """Place taxa at the leaves of a balanced tree, so that the two pairs of each random quartet have disjoint paths."""
    cases = tuples(clades, 4)
    distances = np.frexp(cases[:, :, None] ^ cases[:, None])[1]
    # The four-point condition: the true split is the pairing of least total distance.
    rows = cases[distances[:, 0, 1] + distances[:, 2, 3] < distances[:, 0, 2] + distances[:, 1, 3]]
    leaves = draft.variables(clades, taxa)
    for _ in range(round(quartets * taxa)):
        draft.allow(rows, random.choice(leaves, 4, replace=False))


def resonance_assignment(draft: Draft, random: Generator, residues: int, kinds: int = 4, seen: float = 0.2) -> None:
    """Match a protein's NMR spin systems to residues of their kind, so that those with a cross-peak touch. Planted."""
    shape = 4, 4, -(-residues // 16)
    chain = random_tour(random, distances(*shape) == 1)[:residues]
    touching = (distances(*shape, norm=np.inf) == 1) & (distances(*shape) <= 2)
    touching, kind = touching[np.ix_(chain, chain)], random.integers(kinds, size=residues)
    places, hidden = draft.variables(residues, residues), random.permutation(residues)
    for place, residue in zip(places, hidden, strict=True):
        draft.restrict(place, np.flatnonzero(kind == kind[residue]))
    for pair in np.argwhere(np.triu(touching[np.ix_(hidden, hidden)])):
        if random.random() < seen:
            draft.require(lambda one, other: touching[one, other], *places[pair])
    permutation(draft, places)


def serotyping(draft: Draft, random: Generator, cells: int, tests: int = 7, known: int = 3) -> None:
    """Find each cell's three antigens and each serum's three antibodies, given how many match in tests. Planted."""
    trios = tuples(2, 7)[tuples(2, 7).sum(axis=1) == 3]
    matches = trios @ trios.T
    types, hidden = draft.variables(len(trios), 2, cells), random.integers(len(trios), size=(2, cells))
    draft.fix(types[0, :known], hidden[0, :known])
    for cell, serum in sorted({pair for _ in range(tests) for pair in enumerate(random.permutation(cells))}):
        tested = [0, 1], [cell, serum]
        observe(draft, lambda values: matches[values[:, 0], values[:, 1]], types[tested], hidden[tested])


def side_chain_packing(draft: Draft, random: Generator, pairs: int, strain: float = 0.13, rotamers: int = 4) -> None:
    """Pick rotamers in a protein's core, so that each residue has a low energy with its five random contacts."""
    residues, cases = 2 * pairs, tuples(rotamers, 6)
    chosen, contacts = draft.variables(rotamers, residues), matchings(random, pairs, 5)
    energies = random.normal(size=(residues, residues, rotamers, rotamers))
    energies = energies + energies.transpose(1, 0, 3, 2)
    for residue, shell in enumerate(contacts):
        energy = energies[residue, shell, cases[:, :1], cases[:, 1:]].sum(axis=1)
        draft.allow(cases[energy <= np.quantile(energy, strain)], chosen[residue], chosen[shell])
