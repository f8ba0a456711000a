"""A logical formula over linear comparisons, as clauses and inequalities under Booleans (Feydy et al., 2011).

A Boolean only implies its comparison, so the variables do not determine it. That is why these stay inside the search.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..core.budget import Budget
from ..globals.algebra import OPPOSITES, TRUTH_VALUED, call, conjuncts, linear_form, localised
from ..lowering.tabulate import satisfying
from ..problem.bounds import may_be_undefined
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable
from .inequalities import FALSE, TRUE, Clause, Decomposition, Inequality

WIDE = 256
STEPS = 64
STEPS_PER_VARIABLE = 16
LARGEST_SUM = 2**61


class _Unsuited(Exception):
    pass


def decomposed(predicate: Expression, domains: Sequence[Domain], budget: Budget) -> Decomposition | None:
    """`Variable(i)` ranges over `domains[i]`. None if it is not linear, or would grow too much."""
    if may_be_undefined(predicate):
        return None
    formula = _Formula(domains, budget)
    try:
        formula.require(predicate, {})
    except _Unsuited:
        return None
    return Decomposition(formula.inequalities, formula.clauses, len(formula.domains) - len(domains))


def _alternatives(predicate: Expression) -> Iterator[Expression]:
    for negation in conjuncts(predicate, False):
        if isinstance(negation, Call) and negation.operator == "not":
            yield negation.operands[0]
        elif isinstance(negation, Call) and negation.operator in OPPOSITES and len(negation.operands) == 2:
            yield Call(OPPOSITES[negation.operator], negation.operands)
        else:
            yield call("not", negation)


class _Formula:
    def __init__(self, domains: Sequence[Domain], budget: Budget) -> None:
        self.domains = list(domains)
        self.inequalities: list[Inequality] = []
        self.clauses: list[Clause] = []
        self._budget = budget
        self._steps_left = STEPS + STEPS_PER_VARIABLE * len(domains)

    def require(self, predicate: Expression, unless: Clause) -> None:
        for conjunct in conjuncts(predicate):
            self._steps_left -= 1
            if self._steps_left < 0:
                raise _Unsuited
            clause, others = dict(unless), []
            for alternative in _alternatives(conjunct):
                local, variables = localised(alternative)
                if len(variables) > 1:
                    others.append(alternative)
                else:
                    variable = variables[0] if variables else 0
                    clause[variable] = Domain(
                        [*clause.get(variable, Domain(())).intervals, *self._indexes(local, variable)]
                    )
            if all(values.size < self.domains[variable].size for variable, values in clause.items()):
                self._require_any(others, {variable: values for variable, values in clause.items() if values.size})

    def _indexes(self, predicate: Expression, variable: int) -> Iterator[tuple[int, int]]:
        domain = self.domains[variable]
        for interval in satisfying(predicate, domain, self._budget).intervals:
            first, last = domain.indexes_of(interval).tolist()
            yield first, last

    def _require_any(self, predicates: Sequence[Expression], clause: Clause) -> None:
        if len(predicates) == 1:
            self._require_one(predicates[0], clause)
        elif len(predicates) == 2 and not clause:
            switch = self._boolean()
            self.require(predicates[0], {switch: FALSE})
            self.require(predicates[1], {switch: TRUE})
        else:
            switches = [self._boolean() for _ in predicates]
            for switch, predicate in zip(switches, predicates, strict=True):
                self.require(predicate, {switch: FALSE})
            self.clauses.append(clause | dict.fromkeys(switches, TRUE))

    def _boolean(self) -> int:
        self.domains.append(Domain.between(0, 1))
        return len(self.domains) - 1

    def _is_truth(self, term: Expression) -> bool:
        if isinstance(term, Variable):
            return self.domains[term.number].intervals == ((0, 1),)
        return isinstance(term, Call) and term.operator in TRUTH_VALUED

    def _require_one(self, predicate: Expression, unless: Clause) -> None:
        parts = list(conjuncts(predicate))
        if len(parts) > 1 or parts[0] != predicate:
            self.require(predicate, unless)
            return
        negated = isinstance(predicate, Call) and predicate.operator == "not"
        inner = predicate.operands[0] if negated and isinstance(predicate, Call) else predicate
        if not isinstance(inner, Call) or len(inner.operands) != 2:
            raise _Unsuited
        operator, (left, right) = inner
        truths = operator in ("eq", "ne") and self._is_truth(left) and self._is_truth(right)
        if truths or operator in ("iff", "xor"):
            right = right if (operator in ("eq", "iff")) != negated else call("not", right)
            self.require(call("and", call("imp", left, right), call("imp", right, left)), unless)
        elif negated or operator not in OPPOSITES:
            raise _Unsuited
        elif operator == "ne":
            # To guess an order between things that need only differ, such as colours, makes the search far harder.
            # Beside wide domains it is the lesser evil.
            if max(domain.size for domain in self.domains) <= WIDE:
                raise _Unsuited
            self.require(call("or", call("lt", left, right), call("gt", left, right)), unless)
        elif operator == "eq":
            self.require(call("and", call("le", left, right), call("ge", left, right)), unless)
        else:
            sign = 1 if operator in ("le", "lt") else -1
            weights, constant = linear_form([(sign, left), (-sign, right)])
            self._at_most(weights, -constant - (operator in ("lt", "gt")), unless)

    def _at_most(self, weights: dict[Expression, int], limit: int, unless: Clause) -> None:
        if term := next((each for each in weights if isinstance(each, Call)), None):
            self._split(term, weights, limit, unless)
            return
        variables = [each.number for each in weights if isinstance(each, Variable)]
        sizes = [max(-self.domains[each].lowest, self.domains[each].highest, 1) for each in variables]
        if (
            abs(limit) + sum(abs(weight) * size for weight, size in zip(weights.values(), sizes, strict=True))
            > LARGEST_SUM
        ):
            raise _Unsuited
        condition = None
        if unless:
            (switch, values), *rest = unless.items()
            if rest or self.domains[switch].size != 2 or switch in variables:
                switch, values = self._boolean(), FALSE
                self.clauses.append(unless | {switch: TRUE})
            condition = switch, values.lowest == 0
        self.inequalities.append(Inequality(variables, list(weights.values()), limit, condition))

    def _split(self, term: Call, weights: dict[Expression, int], limit: int, unless: Clause) -> None:
        """A term that is linear piece by piece."""
        rest = [call("mul", weight, each) for each, weight in weights.items() if each is not term]

        def holds_with(piece: Expression) -> Expression:
            return call("le", call("add", call("mul", weights[term], piece), 0, *rest), limit)

        operator, pieces = term
        if operator in TRUTH_VALUED:
            operator, pieces = "if", (term, 1, 0)
        elif operator in ("abs", "dist"):
            inner = pieces[0] if operator == "abs" else call("sub", *pieces)
            operator, pieces = "max", (inner, call("neg", inner))
        if operator == "if":
            test, one, other = pieces
            self.require(call("and", call("imp", test, holds_with(one)), call("or", test, holds_with(other))), unless)
        elif operator in ("max", "min"):
            self.require(
                call("and" if (operator == "max") == (weights[term] > 0) else "or", *map(holds_with, pieces)), unless
            )
        else:
            raise _Unsuited
