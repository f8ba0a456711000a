"""From a global constraint, or a predicate too large to tabulate, to tables and constraints with filters."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ..core.budget import Budget
from ..lowering.network import NormalConstraint
from ..problem import globals as stated
from ..problem.bounds import may_be_undefined
from ..problem.constraint import Constraint, Intension
from ..problem.domain import Domain
from ..problem.expression import Expression
from . import lower_comparison, lower_connection, lower_counting, lower_language, lower_packing
from .algebra import call
from .builder import Builder
from .tightening import tighten

RULES: dict[type[Constraint], Callable[[Builder, Any], None]] = {
    stated.AllDifferent: lower_comparison.all_different,
    stated.AllDifferentLists: lower_comparison.all_different_lists,
    stated.AllEqual: lower_comparison.all_equal,
    stated.Ordered: lower_comparison.ordered,
    stated.Lex: lower_comparison.lex,
    stated.Sum: lower_counting.weighted_sum,
    stated.Count: lower_counting.count,
    stated.NValues: lower_counting.n_values,
    stated.Cardinality: lower_counting.cardinality,
    stated.Maximum: lower_connection.extremum,
    stated.Minimum: lower_connection.extremum,
    stated.ExtremumIndex: lower_connection.extremum_index,
    stated.Element: lower_connection.element,
    stated.ElementMatrix: lower_connection.element_matrix,
    stated.Channel: lower_connection.channel,
    stated.ChannelValue: lower_connection.channel_value,
    stated.Circuit: lower_connection.circuit,
    stated.NoOverlap: lower_packing.no_overlap,
    stated.Cumulative: lower_packing.cumulative,
    stated.BinPacking: lower_packing.bin_packing,
    stated.BinLoads: lower_packing.bin_loads,
    stated.Regular: lower_language.regular,
    stated.Mdd: lower_language.regular,
    stated.Precedence: lower_language.precedence,
}


class Lowering:
    """Serves one normalisation. It narrows `domains`, and appends helper variables to it."""

    def __init__(self, domains: list[Domain], budget: Budget) -> None:
        self._builder = Builder(domains, budget)

    def prepare(self, intensions: Sequence[Intension]) -> None:
        """Narrow wide domains by what these predicates imply, before any is lowered."""
        tighten(self._builder, intensions)

    def lower(self, constraint: Constraint) -> Iterator[Constraint | NormalConstraint]:
        """Raises Refuted for a plain contradiction, and OverflowError if 64 bits might not do."""
        builder = self._builder
        if isinstance(constraint, Intension):
            builder.require_instance(constraint.template, constraint.arguments)
        else:
            self._expand(constraint)
        yield from self._finished_parts()

    def define(self, term: Expression) -> tuple[int, list[Constraint | NormalConstraint]]:
        """A variable equal to the term, and the parts that tie it. Raises as `lower` does."""
        return self._builder.variable(term), list(self._finished_parts())

    def _finished_parts(self) -> Iterator[Constraint | NormalConstraint]:
        builder = self._builder
        while builder.parts:
            parts, builder.parts = builder.parts, []
            for part in parts:
                if isinstance(part, stated.Global):
                    self._expand(part)
                else:
                    yield part

    def _expand(self, constraint: Constraint) -> None:
        assert isinstance(constraint, stated.Global)
        for term in constraint.calls:
            self._builder.bounds(term)
            # A global fails if any of its expressions is undefined, even one that its rule has no use for.
            if may_be_undefined(term):
                self._builder.require(call("le", term, term))
        RULES[type(constraint)](self._builder, constraint)
