"""The filters that keep state or work a word at a time, against plain closures, on domains of several words."""

import itertools
import random
from collections import Counter

import pytest
from replay import replay
from small_problems import all_solutions, brute_force, engine_for, problem_of

from portfolio.solvers.catalogue.registry import build_propagator
from portfolio.solvers.problem import globals as stated
from portfolio.solvers.problem.domain import Domain
from portfolio.solvers.problem.expression import Variable

X = tuple(map(Variable, range(16)))
SEEDS = range(40)


def scattered(draw, most=200):
    """A range or a sample of one, anywhere near zero."""
    low, size = draw.randint(-90, 60), draw.choice([2, 3, 40, 64, 65, most])
    values = range(low, low + size)
    return list(values) if draw.random() < 0.6 else draw.sample(values, size // 2 + 1)


def holds_to(narrow, domains, constraint, seed):
    """`narrow` takes a step towards the closure, on sets of integers. Returns how often the filter deleted."""
    engine = engine_for(problem_of(domains, [constraint]))
    if engine is None:
        return 0

    def integers(indexes):
        return [
            set(engine.network.domains[place].values[list(indexes[place])].tolist()) for place in range(len(domains))
        ]

    changes = 0
    for before, after in replay(build_propagator("ct", engine), seed, 30):
        expected, last = integers(before), None
        while expected != last and all(expected):
            last = [set(each) for each in expected]
            narrow(expected)
        assert (after and integers(after)) == (expected if all(expected) else None), f"seed {seed}"
        changes += after != before
    return changes


def test_element_is_domain_consistent():
    def narrow(sets):
        sets[4] = {index for index in sets[4] if sets[index - 1] & sets[5]}
        sets[5] &= set().union(*[sets[index - 1] for index in sets[4]])
        if len(sets[4]) == 1:
            sets[min(sets[4]) - 1] &= sets[5]

    changes = 0
    for seed in SEEDS:
        draw = random.Random(seed)
        domains = [*[scattered(draw) for _ in range(4)], [1, 2, 3, 4], scattered(draw)]
        changes += holds_to(narrow, domains, stated.Element(X[:4], X[4], stated.Condition("eq", X[5]), 1), seed)
    assert changes > 100


def test_element_passes_over_items_far_from_the_result():
    domains = [[-(2**62), 1 - 2**62], [2**62 - 1, 2**62], [0, 1], [2**62 - 2, 2**62 - 1]]
    problem = problem_of(domains, [stated.Element(X[:2], X[2], stated.Condition("eq", X[3]))])
    assert all_solutions(problem) == brute_force(problem)


@pytest.mark.parametrize("limits", [(1, 6), (3, 6), (0, 1), (2, 3), None])
def test_count_is_domain_consistent(limits):
    members = {*range(-40, 30), 75, 130}

    def narrow(sets):
        sure = sum(each <= members for each in sets[:6])
        undecided = [each for each in sets[:6] if each & members and each - members]
        counts = set(range(limits[0], limits[1] + 1)) if limits else sets[6]
        counts &= set(range(sure, sure + len(undecided) + 1))
        for each in undecided:
            each -= members if counts == {sure} else each - members if counts == {sure + len(undecided)} else set()
        if not counts:
            sets[0].clear()

    condition = stated.Condition("in", Domain.between(*limits)) if limits else stated.Condition("eq", X[6])
    changes = 0
    for seed in SEEDS:
        draw = random.Random(seed)
        domains = [*[scattered(draw) for _ in range(6)], list(range(7))]
        changes += holds_to(narrow, domains, stated.Count(X[:6], tuple(members), condition), seed)
    assert changes


def test_cardinality_filters_each_value_and_their_total():
    values = (70, -3, 5, 4)

    def narrow(sets):
        items, counts = sets[:6], sets[6:]
        sure = Counter(min(each) for each in items if len(each) == 1)
        most, least = sum(not each.isdisjoint(values) for each in items), sum(each <= {*values} for each in items)
        for value, count in zip(values, counts, strict=True):
            if not all(sets):
                return
            holders = [each for each in items if value in each and len(each) > 1]
            others = [each for each in counts if each is not count]
            count &= set(range(sure[value], sure[value] + len(holders) + 1))
            count &= set(range(least - sum(map(max, others)), most - sum(map(min, others)) + 1))
            if holders and count in ({sure[value]}, {sure[value] + len(holders)}):
                for each in holders:
                    each -= {value} if count == {sure[value]} else each - {value}
                return

    constraint = stated.Cardinality(X[:6], values, tuple(stated.Condition("eq", each) for each in X[6:10]))
    changes = 0
    for seed in SEEDS:
        draw = random.Random(seed)
        domains = [draw.choice([range(-5, 80), draw.sample([*values, 9], 3)]) for _ in range(6)] + [range(4)] * 4
        changes += holds_to(narrow, [list(each) for each in domains], constraint, seed)
    assert changes > 100


def test_channel_is_arc_consistent_on_each_pair():
    for seed in SEEDS:
        engine = engine_for(problem_of([list(range(5))] * 10, [stated.Channel(X[:5], X[5:10])]))
        for _, after in replay(build_propagator("ct", engine), seed):
            if after:
                pairs = {(place, target) for place in range(5) for target in after[place]}
                assert pairs == {(place, target) for target in range(5) for place in after[5 + target]}


def random_sums(draw, count):
    for _ in range(draw.randint(1, 3)):
        items = tuple(draw.sample(X[:count], draw.randint(6, count)))
        weights = tuple(draw.choice([-7, -2, -1, 1, 1, 3, 5]) for _ in items)
        low = draw.randint(-9, 9)
        operator = draw.choice(["eq", "eq", "le", "ge", "in"])
        yield stated.Sum(
            items, weights, stated.Condition(operator, Domain.between(low, low + 3) if operator == "in" else low)
        )


def test_long_sums_reach_the_fixpoint_of_the_plain_filter():
    changes = 0
    for seed in range(80):
        draw = random.Random(seed)
        domains = [draw.sample(range(-4, 6), draw.choice([2, 2, 3, 7])) for _ in range(8)]
        problem = problem_of(domains, list(random_sums(draw, 8)))
        if engine_for(problem):
            walks = [
                replay(build_propagator(spec, engine_for(problem)), seed, 30) for spec in ("ct", "ct(shortcuts=false)")
            ]
            for followed, plain in zip(*walks, strict=True):
                assert followed == plain, f"seed {seed}"
                changes += plain[0] != plain[1]
    assert changes > 100


def test_long_sums_agree_with_brute_force():
    for seed in range(15):
        draw = random.Random(seed)
        domains = [draw.sample(range(-3, 4), draw.choice([2, 3])) for _ in range(7)]
        problem = problem_of(domains, list(random_sums(draw, 7)))
        assert all_solutions(problem) == brute_force(problem)


@pytest.mark.parametrize("rank", ["first", "last", "any"])
@pytest.mark.parametrize("largest", [True, False])
def test_extremum_index_supports_each_index_and_each_bound(rank, largest):
    constraint = stated.ExtremumIndex(X[:3], stated.Condition("eq", X[3]), largest, rank, 2)

    def narrow(sets):
        rows = [row for row in itertools.product(*sets) if constraint.holds(row)]
        for place, values in enumerate(sets):
            used = {row[place] for row in rows}
            values &= set(range(min(used), max(used) + 1)) if used and place < 3 else used

    changes = 0
    for seed in range(10):
        draw = random.Random(seed)
        domains = [*[draw.sample(range(-2, 3), draw.randint(2, 4)) for _ in range(3)], [2, 3, 4]]
        changes += holds_to(narrow, domains, constraint, seed)
    assert changes


@pytest.mark.parametrize("excepted", [(), (70, 0)])
def test_n_values_goes_by_the_fixed_items(excepted):
    def narrow(sets):
        used = {min(each) for each in sets[:4] if len(each) == 1} | {*excepted}
        taken, fresh = len(used) - len(excepted), [each for each in sets[:4] if each - used]
        sets[4] &= set(range(taken + any(each.isdisjoint(used) for each in fresh), taken + len(fresh) + 1))
        for each in fresh:
            each -= each - used if sets[4] == {taken} else used if sets[4] == {taken + len(fresh)} else set()

    constraint = stated.NValues(X[:4], stated.Condition("eq", X[4]), excepted)
    changes = 0
    for seed in SEEDS:
        draw = random.Random(seed)
        domains = [range(-2, 140), *[draw.sample([0, 1, 70, 135, 200], draw.randint(2, 3)) for _ in range(3)]]
        domains = [*draw.sample(domains, 4), draw.sample(range(5), 2)]
        changes += holds_to(narrow, domains, constraint, seed)
        if seed < 3:
            problem = problem_of(domains, [constraint])
            assert all_solutions(problem) == all_solutions(problem, "cdcl") == brute_force(problem)
    assert changes > 50


def test_n_values_lists_its_tuples():
    problem = problem_of([range(70), [0, 3], [3, 99]], [stated.NValues(X[:3], stated.Condition("eq", 1), (0,))])
    assert engine_for(problem).network.constraints[0].relation.count == len(brute_force(problem))
