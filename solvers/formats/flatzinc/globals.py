"""The global constraints that our MiniZinc library keeps whole. FlatZinc's arrays start at 1, so some take offsets."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from ...errors import InputError
from ...problem import globals as stated
from ...problem.constraint import Table, narrowed
from ...problem.domain import Domain
from ...problem.expression import Variable
from ...problem.globals import Condition
from .forms import expression_of
from .parts import ENDLESS, Constants, Term

if TYPE_CHECKING:
    from .stating import Stater

Terms: TypeAlias = tuple[Term, ...]
NATURALS = Domain.between(0, ENDLESS)


class _Global(NamedTuple):
    signature: str
    state: Callable[..., None]


def _same_lengths(*arrays: Sequence[object]) -> None:
    if len(set(map(len, arrays))) > 1:
        raise InputError(f"the arrays must be equally long, but have {', '.join(str(len(a)) for a in arrays)} items")


def _possible(stater: Stater, items: Iterable[Term], members: Domain) -> tuple[int, ...]:
    """The members that some item may take, since a set can be vast."""
    domains = {stater.domains[each.number] if isinstance(each, Variable) else Domain([(each, each)]) for each in items}
    values = members & Domain(pair for domain in domains for pair in domain.intervals)
    stater.reading.spend(values.size)
    return tuple(values)


def _all_different(stater: Stater, items: Terms, excepted: Domain | None = None) -> None:
    if len(items) > 1:
        values = () if excepted is None else _possible(stater, items, excepted)
        stater.reading.add(stated.AllDifferent(tuple(map(expression_of, items)), values))


def _count(operator: str, stater: Stater, items: Terms, value: Term, number: Term) -> None:
    stater.reading.add(stated.Count(items, (value,), Condition(operator, number)))


def _among(stater: Stater, number: Term, items: Terms, members: Domain) -> None:
    stater.reading.add(stated.Count(items, _possible(stater, items, members), Condition("eq", number)))


def _n_values(stater: Stater, number: Term, items: Terms) -> None:
    stater.reading.add(stated.NValues(items, Condition("eq", number)))


def _cardinality(stater: Stater, items: Terms, values: Constants, counts: Terms) -> None:
    stater.reading.add(stated.Cardinality(items, values, tuple([Condition("eq", each) for each in counts])))


def _cardinality_within(stater: Stater, items: Terms, values: Constants, least: Constants, most: Constants) -> None:
    _same_lengths(values, least, most)
    ranges = [Domain.between(max(low, 0), min(high, len(items))) for low, high in zip(least, most, strict=True)]
    if all(each.size for each in ranges):
        stater.reading.add(stated.Cardinality(items, values, tuple([Condition("in", each) for each in ranges])))
    else:
        stater.require(0)


def _table(stater: Stater, items: Terms, cells: Constants) -> None:
    if not items or len(cells) % len(items):
        raise InputError(f"a table of {len(cells):,} cells has no rows for {len(items)} variables")
    stater.reading.limits.check("tuples", len(cells) // len(items), "the number of tuples in one table")
    fixed = tuple([None if isinstance(item, Variable) else item for item in items])
    if (key := ("table", id(cells), fixed)) not in stater.shared:
        stater.reading.spend(len(cells))
        rows = np.array(cells, dtype=np.int64).reshape(-1, len(items))
        for place, value in enumerate(fixed):
            rows = rows if value is None else rows[rows[:, place] == value]
        stater.shared[key] = narrowed(np.ascontiguousarray(rows[:, [value is None for value in fixed]]))
    if scope := [item.number for item in items if isinstance(item, Variable)]:
        stater.reading.add(Table(scope, stater.shared[key]))
    elif not len(stater.shared[key]):
        stater.require(0)


def _regular(
    stater: Stater, items: Terms, letters: Domain, targets: Sequence[int | Domain], start: int, finals: Domain
) -> None:
    """A row of targets for each state, from 1. A target is a set, or one state with 0 for none."""
    if not letters.size or len(targets) % letters.size:
        raise InputError(f"{len(targets):,} transitions make no rows for {letters.size:,} letters")
    states = Domain.between(1, len(targets) // letters.size)
    if (key := ("automaton", id(targets), letters)) not in stater.shared:
        steps, cells = [], iter(targets)
        for state in states:
            for letter, cell in zip(letters, cells, strict=False):
                reached = list(states & cell) if isinstance(cell, Domain) else [cell] * (cell in states)
                stater.reading.spend(len(reached))
                steps += [(str(state), letter, str(target)) for target in reached]
        stater.shared[key] = tuple(steps)
    stater.reading.add(stated.Regular(items, stater.shared[key], str(start), tuple(map(str, finals & states))))


def _mdd(stater: Stater, items: Terms, sources: Constants, labels: Sequence[Domain], targets: Constants) -> None:
    """The root is node 1, and the terminal 0."""
    _same_lengths(sources, labels, targets)
    values = {label: _possible(stater, items, label) for label in set(labels)}
    stater.reading.spend(sum(len(values[label]) for label in labels))
    edges = zip(map(str, sources), labels, map(str, targets), strict=True)
    steps = [(source, value, target) for source, label, target in edges for value in values[label]]
    stater.reading.add(stated.Regular(items, tuple(steps), "1", ("0",)))


def _circuit(stater: Stater, items: Terms, start: int) -> None:
    """As in XCSP3, a node may stay out. The library forbids that, or allows all to."""
    stater.reading.add(stated.Circuit(items, start))


def _inverse(stater: Stater, first: Terms, first_start: int, second: Terms, second_start: int) -> None:
    if len(first) != len(second):
        stater.require(0)
    elif first:
        stater.reading.add(stated.Channel(first, second, first_start, second_start))


def _extremum_index(largest: bool, stater: Stater, items: Terms, start: int, index: Term) -> None:
    stater.reading.add(stated.ExtremumIndex(items, Condition("eq", index), largest, "first", start))


def _lex(strict: bool, stater: Stater, first: Terms, second: Terms) -> None:
    """Of two arrays that agree as far as they go, the shorter is the lesser."""
    strict = strict if len(first) == len(second) else len(first) > len(second)
    if length := min(len(first), len(second)):
        stater.reading.add(stated.Lex((first[:length], second[:length]), "lt" if strict else "le"))
    elif strict:
        stater.require(0)


def _precedence(stater: Stater, values: Sequence[int], items: Terms) -> None:
    if len(set(values)) == len(values):
        if len(values) > 1 and items:
            stater.reading.add(stated.Precedence(items, tuple(values)))
        return
    for before, after in pairwise(values):
        if before == after:
            stater.reading.add(stated.Count(items, (after,), Condition("eq", 0)))
        else:
            _precedence(stater, (before, after), items)


def _cumulative(stater: Stater, starts: Terms, lengths: Terms, heights: Terms, capacity: Term) -> None:
    if starts or lengths or heights:
        stater.reading.add(stated.Cumulative(starts, lengths, heights, Condition("le", capacity)))


def _disjunctive(strict: bool, stater: Stater, starts: Terms, lengths: Terms) -> None:
    for length in lengths:
        if isinstance(length, int) or stater.domains[length.number].lowest < 0:
            stater.restrict(length, NATURALS)
    stater.reading.add(stated.NoOverlap(tuple(zip(starts)), tuple(zip(lengths)), zero_ignored=not strict))


def _diffn(strict: bool, stater: Stater, x: Terms, y: Terms, widths: Terms, heights: Terms) -> None:
    _same_lengths(x, y, widths, heights)
    origins, sides = tuple(zip(x, y, strict=True)), tuple(zip(widths, heights, strict=True))
    stater.reading.add(stated.NoOverlap(origins, sides, zero_ignored=not strict))


def _bin_packing(stater: Stater, capacity: int, bins: Terms, sizes: Constants) -> None:
    stater.reading.add(stated.BinPacking(bins, sizes, Condition("le", capacity)))


def _bin_loads(operator: str, stater: Stater, loads: Terms, start: int, bins: Terms, sizes: Constants) -> None:
    stater.reading.add(stated.BinLoads(bins, sizes, tuple([Condition(operator, each) for each in loads]), start))


# MiniZinc compares the number with the count, and we the count with the number.
_COUNTS = {"eq": "eq", "neq": "ne", "leq": "ge", "lt": "gt", "geq": "le", "gt": "lt"}

GLOBALS = {
    "fzn_all_different_int": _Global("I", _all_different),
    "fzn_alldifferent_except": _Global("Is", _all_different),
    **{f"fzn_count_{name}": _Global("Iii", partial(_count, operator)) for name, operator in _COUNTS.items()},
    "fzn_among": _Global("iIs", _among),
    "fzn_nvalue": _Global("iI", _n_values),
    "fzn_global_cardinality": _Global("ICI", _cardinality),
    "fzn_global_cardinality_low_up": _Global("ICCC", _cardinality_within),
    "fzn_table_int": _Global("IC", _table),
    "fzn_table_bool": _Global("BC", _table),
    **{f"fzn_lex_less_{kind}": _Global("II", partial(_lex, True)) for kind in ("int", "bool")},
    **{f"fzn_lex_lesseq_{kind}": _Global("II", partial(_lex, False)) for kind in ("int", "bool")},
    "fzn_value_precede_chain_int": _Global("CI", _precedence),
    "fzn_cumulative": _Global("IIIi", _cumulative),
    "fzn_disjunctive": _Global("II", partial(_disjunctive, False)),
    "fzn_disjunctive_strict": _Global("II", partial(_disjunctive, True)),
    "fzn_diffn": _Global("IIII", partial(_diffn, True)),
    "fzn_diffn_nonstrict": _Global("IIII", partial(_diffn, False)),
    "fzn_bin_packing": _Global("cIC", _bin_packing),
    "portfolio_bin_capacities": _Global("CcIC", partial(_bin_loads, "le")),
    "portfolio_bin_loads": _Global("IcIC", partial(_bin_loads, "eq")),
    "portfolio_circuit": _Global("Ic", _circuit),
    "portfolio_inverse": _Global("IcIc", _inverse),
    "portfolio_arg_max": _Global("Ici", partial(_extremum_index, True)),
    "portfolio_arg_min": _Global("Ici", partial(_extremum_index, False)),
    "portfolio_regular": _Global("IsCcs", _regular),
    "portfolio_regular_nfa": _Global("IsScs", _regular),
    "portfolio_mdd": _Global("ICSC", _mdd),
}
SIGNATURES: dict[str, tuple[str, ...]] = {name: (each.signature,) for name, each in GLOBALS.items()}
