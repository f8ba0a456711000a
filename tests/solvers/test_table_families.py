"""Each family's solutions are those of the problem that it stands for, worked out here without tables."""

from collections import Counter
from itertools import groupby, permutations, product

import numpy as np
import pytest

import portfolio
from portfolio.solvers import UsageError
from portfolio.solvers.generators import generate


def count(family, **parameters):
    return portfolio.count(generate(family, **parameters), algorithm="ct")


def solutions(problem):
    return list(portfolio.solutions(problem, algorithm="ct"))


def values_of(solution, name):
    return np.array([value for key, value in solution.items() if key.startswith(name + "[")])


def number_of(bits):
    return sum(int(bit) << place for place, bit in enumerate(bits))


@pytest.mark.parametrize(
    ("vertices", "degree", "bundle", "modulus"), [(8, 3, 1, 2), (5, 4, 1, 3), (4, 2, 3, 2), (2, 3, 2, 4)]
)
def test_flows_fill_the_cycle_space_or_there_are_none(vertices, degree, bundle, modulus):
    shape = dict(vertices=vertices, degree=degree, bundle=bundle, modulus=modulus)
    for seed in range(3):
        cycles = vertices * degree // 2 * bundle - vertices + 1
        assert count("tseitin", seed=seed, satisfiable=True, **shape) == modulus**cycles
        assert count("tseitin", seed=seed, **shape) == 0


@pytest.mark.parametrize("modulus", [2, 5, 6])
def test_the_solutions_of_linear_equations_are_an_affine_space(modulus):
    problem = generate("linear-equations", variables=7, equations=5, arity=3, modulus=modulus, satisfiable=True)
    found = {tuple(each.values()) for each in solutions(problem)}
    assert modulus**2 <= len(found) < modulus**5
    for a, b, c in np.random.default_rng(0).choice(sorted(found), (50, 3)):
        assert tuple((a - b + c) % modulus) in found
    assert count("linear-equations", variables=7, equations=30, arity=3, modulus=modulus) == 0


def test_decoding_finds_the_message_at_its_distance():
    shape = dict(length=8, memory=3, outputs=4)
    for seed in range(4):
        assert count("decoding", seed=seed, errors=2, **shape) == 1
        assert count("decoding", seed=seed, errors=2, tolerance=1, **shape) == 0
    assert count("decoding", errors=2, tolerance=44, **shape) == 2**8


@pytest.mark.parametrize("width", [1, 2, 3])
@pytest.mark.parametrize("number", [1, 97, 360, 899, 961])
def test_factoring_finds_every_pair_of_factors(number, width):
    found = solutions(generate("factoring", number=number, width=width, bits=5))
    pairs = sorted(tuple(number_of(values_of(each, name)) for name in "xy") for each in found)
    assert pairs == [(x, y) for x, y in product(range(32), repeat=2) if x * y == number]


def test_more_known_texts_leave_one_key():
    for seed in range(4):
        assert count("cipher", seed=seed, boxes=3, texts=6) == 1
    assert max(count("cipher", seed=seed, boxes=3, texts=1) for seed in range(8)) > 1


def test_automata_accept_the_words_that_their_moves_say():
    for seed in range(4):
        problem = generate("automata", seed=seed, machines=2, bits=3, letters=3, length=5, satisfiable=True)
        words = set(product(range(3), repeat=5))
        for last in problem.constraints[4::5]:
            moves = {(number_of(row[:3]), row[3]): number_of(row[4:]) for row in last.rows.tolist()}
            accepting = number_of(next(iter(problem.domains[each])) for each in last.scope[4:])
            for word in sorted(words):
                state = 0
                for letter in word:
                    state = moves[state, letter]
                if state != accepting:
                    words.remove(word)
        assert sorted(tuple(values_of(each, "word")) for each in solutions(problem)) == sorted(words) != []


def successors(boards):
    around = sum(np.roll(boards, step, (1, 2)) for step in product((-1, 0, 1), repeat=2)) - boards
    return (around == 3) | (around == 2) & (boards == 1)


def test_life_finds_all_the_predecessors_of_one_pattern():
    boards = (np.arange(2**16)[:, None] >> np.arange(16) & 1).reshape(-1, 4, 4)
    following = successors(boards)
    for seed in range(3):
        found = solutions(generate("life", seed=seed, size=4, satisfiable=True))
        numbers = sorted(number_of(each.values()) for each in found)
        assert numbers == np.flatnonzero((following == following[numbers[0]]).all(axis=(1, 2))).tolist()
    assert count("life", size=4, density=1) == following.all(axis=(1, 2)).sum()


def test_a_sample_of_distinct_windows_paints_only_its_own_shifts():
    shape = dict(sample=3, window=2, colours=1000)
    assert [count("texture", size=size, **shape) for size in (3, 4, 6)] == [9, 0, 9]


