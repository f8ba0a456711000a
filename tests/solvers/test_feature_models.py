"""UVL and FeatureIDE's XML, held to the plain meaning of a feature model."""

import gzip
import io
import random
from itertools import product
from pathlib import Path

import pytest
from format_samples import read, solution_set

import portfolio
from portfolio.solvers import InputError, InputWarning, Limits, UnsupportedError, load, solution_lines, write
from portfolio.solvers.formats import read_solution

BICYCLE = Path(__file__).parents[2] / "data/samples/bicycle.uvl"
SIGNS = {"&": "conj", "|": "disj", "=>": "imp", "<=>": "eq"}
MEANINGS = {"&": min, "|": max, "=>": lambda a, b: a <= b, "<=>": lambda a, b: a == b}


def random_formula(generator, size, depth):
    """In UVL, in XML, and as a function."""
    if not depth or generator.random() < 0.2:
        number = generator.randrange(size)
        return f"F{number}", f"<var>F{number}</var>", lambda row: row[number]
    text, xml, holds = random_formula(generator, size, depth - 1)
    sign = generator.choice(["!", *SIGNS])
    if sign == "!":
        return f"!{text}", f"<not>{xml}</not>", lambda row: not holds(row)
    other_text, other_xml, other = random_formula(generator, size, depth - 1)
    both = f"<{SIGNS[sign]}>{xml}{other_xml}</{SIGNS[sign]}>"
    return f"({text} {sign} {other_text})", both, lambda row: MEANINGS[sign](holds(row), other(row))


def random_model(seed, with_cardinalities):
    generator = random.Random(seed)
    tests, numbers = [lambda row: row[0]], iter(range(100))

    def feature(depth, room, flag=""):
        own = next(numbers)
        indent = "\t" * (2 * depth + 1)
        if not room:
            return own, f"{indent}F{own}\n", f'<feature name="F{own}"{flag}/>'
        size = generator.randint(1, room)
        low = generator.randint(0, size)
        high = generator.randint(low, size + 1)
        kinds = {"mandatory": (size, size), "optional": (0, size), "or": (1, size), "alternative": (1, 1)}
        if with_cardinalities:
            kinds |= {f"[{low}..{high}]": (low, high), f"[{low}..*]": (low, size), f"[{low}]": (low, low)}
        kind = generator.choice(list(kinds))
        inner = ' mandatory="true"' * (kind != "optional")
        members = [feature(depth + 1, (room - size) * (not place), inner) for place in range(size)]
        fewest, most = kinds[kind]
        tests.append(lambda row: sum(row[m] for m, _, _ in members) in (range(fewest, most + 1) if row[own] else [0]))
        tag = {"or": "or", "alternative": "alt"}.get(kind, "and")
        uvl = f"{indent}F{own}\n{indent}\t{kind}\n" + "".join(each[1] for each in members)
        return own, uvl, f'<{tag} name="F{own}"{flag}>{"".join(each[2] for each in members)}</{tag}>'

    _, uvl, xml = feature(0, 9)
    rules = [random_formula(generator, 10, 3) for _ in range(generator.randint(0, 2))]
    tests += [rule[2] for rule in rules]
    uvl = f"features\n{uvl}constraints\n" + "".join(f"\t{rule[0]}\n" for rule in rules)
    stated = "".join(f"<rule>{rule[1]}</rule>" for rule in rules)
    xml = f"<featureModel><struct>{xml}</struct><constraints>{stated}</constraints></featureModel>"
    return uvl, xml, {row for row in product((0, 1), repeat=10) if all(test(row) for test in tests)}


@pytest.mark.parametrize("seed", range(40))
def test_a_model_has_exactly_its_products_in_every_format(seed, tmp_path):
    uvl, xml, products = random_model(seed, with_cardinalities=seed % 2)
    problem = read(uvl)
    assert solution_set(problem) == products
    if not seed % 2:
        assert solution_set(read(xml)) == products
    write(problem, tmp_path / "written", ["cnf", "xcsp3", "uvl", "featureide", "xlsx"][seed % 5])
    written = load(tmp_path / "written")
    assert (written.names, solution_set(written)) == (problem.names, products)


def test_a_written_model_keeps_its_tree_and_rules(tmp_path):
    bicycle = load(BICYCLE)
    write(bicycle, tmp_path / "a.uvl")
    assert load(tmp_path / "a.uvl").feature_tree == bicycle.feature_tree
    assert {each.text for each in load(tmp_path / "a.uvl").constraints} == {each.text for each in bicycle.constraints}
    write(bicycle, tmp_path / "a.xml", "featureide")
    assert load(tmp_path / "a.xml").feature_tree[:14] == bicycle.feature_tree[:14]
    portfolio.minimal(bicycle, assume={"Motor": 1}).save(tmp_path / "b.uvl")
    assert portfolio.count(tmp_path / "b.uvl") == portfolio.count(bicycle, assume={"Motor": 1}) == 22


