"""Votes, matchings, records and language."""

from itertools import combinations, permutations

import numpy as np
from numpy.random import Generator

from .parts.draft import Draft, tuples
from .parts.planting import observe, shortlist
from .parts.sampling import groups, matchings, random_pairs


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


def bank_reconciliation(draft: Draft, random: Generator, accounts: int, each: int = 3, largest: int = 7) -> None:
    """Credit each unlabelled payment to one of three likely accounts, so that every account balances. Planted."""
    count = each * accounts
    likely = np.column_stack([random.permutation(count) % accounts for _ in range(3)])
    credited, hidden = draft.variables(3, count), random.integers(3, size=count)
    amounts = random.integers(1, largest + 1, size=count)
    for account in range(accounts):
        own = np.flatnonzero((likely == account).any(axis=1))

        def received(values, own=own, account=account):
            return (likely[own, values] == account) @ amounts[own]

        observe(draft, received, credited[own], hidden[own])


def causal_structure(draft: Draft, random: Generator, nodes: int, candidates: int = 3, tiers: int = 5) -> None:
    """Give each node of a Bayesian network one of its best sets of parents, with no cycle or long chain. Planted."""
    choices, ranks = draft.variables(candidates, nodes), draft.variables(tiers, nodes)
    hidden, cases = random.permutation(nodes) % tiers, tuples(tiers, 2)
    for node in np.flatnonzero(hidden):
        families = [random.choice(np.delete(np.arange(nodes), node), 3, replace=False) for _ in range(candidates)]
        families[random.integers(candidates)] = random.choice(np.flatnonzero(hidden < hidden[node]), 3, replace=False)
        for parent in np.unique(families):
            rows = [
                (choice, *case)
                for choice, family in enumerate(families)
                for case in cases[(cases[:, 0] < cases[:, 1]) | (parent not in family)]
            ]
            draft.allow(rows, choices[node], ranks[[parent, node]])
    draft.fix(choices[hidden == 0], 0)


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


def kidney_exchange(draft: Draft, random: Generator, trios: int, offers: float = 4.5, urgent: float = 0.85) -> None:
    """Choose swaps among two or three patients' donors, so that nobody is in two and the urgent are in one. Planted."""
    patients = 3 * trios
    cycles = [*random.permutation(patients).reshape(-1, 3)]
    cycles += [
        random.choice(patients, 3 - (random.random() < 0.2), replace=False) for _ in range(round(offers * trios))
    ]
    cycles = [set(cycles[number]) for number in random.permutation(len(cycles))]
    chosen = draft.variables(2, len(cycles))
    for patient in range(patients):
        own = chosen[[patient in cycle for cycle in cycles]]
        draft.allow(np.eye(len(own) + (random.random() > urgent), len(own), dtype=int), own)


def majority_voting(draft: Draft, random: Generator, candidates: int, known: float = 0.5) -> None:
    """Find three voters' rankings whose majority agrees with random winners of a share of the pairwise contests."""
    prefers = {pair: draft.variables(2, 3) for pair in combinations(range(candidates), 2)}
    for votes in prefers.values():
        if random.random() < known:
            winner = random.integers(2)
            draft.require(lambda cast, winner=winner: cast.sum(axis=1) // 2 == winner, votes)
    # A voter ranks three candidates without a cycle just when one of them is last.
    last = [[0, "*", 0], [1, 0, "*"], ["*", 1, 1]]
    transitive = [last[one] + last[two] + last[three] for one, two, three in np.ndindex(3, 3, 3)]
    for first, second, third in combinations(range(candidates), 3):
        draft.allow(transitive, np.transpose([prefers[first, second], prefers[second, third], prefers[first, third]]))


def stable_placements(draft: Draft, random: Generator, students: int, choices: int = 6, grades: int = 3) -> None:
    """Match all students to posts, with tied preferences, so that no student and post prefer each other. Planted."""
    # Rows are students and columns their choices. Each column gives every post once, and the last is the hidden one.
    posts = np.empty((students, 0), int)
    while posts.shape[1] < choices:
        column = random.permutation(students)[:, None]
        if not (posts == column).any():
            posts = np.hstack([posts, column])
    wishes, merits = random.integers(grades, size=(2, students, choices))
    holder = np.argsort(posts[:, -1])
    blocking = (wishes > wishes[:, -1:]) & (merits > merits[holder[posts], -1])
    merits[blocking] = merits[holder[posts], -1][blocking]
    taken, filled = draft.variables(choices, students), draft.variables(choices, students)
    applicants, cases = np.argsort(posts, axis=0), tuples(choices, 2)
    for student, choice in np.ndindex(students, choices):
        post = posts[student, choice]
        rivals = merits[applicants[post], range(choices)]
        content = (wishes[student, cases[:, 0]] >= wishes[student, choice]) | (rivals[cases[:, 1]] >= rivals[choice])
        draft.allow(cases[content & ((cases[:, 0] == choice) == (cases[:, 1] == choice))], taken[student], filled[post])


def suppressed_cells(draft: Draft, random: Generator, withheld: int, side: int = 7, counts: int = 4) -> None:
    """Audit a three-way table of statistics: which small counts, withheld, do its margins give away? Planted."""
    cells = np.full(side**3, -1)
    cells[random.choice(side**3, withheld, replace=False)] = draft.variables(counts, withheld)
    cells, hidden = cells.reshape(side, side, side), random.choice(counts, withheld, p=[0.4, 0.3, 0.2, 0.1])
    for axis in range(3):
        for line in np.moveaxis(cells, axis, -1).reshape(-1, side):
            if (unknown := line[line >= 0]).size:
                observe(draft, lambda values: values.sum(axis=1), unknown, hidden[unknown])


def taste_map(draft: Draft, random: Generator, tasters: int, side: int = 4, trials: int = 3) -> None:
    """Place tasters and as many wines on a map of flavours. Of two wines tried, the nearer was preferred. Planted."""
    spots, wines = tuples(side, 2), tasters
    distances = np.linalg.norm(spots[:, None] - spots, axis=2)
    places, hidden = draft.variables(len(spots), wines + tasters), random.integers(len(spots), size=wines + tasters)
    # An analysis of each wine narrows it down, which also fixes the map's orientation.
    shortlist(draft, random, places[:wines], hidden[:wines], 5)

    def preference(values):
        return np.sign(distances[values[:, 0], values[:, 1]] - distances[values[:, 0], values[:, 2]])

    for taster in range(wines, wines + tasters):
        for pair in random_pairs(random, wines, trials / wines):
            observe(draft, preference, places[[taster, *pair]], hidden[[taster, *pair]])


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
