"""Each family has the shape that it promises, and the structured ones have their known numbers of solutions."""

import math
from itertools import combinations, permutations, product

import numpy as np
import pytest

import portfolio
from portfolio.solvers import InputError, UsageError
from portfolio.solvers.generators import FAMILIES, generate, latin
from portfolio.solvers.structure import components, decompose, primal_graph

METHODS = ["backcheck", "fc", "ac", "gac", "holes"]
STYLES = ["global", "binary"]


def count_solutions(problem):
    return portfolio.count(problem, algorithm="ct")


def count(family, **parameters):
    return count_solutions(generate(family, **parameters))


def scopes_of(problem):
    return [constraint.scope for constraint in problem.constraints]


def content(problem):
    return problem.domains, [
        (each.scope, np.asarray(getattr(each, "rows", 0)).tolist()) for each in problem.constraints
    ]


@pytest.fixture
def words(tmp_path):
    path = tmp_path / "words.txt"
    path.write_text("at\nan\nto\nno\non\nso\nas\nit\nin\nis\n")
    return path


@pytest.mark.parametrize("name", FAMILIES)
def test_the_seed_alone_decides(name, words):
    parameters = {"crossword": {"words": words, "blocks": 0.4}, "wide-tables": {"tuples": 50}}.get(name, {})
    first, again, other = (content(generate(name, seed=seed, **parameters)) for seed in (1, 1, 2))
    assert first == again
    assert (first != other) == FAMILIES[name].is_random


@pytest.mark.parametrize("satisfiable", [False, True])
@pytest.mark.parametrize(("arity", "density", "tightness"), [(2, 0.2, 0.25), (2, 1, 0.75), (3, 0.6, 0.5), (1, 0.4, 0)])
def test_model_b_has_exact_counts(arity, density, tightness, satisfiable):
    problem = generate(
        "model-b", variables=10, values=4, arity=arity, density=density, tightness=tightness, satisfiable=satisfiable
    )
    assert len(set(scopes_of(problem))) == len(problem.constraints) == round(density * math.comb(10, arity))
    for table in problem.constraints:
        rows = product(range(4), repeat=arity)
        assert sum(not table.holds(dict(zip(table.scope, row, strict=True))) for row in rows) == tightness * 4**arity


@pytest.mark.parametrize(
    ("family", "parameters"),
    [
        ("model-b", {"variables": 10, "values": 4, "density": 1, "tightness": 0.7}),
        ("model-b", {"variables": 12, "values": 3, "density": 1, "tightness": 0.45}),
        ("wide-tables", {"variables": 10, "values": 4, "arity": 7, "tuples": 100}),
        ("planted-tree", {"clusters": 4, "size": 6, "tightness": 0.8}),
        ("k-sat", {"variables": 15, "ratio": 12}),
        ("colouring", {"vertices": 15, "degree": 8, "colours": 3}),
        ("parity", {"length": 6, "shuffle": 0.5}),
    ],
)
def test_a_planted_solution_survives_where_chance_leaves_none(family, parameters):
    for seed in range(5):
        assert count(family, seed=seed, satisfiable=True, **parameters) > 0
        assert count(family, seed=seed, **parameters) == 0


@pytest.mark.parametrize(
    ("shape", "sizes"),
    [("rand-8-20-5", (20, 5, 8, 78_125)), ("rand-10-20-10", (20, 10, 10, 10_000)), ("dag-rand", (23, 3, 15, 150_000))],
)
def test_wide_tables_have_the_benchmarks_sizes(shape, sizes):
    problem = generate("wide-tables", shape=shape, constraints=1)
    (table,) = problem.constraints
    distinct = len(np.unique(table.rows @ 10 ** np.arange(len(table.scope))))
    assert (len(problem.names), table.rows.max() + 1, len(table.scope), distinct) == sizes
    assert table.supports


def test_a_planted_tree_is_found_again():
    problem = generate("planted-tree", clusters=20, size=6, separator=2, children=2, arity=2, constraints=15)
    tree = decompose(scopes_of(problem), len(problem.names))
    assert (len(problem.names), len(tree), tree.width) == (6 + 19 * 4, 20, 5)
    assert {len(separator) for separator in tree.separators[1:]} == {2}


def test_a_configuration_is_connected_narrow_and_satisfiable():
    for seed in range(5):
        problem = generate("configuration", seed=seed, cross=0, arity=4)
        assert len(components(primal_graph(scopes_of(problem), 80))) == 1
        assert decompose(scopes_of(problem), 80).width <= 3
        assert count("configuration", seed=seed, variables=12, tightness=0.9) > 0


