"""Constraints for a problem stated in Python.

    Problem({"engine": ["petrol", "diesel"], "seats": range(2, 8)}, [predicate("imp(eq(engine,diesel),ge(seats,4))")])

An item is a variable's name, a value, or an expression in XCSP3's functional notation, such as "add(x,1)". An operator
is one of < <= >= > == != or lt le ge gt eq ne; or `in` or `notin`, with a range or a collection as its operand.
"""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Concatenate, ParamSpec, TypeAlias

import numpy as np

from ..core.budget import Budget
from ..errors import InputError, UnsupportedError
from . import globals as stated
from .columns import column_codes
from .constraint import Constraint, Intension, Membership, Table
from .domain import Domain
from .expression import Call
from .globals import Condition, Transition
from .goals import maximize as maximize
from .goals import minimize as minimize
from .listing import MOST_ASSIGNMENTS, assignment_count, list_supports
from .stating import Statement, Vocabulary, listed

__all__ = [
    "all_different",
    "all_different_lists",
    "all_different_matrix",
    "all_equal",
    "bin_packing",
    "cardinality",
    "channel",
    "circuit",
    "clause",
    "count",
    "cumulative",
    "element",
    "instantiation",
    "knapsack",
    "lex",
    "maximum",
    "maximum_index",
    "mdd",
    "minimum",
    "minimum_index",
    "n_values",
    "no_overlap",
    "ordered",
    "precedence",
    "predicate",
    "regular",
    "rule",
    "sum",
    "table",
]

Item: TypeAlias = str | int
Items: TypeAlias = Iterable[Item]
Operand: TypeAlias = Item | Items
Made: TypeAlias = Iterator[Constraint]
Arguments = ParamSpec("Arguments")

_SIGNS = {"<": "lt", "<=": "le", ">=": "ge", ">": "gt", "==": "eq", "=": "eq", "!=": "ne", "not in": "notin"}


def _kept(argument: Any) -> Any:
    """A statement is built later, and perhaps twice, so it copies lists and runs iterators now."""
    if isinstance(argument, list | Iterator):
        return [_kept(item) if isinstance(item, list | Iterator) else item for item in argument]
    return argument


def _statement(build: Callable[Concatenate[Vocabulary, Arguments], Made]) -> Callable[Arguments, Statement]:
    """Users call a builder without its first parameter, which the problem supplies."""
    whole = inspect.signature(build)
    signature = whole.replace(parameters=list(whole.parameters.values())[1:], return_annotation="Statement")

    @functools.wraps(build)
    def state(*arguments: Arguments.args, **options: Arguments.kwargs) -> Statement:
        call = signature.bind(*map(_kept, arguments), **{name: _kept(value) for name, value in options.items()})
        return Statement(build.__name__, lambda words: build(words, *call.args, **call.kwargs))

    state.__dict__["__signature__"] = signature
    return state


def _condition(words: Vocabulary, operator: str, operand: Operand) -> Condition:
    is_set = isinstance(operand, Iterable) and not isinstance(operand, str)
    return Condition(_SIGNS.get(operator, operator), words.members(operand) if is_set else words.term(operand))


def _is_nested(items: Sequence[object]) -> bool:
    return bool(items) and isinstance(items[0], Iterable) and not isinstance(items[0], str)


