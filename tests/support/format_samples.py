"""Small files of every format, and each global's meaning written out independently of the product."""

import io
from itertools import product

from portfolio.solvers import load


def read(text, **options):
    return load(io.BytesIO(text.encode() if isinstance(text, str) else text), **options)


def xcsp3(constraints, variables='<array id="x" size="[4]"> 0..3 </array>'):
    return (
        f'<instance format="XCSP3" type="CSP">\n<variables>{variables}</variables>\n'
        f"<constraints>\n{constraints}\n</constraints>\n</instance>"
    )


def xcsp2(constraints, definitions=""):
    variables = "".join(f'<variable name="{name}" domain="D"/>' for name in "abcd")
    return (
        '<instance><presentation format="XCSP 2.1"/>\n<domains><domain name="D">0..3</domain></domains>\n'
        f"<variables>{variables}</variables>{definitions}\n<constraints>{constraints}</constraints></instance>"
    )


def solution_set(problem):
    """By brute force, as rows of the user's own values."""
    return {
        tuple(problem.decode(variable, value) for variable, value in enumerate(values))
        for values in product(*problem.domains)
        if all(constraint.holds(values) for constraint in problem.constraints)
    }


def rows_where(test):
    return {row for row in product(range(4), repeat=4) if test(*row)}


def element(tag, attributes="", **parts):
    """A part's name may end in a digit, to repeat it. Its value may be a pair of attributes and text."""
    inner = ""
    for name, content in parts.items():
        own, text = content if isinstance(content, tuple) else ("", content)
        name = name.rstrip("_2")
        inner += f"<{name} {own}> {text} </{name}>"
    return f"<{tag} {attributes}>{inner}</{tag}>"


def distinct(*items):
    return len(set(items)) == len(items)


def cycle_length(*successors):
    inside = {node for node, successor in enumerate(successors) if node != successor}
    walk = [min(inside, default=0)]
    for _ in inside:
        walk.append(successors[walk[-1]])
    return len(inside) if set(walk) == inside and walk[0] == walk[-1] else 0


def peak(*tasks):
    return max(sum(height for at, length, height in tasks if at <= time < at + length) for time in range(8))


def load_of(chosen, *items):
    return sum(size for item, size in zip(items, (3, 2, 2, 1), strict=False) if item == chosen)


SQUARE = "(x[0],x[1])(x[2],x[3])"
BINS = {"list": "x[]", "sizes": "3 2x2 1"}