@pytest.mark.parametrize("format", ["uvl", "featureide"])
def test_a_formula_is_written_under_a_new_root(tmp_path, format):
    write(read("c 1 or\nc 2 <b>\np cnf 2 1\n1 -2 0\n", names=True), tmp_path / "a", format)
    written = load(tmp_path / "a")
    assert (written.names, solution_set(written)) == (("Root", "or", "<b>"), {(1, 0, 0), (1, 1, 0), (1, 1, 1)})


def flat(count, rules="", heading="optional"):
    features = "".join(f"\t\t\tF{number}\n" for number in range(count))
    return f"features\n\tRoot\n\t\t{heading}\n{features}constraints\n\t{rules}\n"


def test_signs_bind_as_in_the_grammar():
    expected = solution_set(read(flat(5, "((((!F0) & F1) | F2) => F3) <=> F4")))
    assert solution_set(read(flat(5, "!F0 & F1 | F2 => F3 <=> F4"))) == expected
    assert solution_set(read(flat(3, "F0 => F1 => F2"))) == solution_set(read(flat(3, "(F0 => F1) => F2")))


def test_a_rule_whose_clauses_would_be_too_many_stays_one_predicate():
    problem = read(flat(60, " | ".join(f"F{2 * pair} & F{2 * pair + 1}" for pair in range(30))))
    assert len(problem.constraints) == 62
    assert portfolio.solve(problem, assume={f"F{2 * pair}": 0 for pair in range(29)}).solution["F59"] == 1


def test_a_wide_group_is_one_sum_and_few_clauses(tmp_path):
    problem = read(flat(40, heading="alternative"))
    assert len(problem.constraints) == 43
    write(problem, tmp_path / "wide.cnf")
    assert f"p cnf 41 {42 + 40 * 39 // 2}\n" in (text := (tmp_path / "wide.cnf").read_text())
    assert "c 2 F0\n" in text


def test_the_tree_and_the_rules_keep_the_users_words():
    problem = load(BICYCLE)
    tree = dict(zip(problem.names, problem.feature_tree, strict=True))
    assert tree["Bicycle"] == (None, None, True, {})
    assert (problem.names[tree["Hub"].parent], tree["Hub"].group.kind) == ("Gears", "alternative")
    assert tree["Basket"].group == ("cardinality", (14, 15, 16), 1, 2)
    assert tree["Motor"].attributes == {"price": 900, "description": "A mid-drive motor with its battery"}
    rules = {(each.line, each.name) for each in problem.constraints}
    assert rules >= {
        (7, "Frame is mandatory under Bicycle"),
        (8, "Frame has exactly 1 of Steel, Aluminium, Carbon"),
        (24, "Luggage has 1 to 2 of Rack, Basket, Child seat"),
        (30, 'Motor => Lights & !"Single speed"'),
    }


def test_a_solution_is_printed_and_read_under_the_features_names():
    problem = load(BICYCLE)
    values = list(portfolio.solve(problem, assume={"Child seat": True}).solution.values())
    (line,) = solution_lines(problem, values)
    assert line.startswith("v Bicycle Frame ") and line.endswith(' Rack -Basket "Child seat" 0')
    assert read_solution(problem, line) == values


def test_attributes_of_every_kind_with_rules_among_them():
    problem = read("""include
  Boolean.group-cardinality
features
  Root { abstract false, ratio -0.5, "a b" [1, 'x//y', [true]], /* two
  lines */
      inner {deep {}}, constraints [A => (B | Root), !B] }
    optional
      Boolean A {constraint A | B}
      B // last
""")
    assert problem.feature_tree[0][2:] == (False, {"ratio": -0.5, "a b": [1, "x//y", [True]], "inner": {"deep": {}}})
    assert solution_set(problem) == {(1, 1, 0)}
    assert {each.name: each.line for each in problem.constraints}["A | B"] == 8


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", " \r\n").encode("utf-16"),
        lambda text: text.replace("    ", "\t").replace("\n", "\n\n").encode("utf-8-sig"),
        lambda text: gzip.compress(text.rstrip().encode()),
    ],
)
def test_an_untidy_model_reads_like_the_clean_one(change):
    untidy = load(io.BytesIO(change(BICYCLE.read_text())))
    assert untidy.feature_tree == load(BICYCLE).feature_tree
    assert portfolio.count(untidy) == 158


