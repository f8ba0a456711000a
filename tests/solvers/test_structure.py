"""Graphs, overlaps, triangulations and decompositions, against naive twins and published figures."""

import random
from collections import defaultdict
from itertools import combinations, product

import pytest

from portfolio.solvers import structure
from portfolio.solvers.core.budget import Budget, Stopped
from portfolio.solvers.structure import Graph, TooLarge

SEEDS = range(150)


def random_scopes(seed):
    draw = random.Random(seed)
    count = draw.randint(0, 16)
    widest = min(count, draw.choice([2, 2, 3, 4, 12]))
    many = 150 if seed % 25 == 0 else 14
    return [tuple(draw.sample(range(count), draw.randint(0, widest))) for _ in range(draw.randint(0, many))], count


def edge_set(graph):
    return set(map(tuple, graph.edges.tolist()))


def parts(vertices, edges):
    part = {vertex: frozenset([vertex]) for vertex in vertices}
    for one, other in edges:
        if one in part and other in part:
            merged = part[one] | part[other]
            part.update(dict.fromkeys(merged, merged))
    return sorted({tuple(sorted(each)) for each in part.values()})


def labelled_edges(scopes):
    pairs = combinations(range(len(scopes)), 2)
    return {(a, b): tuple(sorted(shared)) for a, b in pairs if (shared := set(scopes[a]) & set(scopes[b]))}


def incidences(labelled):
    incident = defaultdict(set)
    for edge, label in labelled.items():
        incident[label].update(edge)
    return sorted((label, tuple(sorted(ends))) for label, ends in incident.items())


def naive_min_fill(count, edges):
    edges, left, order, bags = set(edges), list(range(count)), [], []

    def around(vertex):
        return [other for other in left if (min(vertex, other), max(vertex, other)) in edges]

    while left:
        vertex = min(left, key=lambda each: len(set(combinations(around(each), 2)) - edges))
        edges.update(combinations(around(vertex), 2))
        bags.append({vertex, *around(vertex)})
        order.append(vertex)
        left.remove(vertex)
    return order, edges, [tuple(sorted(bag)) for bag in bags if not any(bag < other for other in bags)]


def dubois(degree):
    """Two rails of variables, joined by rungs; each end's two constraints share two variables."""
    last = 2 * degree - 2
    rungs = [last + 2 + min(step, last - 1 - step) for step in range(last)]
    scopes = [(last, last + 1, 0)]
    scopes += [(step, rungs[step], step + 1) for step in range(degree - 2)]
    scopes += [(degree - 2, 3 * degree - 2, 3 * degree - 1), (degree - 1, 3 * degree - 2, 3 * degree - 1)]
    scopes += [(step, rungs[step + 1], step + 1) for step in range(degree - 1, last - 1)]
    return [*scopes, (last - 1, last, last + 1)]


