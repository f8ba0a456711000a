"""Facts as constraints, each in the form that propagates and explains itself best."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from ...problem.clauses import clause_of
from ...problem.constraint import Intension, Membership
from ...problem.domain import Domain
from ...problem.expression import Call, Expression, Variable
from ...problem.globals import Condition, Element, ElementMatrix, Maximum, Minimum, Sum
from ..reading import Reading
from .forms import ARITHMETIC, OPPOSITES, expression_of
from .globals import GLOBALS
from .parts import BOOLEAN, Constants, Fact, Form, Term
from .ranges import as_domain, span_of
from .walks import abstracted, literals_of, numbers_in, sum_ends, tuple_count

SMALL_TABLE = 2**12
SMALL_PAIR_TABLE = 2**16
LARGEST_SWITCH = 2**31 - 1
"""The weight of a Boolean that switches an inequality off."""
WIDEST_TOTAL = 2**16

_condition = lru_cache(maxsize=2**12)(Condition)


class Stater:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.domains = list(reading.domains.values())
        self.shared: dict[Any, Any] = {}
        """What constraints that name one array have in common."""
        self._templates: dict[Expression, Expression] = {}
        self._totals: dict[Form, Variable] = {}

    def state(self, fact: Fact) -> None:
        form, result, _, half = fact
        operator, operands = form
        if operator in ("clause", "cube"):
            self._junction(operands[0], operands[1], result, half, operator == "cube")
        elif operator in OPPOSITES:
            self._comparison(form, result, half)
        elif operator in ARITHMETIC:
            self._function(form, result)
        elif operator == "element":
            self._element(operands[0], operands[1], Condition("eq", result))
        elif operator in GLOBALS:
            GLOBALS[operator].state(self, *operands)
        elif operator == "member" and result == 1 and type(operands[0]) is Form:
            coefficients, items, constant = operands[0].operands
            allowed = as_domain(span_of(operands[0], self.domains)) & operands[1]
            moved = Domain((low - constant, high - constant) for low, high in allowed.intervals)
            self.reading.add(Sum(items, coefficients, Condition("in", moved)) if moved.size else Intension(0, ()))
        else:
            self._test(form, result, half)

    def require(self, predicate: Expression) -> None:
        """Predicates of one shape share a template, so that they are lowered together."""
        template, arguments = abstracted(predicate)
        self.reading.add(Intension(self._templates.setdefault(template, template), arguments))

    def restrict(self, term: Term, allowed: Domain) -> None:
        if isinstance(term, Variable):
            self.reading.add(Membership(term.number, allowed))
        elif term not in allowed:
            self.require(0)

    def _test(self, form: Form, result: Expression, half: bool) -> None:
        test = expression_of(form)
        self.require(test if result == 1 else Call("imp" if half else "iff", (result, test)))

    def _is_small(self, numbers: list[int], most: int) -> bool:
        return len(numbers) <= 3 and tuple_count(numbers, self.domains) <= most

    def _junction(self, true: Sequence[Term], false: Sequence[Term], result: Any, half: bool, every: bool) -> None:
        """A conjunction is the negation of a clause."""
        if every:
            true, false = false, true
        if every or result != 1:
            for side, terms in enumerate((true, false)) if every or not half else ():
                for term in terms:
                    sides: tuple[list[Term], list[Term]] = ([], [result]) if every else ([result], [])
                    sides[1 - side].append(term)
                    self._clause(*sides)
        if not every:
            self._clause(true, (*false, result))
        elif not half:
            self._clause((*true, result), false)

    def _clause(self, true: Sequence[Any], false: Sequence[Any]) -> None:
        if (literals := literals_of(true, false)) is not None:
            self.reading.add(clause_of(literals))

    def _sum(self, coefficients: tuple[int, ...], items: tuple[Term, ...], operator: str, limit: int) -> None:
        self.reading.add(Sum.of_plain_terms(items, coefficients, _condition(operator, limit)))

    def _comparison(self, form: Form, result: Expression, half: bool) -> None:
        operator, (left, right) = form
        if result == 0:
            if not half:
                self._comparison(Form(OPPOSITES[operator], form.operands), 1, False)
            return
        numbers, equates = numbers_in(form), operator in ("eq", "ne")
        most = SMALL_PAIR_TABLE if equates and len(numbers) == 2 else SMALL_TABLE
        if len(numbers) <= 2 + (equates and result == 1) and self._is_small(numbers, most):
            return self._test(form, result, half)
        coefficients, items, limit = (*left.operands[:2], right) if type(left) is Form else ((1, -1), (left, right), 0)
        if result == 1 and len(numbers) > 1:
            self._sum(tuple(coefficients), tuple(items), operator, limit)
        elif result == 1 or (equates and len(numbers) <= 2):
            self._test(form, result, half)
        elif equates:
            self._test(Form(operator, (self._total(left), right)), result, half)
        elif not self._switched(coefficients, items, operator, limit, result, half):
            self._test(form, result, half)

    def _total(self, form: Form) -> Form | Variable:
        """A variable for a long sum, since the filter of sums is much quicker than that of predicates."""
        values = as_domain(span_of(form, self.domains))
        if values.size > WIDEST_TOTAL:
            return form
        if form not in self._totals:
            total = self._totals[form] = self.reading.declare(f"sum#{len(self._totals) + 1}", values)
            self.domains.append(values)
            self._function(form, total)
        return self._totals[form]

    def _switched(
        self, coefficients: Sequence[int], items: Sequence[Term], operator: str, limit: int, switch: Any, half: bool
    ) -> bool:
        """An inequality under a Boolean as plain sums, which filter as much and explain themselves by bounds."""
        if operator in ("ge", "gt"):
            coefficients, limit = [-each for each in coefficients], -limit
        limit -= operator in ("lt", "gt")
        low, high = sum_ends(coefficients, items, self.domains) or (0, 0)
        if not low <= limit < high or high - low > LARGEST_SWITCH:
            return False
        negated = type(switch) is Call
        terms = (*items, switch.operands[0] if negated else switch)
        slack = high - limit
        weight, most = (-slack, limit) if negated else (slack, high)
        self._sum((*coefficients, weight), terms, "le", most)
        if not half:
            self._sum((*coefficients, limit + 1 - low), terms, "gt", limit)
        return True

    def _function(self, form: Form, result: Any) -> None:
        operator, operands = form
        if operator == "sum":
            coefficients, items, constant = operands
            left = Form("sum", ((*coefficients, -1), (*items, result), 0))
            self._comparison(Form("eq", (left, -constant)), 1, False)
        elif operator in ("min", "max") and not self._is_small(numbers_in((operands, result)), SMALL_TABLE):
            self.reading.add((Maximum if operator == "max" else Minimum)(operands, Condition("eq", result)))
        elif operator == "div" and self._is_wide_floor(operands[0], operands[1]):
            remainders = Condition("in", Domain.between(0, operands[1] - 1))
            self.reading.add(Sum((operands[0], result), (1, -operands[1]), remainders))
        elif operator == "mul" and (switch := next(filter(self._is_boolean, operands), None)):
            self.require(Call("eq", (result, Call("if", (switch, operands[operands[0] is switch], 0)))))
        else:
            self.require(Call("eq", (result, Call(operator, operands))))

    def _is_wide_floor(self, dividend: Term, divisor: Term) -> bool:
        if isinstance(dividend, int) or not isinstance(divisor, int):
            return False
        domain = self.domains[dividend.number]
        return divisor > 0 and domain.lowest >= 0 and domain.size**2 > SMALL_PAIR_TABLE

    def _is_boolean(self, term: Term) -> bool:
        return type(term) is Variable and self.domains[term.number] == BOOLEAN

    def _element(self, index: Any, items: tuple[Term, ...], condition: Condition) -> None:
        if not items:
            return self.require(0)
        coefficients, terms, constant = index.operands if type(index) is Form else ((1,), (index,), 0)
        if coefficients == (1,):
            self.reading.add(Element(items, terms[0], condition, 1 - constant))
        elif type(items) is Constants and (matrix := self._matrix(coefficients, terms, constant, items, condition)):
            self.reading.add(matrix)
        else:
            self.reading.add(Element(items, expression_of(index), condition, 1))

    def _matrix(
        self, coefficients: Sequence[int], terms: Sequence[Term], constant: int, items: Constants, condition: Condition
    ) -> ElementMatrix | None:
        """If the index is `width * row + column + constant`, and the column cannot reach into another row."""
        if len(terms) != 2 or min(coefficients) != 1:
            return None
        width, (row, column) = max(coefficients), terms if coefficients[1] == 1 else terms[::-1]
        low, high = map(int, span_of(column, self.domains))
        rows_before, place = divmod(low + constant - 1, width)
        if len(items) % width or place + high - low >= width:
            return None
        if (key := ("matrix", id(items), width)) not in self.shared:
            self.shared[key] = tuple([items[start : start + width] for start in range(0, len(items), width)])
        return ElementMatrix(self.shared[key], row, column, condition, -rows_before, low - place)
