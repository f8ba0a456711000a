import itertools
import math
import random
import statistics
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
from small_problems import engine_for, problem_of, random_problem, table

import portfolio
from portfolio.features import (
    GROUPS,
    measure,
    minimal_turns,
    overlaps,
    run_minimal_trials,
    run_probe,
    run_search_trials,
    search_trials,
    shape,
)
from portfolio.solvers import Budget, Domain, Network, Tabulated
from portfolio.solvers.lowering.relation import Relation

NETWORKS = [engine.network for seed in range(50) if seed % 5 and (engine := engine_for(random_problem(seed)))]


def test_three_colouring_a_triangle():
    different = list(itertools.permutations(range(3), 2))
    found = portfolio.measure(problem_of([range(3)] * 3, [table(pair, different) for pair in [(0, 1), (1, 2), (0, 2)]]))
    assert found["kappa"] == pytest.approx(0.369, abs=1e-3)
    assert 2 ** found["log_rel_linkage_mean"] == pytest.approx(4 / 9)
    assert 2 ** found["log_tup_per_vvp_norm_prod_mean"] == pytest.approx(1 / 9)
    assert (found["tup_per_vvp_mean"], found["rel_per_var_mean"]) == (4, 2)
    assert found["tup_per_vvp_norm_mean"] == pytest.approx(2 / 3)
    assert found["log_rel_linkage_sd"] == -1024
    assert {value for name, value in found.items() if name.endswith(("_sd", "_cv")) and "log" not in name} == {0}


def by_definition(network):
    sizes = [domain.size for domain in network.domains]
    tables = [
        (set(scope), [dict(zip(scope, row, strict=True)) for row in network.relation(number).tuples.tolist()])
        for number, scope in enumerate(network.scopes)
    ]

    def selected(rows, wanted):
        return sum(all(row[variable] == value for variable, value in wanted.items()) for row in rows)

    sums, norms, products = [], [], []
    for variable, value in [(variable, value) for variable, size in enumerate(sizes) for value in range(size)]:
        held = [(selected(rows, {variable: value}), len(rows)) for scope, rows in tables if variable in scope]
        sums.append(sum(count for count, _ in held))
        norms.append(sum(count / total for count, total in held))
        products.append(math.prod(count / total for count, total in held))
    linkages = []
    for overlap in {frozenset(a & b) for (a, _), (b, _) in itertools.combinations(tables, 2)} - {frozenset()}:
        holders = [(scope, rows) for scope, rows in tables if overlap <= scope]
        for signature in itertools.product(*(range(sizes[variable]) for variable in overlap)):
            wanted = dict(zip(overlap, signature, strict=True))
            shares = [selected(rows, wanted) / math.prod(sizes[v] for v in scope - overlap) for scope, rows in holders]
            if sum(map(bool, shares)) >= 2:
                linkages.append(math.prod(shares))

    def variation(numbers):
        return statistics.pstdev(numbers) / statistics.fmean(numbers) if any(numbers) else 0

    return {
        "log_rel_linkage_mean": math.log2(statistics.fmean(linkages)) if any(linkages) else -1024,
        "rel_linkage_cv": variation(linkages),
        "tup_per_vvp_cv": variation(sums),
        "tup_per_vvp_norm_mean": statistics.fmean(norms),
        "tup_per_vvp_norm_sd": statistics.pstdev(norms),
        "tup_per_vvp_norm_prod_sd": statistics.pstdev(products),
        "tup_per_vvp_norm_prod_cv": variation(products),
    }


def test_the_aggregates_equal_their_definitions():
    for network in NETWORKS:
        expected, found = by_definition(network), measure(network)
        assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-7)


def shuffled(network, draw):
    """The variables, the constraints, each scope and each domain, all in another order."""
    order = draw.sample(range(len(network.domains)), len(network.domains))
    renamed = [np.array(draw.sample(range(domain.size), domain.size)) for domain in network.domains]
    constraints = []
    for number in draw.sample(range(len(network.scopes)), len(network.scopes)):
        scope, relation = network.scopes[number], network.relation(number)
        positions = draw.sample(range(len(scope)), len(scope))
        rows = np.stack([renamed[scope[p]][relation.tuples[:, p]] for p in positions], axis=1)
        moved = Relation([relation.sizes[p] for p in positions], rows)
        constraints.append(Tabulated(tuple(order.index(scope[p]) for p in positions), moved))
    return Network([network.domains[variable] for variable in order], constraints)


def test_reordering_and_renaming_change_nothing():
    draw = random.Random(1)
    for network in NETWORKS:
        assert measure(shuffled(network, draw)) == pytest.approx(measure(network), rel=1e-8, abs=1e-12)


def test_samples_are_close_and_do_not_depend_on_the_order(monkeypatch):
    network = engine_for(portfolio.generate("model-b", variables=60, arity=3, values=6, density=0.004)).network
    exact = measure(network)
    monkeypatch.setattr(shape, "MOST_COLUMNS", 200)
    monkeypatch.setattr(overlaps, "MOST_PROJECTIONS", 20)
    sampled = measure(network)
    assert sampled != exact
    assert sampled["tup_per_vvp_norm_mean"] == pytest.approx(exact["tup_per_vvp_norm_mean"], rel=0.15)
    again = measure(shuffled(network, random.Random(2)))
    assert again["tup_per_vvp_norm_mean"] == pytest.approx(sampled["tup_per_vvp_norm_mean"])


def star(arms):
    """So many tables on one variable that their product underflows."""
    relation = Relation((50, 50), np.array([[value, value] for value in range(50)]))
    return Network([Domain.between(0, 49)] * (arms + 1), [Tabulated((0, arm + 1), relation) for arm in range(arms)])


