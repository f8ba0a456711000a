"""Singleton, inverse and hyper-3 consistency, on the instances that tell them apart (Stergiou, 2001)."""

import itertools
import random

import closures_singleton  # noqa: F401
import numpy as np
import pytest
from closures import CLOSURES
from closures_path import arc_consistent, revise_triangles
from replay import domains_of
from small_problems import engine_for, problem_of, table

from portfolio.solvers.catalogue.registry import build_propagator
from portfolio.solvers.structure import dual_graph, triangulate

SAC = ["sac", "sac(mode=queue)", "sac(mode=pass)"]


def where(domains, scope, holds):
    return table(scope, [row for row in itertools.product(*(domains[v] for v in scope)) if holds(row)])


def all_different(domains, scopes, decomposed=False):
    """Scopes are written as digits, counting from 1."""
    scopes = [[int(digit) - 1 for digit in scope] for scope in scopes.split()]
    if decomposed:
        scopes = sorted({pair for scope in scopes for pair in itertools.combinations(scope, 2)})
    return problem_of(domains, [where(domains, scope, lambda row: len(set(row)) == len(row)) for scope in scopes])


def outcome(problem, spec):
    engine = engine_for(problem)
    before = engine.sizes().tolist()
    if not build_propagator(spec, engine).run():
        return "refutes"
    return "idle" if engine.sizes().tolist() == before else "filters"


@pytest.mark.parametrize("sac", SAC)
def test_singleton_gac_is_stronger_than_gac_and_than_sac_on_the_decomposition(sac):
    pinned = all_different([(1,), (2, 3), (2, 3), (2, 3)], "123 124 134")
    assert (outcome(pinned, "ct"), outcome(pinned, sac)) == ("idle", "refutes")
    domains = [(1, 2, 3)] * 4
    assert outcome(all_different(domains, "123 124 134", decomposed=True), sac) == "idle"
    assert outcome(all_different(domains, "123 124 134"), sac) == "refutes"


def test_singleton_gac_and_nic_are_incomparable():
    scopes, domains = "123 134 145 125 234 345", [range(4)] * 5
    assert outcome(all_different(domains, scopes), "sac") == "idle"
    assert outcome(all_different(domains, scopes, decomposed=True), "nic") == "refutes"
    ring = all_different([(0, 1)] * 5, "12 23 34 45 15")
    assert (outcome(ring, "nic"), outcome(ring, "sac")) == ("idle", "refutes")


def test_strong_path_consistency_misses_four_pigeons_in_three_holes():
    pigeons = all_different([range(3)] * 4, "1234", decomposed=True)
    assert (outcome(pigeons, "pc8"), outcome(pigeons, "nic")) == ("idle", "refutes")


def parities(size, equations):
    domains = [(0, 1)] * size
    return [where(domains, scope, lambda row, odd=odd: sum(row) % 2 == odd) for scope, odd in equations]


def test_a_stronger_base_gives_a_stronger_singleton_form():
    domains = [(0, 1)] * 5
    different = where(domains, [2, 3, 4], lambda row: row[0] != row[1])
    problem = problem_of(domains, [*parities(5, [([0, 1, 2], 0), ([0, 1, 3], 0)]), different])
    assert [outcome(problem, spec) for spec in ("sac", "pw-ct")] == ["idle", "idle"]
    assert [outcome(problem, spec) for spec in ("sac(pw-ct)", "sac(sac)", "h3c")] == ["refutes"] * 3


def test_pairwise_consistency_refutes_what_singleton_gac_cannot():
    problem = problem_of([(0, 1)] * 4, parities(4, [(range(4), 0), (range(4), 1)]))
    assert (outcome(problem, "sac"), outcome(problem, "pw-ct")) == ("idle", "refutes")


def ternary_problem(seed):
    draw = random.Random(seed)
    domains = [range(3)] * 7
    scopes = [draw.sample(range(7), draw.choice([2, 3, 3])) for _ in range(draw.randint(6, 9))]
    return problem_of(domains, [where(domains, scope, lambda _: draw.random() < 0.6) for scope in scopes])


def filtered_domains(problem, spec):
    engine = engine_for(problem)
    return domains_of(engine) if build_propagator(spec, engine).run() else None


def test_closures_on_problems_that_tell_the_forms_apart():
    apart = set()
    for seed in range(120):
        problem = ternary_problem(seed)
        engine = engine_for(problem)
        closure = {name: CLOSURES[name](engine.network, domains_of(engine)) for name in ("sac", "poac", "nic")}
        for spec in ("sac", "sac(mode=queue)", "poac", "poac(mode=queue)", "nic"):
            assert filtered_domains(problem, spec) == closure[spec.split("(")[0]], f"{spec} on seed {seed}"
        assert filtered_domains(problem, "repeat(sac(mode=pass))") == closure["sac"]
        assert filtered_domains(problem, "poac(mode=partial, patience=7)") == closure["poac"]
        for spec in ("poac", "nic", "sac(mode=pass)"):
            apart |= {spec} if filtered_domains(problem, spec) != closure["sac"] else set()
    assert apart == {"poac", "nic", "sac(mode=pass)"}


def naive_hyper_3(network):
    """The rows left in each table, or None."""
    rows = [network.relation(number).tuples for number in range(len(network.scopes))]
    matrices = {}
    for one, other in triangulate(dual_graph(network.scopes)).graph.edges.tolist():
        matrix = np.ones((len(rows[one]), len(rows[other])), dtype=bool)
        for variable in set(network.scopes[one]) & set(network.scopes[other]):
            matrix &= np.equal.outer(*(rows[n][:, network.scopes[n].index(variable)] for n in (one, other)))
        matrices[one, other], matrices[other, one] = matrix, matrix.T
    masks, before = [np.ones(len(each), dtype=bool) for each in rows], None
    while (size := sum(map(np.count_nonzero, matrices.values()))) != before:
        before, masks = size, arc_consistent(matrices, masks)
        for (one, _), matrix in matrices.items():
            matrix[~masks[one]] = False
        revise_triangles(matrices, masks)
    return [np.flatnonzero(mask).tolist() for mask in masks] if all(map(np.any, masks)) else None


def test_h3c_is_path_consistency_on_the_triangulated_dual():
    def rows_left(spec):
        engine = engine_for(problem)
        consistent = build_propagator(spec, engine).run()
        return [engine.live_rows(n).tolist() for n in range(len(engine.network.scopes))] if consistent else None

    stronger = 0
    for seed in range(40):
        problem = ternary_problem(seed)
        assert rows_left("h3c") == naive_hyper_3(engine_for(problem).network), f"seed {seed}"
        stronger += rows_left("h3c") != rows_left("pw-ct")
    assert stronger
