"""Drivers go by what an entry promises, never by its family's name."""

import pytest
from small_problems import brute_force, count, random_problem
from sparse_problems import tree_of_clusters

import portfolio
from portfolio.solvers import Algorithm, algorithms, register, resolve
from portfolio.solvers.catalogue import registry


@pytest.fixture
def scratch_registry(monkeypatch):
    algorithms()
    monkeypatch.setattr(registry, "_algorithms", dict(registry._algorithms))


@pytest.mark.parametrize("driver", ["btd", "dangles"])
@pytest.mark.parametrize("weak", ["mislabelled", "search(backcheck)", "repeat(fc)"])
def test_a_weak_propagator_that_promises_nothing_counts_right(scratch_registry, driver, weak):
    register(Algorithm("mislabelled", "GAC", "", "", propagator=resolve("backcheck")[0].propagator))
    for seed in range(12):
        problem = tree_of_clusters(seed) if seed % 2 else random_problem(seed)
        assert count(problem, f"{driver}({weak})") == len(brute_force(problem)), f"seed {seed}"


def test_what_promises_gac_is_held_to_it():
    weaker = ("backcheck", "nfc")
    for algorithm in algorithms():
        if algorithm.gac and algorithm.family != "extensions":
            assert algorithm.checks, algorithm.name
            assert not any(closure.startswith(weaker) for _, closure in algorithm.checks), algorithm.name


@pytest.mark.parametrize(
    ("replaces_gac", "keywords", "expected"),
    [(False, {}, (True, False)), (True, {}, (False, False)), (True, {"gac": True, "local": True}, (True, True))],
)
def test_a_users_propagator_can_promise(scratch_registry, replaces_gac, keywords, expected):
    portfolio.propagator("mine", **keywords)(type("Mine", (portfolio.Propagator,), {"replaces_gac": replaces_gac}))
    entry = resolve("mine")[0]
    assert (entry.gac, entry.local) == expected
