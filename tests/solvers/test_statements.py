import numpy as np
import pandas as pd
import pytest
from format_samples import cycle_length, distinct, load_of, peak, rows_where, solution_set

from portfolio.solvers import InputError, Problem
from portfolio.solvers.problem import statements as state

X = ["a", "b", "c", "d"]
SQUARE = [["a", "b"], ["c", "d"]]
CAR = {"engine": ["petrol", "diesel", "plug-in hybrid"], "seats": range(2, 5)}

STATEMENTS = [
    (state.table(["a", "b"], [(0, "*"), (1, 9)]), lambda a, b, c, d: a == 0),
    (state.table(["a", "b"], np.array([[0, 1]]), supports=False), lambda a, b, c, d: (a, b) != (0, 1)),
    (state.table("a", [1, 2]), lambda a, b, c, d: a in (1, 2)),
    (state.table(X, []), lambda *x: False),
    (state.predicate("lt(add(a, 1), b)"), lambda a, b, c, d: a + 1 < b),
    (state.rule("a + 1 < b -> c = d"), lambda a, b, c, d: a + 1 >= b or c == d),
    (state.predicate(lambda d, a: d // a == 1), lambda a, b, c, d: a and d // a == 1),
    (state.predicate(lambda p, q, r: p + q == r, ["a", "a", "b"]), lambda a, b, c, d: 2 * a == b),
    (state.instantiation({"a": 2}), lambda a, b, c, d: a == 2),
    (state.clause(["a"], ["b"]), lambda a, b, c, d: a or not b),
    (state.all_different((name for name in X), excepted=[0]), lambda *x: distinct(*filter(None, x))),
    (state.all_different_lists(SQUARE), lambda a, b, c, d: (a, b) != (c, d)),
    (state.all_different_matrix(SQUARE), lambda a, b, c, d: a != b != d != c != a),
    (state.all_equal(["a", "add(b,1)"]), lambda a, b, c, d: a == b + 1),
    (state.ordered(X[:2], "<", lengths=[1]), lambda a, b, c, d: a + 1 < b),
    (state.lex(SQUARE, "<", matrix=True), lambda a, b, c, d: (a, b) < (c, d) and (a, c) < (b, d)),
    (state.precedence(X, [2, 1]), lambda *x: 1 not in x or 2 in x[: x.index(1)]),
    (state.sum(X[:2], "in", range(3, 5), coefficients=[2, "c"]), lambda a, b, c, d: 2 * a + b * c in (3, 4)),
    (state.count(X[:3], 1, "==", "d"), lambda *x: x[:3].count(1) == x[3]),
    (state.n_values(X, ">=", 3), lambda *x: len(set(x)) >= 3),
    (state.cardinality(X, {0: 1, 1: range(2, 4)}), lambda *x: x.count(0) == 1 and x.count(1) >= 2),
    (state.maximum(X, "not in", {1, 3}), lambda *x: max(x) in (0, 2)),
    (state.minimum(X[:3], "==", "d"), lambda *x: min(x[:3]) == x[3]),
    (state.maximum_index(X, "==", 1), lambda *x: x[1] == max(x)),
    (state.minimum_index(X, "==", 1, rank="first"), lambda *x: x.index(min(x)) == 1),
    (state.element([3, "a"], "b", "c"), lambda a, b, c, d: b < 2 and (3, a)[b] == c),
    (state.element([[0, 1], [2, 3]], ("a", "b"), "c"), lambda a, b, c, d: max(a, b) < 2 and 2 * a + b == c),
    (state.channel(X), lambda *x: all(x[v] == i for i, v in enumerate(x))),
    (state.channel(X[:3], "d"), lambda *x: x[:3].count(1) == 1 and x.index(1) == x[3]),
    (state.circuit(X, size=4), lambda *x: cycle_length(*x) == 4),
    (state.regular(X, [(0, 1, 0), (0, 2, 1)], 0, [1]), lambda *x: x == (1, 1, 1, 2)),
    (state.mdd(X[:2], [("r", 0, "n"), ("n", 1, "t")]), lambda *x: x[:2] == (0, 1)),
    (state.no_overlap(X[:2], [2, 1]), lambda a, b, c, d: a + 2 <= b or b < a),
    (state.no_overlap(SQUARE, [(2, 2)] * 2), lambda a, b, c, d: abs(a - c) > 1 or abs(b - d) > 1),
    (state.cumulative(X[:2], [2, 2], [1, 2], "<=", "c"), lambda a, b, c, d: peak((a, 2, 1), (b, 2, 2)) <= c),
    (state.bin_packing(X, [3, 2, 2, 1], "<=", 3), lambda *x: all(load_of(v, *x) <= 3 for v in x)),
    (state.bin_packing(X, [3, 2, 2, 1], "==", [5, 3]), lambda *x: (load_of(0, *x), load_of(1, *x)) == (5, 3)),
    (state.knapsack(X[:2], [2, 3], 7, [3, 1], 5), lambda a, b, c, d: 2 * a + 3 * b <= 7 and 3 * a + b >= 5),
]


@pytest.mark.parametrize(("statement", "meaning"), STATEMENTS, ids=[each.kind for each, _ in STATEMENTS])
def test_statements_mean_what_they_say(statement, meaning):
    for _ in range(2):
        assert solution_set(Problem(dict.fromkeys(X, range(4)), [statement])) == rows_where(meaning)


def test_every_builder_is_tested():
    assert {statement.kind for statement, _ in STATEMENTS} == set(state.__all__)


@pytest.mark.parametrize("seats", [[4, 2, 3], [4.0, 2.0, 3.0], ["4", "2", "3"]])
def test_a_table_comes_from_a_data_frame(seats):
    frame = pd.DataFrame({"seats": seats, "engine": pd.Categorical(["diesel", "plug-in hybrid", "steam"])})
    for statement in (state.table(frame, strict=False), state.table(["engine", "seats"], frame, strict=False)):
        assert solution_set(Problem(CAR, [statement])) == {("diesel", 4), ("plug-in hybrid", 2)}


def test_predicates_see_text_values():
    rules = [state.predicate("imp(eq(engine,diesel),ge(seats,4))"), state.predicate(lambda engine: " " not in engine)]
    assert solution_set(Problem(CAR, rules)) == {("petrol", 2), ("petrol", 3), ("petrol", 4), ("diesel", 4)}


def test_a_wide_range_stays_an_interval():
    assert Problem({"n": range(10**7)}).domains[0].intervals == ((0, 10**7 - 1),)


@pytest.mark.parametrize(
    ("domains", "constraints", "message"),
    [
        ({"a": "red"}, [], "the domain of a: it must be a list"),
        ({"a": [0.5]}, [], "0.5 is not an integer"),
        ({"a": range(0, 10**12, 2)}, [], "past the limit"),
        (CAR, ["eq(seats,2)"], "constraint #1 is 'eq"),
        (CAR, [state.predicate("eq(engine,deisel)").named("fuel")], "constraint fuel .*did you mean 'diesel'"),
        (CAR, [state.predicate("seat < 3")], "did you mean 'seats'"),
        (CAR, [state.table(["seat"], [2])], "did you mean 'seats'"),
        (CAR, [state.table(list(CAR), [("petrol",)])], "row 1 has 1 values"),
        (CAR, [state.table(pd.DataFrame({"seats": [2, None]}))], "the column of seats: nan"),
        (CAR, [state.sum(list(CAR), "==", 3)], "sum needs numbers"),
        (CAR, [state.sum(["seats"], "=<", 3)], "the operator '=<' is not one of"),
        (dict.fromkeys(X, range(99)), [state.predicate(lambda a, b, c, d: a)], "state it as text"),
    ],
)
def test_mistakes_are_named(domains, constraints, message):
    with pytest.raises(InputError, match=message):
        Problem(domains, constraints)