def test_parity_chains_are_narrow_until_shuffled():
    tree = decompose(scopes_of(generate("parity", length=40)), 120)
    assert (len(tree), tree.width) == (78, 3)
    assert decompose(scopes_of(generate("parity", length=40, shuffle=1)), 120).width > 6
    assert [count("parity", length=length, satisfiable=True) for length in (1, 2, 7)] == [4, 8, 256]


@pytest.mark.parametrize("different", STYLES)
def test_colouring_counts(different):
    assert [count("queen-colouring", colours=colours, different=different) for colours in (4, 5)] == [0, 240]
    assert [count("pigeonhole", pigeons=5, holes=holes, different=different) for holes in (None, 6)] == [0, 720]


def givens(problem):
    return {cell: domain.lowest for cell, domain in enumerate(problem.domains) if domain.size == 1}


def naive_closure(order, given, method):
    """Each cell's candidates under the method's consistency."""
    square = [{given[cell]} if cell in given else set(range(order)) for cell in range(order**2)]
    before = None
    while square != before:
        before = [set(each) for each in square]
        for line in latin.lines_of(order):
            if method == "gac":
                rows = [
                    row for row in permutations(range(order)) if all(row[i] in square[c] for i, c in enumerate(line))
                ]
                for place, cell in enumerate(line):
                    square[cell] = {row[place] for row in rows}
                continue
            for cell, other in permutations(line, 2):
                if cell in given or (method == "ac" and len(square[cell]) == 1):
                    square[other] -= square[cell]
    return square


@pytest.mark.parametrize("method", ["fc", "ac", "gac"])
def test_filling_propagates_like_its_naive_twin(method):
    random = np.random.default_rng(0)
    for _ in range(6):
        square, given = [31] * 25, {}
        for cell in random.permutation(25).tolist():
            given[cell] = int(random.choice([value for value in range(5) if square[cell] >> value & 1]))
            square = latin.place(square, latin.lines_of(5), cell, given[cell], method)
            expected = [sum(1 << value for value in values) for values in naive_closure(5, given, method)]
            assert square == (expected if all(expected) else None)
            if square is None:
                break


@pytest.mark.parametrize("method", METHODS)
def test_completion_fills_its_quota_without_a_clash(method):
    for seed in range(5):
        given = givens(generate("quasigroup-completion", seed=seed, order=6, filled=0.5, method=method))
        assert len(given) == 18
        for line in latin.lines_of(6):
            values = [given[cell] for cell in line if cell in given]
            assert len(set(values)) == len(values)
        assert method == "backcheck" or all(naive_closure(6, given, "gac" if method == "holes" else method))


@pytest.mark.parametrize("different", STYLES)
def test_an_empty_square_has_every_latin_square_and_holes_keep_one(different):
    assert count("quasigroup-completion", order=4, filled=0, different=different) == 576
    assert count("quasigroup-completion", order=9, filled=0.7, method="holes", different=different) > 0


QUASIGROUPS = {3: [1, 0, 0, 0, 18], 4: [0, 3, 0, 0, 0], 5: [0, 1, 0, 3, 1], 6: [1, 0, 0, 0, 2], 7: [0, 3, 0, 0, 0]}


@pytest.mark.parametrize("identity", QUASIGROUPS)
@pytest.mark.parametrize(("model", "different", "orders"), [("element", "global", 5), ("ternary", "binary", 3)])
def test_quasigroup_counts(identity, model, different, orders):
    parameters = {"identity": identity, "model": model, "different": different}
    counts = [count("quasigroup-existence", order=order, **parameters) for order in range(4, 4 + orders)]
    assert counts == QUASIGROUPS[identity][:orders]


@pytest.mark.parametrize(("change", "edges"), [("add", 180 + 90), ("delete", 180 - 36)])
def test_both_small_world_styles_state_one_graph(change, edges):
    wide, binary = (generate("small-world", order=6, change=change, share=0.2, different=each) for each in STYLES)
    assert primal_graph(scopes_of(wide), 36).edges.tolist() == sorted(map(list, scopes_of(binary)))
    assert len(binary.constraints) == edges
    assert not any(set(one) <= set(other) for one, other in permutations(scopes_of(wide), 2))


@pytest.mark.parametrize("different", STYLES)
def test_all_interval_counts(different):
    assert [count("all-interval", size=size, different=different) for size in range(6, 11)] == [24, 32, 40, 120, 296]


