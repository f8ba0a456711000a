"""Databases, compilers and verification."""

from itertools import combinations

import numpy as np
from numpy.random import Generator

from ..draft import Draft, product, tuples
from .structures import count_distinct, groups


def sharding(draft: Draft, random: Generator, capacity: int, transactions: float = 0.9, shards: int = 4) -> None:
    """Spread records evenly over shards, so that each transaction on four records touches at most two shards."""
    records, cases = shards * capacity, tuples(shards, 4)
    homes, touched = draft.variables(shards, records), groups(random, records, transactions, 4)
    for transaction in touched:
        draft.allow(cases[count_distinct(cases) <= 2], homes[transaction])
    for shard in range(shards):
        draft.count_matches(homes, np.full(records, shard), capacity, block=3)


def uncertain_relation(draft: Draft, random: Generator, attributes: int, records: int = 27, values: int = 4) -> None:
    """Pick one of two readings for each cell of a relation, so that random functional dependencies hold."""
    cells, dependencies = draft.variables(values, records, attributes), groups(random, attributes, 1, 3)
    for cell in cells.ravel():
        draft.restrict(cell, np.sort(random.choice(values, 2, replace=False)))
    for dependency in dependencies:
        for first, second in combinations(cells[:, dependency], 2):
            cases = product(*(draft.domains[cell] for cell in (*first, *second)))
            broken = ((cases[:, :3] == cases[:, 3:]) == [True, True, False]).all(axis=1)
            if broken.any():
                draft.allow(cases[~broken], first, second)


def perfect_hash(draft: Draft, random: Generator, keywords: int, alphabet: float = 0.55, weights: int = 8) -> None:
    """Weigh letters so that a keyword's length plus the weights of three of its letters is a minimal perfect hash."""
    letters = round(alphabet * keywords)
    spellings, lengths = groups(random, letters, keywords / letters, 3), random.integers(3, 12, size=keywords)
    weight, buckets, cases = draft.variables(weights, letters), draft.variables(keywords, keywords), tuples(weights, 3)
    for spelling, length, bucket in zip(spellings, lengths, buckets, strict=True):
        draft.allow(np.column_stack([cases, (length + cases.sum(axis=1)) % keywords]), weight[spelling], bucket)
    for pair in combinations(buckets, 2):
        draft.require(np.not_equal, *pair)


def quantised_network(draft: Draft, random: Generator, width: int, layers: int = 4, inputs: int = 5) -> None:
    """Find an input on which a sparse neural network with three-level activations gives a wanted output. Planted."""
    activations, cases = draft.variables(3, layers + 1, width), tuples(3, inputs)
    wires = groups(random, width, layers, inputs).reshape(layers, width, inputs)
    weights, hidden = random.normal(size=wires.shape), random.integers(3, size=width)
    for layer in range(layers):
        hidden = np.digitize(((hidden[wires[layer]] - 1) * weights[layer]).sum(axis=1), [-0.7, 0.7])
        for neuron, (wire, weight) in enumerate(zip(wires[layer], weights[layer], strict=True)):
            rows = np.column_stack([cases, np.digitize((cases - 1) @ weight, [-0.7, 0.7])])
            draft.allow(rows, activations[layer, wire], activations[layer + 1, neuron])
    draft.fix(activations[-1], hidden)


def thread_interleaving(
    draft: Draft, random: Generator, steps: int, threads: int = 3, cells: int = 8, values: int = 4
) -> None:
    """Interleave threads to reach a memory dump. An instruction adds one cell and a constant to another. Planted."""
    owners, constants = np.arange(steps) % threads, random.integers(values, size=steps)
    targets, sources = groups(random, cells, steps / cells, 2).T
    start = random.integers(values, size=cells)
    dump, upcoming = start.copy(), np.arange(threads)
    for thread in random.permutation(owners):
        line = upcoming[thread]
        dump[targets[line]] = (dump[targets[line]] + dump[sources[line]] + constants[line]) % values
        upcoming[thread] += threads
    trace, operands = draft.variables(steps, steps), draft.variables(values, steps)
    memory, counters = draft.variables(values, steps + 1, cells), draft.variables(steps, steps + 1, threads)
    draft.fix(memory[[0, -1]], [start, dump])
    draft.fix(counters[0], 0)
    for thread in range(threads):
        line, done = product(range(steps), range(-(-steps // threads) + 1)).T
        own = owners[line] == thread
        rows = np.column_stack([line, done, done + own])[~own | (done == line // threads)]
        for step in range(steps):
            draft.allow(rows, trace[step], counters[step : step + 2, thread])
    line, operand, before = product(range(steps), range(values), range(values)).T
    for cell in range(cells):
        after = np.where(targets[line] == cell, (before + operand + constants[line]) % values, before)
        rows = np.column_stack([line, operand, before, after])[(sources[line] != cell) | (operand == before)]
        for step in range(steps):
            draft.allow(rows, trace[step], operands[step], memory[step : step + 2, cell])
