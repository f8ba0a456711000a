"""Each shortcut of reading, normalising and measuring, against the plain way to the same result."""

import io
import itertools
import math
import pickle
import random

import numpy as np
import pytest

from portfolio.solvers import Budget, Domain, InputError, Limits, load, normalise, structure
from portfolio.solvers.formats.full_markup import parse_full
from portfolio.solvers.formats.plain_markup import parse_plain
from portfolio.solvers.formats.reading import Reading
from portfolio.solvers.lowering.relation import Relation
from portfolio.solvers.lowering.shapes import Shape, Tabulator
from portfolio.solvers.problem.constraint import STAR, Intension, Table
from portfolio.solvers.problem.expression import OPERATORS, Call, Variable
from portfolio.solvers.problem.rows import allows_equal_values
from portfolio.solvers.structure.cliques import greedy_cover

DOCUMENT = b"""
<!-- before -->
<instance format="XCSP3"
   type = 'CSP' >\r
  <variables> <var id="x" note="a\tb\r\nc > 'd'"> 0..3 <!-- <a> - & --> 5 </var><var id='y' as="x"/> </variables>
  <constraints><block><a.b-c_1 e=""></a.b-c_1 >tail [x] > 1\r<b/></block></constraints>
</instance> <!-- after -->
"""
SLIPS = [bytes([byte]) for byte in b"<>/!?-&=\"' \n\r\t:]x1\0\1\x7f"]
SLIPS += [b"", b"]]>", b"<!--", b"-->", b"--", b"<b>", b"</b>", b"<b/>", b' id="z"', b' xmlns="u"', "é".encode()]


def outline(element):
    parent = element.getparent()
    attributes = [(name, value, element.get(name)) for name, value in element.items()]
    place = None if parent is None else parent.tag, element.sourceline, len(element)
    below = [each.tag for each in element.iterdescendants()], [outline(child) for child in element]
    return element.tag, attributes, element.get("absent", "?"), element.text, element.tail, place, below


def test_the_plain_parser_agrees_with_lxml_or_declines():
    draw = random.Random(0)
    accepted = 0
    for trial in range(6000):
        text = DOCUMENT
        for _ in range(trial and draw.randint(1, 2)):
            place = draw.randrange(len(text) + 1)
            text = text[:place] + draw.choice(SLIPS) + text[place + draw.choice([0, 0, 1, 3, 400]) :]
        root = parse_plain(text, 0, lambda: None)
        if root is not None:
            accepted += 1
            assert outline(root) == outline(parse_full(text, 0, Reading("", Limits(), Budget()))), text
        assert trial or accepted
    assert 500 < accepted < 5000


def test_a_long_plain_text_polls_the_budget():
    polls = []
    root = parse_plain(b"<a>" + b"1 " * 2**21 + b"</a>", 0, lambda: polls.append(1))
    assert len(root.text) == 2**22
    assert len(polls) >= 4


@pytest.mark.parametrize("note", ["plain", "a &amp; b"])
def test_both_parsers_give_the_same_error(note):
    text = f'<instance note="{note}">\n<variables>\n<var id="x">1 <b/></var></variables></instance>'
    with pytest.raises(InputError, match=":3: <b> in <var> is not supported"):
        load(io.BytesIO(text.encode()))


def random_expression(draw, depth):
    if not depth:
        return draw.choice([*map(Variable, range(4)), 2])
    operator = draw.choice([name for name in OPERATORS if name != "pow" or depth == 1])
    count = draw.randint(OPERATORS[operator].fewest, min(OPERATORS[operator].most, 3))
    return Call(operator, tuple(random_expression(draw, draw.randrange(depth)) for _ in range(count)))


def test_shapes_tabulated_together_mean_what_the_checker_says():
    draw = random.Random(1)
    for _ in range(200):
        template = random_expression(draw, 3)
        shapes = [
            Shape(
                template,
                (Variable(0), draw.randint(-2, 2), Variable(1), draw.choice([Variable(0), 1])),
                tuple(Domain.of(draw.sample(range(-3, 4), size)) for size in (3, 2)),
            )
            for _ in range(5)
        ]
        Tabulator(Budget()).many(shapes)
        settled = [shape for shape in shapes if shape.relation]
        assert len(settled) >= 4
        for shape in settled:
            expected = list(map(Intension(template, shape.arguments).holds, itertools.product(*shape.domains)))
            assert shape.relation.dense.tolist() == expected


def test_shapes_that_could_overflow_together_are_left_alone():
    template = Call("mul", (Variable(0), Variable(1)))
    shapes = [Shape(template, (Variable(0), 2**a), (Domain.of([0, 2**b]),)) for a, b in [(60, 1), (1, 60)]]
    Tabulator(Budget()).many(shapes)
    assert [shape.relation for shape in shapes] == [None, None]