@pytest.mark.parametrize("different", STYLES)
@pytest.mark.parametrize("model", ["quaternary", "ternary", "hidden", "double"])
def test_golomb_counts(model, different):
    for marks, length, rulers in [(4, 6, 1), (5, 11, 2), (6, 17, 4), (7, 25, 5)]:
        assert count("golomb", marks=marks, model=model, different=different) == rulers
        assert count("golomb", marks=marks, length=length - 1, model=model, different=different) == 0
    assert count("golomb", marks=5, model=model, different=different, symmetry_cut=False) == 4


def test_double_encoding_links_also_require_different_gaps():
    problem = generate("golomb", marks=3, model="double")
    pairs = list(combinations(range(4), 2))
    (link,) = (each for each in problem.constraints if [problem.names[n] for n in each.scope] == ["h_0_1", "h_1_2"])
    linked = {(pairs[one], pairs[other]) for one, other in link.rows.tolist()}
    assert linked == {((0, 1), (1, 3)), ((0, 2), (2, 3))}


def test_two_dimensional_golomb_matches_brute_force():
    edges = [(0, 1), (2, 3), (0, 2), (1, 3)]
    gaps = [{abs(labels[a] - labels[b]) for a, b in edges} - {0} for labels in product(range(6), repeat=4)]
    assert count("golomb-2d", marks=2, length=5, different="binary") == sum(len(each) == 4 for each in gaps) > 0


@pytest.mark.parametrize("distinct", [False, True])
def test_crossword_matches_brute_force(words, distinct):
    words.write_text(words.read_text() + "ta\nna\nsi\n")
    known = words.read_text().split()
    fillings = [(a, b, a[0] + b[0], a[1] + b[1]) for a, b in product(known, repeat=2)]
    expected = sum(set(known) >= set(each) and (not distinct or len(set(each)) == 4) for each in fillings)
    assert count("crossword", words=words, rows=2, columns=2, distinct=distinct) == expected > 0


def test_untidy_words_and_grids_read_like_clean_ones(tmp_path):
    (tmp_path / "words").write_bytes("\ufeffCAT \r\n\r\ncat\r\ncow\r\nit's\r\nthé\r\ntoe\r\nwet".encode())
    (tmp_path / "grid").write_text("C . .\n# # .\n\n. # .\n")
    problem = generate("crossword", words=tmp_path / "words", grid=str(tmp_path / "grid"), distinct=False)
    assert problem.names == ("x[0][0]", "x[0][1]", "x[0][2]", "x[1][2]", "x[2][2]")
    assert count_solutions(problem) == 3


@pytest.mark.parametrize(("grid", "message"), [("..\n...", "grid:2: this row has 3"), (".?", r"grid:1: '\?' is not")])
def test_a_bad_grid_is_refused_by_line(words, tmp_path, grid, message):
    (tmp_path / "grid").write_text(grid)
    with pytest.raises(InputError, match=message):
        generate("crossword", words=words, grid=tmp_path / "grid")


@pytest.mark.parametrize(
    ("family", "parameters", "message"),
    [
        ("golom", {}, "did you mean 'golomb'"),
        ("golomb", {"mark": 3}, "did you mean 'marks'"),
        ("golomb", {"model": "hiden"}, "did you mean 'hidden'"),
        ("golomb", {"marks": 4.5}, "marks must be an integer"),
        ("golomb", {"marks": 20}, "give a length"),
        ("crossword", {}, "needs the parameter 'words'"),
        ("model-b", {"seed": -1}, "seed must be"),
        ("model-b", {"density": math.nan}, "density must be a number from 0 to 1"),
        ("model-b", {"variables": 3, "arity": 4}, r"arity \(4\) cannot exceed variables \(3\)"),
        ("model-b", {"variables": 4, "constraints": 7}, "only 6 scopes"),
        ("model-b", {"tightness": 1, "satisfiable": True}, "no solution can be planted"),
        ("model-b", {"variables": 10**6, "arity": 64}, "constraints, and the limit"),
        ("model-b", {"arity": 12, "constraints": 5}, "table cells, and the limit"),
        ("colouring", {"vertices": 6, "degree": 4, "colours": 2, "satisfiable": True}, "only 9 are possible"),
        ("quasigroup-completion", {"order": 12, "filled": 1}, "use method holes"),
    ],
)
def test_bad_parameters_are_named(family, parameters, message, monkeypatch):
    monkeypatch.setattr(latin, "MOST_PLACEMENTS", 1000)
    with pytest.raises(UsageError, match=message):
        generate(family, **parameters)