@_statement
def table(
    words: Vocabulary, variables: Any, rows: Any = None, *, supports: bool = True, strict: bool | None = None
) -> Made:
    """Allowed rows, or with `supports=False` forbidden ones. "*" is any value; rows outside the domains are ignored.

    Give names and rows (lists, an array or a DataFrame), or just a DataFrame whose columns are named as the variables.
    A cell outside its domain gives a warning if either has text. With `strict`, any is an error; with False, none.
    """
    if rows is None:
        if not hasattr(variables, "columns"):
            raise InputError("give the variables and the rows, or one DataFrame")
        variables, rows = variables.columns, variables
    names = [variables] if isinstance(variables, str) else listed(variables, "the variables")
    scope = [words.number(name) for name in names]
    columns: list[Any]
    if hasattr(rows, "columns"):
        by_name = len(set(rows.columns)) == len(rows.columns) and set(names) <= set(rows.columns)
        columns = [rows[n].to_numpy() for n in names] if by_name else [cells.to_numpy() for _, cells in rows.items()]
    elif isinstance(rows, np.ndarray) and rows.ndim == 2:
        columns = list(rows.T)
    else:
        given = [listed(row, "a row") if len(scope) > 1 or _is_nested([row]) else [row] for row in listed(rows, "rows")]
        for position, row in enumerate(given, 1):
            if len(row) != len(scope):
                raise InputError(f"row {position} has {len(row)} values, but there are {len(scope)} variables")
        columns = list(zip(*given, strict=True)) or [()] * len(scope)
    if len(columns) != len(scope) or not scope:
        raise InputError(f"there are {len(scope)} variables and {len(columns)} columns")
    words.limits.check("tuples", len(columns[0]), "the number of rows")
    codes = [column_codes(words, cells, variable, strict) for cells, variable in zip(columns, scope, strict=True)]
    yield Table(scope, np.column_stack(codes), supports)


@_statement
def rule(words: Vocabulary, text: str) -> Made:
    """A rule in infix: `rule('towbar = yes -> body != "city car"')`."""
    if not isinstance(text, str):
        raise InputError(f"a rule is text, not {text!r}")
    yield from words.rules.constraints(text)


@_statement
def predicate(words: Vocabulary, test: str | Callable[..., object], variables: Iterable[str] | None = None) -> Made:
    """Text in functional notation or in infix, or a function of the values, which is tried on every assignment.

    A function's variables are its parameters' names unless they are given. Division by zero counts as false.
    """
    if isinstance(test, str):
        if variables is not None:
            raise InputError("a predicate given as text names its own variables")
        yield from words.predicate(test)
        return
    if not callable(test):
        raise InputError(f"the first argument must be text or a function, not {test!r}")
    if variables is None:
        variables = [name for name, each in inspect.signature(test).parameters.items() if each.default is each.empty]
    given = [words.number(name) for name in listed(variables, "the variables")]
    scope = list(dict.fromkeys(given))
    domains = [words.domains[variable] for variable in scope]
    most = min(MOST_ASSIGNMENTS, words.limits.tuples)
    if assignment_count(domains) > most:
        raise UnsupportedError(f"its variables have over {most:,} assignments; state it as text, or split it")
    texts, places = words.symbols.texts(), [scope.index(variable) for variable in given]

    def passes(row: tuple[int, ...]) -> object:
        try:
            return test(*[texts.get(row[place], row[place]) for place in places])
        except ZeroDivisionError:
            return False

    yield list_supports(scope, domains, passes, Budget()) if scope else Intension(int(bool(passes(()))), ())


@_statement
def instantiation(words: Vocabulary, values: Mapping[str, Item]) -> Made:
    """Each named variable takes its value."""
    for name, value in values.items():
        yield Membership(words.number(name), Domain.of([words.value(value)]))


@_statement
def clause(words: Vocabulary, positive: Items, negative: Items = ()) -> Made:
    """One of `positive` is true, or one of `negative` is false."""
    literals = (*words.terms(positive), *(Call("not", (term,)) for term in words.terms(negative)))
    yield Intension.of(Call("or", literals) if literals else 0)


@_statement
def all_different(words: Vocabulary, items: Items, *, excepted: Items = ()) -> Made:
    """No value occurs twice, but for the excepted ones."""
    yield stated.AllDifferent(words.terms(items), words.values(excepted))


@_statement
def all_different_lists(words: Vocabulary, lists: Iterable[Items], *, excepted: Iterable[Items] = ()) -> Made:
    """No two lists take the same row of values, but for the excepted rows."""
    yield stated.AllDifferentLists(words.rows(lists), tuple(map(words.values, excepted)))


@_statement
def all_different_matrix(words: Vocabulary, matrix: Iterable[Items], *, excepted: Items = ()) -> Made:
    """`all_different` on each row and each column."""
    rows = words.rows(matrix)
    yield from (stated.AllDifferent(line, words.values(excepted)) for line in (*rows, *stated.columns_of(rows)))


