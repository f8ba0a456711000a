"""MiniZinc names every subexpression. Here those go back in place where that makes a stronger or smaller problem."""

from __future__ import annotations

from collections.abc import Set
from typing import Any

from ...problem.domain import Domain
from ...problem.expression import Call, Expression, Variable
from .definitions import Definitions
from .forms import ARITHMETIC, OPPOSITES, TESTS, expression_of
from .parts import Fact, Form
from .ranges import as_domain, span_of
from .walks import numbers_in, replaced, tuple_count, unfolded

MOST_LEAVES = 48
"""Of a predicate that is put together."""
SMALL_TABLE = 2**12
WIDEST_OBJECTIVE = 2**22
"""A wider variable costs the engine more than its bound is worth."""


class Inliner:
    """It never needs to know what else uses a variable: a definition goes only when nothing mentions it any more."""

    def __init__(self, definitions: Definitions, shown: Set[int]) -> None:
        self.definitions = definitions
        self.domains = definitions.domains
        self._shown = shown
        uses = definitions.uses
        self._single = {each for each in definitions.of if uses[each] == 1 and each not in shown}
        self._replaceable = set(filter(definitions.is_idle, self._single))
        self._negations = {
            number: form.operands[1][0]
            for number, (form, _, _, _) in definitions.of.items()
            if form.operator == "clause" and not form.operands[0] and len(form.operands[1]) == 1
        }
        self._enforced: set[int] = set()

    def is_enforced(self, number: int) -> bool:
        """Whether a rewritten fact, or the objective, now demands all that the variable's domain did."""
        return number in self._enforced

    def rewritten(self, fact: Fact) -> Fact:
        operator, operands = fact.form
        if operator == "element":
            return fact._replace(form=Form(operator, (self._index(*operands), operands[1])))
        if operator == "fzn_all_different_int":
            return fact._replace(form=Form(operator, (tuple(map(self._shifted, operands[0])),)))
        if operator not in TESTS and operator not in ARITHMETIC:
            return fact
        leaves = numbers_in(operands)
        if not self._replaceable.isdisjoint(leaves) and (merged := self._merged(fact, leaves.copy())):
            return merged
        if operator in ("clause", "cube") and not self._negations.keys().isdisjoint(leaves):
            fact = self._without_negations(fact)
        return self._implication(fact) if operator == "clause" and len(leaves) == 2 and fact.result == 1 else fact

    def _sum(self, term: Any) -> Form | None:
        fact = self.definitions.of.get(term[0]) if type(term) is Variable and term[0] not in self._shown else None
        return fact.form if fact and fact.form.operator == "sum" else None

    def _shifted(self, term: Any) -> Any:
        """allDifferent takes `x + c` at no cost."""
        form = self._sum(term)
        return form if form and form.operands[0] == (1,) and self.definitions.is_idle(term[0]) else term

    def _index(self, term: Any, items: tuple[Any, ...]) -> Any:
        """As a sum, an index into a matrix would be narrowed only at its ends."""
        if not (form := self._sum(term)) or len(form.operands[1]) > 3:
            return term
        reached = as_domain(span_of(form, self.domains)) & Domain.between(1, len(items))
        domain = self.domains[term[0]]
        if (reached & domain).size < reached.size:
            return term
        self._enforced.add(term[0])
        return form

    def _merged(self, fact: Fact, leaves: list[int]) -> Fact | None:
        """One predicate for a tree of them, if it is on few enough variables to become a table."""
        scope = set(numbers_in(fact.result))
        inner = unfolded(leaves, scope, self._replaceable, self.definitions.inputs, 3, MOST_LEAVES)
        if not inner or (len(scope) == 3 and tuple_count(list(scope), self.domains) > SMALL_TABLE):
            return None
        terms: dict[int, Expression] = {number: Variable(number) for number in scope}
        for number in reversed(inner):
            terms[number] = replaced(expression_of(self.definitions.of[number].form), terms)
        whole = replaced(expression_of(fact.form), terms)
        if fact.form.operator in ARITHMETIC:
            whole = Call("eq", (fact.result, whole))
        elif fact.result != 1:
            whole = Call("imp" if fact.half else "iff", (fact.result, whole))
        return Fact(Form("formula", (whole,)), 1, fact.line)

    def _without_negations(self, fact: Fact) -> Fact:
        sides: tuple[list[Any], list[Any]] = [], []
        for side, terms in enumerate(fact.form.operands):
            for term in terms:
                if type(term) is Variable and term[0] in self._negations:
                    sides[1 - side].append(self._negations[term[0]])
                else:
                    sides[side].append(term)
        return Fact(Form(fact.form.operator, (tuple(sides[0]), tuple(sides[1]))), *fact[1:])

    def _implication(self, fact: Fact) -> Fact:
        """A Boolean or a comparison: the comparison needs no Boolean of its own, and only one direction."""
        true, false = fact.form.operands
        if len(true) + len(false) != 2:
            return fact
        literals = [*((term, True) for term in true), *((term, False) for term in false)]
        for (term, wanted), (other, other_wanted) in literals, literals[::-1]:
            if type(term) is Variable and type(other) is Variable and term[0] in self._single:
                operator, operands = self.definitions.of[term[0]].form
                if operator in OPPOSITES:
                    test = Form(operator if wanted else OPPOSITES[operator], operands)
                    return Fact(test, Call("not", (other,)) if other_wanted else other, fact.line, half=True)
        return fact

    def objective(self, variable: Variable, maximise: bool) -> tuple[Form, list[Fact]] | None:
        """The sum that the variable stands for, with what its domain demands of that. None if it should stay."""
        fact, domain = self.definitions.of.get(variable.number), self.domains[variable.number]
        if not fact or fact.form.operator != "sum" or self.definitions.uses[variable.number]:
            return None
        reached = as_domain(span_of(fact.form, self.domains))
        # A solution at the model's own bound on the better side is proven at once only if that bound is a variable's.
        is_bound = domain.highest < reached.highest if maximise else domain.lowest > reached.lowest
        if len(domain.intervals) > 1 or (is_bound and domain.size <= WIDEST_OBJECTIVE):
            return None
        whole = self._flattened(fact.form)
        self._enforced.add(variable.number)
        demands = [] if (reached & domain).size == reached.size else [Form("member", (whole, domain))]
        return whole, [Fact(each, 1, fact.line) for each in demands]

    def _flattened(self, form: Form) -> Form:
        coefficients, items, constant = [], [], 0
        pending = [(1, form)]
        while pending:
            weight, (_, (factors, terms, offset)) = pending.pop()
            constant += weight * offset
            for factor, term in zip(factors, terms, strict=True):
                if (inner := self._sum(term)) and term[0] in self._replaceable:
                    pending.append((weight * factor, inner))
                else:
                    coefficients.append(weight * factor)
                    items.append(term)
        return Form("sum", (tuple(coefficients), tuple(items), constant))