def featureide(struct, rules=""):
    return f"<extendedFeatureModel><struct>\n{struct}</struct><constraints>{rules}</constraints></extendedFeatureModel>"


def test_featureide_keeps_attributes_and_counts_at_most_one():
    struct = """<and name="R" abstract="true"><description> Über </description><graphics key="x" value="1"/>
    <feature name="A" hidden="true"><attribute name="price" type="long" value="5"/></feature>
    <feature name="B"/><feature name="C"/></and>"""
    count = "<atmost1><var>A</var><var>B</var></atmost1>"
    problem = read(featureide(struct, f"<rule><description>why</description>{count}</rule>"))
    assert [each.attributes for each in problem.feature_tree[:2]] == [
        {"description": "Über"},
        {"price": 5, "hidden": True},
    ]
    assert len(solution_set(problem)) == 6
    assert len(solution_set(read(featureide(struct, f"<rule><imp><var>C</var>{count}</imp></rule>")))) == 7


def test_a_long_chain_is_one_level():
    assert len(read(flat(2, "(" * 3000 + "F0" + " | F1)" * 3000)).constraints) == 4
    chain = "<disj>" * 150 + "<var>A</var>" + "<var>A</var></disj>" * 150
    text = featureide('<feature name="A"/>', f"<rule>{chain}</rule>")
    assert len(load(io.BytesIO(text.encode()), limits=Limits(depth=2)).constraints) == 2


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        (flat(2, "F0 => Rot"), InputError, r":7: there is no feature 'Rot' \(did you mean 'Root'"),
        (flat(2, "F0 F1"), InputError, ":7: expected an operator"),
        (flat(2, "(F0 | F1"), InputError, ":7: a bracket is not closed"),
        (flat(2, "F0 &"), InputError, "the rule ends"),
        (flat(2, heading="optinal"), InputError, ":3: .*did you mean 'optional'"),
        (flat(2, heading="[2..1]"), InputError, ":3: .*backwards"),
        (flat(0), InputError, ":3: the group 'optional' has no features"),
        (flat(2).replace("F1", "F0"), InputError, ":5: .*twice, first in line 4"),
        (flat(2).replace("\t\t\tF1", "\tF1"), InputError, ":5: 'F1' is a second root"),
        (flat(2).replace("\t\t\tF1", "\t\t  F1"), InputError, ":5: the indent"),
        (flat(2).replace("F1", "F 1"), InputError, ":5: .*double quotes"),
        (flat(2).replace("F1", "F1 {price 1 2}"), InputError, ":5: expected ',' or '}'"),
        (flat(2) + "/* open", InputError, ":8: the comment is not closed"),
        ("namespace A\n", InputError, "no features"),
        (flat(2, "sum(price) < 3"), UnsupportedError, ":7: .*Arithmetic level"),
        (flat(2).replace("F1", "Integer F1"), UnsupportedError, ":5: .*Type level"),
        (flat(2).replace("F1", "F1 cardinality [1..3]"), UnsupportedError, ":5: the feature cardinality"),
        ("imports\n\tother as o\n" + flat(2), UnsupportedError, ":2: imports"),
        (flat(2, "!" * 2000 + "F0"), UnsupportedError, "--max-depth"),
        (flat(2, " => ".join(["F0"] * 2000)), UnsupportedError, "--max-depth"),
        (flat(2).replace("F1", "F1 {a " + "[" * 2000 + "]" * 2000 + "}"), UnsupportedError, "--max-depth"),
        (featureide('<xor name="A"/>'), UnsupportedError, ":2: <xor> in <struct>"),
        (featureide('<feature name="A" cardinality="2"/>'), UnsupportedError, ":2: the attribute cardinality"),
        (featureide('<feature name="A" abstract="maybe"/>'), InputError, "true or false"),
        (featureide('<feature name="A"/><feature name="B"/>'), InputError, "second root"),
        (featureide('<feature name="A"/>', "<rule><imp><var>A</var></imp></rule>"), InputError, "2 operands, not 1"),
        (featureide('<feature name="A"/>', "<rule><var>a</var></rule>"), InputError, "did you mean 'A'"),
        (featureide('<feature name="A"/>', "<rule/>"), InputError, "one formula"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_fault_is_named_with_its_line(text, kind, message):
    with pytest.raises(kind, match=message):
        read(text)


def test_a_group_that_is_too_small_for_its_cardinality_is_reported():
    with pytest.warns(InputWarning, match="no product has Root"):
        assert solution_set(read(flat(2, heading="[3..*]"))) == set()
