"""Questions that programs ask of arguments, types, data and accounts."""

import numpy as np
from numpy.random import Generator

from ..draft import Draft, tuples
from ..planting import observe
from ..unseen.structures import groups


def stable_arguments(draft: Draft, random: Generator, arguments: int, attackers: int = 8) -> None:
    """Accept exactly those arguments that no accepted one attacks, as in Dung's stable semantics. Planted."""
    accepted, cases = draft.variables(2, arguments), tuples(2, attackers)
    # About this share is accepted in a stable extension of an unplanted framework.
    hidden, rows = random.permutation(arguments) < 0.19 * arguments, np.column_stack([~cases.any(axis=1), cases])
    for argument in range(arguments):
        others = np.delete(np.arange(arguments), argument)
        rivals = random.choice(others, attackers, replace=False)
        while hidden[rivals].any() == hidden[argument]:
            rivals = random.choice(others, attackers, replace=False)
        draft.allow(rows.astype(int), accepted[[argument, *rivals]])


def overload_resolution(draft: Draft, random: Generator, names: int, calls: float = 2.4, overloads: int = 30) -> None:
    """Infer the types of names, and an overload for each call that takes them as they are or converted. Planted."""
    types, hidden = draft.variables(8, names), random.integers(8, size=names)
    converts = np.eye(8, dtype=bool)
    converts[range(1, 8), random.integers(np.arange(1, 8))] = True
    for arguments in groups(random, names, calls, 3):
        chosen, signatures = draft.variables(overloads), random.integers(8, size=(overloads, 3))
        signatures[random.integers(overloads)] = [
            random.choice(np.flatnonzero(row)) for row in converts[hidden[arguments]]
        ]
        for argument, wanted in zip(arguments, signatures.T, strict=True):
            draft.allow(np.argwhere(converts[:, wanted]), types[argument], chosen)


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