@pytest.mark.parametrize(
    "network", [Network((), ()), Network([Domain.of([4])] * 2, ()), Network([Domain.between(0, 10**7)], ()), star(400)]
)
def test_degenerate_networks_have_all_the_features_and_finite_ones(network):
    found = measure(network, GROUPS)
    assert list(found) == list(measure(NETWORKS[0], GROUPS))
    assert all(map(math.isfinite, found.values()))


def test_a_refuted_problem_says_so():
    found = portfolio.measure(problem_of([range(2)] * 2, [table((0, 1), [])]))
    assert found["refuted"] == 1
    assert all(map(math.isfinite, found.values()))


class Counted(Budget):
    """Only counted work ends a slice. On a busy machine or a checked build, the clock would end some."""

    def spent(self):
        self._slice_end = math.inf
        return super().spent()


@pytest.mark.parametrize("task", ["search", "minimal"])
def test_a_probe_is_repeatable(task):
    network = engine_for(portfolio.generate("pigeonhole", pigeons=13)).network
    first = run_probe(task, network, Counted())
    assert first[0]["probe_log_nodes"] > 5
    assert run_probe(task, network, Counted()) == first


def test_the_learning_probe_tells_structure_from_noise():
    chain = portfolio.generate("parity", length=400, shuffle=0.3)
    noise = portfolio.generate("model-b", variables=40, values=19, constraints=443, tightness=0.23)
    structured, random = (
        run_probe("search", engine_for(each).network, Counted(), "learning_probe") for each in (chain, noise)
    )
    assert not random[1]
    assert 0 < 4 * structured[0]["learning_clause_share"] < random[0]["learning_clause_share"]


def compared(task, family, **parameters):
    network = engine_for(portfolio.generate(family, **parameters)).network
    trials = partial(run_minimal_trials, scale=0.25) if task == "minimal" else run_search_trials
    found = trials(network, Counted())[0]
    assert trials(network, Counted())[0] == found
    assert all(map(math.isfinite, found.values()))
    return found


def test_the_paired_probe_sees_where_pairwise_consistency_pays():
    chain = compared("search", "knapsack", items=40, capacity=50, margin=1)
    clauses = compared("search", "k-sat", arity=5, variables=50, ratio=22.0)
    assert chain["pwc_log_gain"] > 0 > clauses["pwc_log_gain"]


def test_the_paired_probe_tells_thrashing_from_steady_progress():
    steady = compared("search", "k-sat", arity=5, variables=56, ratio=22.0)
    stuck = compared("search", "life", size=30, density=0.4, satisfiable=True)
    assert abs(steady["gac_log_steadiness"]) < 1
    assert stuck["gac_log_pace"] < 4 * steady["gac_log_pace"] < 0
    assert stuck["gac_failure_depth"] > 2 * steady["gac_failure_depth"]


def test_the_paired_probe_sees_where_one_enumeration_pays():
    few = compared("minimal", "k-sat", arity=5, variables=38, ratio=20.0, satisfiable=True)
    many = compared("minimal", "colouring", vertices=1500, degree=12.0, colours=9)
    assert few["allsol_log_gain"] > 0 > many["allsol_log_gain"]
    assert few["allsol_last_log_gain"] > 0 > many["allsol_last_log_gain"]


@pytest.mark.parametrize(
    ("explored", "further", "pace"),
    [([0, 0], [], -1024), ([1, 1, 4, 8, 16], [0.12, 0.24, 0.48], -5), ([1, 1, 4, 1 / 16], [0.12, 0.24], -12)],
)
def test_allsol_gets_further_turns_until_it_stalls(explored, further, pace):
    """PerTuple settles a sixteenth of what it leaves, and each turn of AllSol explores so many 64ths of the tree."""
    counters = dict.fromkeys(["solutions", "nodes", "failures", "failure_depths", "explored", "deepest"], 0)
    left, seen, taken = iter([16, *[15] * 6]), {}, []
    worker = SimpleNamespace(
        search=SimpleNamespace(**counters),
        marks=SimpleNamespace(solution_count=1, unsettled=lambda: next(left) * 2**20),
        statistics=dict,
        engine=SimpleNamespace(network=SimpleNamespace(constraints=[], domains=[])),
    )
    for (spec, seconds), step in zip(minimal_turns(lambda _: worker, seen), [0, 0, *explored], strict=True):
        taken.append((spec, seconds))
        worker.search.explored += step / 64
    assert taken == [("pertuple", 0.15)] * 2 + [("allsol", seconds) for seconds in (0.03, 0.03, *further)]
    assert seen["allsol_last_log_pace"] == pace
    assert seen["pertuple_kept_share"] == pytest.approx(0.3 / (0.36 + sum(further)))
    assert seen["allsol_kept_share"] == pytest.approx(1 - seen["pertuple_kept_share"])


def test_an_easy_problem_leaves_nothing_to_compare():
    network = engine_for(portfolio.generate("pigeonhole", pigeons=4)).network
    found, finished = run_minimal_trials(network, Counted())
    assert (set(found.values()), finished) == ({0}, True)
    assert run_search_trials(network, Counted())[0] == run_search_trials(network, Counted(), easy=True)[0]


def test_a_binary_network_has_the_same_features_without_the_second_search(monkeypatch):
    network = engine_for(
        portfolio.generate("model-b", variables=40, values=20, constraints=450, tightness=0.23)
    ).network
    spared = run_search_trials(network, Counted())
    assert search_trials._is_simple_graph(network)
    assert spared[1] is None
    monkeypatch.setattr(search_trials, "_is_simple_graph", lambda _: False)
    assert run_search_trials(network, Counted()) == spared
