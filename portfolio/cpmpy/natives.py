"""CPMpy's global constraints and functions that are ours too. CPMpy decomposes the others, and most in a formula."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal

from portfolio.solvers import STAR, Call, Constraint, Expression, Table, Variable
from portfolio.solvers import global_constraints as stated

from .draft import Draft, call, joined

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .translation import Guards, Translator

TABLES = ("table", "short_table", "negative_table")
AUTOMATA = ("regular", "mdd")
ORDERS = {"increasing": "le", "strictly_increasing": "lt", "decreasing": "ge", "strictly_decreasing": "gt"}
LEXICAL = {"lex_less": "lt", "lex_lesseq": "le", "lex_chain_less": "lt", "lex_chain_lesseq": "le"}
SCHEDULES = ("cumulative", "cumulative_optional", "no_overlap", "no_overlap_optional")
FUNCTIONS = ("min", "max", "element", "nd_element", "count", "among", "nvalue", "nvalue_except")
NAMES = frozenset(
    [
        *(*TABLES, *AUTOMATA, *ORDERS, *LEXICAL, *SCHEDULES, *FUNCTIONS),
        *("alldifferent", "alldifferent_except_n", "alldifferent_except_0", "allequal", "allequal_except_n"),
        *("circuit", "inverse", "gcc", "precedence"),
        *("xor", "ite", "indomain", "abs", "mul", "div", "mod", "pow"),
    ]
)


class Function(NamedTuple):
    key: Hashable
    bounds: tuple[int, int]
    meets: Callable[[stated.Condition], Constraint]
    """The constraint that the function's value meets a condition."""


def integer(given: Any) -> int:
    value = given.value() if isinstance(given, BoolVal) else given
    if not isinstance(value, int | np.integer | np.bool_) and not (isinstance(value, float) and value.is_integer()):
        raise NotSupportedError(f"portfolio computes with integers only, not {given!r}")
    return int(value)


def integers(given: Iterable[Any]) -> tuple[int, ...]:
    return tuple(map(integer, given))


def function(translator: Translator, given: Any, guards: Guards) -> Function | None:
    name, arguments, bounds = given.name, given.args, translator.draft.bounds
    if name not in FUNCTIONS:
        return None
    items = translator.terms(arguments if name in ("min", "max", "nvalue") else arguments[0], guards)
    further: tuple[Expression, ...] = ()
    meets: Callable[[stated.Condition], Constraint]
    span = 0, len(items)
    if name in ("min", "max"):
        span, meets = bounds(Call(name, items)), partial(stated.Minimum if name == "min" else stated.Maximum, items)
    elif name == "element":
        further = (translator.index(arguments[1], len(items), guards),)
        span, meets = bounds(*items), partial(stated.Element, items, further[0])
    elif name == "nd_element":
        further = (_flat_index(translator, arguments[1:], arguments[0].shape, guards),)
        span, meets = bounds(*items), partial(stated.Element, items, further[0])
    elif name in ("count", "among"):
        further = translator.terms(arguments[1:] if name == "count" else arguments[1], guards)
        meets = partial(stated.Count, items, further)
    else:
        further = excepted = integers(arguments[1:]) if name == "nvalue_except" else ()
        meets = partial(stated.NValues, items, excepted=excepted)
    return Function((name, items, further), span, meets)


def _flat_index(translator: Translator, indexes: Sequence[Any], shape: Sequence[int], guards: Guards) -> Expression:
    parts, stride = [], 1
    for given, length in zip(reversed(indexes), reversed(shape), strict=True):
        index = translator.index(given, length, guards)
        if guards is None:
            translator.draft.require(call("and", call("ge", index, 0), call("lt", index, length)))
        parts.append(call("mul", stride, index))
        stride *= length
    return call("add", *parts)


def post(translator: Translator, given: Any) -> bool:
    """Whether it is a global constraint of ours, and so has been posted."""
    constraint = _constraint(translator, given)
    if constraint is not None:
        translator.draft.constraints.append(constraint)
    return constraint is not None


def _constraint(translator: Translator, given: Any) -> Constraint | None:
    name, arguments, terms, draft = given.name, given.args, translator.terms, translator.draft
    match name:
        case "alldifferent":
            return stated.AllDifferent(terms(arguments))
        case "alldifferent_except_n" | "alldifferent_except_0":
            return stated.AllDifferent(terms(arguments[0]), integers(arguments[1]))
        case "allequal":
            return stated.AllEqual(terms(arguments))
        case "allequal_except_n":
            return stated.AllEqual(terms(arguments[0]), integers(arguments[1]))
        case "circuit":
            # Ours lets a node stay out of the cycle, as its own successor.
            successors = terms(arguments)
            for node, successor in enumerate(successors):
                draft.require(call("ne", successor, node))
            return stated.Circuit(successors)
        case "inverse":
            return stated.Channel(terms(arguments[0]), terms(arguments[1]))
        case "gcc":
            occurs = tuple([stated.Condition("eq", each) for each in terms(arguments[2])])
            return stated.Cardinality(terms(arguments[0]), integers(arguments[1]), occurs, given.closed)
        case "precedence" if len(set(arguments[1])) == len(arguments[1]):
            return stated.Precedence(terms(arguments[0]), integers(arguments[1]))
        case _ if name in AUTOMATA:
            return _automaton(terms(arguments[0]), given)
        case _ if name in TABLES and len(arguments[0]):
            return Table(_scope(draft, terms(arguments[0])), _rows(given), supports=name != "negative_table")
        case _ if name in ORDERS:
            return stated.Ordered(terms(arguments), ORDERS[name])
        case _ if name in LEXICAL:
            return stated.Lex(tuple(map(terms, arguments)), LEXICAL[name])
        case _ if name in SCHEDULES:
            return _schedule(translator, name, list(arguments))
    return None


