"""Bundled arcs against Compact-Table, on networks with enough binary constraints to be held that way."""

import functools
import itertools
import random

import numpy as np
import pytest
from replay import replay
from small_problems import problem_of, table
from table_problems import searched

from portfolio.solvers import Engine, SearchOptions, build_propagator, build_solver, normalise
from portfolio.solvers.gac.bit_matrices import BitMatrices
from portfolio.solvers.gac.bundled_arcs import BundledArcs, suits_bundles

NAIVE = "ct(shortcuts=false)"
# Variables, their sizes, constraints, and the share of pairs allowed. The first and third get full rows.
SHAPES = [(16, (5, 8), 56, 0.6), (12, (3, 64, 65, 130), 33, 0.35), (37, (4, 5), 660, 0.87), (13, (4, 200), 76, 0.75)]


@functools.cache
def binary(seed, ternary=0):
    variables, choices, count, share = SHAPES[seed % len(SHAPES)]
    draw, numbers = random.Random(seed), np.random.default_rng(seed)
    sizes = [draw.choice(choices) for _ in range(variables)]
    scopes = [draw.sample(pair, 2) for pair in draw.sample(list(itertools.combinations(range(variables), 2)), count)]
    scopes += [draw.sample(range(variables), 3) for _ in range(ternary)]
    constraints = [
        table(scope, np.argwhere(numbers.random([sizes[each] for each in scope]) < share).tolist()) for scope in scopes
    ]
    return normalise(problem_of([range(size) for size in sizes], constraints))


def matrices(network):
    return BitMatrices(Engine(network), list(range(len(network.constraints))))


def test_the_problems_take_the_bundles():
    for seed in range(8):
        propagator = build_propagator("ct", Engine(binary(seed)))
        assert any(isinstance(each, BundledArcs) for each in getattr(propagator, "children", [propagator]))


@pytest.mark.parametrize("portable", [False, True])
def test_leaves_the_same_values(portable):
    for seed, walk in itertools.product(range(8), range(3)):
        expected = list(replay(build_propagator(NAIVE, Engine(binary(seed))), walk, steps=40))
        assert list(replay(BundledArcs(matrices(binary(seed)), portable), walk, steps=40)) == expected


@pytest.mark.parametrize(("seed", "ternary"), [(0, 0), (4, 0), (8, 2), (12, 2), (2, 0), (6, 3)])
def test_counts_with_the_same_tree(seed, ternary):
    network = binary(seed, ternary)
    expected = searched(network, NAIVE, order="dom")
    assert searched(network, "ct", order="dom") == expected
    assert searched(network, "ct")[0] == expected[0]


@pytest.mark.parametrize("seed", [1, 5, 3, 7])
def test_solves_wide_domains_with_the_same_tree(seed):
    def solved(spec):
        solver = build_solver(spec, Engine(binary(seed)), SearchOptions(order="dom"))
        return [each.tolist() for each in itertools.islice(solver.solutions(), 200)], solver.nodes

    assert solved("ct") == solved(NAIVE)


def test_a_long_chain_keeps_its_matrices():
    rows = [(0, 1), (1, 0), (1, 1), (2, 2)]
    chain = normalise(problem_of([range(3)] * 100, [table([each, each + 1], rows) for each in range(99)]))
    assert not suits_bundles(matrices(chain))
    assert isinstance(build_propagator("ct", Engine(chain)), BitMatrices)
    with pytest.raises(ValueError, match="too sparse"):
        BundledArcs(matrices(chain))