@pytest.mark.parametrize("sizes", [(1, 1), (3, 9), (8, 16), (70, 131), (2, 1, 5), (4, 3, 2, 3), (40, 50, 2)])
def test_every_form_of_a_relation_gives_the_others(sizes):
    dense = np.random.default_rng(0).random(sizes) < (0.7 if math.prod(sizes) != 4000 else 0.02)
    rows, conflicts = np.argwhere(dense), np.argwhere(~dense)
    makers = [(Relation, rows[::-1]), (Relation.from_conflicts, conflicts), (Relation.from_dense, dense)]
    for make, content in makers:
        relation = make(sizes, content)
        for position, size in enumerate(sizes):
            assert np.array_equal(relation.value_counts(position), np.bincount(rows[:, position], minlength=size))
        expected = np.unique(rows[:, 1] * sizes[0] + rows[:, 0], return_counts=True)
        assert np.array_equal(relation.projection([1, 0]), expected)
        assert np.array_equal(relation.dense, dense.ravel())
        assert np.array_equal(relation.tuples, rows)
        assert np.array_equal(relation.conflicts, conflicts)
        for words, matrix in zip(relation.matrices, (dense, dense.T), strict=True) if len(sizes) == 2 else ():
            bits = np.unpackbits(words.view(np.uint8), axis=1, bitorder="little")
            assert np.array_equal(np.argwhere(bits), np.argwhere(matrix))


def test_equal_values_are_found_across_different_domains():
    draw = np.random.default_rng(2)
    for _ in range(100):
        first, second = (np.sort(draw.choice(8, size, replace=False)) for size in (4, 5))
        dense = draw.random((4, 5)) < 0.3
        assert allows_equal_values(dense.ravel(), first, second) == dense[first[:, None] == second].any()


def test_a_table_judges_by_its_rows_and_stars():
    rows = np.array([[1, STAR, 1], [0, 2, 0], [2, 2, 1]])
    for x, y in itertools.product(range(3), repeat=2):
        listed = y == 1 or (y, x) == (0, 2)
        assert Table((1, 0, 1), rows).holds([x, y]) == listed != Table((1, 0, 1), rows, False).holds([x, y])


@pytest.mark.parametrize(("low", "itemsize"), [(-128, 1), (-129, 2), (88, 1), (89, 2), (32728, 2), (32729, 8)])
def test_a_long_table_is_stored_narrow_and_means_the_same(low, itemsize):
    rows = [[low + a, low + b] for a, b in itertools.product(range(40), repeat=2) if a != b + 1]
    tuples = "".join(f"({a},{b})" for a, b in rows)
    text = f"""<instance><variables><array id="x" size="[3]">{low}..{low + 300}</array></variables><constraints><group>
        <extension><list>%0 %1</list><supports>{tuples}</supports></extension>
        <args>x[0..1]</args><args>x[1..2]</args></group></constraints></instance>"""
    problem = load(io.BytesIO(text.encode()))
    first, second = problem.constraints
    assert first.cells.itemsize == itemsize
    assert (normalise(problem).relation(0).tuples.astype(int) + low).tolist() == rows
    assert [first.holds([low + step, low]) for step in (0, 1, 39, 256)] == [True, False, True, False]
    assert first.rows is second.rows
    assert (first.rows.dtype, first.rows.tolist()) == (np.int64, rows)
    first.rows = first.rows[1:]
    assert (first.holds([low, low]), second.holds([low, low, low])) == (False, True)


def test_a_domain_is_a_key_and_can_be_pickled():
    domain = Domain.of([1, 2, 5])
    assert {domain: 1}[pickle.loads(pickle.dumps(domain))]
    assert domain != Domain.of([1, 2]) != ((1, 2),)
    assert not domain != Domain([(5, 5), (1, 2)])  # noqa: SIM202


def random_edges(seed):
    draw = random.Random(seed)
    count, density = draw.randint(1, 60), draw.random() ** 2
    edges = [pair for pair in itertools.combinations(range(count), 2) if draw.random() < density or not pair[0]]
    return count + 2, draw.sample(edges, len(edges))


def cover_by_sets(count, edges):
    neighbours = [set(row) for row in structure.Graph.of_edges(count, edges).neighbours]
    covered = set()
    for edge in edges:
        if edge not in covered:
            clique = list(edge)
            candidates = neighbours[edge[0]] & neighbours[edge[1]]
            while candidates:
                clique.append(min((-len(neighbours[vertex] & candidates), vertex) for vertex in candidates)[1])
                candidates &= neighbours[clique[-1]]
            covered.update(itertools.combinations(sorted(clique), 2))
            yield tuple(sorted(clique))


def test_the_clique_cover_is_the_greedy_one():
    for count, edges in map(random_edges, range(40)):
        assert list(greedy_cover(count, edges, 10**9)) == list(cover_by_sets(count, edges))
    assert len(greedy_cover(6, [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)], 0)) == 1


def test_clique_ends_give_the_separators_of_the_tree():
    for count, edges in map(random_edges, range(40)):
        triangulation = structure.triangulate(structure.primal_graph(edges, count))
        found = [tuple(sorted(row)) for row in triangulation.later.select(triangulation.clique_ends)]
        assert sorted(found) == sorted(structure.decompose(edges, count).separators)