def test_graphs_and_their_connected_parts():
    for seed in SEEDS:
        scopes, count = random_scopes(seed)
        graph = structure.primal_graph(scopes, count)
        edges = {pair for scope in scopes for pair in combinations(sorted(scope), 2)}
        assert edge_set(graph) == edges
        whole = parts(range(count), edges)
        assert list(structure.components(graph)) == whole
        cuts = [vertex for vertex in range(count) if len(parts(set(range(count)) - {vertex}, edges)) > len(whole)]
        assert structure.articulation_points(graph).tolist() == cuts
        assert structure.small_components(graph, 3) == [part for part in whole if len(part) < 3]
        some = random.Random(seed).sample(range(count), count // 2)
        induced = {(a, b) for a, b in combinations(range(len(some)), 2) if tuple(sorted((some[a], some[b]))) in edges}
        assert edge_set(graph.subgraph(some)) == induced


def test_full_dual_graph_and_its_subscopes():
    for seed in SEEDS:
        scopes, _ = random_scopes(seed)
        labelled = labelled_edges(scopes)
        edges, sizes = structure.dual_edges(scopes)
        found = sorted(zip(map(tuple, edges.tolist()), sizes.tolist(), strict=True))
        assert found == [(edge, len(label)) for edge, label in labelled.items()]
        assert edge_set(structure.dual_graph(scopes)) == set(labelled)
        assert sorted(structure.subscopes(scopes)) == incidences(labelled)
        wide = [each for each in incidences(labelled) if len(each[0]) > 1]
        assert sorted(structure.subscopes(scopes, trivial=False)) == wide


@pytest.mark.parametrize("trivial", [True, False])
def test_minimal_dual_keeps_every_overlap_connected_and_no_edge_more(trivial):
    for seed in SEEDS:
        scopes, _ = random_scopes(seed)
        labelled = {edge: label for edge, label in labelled_edges(scopes).items() if trivial or len(label) > 1}
        kept = edge_set(structure.minimal_dual(scopes, trivial=trivial))
        for label in set(labelled.values()):
            holders = [number for number, scope in enumerate(scopes) if set(label) <= set(scope)]
            own = {edge for edge in kept if labelled[edge] == label}
            assert len(parts(holders, kept)) == 1
            assert len(parts(holders, kept - own)) == len(own) + 1
        found = structure.subscopes(scopes, minimal=True, trivial=trivial)
        assert sorted(found) == incidences({edge: labelled[edge] for edge in kept})


def test_min_fill_matches_its_naive_twin():
    for seed in SEEDS:
        count = seed % 19
        draw = random.Random(seed)
        density = draw.uniform(0.05, 0.6)
        edges = {pair for pair in combinations(range(count), 2) if draw.random() < density}
        order, filled, cliques = naive_min_fill(count, edges)
        found = structure.triangulate(Graph.of_edges(count, sorted(edges)))
        assert found.order.tolist() == order
        assert sorted(map(tuple, found.fill_edges.tolist())) == sorted(filled - edges)
        assert edge_set(found.graph) == filled
        assert list(found.cliques) == cliques
        triangles = [list(each) for each in combinations(order, 3) if filled.issuperset(combinations(sorted(each), 2))]
        assert found.triangles().tolist() == triangles
        assert not len(structure.triangulate(found.graph).fill_edges)


def test_decomposition_is_a_join_tree_rooted_at_its_centre():
    for seed in SEEDS:
        scopes, count = random_scopes(seed)
        tree = structure.decompose(scopes, count)
        bags = list(map(set, tree.variables))
        links = list(enumerate(tree.parent))[1:]
        cliques = list(structure.triangulate(structure.primal_graph(scopes, count)).cliques)
        assert [tree.variables[cluster] for cluster in tree.clique_order] == (cliques or [()])
        for variable in range(count):
            assert len(parts([number for number, bag in enumerate(bags) if variable in bag], links)) == 1
        for cluster, bag in enumerate(bags):
            assert tree.constraints[cluster] == tuple(n for n, scope in enumerate(scopes) if bag.issuperset(scope))
            assert tree.children[cluster] == tuple(child for child, parent in links if parent == cluster)
        assert set().union(*tree.constraints) == set(range(len(scopes)))
        for child, parent in links:
            assert parent < child and tree.depth[child] == tree.depth[parent] + 1
            assert tree.separators[child] == tuple(sorted(bags[child] & bags[parent]))
        branches = parts(range(1, len(tree)), links)
        heights = sorted([0, 0, *(max(tree.depth[cluster] for cluster in branch) for branch in branches)])
        assert heights[-1] - heights[-2] <= 1


def test_connected_subsets_match_brute_force():
    for seed in range(60):
        count, size = seed % 11, seed % 6 + 1
        draw = random.Random(seed)
        edges = [pair for pair in combinations(range(count), 2) if draw.random() < 0.3]
        expected = [list(each) for each in combinations(range(count), size) if len(parts(each, edges)) == 1]
        assert sorted(structure.connected_subsets(Graph.of_edges(count, edges), size).tolist()) == expected


def test_a_subset_as_large_as_a_dense_graph_is_found_without_trying_the_smaller_ones():
    graph = Graph.of_edges(60, list(combinations(range(60), 2)))
    assert len(structure.connected_subsets(graph, 59)) == 60


@pytest.mark.parametrize("degree", [20, 50, 100])
def test_dubois_has_the_published_structure(degree):
    scopes = dubois(degree)
    tree = structure.decompose(scopes, 3 * degree)
    assert (len(tree), tree.width, max(map(len, tree.separators))) == (2 * degree - 2, 3, 3)
    assert max(map(len, tree.constraints)) == 2
    assert len(structure.connected_subsets(structure.minimal_dual(scopes), 5)) == 20 * degree - 56


@pytest.mark.parametrize(
    ("side", "clusters", "bag", "constraints"),
    [(5, 7, 19, 87), (6, 10, 27, 156), (7, 12, 38, 276), (8, 15, 49, 414), (9, 16, 66, 702)],
)
def test_queen_graphs_have_the_published_structure(side, clusters, bag, constraints):
    squares = enumerate(product(range(side), repeat=2))
    scopes = [(a, b) for (a, (r, c)), (b, (s, d)) in combinations(squares, 2) if r == s or abs(c - d) in (0, s - r)]
    tree = structure.decompose(scopes, side * side)
    assert (len(tree), tree.width + 1, max(map(len, tree.constraints))) == (clusters, bag, constraints)


def test_a_hub_costs_linear_work():
    scopes = [(0, leaf, leaf + 1) for leaf in range(1, 5001)]
    assert len(structure.subscopes(scopes, trivial=False, max_work=500_000)) == 4999
    assert structure.minimal_dual(scopes, max_work=1_500_000).edge_count == 4999
    assert structure.decompose(scopes, 5002, max_work=500_000).width == 2


CLIQUE = list(combinations(range(12), 2))
TASKS = {
    "max_edges": lambda **limits: structure.dual_graph(CLIQUE, **limits),
    "max_count": lambda **limits: structure.connected_subsets(Graph.of_edges(12, CLIQUE), 3, **limits),
    "max_work": lambda **limits: structure.subscopes(CLIQUE, **limits),
    "max_width": lambda **limits: structure.decompose(CLIQUE, 12, **limits),
}


@pytest.mark.parametrize("limit", TASKS)
def test_gives_up_at_a_cap_or_when_the_budget_is_spent(limit):
    with pytest.raises(TooLarge, match=r"needs more than .*10"):
        TASKS[limit](**{limit: 10})
    with pytest.raises(Stopped):
        TASKS[limit](budget=Budget(seconds=0))


def test_a_variable_out_of_range_is_refused():
    with pytest.raises(ValueError, match="no variable number 3"):
        structure.decompose([(0, 3)], 3)