@_statement
def all_equal(words: Vocabulary, items: Items, *, excepted: Items = ()) -> Made:
    """At most one value occurs, besides the excepted ones."""
    yield stated.AllEqual(words.terms(items), words.values(excepted))


@_statement
def ordered(words: Vocabulary, items: Items, operator: str = "<=", *, lengths: Items = ()) -> Made:
    """`items[i] + lengths[i] <operator> items[i + 1]`."""
    yield stated.Ordered(words.terms(items), _SIGNS.get(operator, operator), words.terms(lengths))


@_statement
def lex(words: Vocabulary, lists: Iterable[Items], operator: str = "<=", *, matrix: bool = False) -> Made:
    """Each list is in this lexicographic order to the next. With `matrix`, so are the columns."""
    rows = words.rows(lists)
    for lines in (rows, stated.columns_of(rows)) if matrix else (rows,):
        yield stated.Lex(lines, _SIGNS.get(operator, operator))


@_statement
def precedence(words: Vocabulary, items: Items, values: Items, *, covered: bool = False) -> Made:
    """Each of `values` occurs only after the one before it has. If covered, they all occur."""
    yield stated.Precedence(words.terms(items), words.values(values), covered)


@_statement
def sum(words: Vocabulary, items: Items, operator: str, operand: Operand, *, coefficients: Items | None = None) -> Made:
    """The weighted sum meets the condition: `sum(["x", "y"], "<=", 10, coefficients=[2, 3])`."""
    terms = words.terms(items)
    weights = (1,) * len(terms) if coefficients is None else words.terms(coefficients)
    yield stated.Sum(terms, weights, _condition(words, operator, operand))


@_statement
def count(words: Vocabulary, items: Items, values: Operand, operator: str, operand: Operand) -> Made:
    """The number of items that take one of `values` meets the condition."""
    counted = words.terms([values] if isinstance(values, str | int) else values)
    yield stated.Count(words.terms(items), counted, _condition(words, operator, operand))


@_statement
def n_values(words: Vocabulary, items: Items, operator: str, operand: Operand, *, excepted: Items = ()) -> Made:
    """The number of distinct values meets the condition."""
    yield stated.NValues(words.terms(items), _condition(words, operator, operand), words.values(excepted))


@_statement
def cardinality(words: Vocabulary, items: Items, occurs: Mapping[Item, Item | range], *, closed: bool = False) -> Made:
    """Each key occurs as often as its number, variable or range says. If closed, no other value occurs."""
    counts = tuple(_condition(words, "in" if isinstance(each, range) else "eq", each) for each in occurs.values())
    yield stated.Cardinality(words.terms(items), words.terms(list(occurs)), counts, closed)


@_statement
def maximum(words: Vocabulary, items: Items, operator: str, operand: Operand) -> Made:
    """The largest item meets the condition."""
    yield stated.Maximum(words.terms(items), _condition(words, operator, operand))


@_statement
def minimum(words: Vocabulary, items: Items, operator: str, operand: Operand) -> Made:
    """The smallest item meets the condition."""
    yield stated.Minimum(words.terms(items), _condition(words, operator, operand))


@_statement
def maximum_index(words: Vocabulary, items: Items, operator: str, operand: Operand, *, rank: str = "any") -> Made:
    """The index of `any` largest item, or of the `first` or `last` one, meets the condition."""
    yield stated.ExtremumIndex(words.terms(items), _condition(words, operator, operand), True, rank)


@_statement
def minimum_index(words: Vocabulary, items: Items, operator: str, operand: Operand, *, rank: str = "any") -> Made:
    """The index of `any` smallest item, or of the `first` or `last` one, meets the condition."""
    yield stated.ExtremumIndex(words.terms(items), _condition(words, operator, operand), False, rank)