def _schedule(translator: Translator, name: str, arguments: list[Any]) -> Constraint:
    """CPMpy forbids a negative duration or demand. An absent task has the length or the height 0."""
    draft, cumulative = translator.draft, name.startswith("cumulative")
    present = translator.terms(arguments.pop()) if name.endswith("optional") else (1,) * len(arguments[0])
    capacity = translator.term(arguments.pop()) if cumulative else 1
    demands = translator.terms(arguments.pop()) if cumulative else ()
    starts, durations, *ends = map(translator.terms, arguments)

    def require(task: int, test: Expression) -> None:
        draft.require(test if present[task] == 1 else call("imp", present[task], test))

    def amount(task: int, term: Expression, vanishes: bool) -> Expression:
        if draft.bounds(term)[0] < 0:
            require(task, call("ge", term, 0))
            term = call("max", term, 0)
        return call("mul", present[task], term) if vanishes and present[task] != 1 else term

    for task, end in enumerate(ends[0] if ends else ()):
        require(task, call("eq", call("add", starts[task], durations[task]), end))
    lengths = tuple([amount(task, each, not cumulative) for task, each in enumerate(durations)])
    if not cumulative:
        return stated.NoOverlap(tuple(zip(starts)), tuple(zip(lengths)))
    heights = tuple([amount(task, each, True) for task, each in enumerate(demands)])
    return stated.Cumulative(starts, lengths, heights, stated.Condition("le", capacity))


def _scope(draft: Draft, items: Iterable[Expression]) -> list[int]:
    return [draft.as_variable(each).number for each in items]


def _rows(given: Any) -> NDArray[np.int64]:
    rows = given.args[1]
    if rows.dtype.kind in "OU":
        rows = np.array([STAR if cell == "*" else int(cell) for cell in rows.flat]).reshape(rows.shape)
    return np.ascontiguousarray(rows, dtype=np.int64)


def in_table(draft: Draft, items: Sequence[Expression], given: Any) -> Expression:
    """Whether a table constraint holds, by a flag that two tables define."""
    scope, rows = _scope(draft, items), _rows(given)

    def flagged(value: int) -> NDArray[np.int64]:
        return np.column_stack([rows, np.full(len(rows), value, dtype=np.int64)])

    def define(flag: Variable) -> Constraint:
        draft.constraints.append(Table([*scope, flag.number], flagged(0), supports=False))
        return Table([*scope, flag.number], np.vstack([flagged(1), [STAR] * len(scope) + [0]]))

    flag = draft.helper(("table", tuple(scope), rows.shape, rows.tobytes()), 0, 1, define)
    return call("not", flag) if given.name == "negative_table" else flag


def _automaton(items: tuple[Expression, ...], given: Any) -> stated.Regular:
    if given.name == "regular":
        moves, start, finals = given.trans_dict, given.args[2], given.args[3]
    else:
        moves = {(state, value): target for state, row in given.mapping.items() for value, target in row.items()}
        start, finals = given.root_node, [given.sink_node]
    transitions = tuple([(str(state), int(value), str(target)) for (state, value), target in moves.items()])
    return stated.Regular(items, transitions, str(start), tuple(map(str, finals)))


def accepted(draft: Draft, items: tuple[Expression, ...], given: Any) -> Expression:
    """Whether an automaton accepts, by a helper for its state after each item. State 0 is that of no return."""
    automaton = _automaton(items, given)
    names = dict.fromkeys([automaton.start, *(name for move in automaton.transitions for name in (move[0], move[2]))])
    states = {name: number for number, name in enumerate(names, 1)}
    targets = {(states[state], value): states[target] for state, value, target in automaton.transitions}
    letters = sorted({value for _, value in targets})
    other = letters[-1] + 1
    moves = product(range(len(states) + 1), [*letters, other])
    rows = np.array([(*move, targets.get(move, 0)) for move in moves], dtype=np.int64)
    state: Expression = 1
    for item in items:
        low, high = draft.bounds(item)
        known = high - low < len(letters) and set(range(low, high + 1)) <= set(letters)
        scope = _scope(draft, [state, item if known else call("if", call("in", item, *letters), item, other)])
        state = draft.variable(0, len(states))
        draft.constraints.append(Table([*scope, state.number], rows))
    return joined("or", [call("eq", state, states[name]) for name in automaton.finals if name in states])
