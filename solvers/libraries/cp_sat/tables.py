"""Tables, automata, and small predicates that are better listed than computed."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, compress, product

from ...problem.bounds import bounds_of
from ...problem.constraint import STAR, Intension, Membership, Table
from ...problem.domain import Domain
from ...problem.expression import Call, Expression, substitute, variables_in
from ...problem.globals import Regular
from ...problem.rows import has_star
from ...problem.terms import distinct, renumbered
from . import forms
from .expressions import Expressions
from .model import Model

MOST_CLAUSES = 4
"""Up to so many conflicts are stated as clauses at once."""
MOST_GROWTH = 2
"""Stars are expanded if that adds at most so many rows for each of the table's."""
MOST_LISTED_TUPLES = 1024


def membership(terms: Expressions, stated: Membership) -> None:
    members = stated.members.intervals
    terms.model.restrict(forms.single(stated.scope[0] + 1), members if stated.supports else forms.complement(members))


def table(terms: Expressions, stated: Table) -> None:
    model, cells = terms.model, stated.cells
    variables = [number + 1 for number in stated.scope]
    if not stated.supports and (len(cells) <= MOST_CLAUSES or not variables or has_star(cells)):
        for row in cells.tolist():
            pairs = zip(variables, row, strict=True)
            model.clause([~model.takes(variable, value) for variable, value in pairs if value != STAR])
    elif not variables or not len(cells):
        model.clause([forms.TRUE] * len(cells))
    elif has_star(cells):
        _starred(model, variables, cells.tolist())
    else:
        model.table([forms.single(variable) for variable in variables], cells.ravel().tolist(), stated.supports)


def _expanded(model: Model, variables: Sequence[int], rows: list[list[int]]) -> list[int] | None:
    """The cells without stars, if those are so rare that CP-SAT's own table is the better form."""
    domains = [model.domains[variable] for variable in variables]
    sizes = [forms.size_of(domain) for domain in domains]
    room = MOST_GROWTH * len(rows)
    starred = [row for row in rows if STAR in row]
    for row in starred:
        if (room := room - math.prod([size for size, cell in zip(sizes, row, strict=True) if cell == STAR])) < 0:
            return None
    cells = [cell for row in rows if STAR not in row for cell in row]
    for row in starred:
        choices = [forms.values_of(x) if cell == STAR else [cell] for x, cell in zip(domains, row, strict=True)]
        cells += chain.from_iterable(product(*choices))
    return cells


def _starred(model: Model, variables: Sequence[int], rows: list[list[int]]) -> None:
    """One row is chosen. It fixes its values, and a value needs a chosen row that allows it."""
    if (cells := _expanded(model, variables, rows)) is not None:
        model.table([forms.single(variable) for variable in variables], cells)
        return
    chosen = [model.boolean() for _ in rows]
    model.clause(chosen)
    for variable, column in zip(variables, zip(*rows, strict=True), strict=True):
        holders = defaultdict(list)
        for literal, value in zip(chosen, column, strict=True):
            holders[value].append(literal)
        starred = holders.pop(STAR, [])
        if not holders:
            continue
        free = model.disjunction(starred)
        model.restrict(forms.single(variable), forms.ranges_of(holders), [~free] if starred else [])
        for value, literals in holders.items():
            taken = model.takes(variable, value)
            model.all_of([~each for each in literals], [~taken])
            model.clause([*literals, free], [taken])


def regular(terms: Expressions, stated: Regular) -> None:
    model = terms.model
    items = [model.affine(form) for form in terms.forms(stated.items)]
    numbers = {stated.start: 0}
    steps = [
        (numbers.setdefault(state, len(numbers)), value, numbers.setdefault(target, len(numbers)))
        for state, value, target in dict.fromkeys(stated.transitions)
    ]
    finals = sorted({numbers[state] for state in stated.finals if state in numbers})
    if items and finals and steps and len({step[:2] for step in steps}) == len(steps):
        automaton = model.constraint().automaton
        model.write_all(automaton.exprs, items)
        automaton.final_states.extend(finals)
        fields = automaton.transition_tail, automaton.transition_label, automaton.transition_head
        for field, column in zip(fields, zip(*steps, strict=True), strict=True):
            field.extend(column)
        return
    # CP-SAT's automata are deterministic. For any other, the states are variables.
    cells, state = [cell for step in steps for cell in step], forms.ZERO
    for item in items:
        before, state = state, forms.single(model.variable(((0, len(numbers) - 1),)))
        model.table([before, item, state], cells)
    model.restrict(state, forms.ranges_of(finals))


def _is_awkward(term: Expression) -> bool:
    """Whether it multiplies or divides across variables, which CP-SAT propagates only by bounds."""
    if not isinstance(term, Call):
        return False
    varying = sum(not isinstance(operand, int) for operand in term.operands)
    if term.operator in ("div", "mod", "pow") or (term.operator == "mul" and varying > 1):
        return len(set(variables_in(term))) > 1
    return any(map(_is_awkward, term.operands))


class Listing:
    """The predicates of a group mostly share one table."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._suspects: dict[int, bool] = {}
        self._tables: dict[object, tuple[list[int], bool] | None] = {}

    def post(self, stated: Intension) -> bool:
        """False if it is better computed."""
        template = id(stated.template)
        if template not in self._suspects:
            self._suspects[template] = _is_awkward(stated.template)
        if not self._suspects[template] or not 2 <= len(scope := distinct(stated.scope)) <= 3:
            return False
        domains = tuple([self.model.domains[number + 1] for number in scope])
        key = template, (arguments := renumbered(stated.arguments)), domains
        if key not in self._tables:
            self._tables[key] = self._tabulate(substitute(stated.template, arguments), domains)
        if listed := self._tables[key]:
            self.model.table([forms.single(number + 1) for number in scope], *listed)
        return listed is not None

    def _tabulate(self, predicate: Expression, domains: Sequence[forms.Ranges]) -> tuple[list[int], bool] | None:
        sizes = [forms.size_of(domain) for domain in domains]
        ends = [(domain[0][0], domain[-1][1]) for domain in domains]
        if math.prod(sizes) > MOST_LISTED_TUPLES or (0, 1) in ends or not _is_awkward(predicate):
            return None
        from ...lowering.tabulate import tabulate

        bounds_of(predicate, ends)
        allowed = tabulate(predicate, [Domain(domain) for domain in domains])
        supports = len(domains) > 2 or 2 * int(allowed.sum()) <= len(allowed)
        rows = compress(product(*map(forms.values_of, domains)), (allowed == supports).tolist())
        return [cell for row in rows for cell in row], supports
