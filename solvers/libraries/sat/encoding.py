"""A whole problem as clauses, with what it takes to state assumptions and bounds and to read a model."""

from __future__ import annotations

import dataclasses
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

from ...errors import UnsupportedError
from ...globals.algebra import folded
from ...interface import Refuted
from ...problem import globals as stated
from ...problem.bounds import may_be_undefined
from ...problem.constraint import Constraint, Intension, Table
from ...problem.domain import Domain
from ...problem.expression import Call, Variable
from ...problem.problem import Problem
from ...problem.terms import distinct, renumbered
from . import comparison, connection, counting, language, packing
from .formula import Formula
from .integers import Integer, over
from .predicates import Encoder, definedness
from .preparation import prepared
from .stencils import Stencil
from .sums import total
from .tables import require_table

ORDER_SHARE = 1_000_000
"""The clauses that all sums together may spend on the order encoding, where adders would be smaller."""
FEWEST_STAMPED = 3
FEWEST_SAMPLED = 64
MOST_COMPARED = 2**16
"""Tables of up to this many cells are known by their content, since files repeat them outside groups."""


def _intension(encoder: Encoder, constraint: Intension) -> None:
    predicate = constraint.expression
    if may_be_undefined(constraint.template):
        encoder.require(folded(definedness(predicate)))
    encoder.require(folded(predicate))


def _table(encoder: Encoder, constraint: Table) -> None:
    integers = [encoder.variables[number] for number in constraint.scope]
    require_table(encoder.formula, integers, constraint.cells, constraint.supports)


RULES: dict[type[Constraint], Callable[[Encoder, Any], None]] = {
    Intension: _intension,
    Table: _table,
    stated.AllDifferent: comparison.all_different,
    stated.AllDifferentLists: comparison.all_different_lists,
    stated.AllEqual: comparison.all_equal,
    stated.Ordered: comparison.ordered,
    stated.Lex: comparison.lex,
    stated.Precedence: comparison.precedence,
    stated.Sum: counting.weighted_sum,
    stated.Count: counting.count,
    stated.NValues: counting.n_values,
    stated.Cardinality: counting.cardinality,
    stated.Maximum: connection.extremum,
    stated.Minimum: connection.extremum,
    stated.ExtremumIndex: connection.extremum_index,
    stated.Element: connection.element,
    stated.ElementMatrix: connection.element_matrix,
    stated.Channel: connection.channel,
    stated.ChannelValue: connection.channel_value,
    stated.Circuit: connection.circuit,
    stated.Regular: language.regular,
    stated.Mdd: language.regular,
    stated.NoOverlap: packing.no_overlap,
    stated.Cumulative: packing.cumulative,
    stated.BinPacking: packing.bin_packing,
    stated.BinLoads: packing.bin_loads,
}
_WITHOUT_SUMS = Table, stated.Regular, stated.Channel, stated.Precedence, stated.Circuit


def _encode(constraint: Constraint, encoder: Encoder) -> None:
    if type(constraint) not in RULES:
        raise UnsupportedError(f"there is no encoding into clauses for {type(constraint).__name__}")
    if isinstance(constraint, stated.Global):
        for term in constraint.calls:
            if may_be_undefined(term):
                encoder.require(folded(definedness(term)))
    RULES[type(constraint)](encoder, constraint)


def _shape(constraint: Constraint, contents: dict[int, Hashable]) -> Hashable:
    """What it shares with the constraints that differ from it only in their variables. None if that is not known."""
    if isinstance(constraint, Intension):
        return id(constraint.template), renumbered(constraint.arguments)
    if isinstance(constraint, Table):
        cells = constraint.cells
        if id(cells) not in contents:
            contents[id(cells)] = (cells.dtype.str, cells.tobytes()) if cells.size <= MOST_COMPARED else id(cells)
        return contents[id(cells)], constraint.supports
    if not isinstance(constraint, stated.Sum | stated.Regular) or constraint.calls:
        return None
    if constraint.items != tuple([(number,) for number in constraint.scope]):
        return None
    if isinstance(constraint, stated.Regular):
        return id(constraint.transitions), constraint.start, constraint.finals
    constants = isinstance(constraint.condition.operand, int | Domain)
    constants &= all(isinstance(each, int) for each in constraint.coefficients)
    return (constraint.coefficients, constraint.condition) if constants else None


def _on_first_variables(constraint: Constraint) -> Constraint:
    """One that has a shape, on the variables 0, 1, 2 and so on."""
    if isinstance(constraint, Intension):
        return Intension(constraint.template, renumbered(constraint.arguments))
    numbers = range(len(constraint.scope))
    if isinstance(constraint, Table):
        return Table(numbers, constraint.cells, constraint.supports)
    assert isinstance(constraint, stated.Sum | stated.Regular)
    return dataclasses.replace(constraint, items=tuple(map(Variable, numbers)))


