"""Encodings of a problem as stated, for writing to a file. There the links have to be tables."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, pairwise, product

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..errors import UsageError, suggestion
from ..limits import Limits
from ..lowering.network import Network, NormalConstraint, Refuted
from ..lowering.normalise import normalise
from ..problem.constraint import Constraint, Intension, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable
from ..problem.globals import AllDifferent, AllEqual, Global, Ordered
from ..problem.problem import Problem
from ..problem.renumbering import renumbered_constraint
from ..search.remainder import Remainder
from .decomposition import binary_projections
from .encoding import Agreement, HiddenLinks, encode_tables

ENCODINGS = ("hidden", "dual", "double", "decompose")

GLOBAL_CELL_LIMIT = 2**16
"""A global constraint is tabulated if its domains form no more tuples than this..."""
ALL_GLOBALS_CELL_LIMIT = 2**22
"""...until this many have been tried in all."""


class _AsStated(NormalConstraint):
    """A constraint that the encoding is to leave alone."""

    def __init__(self, constraint: Constraint) -> None:
        self.scope = tuple(dict.fromkeys(constraint.scope))
        self.constraint = constraint


class _Needed(NormalConstraint):
    """Variables that the encoding may not drop."""

    def __init__(self, scope: tuple[int, ...]) -> None:
        self.scope = scope


def encode(problem: Problem, encoding: str, *, limits: Limits | None = None, budget: Budget | None = None) -> Problem:
    """An equivalent problem, whose solutions correspond one to one with the given one's.

    `hidden`, `double` and `dual` add a variable for each table, whose values number its allowed tuples in ascending
    order; `dual` drops the variables that only tables constrain. `decompose` keeps the variables. A constraint that is
    too large to tabulate, or has no binary decomposition, stays as it is.
    """
    if encoding not in ENCODINGS:
        raise UsageError(f"there is no encoding {encoding!r}{suggestion(encoding, ENCODINGS)}")
    limits, budget = limits or Limits(), budget or Budget()
    constraints = list(problem.constraints)
    if encoding == "decompose":
        constraints = [part for constraint in constraints for part in _binary_parts(constraint, limits, budget)]
    try:
        network, stated = _tabulated(problem, constraints, encoding in ("dual", "double"), budget)
    except Refuted:
        return Remainder(problem, None).refutation()
    if encoding == "decompose":
        return problem.restated(network.domains, list(_decomposed(network, stated, budget)))
    return _with_tuple_variables(problem, network, encoding, limits, budget)


def _differ(one: Expression, other: Expression, excepted: Sequence[int]) -> Expression:
    different = Call("ne", (one, other))
    return Call("or", (different, Call("in", (one, *excepted)))) if excepted else different


def _binary_parts(constraint: Constraint, limits: Limits, budget: Budget) -> Iterator[Constraint]:
    """The globals that decompose by their very form, whatever their size."""
    predicates: Iterator[Expression]
    match constraint:
        case AllDifferent(items, excepted) if len(items) > 1:
            limits.check("items", len(items) * (len(items) - 1), f"a clique on {len(items):,} variables")
            predicates = (_differ(one, other, excepted) for one, other in combinations(items, 2))
        case AllEqual(items, ()) if len(items) > 1:
            predicates = (Call("eq", pair) for pair in pairwise(items))
        case Ordered(items=items, operator=operator, lengths=lengths) if len(items) > 1:
            earlier = [Call("add", pair) for pair in zip(items, lengths, strict=False)] or items
            predicates = (Call(operator, pair) for pair in zip(earlier, items[1:], strict=False))
        case _:
            yield constraint
            return
    # Parts that share one template are tabulated once, and written as a group.
    templates: dict[Expression, Expression] = {}
    for predicate in predicates:
        budget.check()
        part = Intension.of(predicate)
        yield Intension(templates.setdefault(part.template, part.template), part.arguments)


def _global_table(constraint: Global, domains: Sequence[Domain], budget: Budget) -> Table:
    values = [0] * (max(constraint.scope) + 1)
    rows = []
    for row in product(*(domains[variable] for variable in constraint.scope)):
        budget.check()
        for variable, value in zip(constraint.scope, row, strict=True):
            values[variable] = value
        if constraint.holds(values):
            rows.append(row)
    return Table(constraint.scope, np.array(rows, dtype=np.int64).reshape(-1, len(constraint.scope)))


def _tabulated(
    problem: Problem, constraints: Sequence[Constraint], binary_too: bool, budget: Budget
) -> tuple[Network, list[Constraint]]:
    """A network without helper variables, and the stated form of each of its constraints."""
    plain: dict[int, Constraint] = {}
    cells_left = ALL_GLOBALS_CELL_LIMIT
    for place, constraint in enumerate(constraints):
        if len(set(constraint.scope)) == 2 and not binary_too:
            continue
        if not isinstance(constraint, Global):
            plain[place] = constraint
            continue
        cells = math.prod(problem.domains[variable].size for variable in constraint.scope)
        if constraint.scope and cells <= min(GLOBAL_CELL_LIMIT, cells_left):
            cells_left -= cells
            plain[place] = _global_table(constraint, problem.domains, budget)
    network = normalise(
        Problem(
            dict(zip(problem.names, problem.domains, strict=True)),
            plain.values(),
            symbols=problem.symbols,
            source=problem.source,
        ),
        budget,
    )
    numbers = {place: network.origins.get(position) for position, place in enumerate(plain)}
    parts: list[NormalConstraint] = []
    stated = []
    for place, constraint in enumerate(constraints):
        number = numbers.get(place)
        if number is None or number >= 0:
            parts.append(_AsStated(constraint) if number is None else network.constraints[number])
            stated.append(constraint)
    return Network(network.domains[: len(problem.names)], parts), stated


def _decomposed(network: Network, stated: Sequence[Constraint], budget: Budget) -> Iterator[Constraint]:
    projections_of = cache(lambda relation: binary_projections(relation, budget))
    for normal, constraint in zip(network.constraints, stated, strict=True):
        if normal.relation is None or (projections := projections_of(normal.relation)) is None:
            yield constraint
            continue
        for positions, relation in projections.items():
            scope = [normal.scope[position] for position in positions]
            supports = 2 * relation.count <= relation.space
            rows = relation.tuples if supports else relation.conflicts
            columns = [network.domains[each].values_at(column) for each, column in zip(scope, rows.T, strict=True)]
            yield Table(scope, np.column_stack(columns), supports)


def _agreeing_rows(link: Agreement) -> NDArray[np.int64]:
    first, second = link.keys
    order = np.argsort(second, kind="stable")
    starts, ends = (np.searchsorted(second[order], first, side) for side in ("left", "right"))
    counts = ends - starts
    places = np.arange(counts.sum()) + np.repeat(ends - np.cumsum(counts), counts)
    return np.column_stack([np.repeat(np.arange(len(first)), counts), order[places]])


def _with_tuple_variables(problem: Problem, network: Network, kind: str, limits: Limits, budget: Budget) -> Problem:
    if problem.objective is not None:
        network = Network(network.domains, [*network.constraints, _Needed(problem.objective.scope)])
    encoding = encode_tables(network, range(len(network.constraints)), kind, budget)
    domains = encoding.network.domains
    pairs = 0
    for link in encoding.network.constraints:
        if isinstance(link, Agreement):
            first, second = (np.bincount(keys, minlength=link.key_count) for keys in link.keys)
            pairs += int(first @ second)
            limits.check("tuples", pairs, f"the number of agreeing pairs of tuples in the {kind} encoding")

    array, taken = "t", {name.partition("[")[0] for name in problem.names} | set(problem.symbols.values())
    while array in taken:
        array += "t"
    names = [*problem.names, *(f"{array}[{place}]" for place in range(len(encoding.tables)))]
    kept = [variable for variable in range(len(names)) if variable not in encoding.dropped]
    numbers = {variable: Variable(number) for number, variable in enumerate(kept)}

    constraints: list[Constraint] = []
    for link in encoding.network.constraints:
        budget.check()
        scope = [numbers[variable].number for variable in link.scope]
        if isinstance(link, Agreement):
            constraints.append(Table(scope, _agreeing_rows(link)))
        elif isinstance(link, HiddenLinks):
            for place, position in enumerate(link.positions, 1):
                column = domains[link.scope[place]].values_at(link.table.tuples[:, position])
                constraints.append(Table([scope[0], scope[place]], np.column_stack([np.arange(len(column)), column])))
        elif not isinstance(link, _Needed):
            assert isinstance(link, _AsStated)
            constraints.append(renumbered_constraint(link.constraint, numbers) if encoding.dropped else link.constraint)
    named = {names[variable]: domains[variable] for variable in kept}
    objective = problem.objective and problem.objective.renumbered(numbers)
    return Problem(named, constraints, objective=objective, symbols=problem.symbols, source=problem.source)