CONSTRAINTS = [
    (element("extension", list="x[0..1]", supports="(0,*)(2,3)"), lambda a, b, c, d: a == 0 or (a, b) == (2, 3)),
    (element("extension", list="x[1..2]", conflicts="(0,*)(9,1)"), lambda a, b, c, d: b != 0),
    (element("extension", list="x[0] x[1] x[0]", supports="(1,2,*)(0,0,1)"), lambda a, b, c, d: (a, b) == (1, 2)),
    (element("extension", list="x[3]", conflicts="1..2 7"), lambda a, b, c, d: d in (0, 3)),
    (element("extension", list="x[2..3]", supports=""), lambda a, b, c, d: False),
    ("<intension> in(add(x[0],1),set(1,3)) </intension>", lambda a, b, c, d: a in (0, 2)),
    ("<intension> imp(eq(x[0],x[1],x[2]),gt(sqr(x[3]),3)) </intension>", lambda a, b, c, d: not a == b == c or d > 1),
    ("<intension> eq(add(lt(x[0],1),dist(x[1],x[2])),2) </intension>", lambda a, b, c, d: (a < 1) + abs(b - c) == 2),
    ("<intension> sub(x[0],x[1]) </intension>", lambda a, b, c, d: a != b),
    ("<intension> lt(2,1) </intension>", lambda a, b, c, d: False),
    (
        "<group><intension> le(add(%...),%0) </intension><args> 3 x[0..1] </args><args> x[3] x[2] 1 </args></group>",
        lambda a, b, c, d: a + b <= 3 and c + 1 <= d,
    ),
    (
        "<group><intension> lt(%0,x[3]) </intension><args> x[0] </args><args> add(x[1], x[2]) </args></group>",
        lambda a, b, c, d: a < d and b + c < d,
    ),
    (
        f"<group>{element('extension', list='%1 %0', supports='(0,1)(1,2)')}"
        "<args>x[0..1]</args><args>x[2..3]</args></group>",
        lambda a, b, c, d: {(b, a), (d, c)} <= {(0, 1), (1, 2)},
    ),
    (
        f"<group>{element('sum', list='%...', condition='(le,%0)')}<args> x[0] x[1..3] </args></group>",
        lambda a, b, c, d: b + c + d <= a,
    ),
    ("<slide><list> x[] </list><intension> le(%0,%1) </intension></slide>", lambda a, b, c, d: a <= b <= c <= d),
    (
        '<slide circular="true"><list> x[] </list><intension> ne(%0,%1) </intension></slide>',
        lambda a, b, c, d: a != b != c != d != a,
    ),
    (
        '<block><slide><list offset="2"> x[] </list><intension> lt(%0,%1) </intension></slide></block>',
        lambda a, b, c, d: a < b and c < d,
    ),
    (element("instantiation", list="x[0..2]", values="1x2 3"), lambda a, b, c, d: (a, b, c) == (1, 1, 3)),
    ("<allDifferent> x[] </allDifferent>", distinct),
    ("<ALLDIFFERENT> x[0] add(x[1], 1) </ALLDIFFERENT>", lambda a, b, c, d: a != b + 1),
    (element("allDifferent", list="x[]", except_="0"), lambda *x: distinct(*filter(None, x))),
    (element("allDifferent", list="x[0..1]", list2="x[2..3]"), lambda a, b, c, d: (a, b) != (c, d)),
    (
        element("allDifferent", list="x[0..1]", list2="x[2..3]", except_="(0,0)"),
        lambda a, b, c, d: (a, b) != (c, d) or a == b == 0,
    ),
    (element("allDifferent", matrix=SQUARE), lambda a, b, c, d: a != b != d != c != a),
    ("<allEqual> x[1..3] </allEqual>", lambda a, b, c, d: b == c == d),
    (element("allEqual", list="x[]", except_="0"), lambda *x: len(set(x) - {0}) < 2),
    (element("ordered", list="x[]", operator="ge"), lambda a, b, c, d: a >= b >= c >= d),
    (element("ordered", list="x[0..2]", lengths="1 0", operator="le"), lambda a, b, c, d: a < b <= c),
    (element("lex", list="x[0..1]", list2="x[2..3]", operator="gt"), lambda a, b, c, d: (a, b) > (c, d)),
    (element("lex", matrix=SQUARE, operator="le"), lambda a, b, c, d: (a, b) <= (c, d) and (a, c) <= (b, d)),
    (element("precedence", list="x[]", values="2 1"), lambda *x: 1 not in x or 2 in x[: x.index(1)]),
    (
        element("precedence", list="x[]", values=('covered="true"', "2 1")),
        lambda *x: 1 in x and 2 in x[: x.index(1)],
    ),
    ("<precedence> x[] </precedence>", lambda *x: all(v <= max(x[:i], default=-1) + 1 for i, v in enumerate(x))),
    (
        element("sum", list="x[]", coeffs="1 -2 3x2", condition="(eq,5)"),
        lambda a, b, c, d: a - 2 * b + 3 * (c + d) == 5,
    ),
    (
        element("sum", list="x[0..1]", coeffs="x[2..3]", condition="(in,2..4)"),
        lambda a, b, c, d: 2 <= a * c + b * d <= 4,
    ),
    (element("sum", list="x[0] x[1]", condition="(notin,{1,3})"), lambda a, b, c, d: a + b not in (1, 3)),
    (element("sum", list="div(x[0],x[1]) x[2]", condition="(le,x[3])"), lambda a, b, c, d: b and a // b + c <= d),
    (
        element("count", list="x[0..2]", values="1 2", condition="(eq,x[3])"),
        lambda *x: sum(0 < v < 3 for v in x[:3]) == x[3],
    ),
    (element("count", list="x[0..2]", values="x[3]", condition="(ge,2)"), lambda *x: x[:3].count(x[3]) >= 2),
    (element("nValues", list="x[]", condition="(eq,2)"), lambda *x: len(set(x)) == 2),
    (element("nValues", list="x[]", except_="0", condition="(gt,1)"), lambda *x: len(set(x) - {0}) > 1),
    (
        element("cardinality", list="x[]", values=('closed="true"', "0 1"), occurs="1..2 0..3"),
        lambda *x: max(x) < 2 and 1 <= x.count(0) <= 2,
    ),
    (element("cardinality", list="x[0..1]", values="x[2]", occurs="x[3]"), lambda *x: x[:2].count(x[2]) == x[3]),
    (element("maximum", list="x[0..2]", condition="(eq,x[3])"), lambda a, b, c, d: max(a, b, c) == d),
    (element("minimum", list="x[]", condition="(ne,1)"), lambda *x: min(x) != 1),
    (
        element("maximumArg", 'rank="first"', list="x[0..2]", condition="(eq,x[3])"),
        lambda *x: x.index(max(x[:3])) == x[3],
    ),
    (
        element("minimum", list=('startIndex="1"', "x[0..2]"), index="x[3]", condition="(gt,0)"),
        lambda *x: x[3] and x[x[3] - 1] == min(x[:3]) > 0,
    ),
    (element("element", list="x[0..1]", index="x[2]", value="x[3]"), lambda *x: x[2] < 2 and x[x[2]] == x[3]),
    (
        element("element", list=('startIndex="1"', "3 1 0"), index="x[0]", value="x[1]"),
        lambda *x: x[:2] in {(1, 3), (2, 1), (3, 0)},
    ),
    (element("element", list="x[0..2]", index="x[3]", condition="(gt,1)"), lambda *x: x[3] < 3 and x[x[3]] > 1),
    (
        element("element", list="x[0..2]", index=('rank="first"', "x[3]"), value="2"),
        lambda *x: 2 in x[:3] and x.index(2) == x[3],
    ),
    (element("element", list="x[0..2]", value="x[3]"), lambda *x: x[3] in x[:3]),
    (
        element("element", matrix="(1,2,3)(0,0,2)", index="x[0] x[1]", value="x[2]"),
        lambda a, b, c, d: a < 2 and b < 3 and [[1, 2, 3], [0, 0, 2]][a][b] == c,
    ),
    ("<channel> x[] </channel>", lambda *x: all(x[v] == i for i, v in enumerate(x))),
    (element("channel", list="x[0..1]", list2="x[2..3]"), lambda *x: x in {(0, 1, 0, 1), (1, 0, 1, 0)}),
    (element("channel", list="x[0]", list2=('startIndex="1"', "x[1..3]")), lambda *x: x[0] and x[x[0]] == 0),
    (element("channel", list="x[0..2]", value="x[3]"), lambda *x: x[:3].count(1) == 1 and x.index(1) == x[3]),
    (
        element("regular", list="x[]", transitions="(p,0,p)(p,1,p)(p,1,q)(q,2,r)", start="p", final="r"),
        lambda a, b, c, d: a < 2 and b < 2 and (c, d) == (1, 2),
    ),
    (element("mdd", list="x[0..1]", transitions="(r,0,m)(r,1,n)(m,2,t)(n,3,t)"), lambda *x: x[:2] in {(0, 2), (1, 3)}),
    (element("noOverlap", origins="x[0..1]", lengths="2 1"), lambda a, b, c, d: a + 2 <= b or b < a),
    (
        element("noOverlap", origins="x[0..1]", lengths="x[2..3]"),
        lambda a, b, c, d: not c * d or a + c <= b or b + d <= a,
    ),
    (
        element("noOverlap", 'zeroIgnored="false"', origins="x[0..1]", lengths="x[2..3]"),
        lambda a, b, c, d: a + c <= b or b + d <= a,
    ),
    (element("noOverlap", origins=SQUARE, lengths="(2,2)(2,2)"), lambda a, b, c, d: abs(a - c) > 1 or abs(b - d) > 1),
    (
        element("cumulative", origins="x[0..2]", lengths="2 2 1", heights="1 2 1", condition="(le,x[3])"),
        lambda a, b, c, d: peak((a, 2, 1), (b, 2, 2), (c, 1, 1)) <= d,
    ),
    (
        element("cumulative", origins="x[0..1]", lengths="1 2", ends="x[2..3]", heights="1 1", condition="(le,1)"),
        lambda a, b, c, d: (c, d) == (a + 1, b + 2) and peak((a, 1, 1), (b, 2, 1)) <= 1,
    ),
    (element("binPacking", **BINS, condition="(eq,4)"), lambda *x: all(load_of(v, *x) == 4 for v in x)),
    (element("binPacking", **BINS, limits="4 3 2"), lambda *x: all(load_of(v, *x) <= (4, 3, 2, 0)[v] for v in x)),
    (
        element("binPacking", list="x[0..1]", sizes="3 2", loads="x[2..3]"),
        lambda a, b, c, d: max(a, b) < 2 and (c, d) == (load_of(0, a, b), load_of(1, a, b)),
    ),
    (
        element("binPacking", **BINS, conditions=('startIndex="1"', "(le,3)(ge,6)")),
        lambda *x: set(x) <= {1, 2} and load_of(2, *x) >= 6,
    ),
    (
        element("knapsack", list="x[0..1]", weights="2 3", condition="(le,7)", profits="3 1", condition2="(ge,x[2])"),
        lambda a, b, c, d: 2 * a + 3 * b <= 7 and 3 * a + b >= c,
    ),
    (
        element("flow", list="x[0..2]", balance="3 0 -3", arcs="(0,1)(1,2)(0,2)"),
        lambda a, b, c, d: a == b and a + c == 3,
    ),
    ("<circuit> x[] </circuit>", cycle_length),
    (element("circuit", list="x[]", size="3"), lambda *x: cycle_length(*x) == 3),
    ("<clause> x[0] not(x[1]) </clause>", lambda a, b, c, d: a or not b),
]

XCSP2_GLOBALS = [
    ("AllDifferent", "", distinct),
    ("weightedsum", "[ {2 a} { -1 b } ] <gt/> 1", lambda a, b, c, d: 2 * a - b > 1),
    ("element", "a [ b 2 c ] d", lambda a, b, c, d: a and (b, 2, c)[a - 1] == d),
    ("cumulative", "[ {a 2 <nil/> 1} {b 1 c 2} ] d", lambda a, b, c, d: c == b + 1 and peak((a, 2, 1), (b, 1, 2)) <= d),
    ("cumulative", "[ {<nil/> 1 a 1} {b <nil/> c 1} ] 1", lambda a, b, c, d: not b <= a - 1 < c),
    ("disjunctive", "[ {a 2} {b 1} ]", lambda a, b, c, d: a + 2 <= b or b < a),
    ("globalCardinality", "[ a b c ] [ {1 d} {2 1} ]", lambda *x: x[:3].count(1) == x[3] and x[:3].count(2) == 1),
    ("lexLess", "[ a b ] [ c d ]", lambda a, b, c, d: (a, b) < (c, d)),
    ("lexlesseq", "[ a b ] [ c d ]", lambda a, b, c, d: (a, b) <= (c, d)),
]


def xcsp2_global(name, parameters):
    inner = f"<parameters>{parameters}</parameters>" if parameters else ""
    return xcsp2(f'<constraint name="C" scope="a b c d" reference="global:{name}">{inner}</constraint>')


SAMPLES = {
    "xcsp3": xcsp3(
        element("extension", list="paint x[0][0]", supports="(grün,0)\n(red,*)")
        + "\n<group><intension> lt(%0,%1) </intension>\n<args> x[0][] </args>\n<args> x[1][0] y </args></group>",
        '<var id="paint" type="symbolic"> red grün </var>\n<var id="y"> -1 1..2 </var>\n'
        '<array id="x" size="[2][2]"><domain for="x[0][]"> 0..2 </domain><domain for="x[1][0]"> 0 1 </domain></array>',
    ),
    "xcsp2": xcsp2(
        '<constraint name="C0" arity="2" scope="a b" reference="R"/>\n'
        '<constraint name="C1" arity="2" scope="c d" reference="P"><parameters>d c 1</parameters></constraint>',
        '<relations nbRelations="1"><relation name="R" arity="2" nbTuples="2" semantics="supports">0 1|2 3</relation>'
        '</relations>\n<predicates><predicate name="P"><parameters>int X int Y int Z</parameters>'
        "<expression><functional>allDifferent(X, Y, Z)</functional></expression></predicate></predicates>",
    ),
    "cnf": "c a formula\np cnf 4 3\n1 -2 0\n2 3\n-1 0\n-3 3 0\n",
    "col": "c a graph\np edge 4 3\ne 1 2\ne 2 3\ne 1 3\n",
}
SOLUTION_COUNTS = {"xcsp3": 15, "xcsp2": 12, "cnf": 10, "col": 18}