def _may_share_parts(constraint: Constraint) -> bool:
    """Whether its helpers might stand for subexpressions that other constraints have too."""
    if not isinstance(constraint, Intension) or not isinstance(constraint.template, Call):
        return False
    return len(constraint.scope) > 2 and constraint.template.operator in ("or", "imp", "and", "xor")


class Encoding:
    """Raises UnsupportedError, then or later, as soon as it is plain that the formula would pass `limit`."""

    def __init__(self, problem: Problem, limit: int) -> None:
        self.formula = formula = Formula(limit)
        self._costing = costing = None if problem.objective is None else problem.costing
        self._cost: Integer | None = None
        try:
            domains, constraints = (
                prepared(problem.domains, problem.constraints)
                if costing is None
                else prepared(costing.domains, [*problem.constraints, *costing.constraints])
            )
        except Refuted:
            formula.add()
            domains, constraints = [Domain.between(0, 0)] * len((costing or problem).domains), []
        except OverflowError:
            raise UnsupportedError("a predicate could overflow 64-bit arithmetic") from None
        self._encoder = Encoder(formula, [over(formula, domain) for domain in domains])
        self.variables = self._encoder.variables[: len(problem.domains)]
        try:
            self._add(constraints, domains)
        except OverflowError:
            raise UnsupportedError("a constraint could overflow 64-bit arithmetic") from None

    def _add(self, constraints: Sequence[Constraint], domains: Sequence[Domain]) -> None:
        formula, variables = self.formula, self._encoder.variables
        kinds: dict[Domain, int] = {}
        kind = [kinds.setdefault(domain, len(kinds)) for domain in domains].__getitem__
        width = [min(domain.size, 4096) for domain in domains].__getitem__
        weights = [0 if isinstance(each, _WITHOUT_SUMS) else sum(map(width, each.scope)) for each in constraints]
        share = min(ORDER_SHARE, formula.limit // 3) / max(sum(weights), 1)
        contents: dict[int, Hashable] = {}
        keys = [(shape := _shape(each, contents)) and (shape, *map(kind, each.scope)) for each in constraints]
        counts = Counter(keys)
        stencils: dict[Hashable, Stencil | None] = {}
        forecast = _Forecast(formula, constraints)
        for constraint, key, weight in zip(constraints, keys, weights, strict=True):
            formula.allowance = int(share * weight)
            scope = distinct(constraint.scope) if isinstance(constraint, Intension) else constraint.scope
            integers = [variables[number] for number in scope]
            if key not in stencils:
                stencil = None
                if key and integers and counts[key] >= FEWEST_STAMPED:
                    stencil = Stencil(integers, partial(_encode, _on_first_variables(constraint)))
                    if stencil.helpers and _may_share_parts(constraint):
                        stencil = None
                    else:
                        formula.reserve(stencil.size * counts[key])
                stencils[key] = stencil
            if stencil := stencils[key]:
                stencil.stamp(integers)
            else:
                before = formula.size
                _encode(constraint, self._encoder)
                forecast.note(constraint, formula.size - before)

    def bound(self, bound: int) -> None:
        """Only solutions that cost less are left. The first bound also cuts the sum that later ones use."""
        assert self._costing is not None
        if self._cost is None:
            self.formula.allowance = min(ORDER_SHARE // 2, (self.formula.limit - self.formula.size) // 4)
            allowance = self.formula.allowance
            self.formula.allowance //= max(len(self._costing.terms), 1)
            terms = self._encoder.terms([*self._costing.terms, (1, self._costing.constant)])
            self.formula.allowance = allowance
            self._cost = total(self.formula, terms, bound - 1)
        self.formula.add(self.cheaper_than(bound))

    def cheaper_than(self, cost: int) -> int:
        """A literal. There must have been a `bound`."""
        assert self._cost is not None
        return self._cost.at_most(cost - 1)

    def values(self, model: Sequence[int]) -> list[int]:
        """`model[v - 1]` is v or -v. A variable past its end is in no clause."""
        known = len(model)

        def is_true(literal: int) -> bool:
            return model[abs(literal) - 1] == literal if abs(literal) <= known else literal < 0

        return [integer.value_in(is_true) for integer in self.variables]


class _Forecast:
    """Declines early if the rest of a group would not fit, even at half the size of its smallest recent member."""

    def __init__(self, formula: Formula, constraints: Sequence[Constraint]) -> None:
        self._formula = formula
        self._left = Counter(map(self._group, constraints))
        self._sizes: dict[object, list[int]] = {}

    @staticmethod
    def _group(constraint: Constraint) -> object:
        return (
            id(constraint.template) if isinstance(constraint, Intension) else (type(constraint), len(constraint.scope))
        )

    def note(self, constraint: Constraint, size: int) -> None:
        group = self._group(constraint)
        self._left[group] -= 1
        sizes = self._sizes.setdefault(group, [])
        sizes.append(size)
        # The first members pay for the variables and the parts that later ones share.
        if len(sizes) % FEWEST_SAMPLED == 0 and 8 * self._formula.size > self._formula.limit:
            self._formula.reserve(min(sizes[-FEWEST_SAMPLED:]) * self._left[group] // 2)