@pytest.mark.parametrize("fleet", [1, 2])
def test_robots_take_every_walk_that_keeps_them_apart(fleet):
    for seed in range(4):
        problem = generate("robots", seed=seed, size=3, walls=0.2, fleet=fleet, steps=4)
        floor = {tuple(row[:2]) for row in problem.constraints[0].rows.tolist()}
        given = np.array([next(iter(domain)) for domain in problem.domains]).reshape(5, fleet, 2).tolist()
        walks = Counter([tuple(map(tuple, given[0]))])
        for _ in range(4):
            walks, before = Counter(), walks
            for old, new in product(before, permutations(floor, fleet)):
                if np.abs(np.subtract(old, new)).sum(axis=1).max() <= 1:
                    walks[new] += before[old]
        assert len(floor) == 7
        assert portfolio.count(problem, algorithm="ct") == walks[tuple(map(tuple, given[-1]))]


def clues_of(picture):
    return tuple(tuple(len(list(run)) for black, run in groupby(line) if black) for line in (*picture, *picture.T))


def test_a_nonogram_has_all_the_pictures_with_its_clues():
    pictures = Counter(clues_of(np.reshape(cells, (3, 3))) for cells in product((0, 1), repeat=9))
    for seed in range(30):
        found = solutions(generate("nonogram", seed=seed, size=3))
        (clues,) = {clues_of(values_of(each, "x").reshape(3, 3)) for each in found}
        assert len(found) == pictures[clues]


def test_all_layouts_of_mines_show_the_same_numbers():
    problem = generate("minesweeper", size=6)
    squares = np.array([name.split("_")[1:] for name in problem.names], dtype=int)
    found = np.array([list(each.values()) for each in solutions(problem)])
    assert len(found) > 1
    for table in problem.constraints:
        assert np.ptp(squares[list(table.scope)], axis=0).max() <= 2
        assert len(set(found[:, table.scope].sum(axis=1))) == 1
    assert count("minesweeper", size=6, revealed=1) == 1


def test_langford_counts():
    assert [count("langford", numbers=numbers) for numbers in range(1, 8)] == [0, 0, 2, 2, 0, 0, 52]
    assert count("langford", numbers=9, copies=3, different="global") == 6


@pytest.mark.parametrize("capacity", [0, 4, 25])
def test_a_knapsack_reaches_its_optimum_and_no_more(capacity):
    for seed in range(4):
        found = [count("knapsack", seed=seed, items=8, capacity=capacity, margin=margin) for margin in (-1000, 0, 1)]
        assert found[0] >= found[1] > found[2] == 0
    assert count("knapsack", items=8, heaviest=1, capacity=2, margin=-1000) == 1 + 8 + 28


def test_six_vertices_force_a_triangle_of_one_colour():
    assert [count("ramsey", vertices=vertices, density=1, clique=3) for vertices in (5, 6)] == [12, 0]


@pytest.mark.parametrize("different", ["binary", "global"])
def test_a_subgraph_has_all_its_embeddings(different):
    problem = generate("subgraph", pattern=4, target=7, target_density=0.5, different=different)
    tables = problem.constraints[:3]
    edges = set(map(tuple, tables[0].rows.tolist()))
    images = [[tuple(image[end] for end in table.scope) for table in tables] for image in permutations(range(7), 4)]
    assert len(edges) == 2 * 11
    assert portfolio.count(problem, algorithm="ct") == sum(map(edges.issuperset, images)) > 0


def test_windows_slide_around_the_cycle():
    problem = generate("sliding-window", windows=3, arity=3, stride=2, values=2, tightness=0.75, satisfiable=True)
    assert [each.scope for each in problem.constraints] == [(0, 1, 2), (2, 3, 4), (4, 5, 0)]
    assert {len(each.rows) for each in problem.constraints} == {2}
    assert solutions(problem)


def test_a_join_of_wide_projections_loses_nothing_and_drops_the_dangling_tuples():
    assert count("join", variables=8, values=50, arity=6, constraints=8, rows=17, dangling=200) == 17


@pytest.mark.parametrize(
    ("family", "parameters", "message"),
    [
        ("tseitin", {"vertices": 5, "degree": 3}, "even number of vertices"),
        ("tseitin", {"degree": 16, "bundle": 12}, "table cells"),
        ("linear-equations", {"arity": 20, "modulus": 7}, "table cells"),
        ("decoding", {"errors": 1000}, "the bits sent"),
        ("factoring", {"number": 5000, "bits": 6}, "twice the bits"),
        ("automata", {"bits": 20, "letters": 1000}, "table cells"),
        ("texture", {"window": 5, "size": 4}, "cannot exceed size"),
        ("robots", {"walls": 1}, "too few for a fleet"),
        ("nonogram", {"size": 64}, "table cells"),
        ("ramsey", {"vertices": 1000}, "possible cliques"),
        ("subgraph", {"pattern": 31}, "cannot exceed target"),
        ("sliding-window", {"windows": 3}, "windows times stride"),
        ("join", {"dangling": 10**6, "constraints": 1000}, "table cells"),
    ],
)
def test_impossible_parameters_are_refused(family, parameters, message):
    with pytest.raises(UsageError, match=message):
        generate(family, **parameters)
