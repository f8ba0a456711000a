"""From a problem to CP-SAT's model.

Globals keep their native forms: `table`, `automaton`, `all_diff`, `circuit`, `element`, `inverse`, `lin_max`, and
intervals for tasks and boxes. Counts and bins are sums of value literals, and `lex` and `precedence` chains of clauses.
Excepted values, matrices and uneven channels use tables or value literals.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...errors import UnsupportedError
from ...problem import globals as stated
from ...problem.bounds import may_be_undefined
from ...problem.constraint import Constraint, Intension, Membership, Table
from ...problem.problem import Problem
from . import comparison, connection, counting, forms, packing, tables
from .expressions import Expressions, provisos
from .model import Model

_POSTERS: dict[type, Callable[[Expressions, Any], None]] = {
    Table: tables.table,
    Membership: tables.membership,
    stated.Regular: tables.regular,
    stated.Mdd: tables.regular,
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
    stated.NoOverlap: packing.no_overlap,
    stated.Cumulative: packing.cumulative,
    stated.BinPacking: packing.bin_packing,
    stated.BinLoads: packing.bin_loads,
}

_TOO_LARGE = "has numbers beyond 2^52, where CP-SAT is not exact"


class Translation:
    """Raises Infeasible if it meets an empty domain, and UnsupportedError for what CP-SAT cannot take."""

    def __init__(self, problem: Problem) -> None:
        self.model = model = Model()
        self.cost: forms.Form | None = None
        self._terms = Expressions(model)
        self._listing = tables.Listing(model)
        self._partial: dict[int, bool] = {}
        costing = None if problem.objective is None else problem.costing
        for number, domain in enumerate(problem.domains if costing is None else costing.domains):
            try:
                model.variable(domain.intervals)
            except OverflowError:
                name = problem.names[number] if number < len(problem.names) else "the objective"
                raise UnsupportedError(f"{name} {_TOO_LARGE}") from None
        constraints = [*problem.constraints, *(() if costing is None else costing.constraints)]
        # Unary constraints narrow the domains, which then decide how the rest is stated.
        for constraint in sorted(constraints, key=lambda each: len(each.scope) > 1):
            try:
                self._post(constraint)
            except OverflowError:
                raise UnsupportedError(f"{problem.locate(constraint)} {_TOO_LARGE}") from None
        if costing is not None:
            try:
                cost = forms.weighted([(weight, self._terms.form(term)) for weight, term in costing.terms])
                model.bounds((cost[0], cost[1], 0))
            except OverflowError:
                raise UnsupportedError(f"the objective {_TOO_LARGE}") from None
            self.cost = forms.scaled(cost, 1, costing.constant)
        model.write_variables()

    def _post(self, constraint: Constraint) -> None:
        terms = self._terms
        if isinstance(constraint, Intension):
            if not self._listing.post(constraint):
                expression, template = constraint.expression, id(constraint.template)
                if template not in self._partial:
                    self._partial[template] = may_be_undefined(constraint.template)
                for proviso in provisos(expression) if self._partial[template] else ():
                    terms.post(proviso)
                terms.post(expression)
            return
        if type(constraint) not in _POSTERS:
            raise UnsupportedError(f"it has no form for a constraint of the class {type(constraint).__name__}")
        if isinstance(constraint, stated.Global):
            for call in filter(may_be_undefined, constraint.calls):
                for proviso in provisos(call):
                    terms.post(proviso)
        _POSTERS[type(constraint)](terms, constraint)