@_statement
def element(
    words: Vocabulary, items: Iterable[Any], index: Operand, value: Operand, *, operator: str = "==", start: int = 0
) -> Made:
    """`items[index] == value`. For a matrix, the index is a pair of row and column."""
    condition, start = _condition(words, operator, value), words.integer(start)
    if isinstance(index, str | int):
        yield stated.Element(words.terms(items), words.term(index), condition, start)
    elif len(pair := words.terms(index)) == 2:
        yield stated.ElementMatrix(words.rows(items), pair[0], pair[1], condition, start, start)
    else:
        raise InputError("the index into a matrix is a row and a column")


@_statement
def channel(words: Vocabulary, items: Items, other: Operand | None = None, *, start: int = 0) -> Made:
    """`items[i] == j` means `other[j] == i`; `other` defaults to `items`. With one variable, it indexes the only 1."""
    terms, start = words.terms(items), words.integer(start)
    if isinstance(other, str | int):
        yield stated.ChannelValue(terms, words.term(other), start)
    else:
        yield stated.Channel(terms, terms if other is None else words.terms(other), start, start)


@_statement
def circuit(words: Vocabulary, items: Items, *, size: Item | None = None, start: int = 0) -> Made:
    """The items are successors that form one cycle. A node that is its own successor stays out."""
    yield stated.Circuit(words.terms(items), words.integer(start), None if size is None else words.term(size))


def _transitions(words: Vocabulary, transitions: Iterable[Sequence[Any]]) -> tuple[Transition, ...]:
    triples = [listed(each, "a transition") for each in listed(transitions, "the transitions")]
    if any(len(triple) != 3 for triple in triples):
        raise InputError("a transition has the form (state, value, state)")
    return tuple((str(source), words.value(value), str(target)) for source, value, target in triples)


@_statement
def regular(words: Vocabulary, items: Items, transitions: Iterable[Sequence[Any]], start: Item, finals: Items) -> Made:
    """The automaton, given as (state, value, state) triples, accepts the items."""
    ends = tuple(map(str, listed(finals, "the final states")))
    yield stated.Regular(words.terms(items), _transitions(words, transitions), str(start), ends)


@_statement
def mdd(words: Vocabulary, items: Items, transitions: Iterable[Sequence[Any]]) -> Made:
    """The items spell a path from the root to the terminal of a diagram of (node, value, node) triples."""
    yield stated.Mdd.of(words.terms(items), _transitions(words, transitions))


@_statement
def no_overlap(words: Vocabulary, origins: Iterable[Any], lengths: Iterable[Any], *, zero_ignored: bool = True) -> Made:
    """No two tasks overlap. For boxes, each origin and length is a tuple."""
    corners, sides = listed(origins, "the origins"), listed(lengths, "the lengths")
    if not _is_nested(corners):
        corners, sides = list(zip(corners)), list(zip(sides))
    yield stated.NoOverlap(words.rows(corners), words.rows(sides), zero_ignored)


@_statement
def cumulative(
    words: Vocabulary, origins: Items, lengths: Items, heights: Items, operator: str, operand: Operand
) -> Made:
    """At every time, the summed height of the running tasks meets the condition."""
    condition = _condition(words, operator, operand)
    yield stated.Cumulative(words.terms(origins), words.terms(lengths), words.terms(heights), condition)


@_statement
def bin_packing(words: Vocabulary, items: Items, sizes: Iterable[int], operator: str, operand: Operand) -> Made:
    """Items name bins, whose loads meet the condition. A list of operands gives each bin, from 0, its own."""
    terms, weights = words.terms(items), tuple(map(words.integer, listed(sizes, "the sizes")))
    if isinstance(operand, str | int) or _SIGNS.get(operator, operator) in ("in", "notin"):
        yield stated.BinPacking(terms, weights, _condition(words, operator, operand))
    else:
        yield stated.BinLoads(terms, weights, tuple(_condition(words, operator, each) for each in operand))


@_statement
def knapsack(words: Vocabulary, items: Items, weights: Items, capacity: Item, profits: Items, target: Item) -> Made:
    """Items are quantities, which weigh at most `capacity` and earn at least `target`."""
    yield stated.Sum(words.terms(items), words.terms(weights), Condition("le", words.term(capacity)))
    yield stated.Sum(words.terms(items), words.terms(profits), Condition("ge", words.term(target)))
