"""The ranges of forms, and bounds for the integers that are declared without."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from ...core.budget import Budget
from ...problem.bounds import bounds_of
from ...problem.domain import Domain
from ...problem.expression import Variable
from ...problem.walks import localised
from .forms import ARITHMETIC, expression_of
from .parts import BOOLEAN, ENDLESS, Fact, Form, Term
from .walks import numbers_in, sum_ends

Span: TypeAlias = tuple[float, float]
"""Each end is an exact integer, or infinite."""

ASSUMED = 2**31 - 1
"""Past this, CP-SAT has to do without its presolve."""
ASSUMED_FACTOR = 2**25
"""CP-SAT is exact up to 2^52, and the products of these stay below that."""
MOST_SWEEPS = 12
ANYTHING: Span = -math.inf, math.inf
_SIDES = {"le": (-math.inf, 0), "lt": (-math.inf, -1), "ge": (0, math.inf), "gt": (1, math.inf), "eq": (0, 0)}


def is_bounded(domain: Domain) -> bool:
    return domain.intervals[0][0] > -ENDLESS and domain.intervals[-1][1] < ENDLESS


def span_of(form: Any, domains: list[Domain]) -> Span:
    """Of a term, arithmetic or an element."""
    if type(form) is Variable:
        intervals = domains[form[0]].intervals
        low, high = intervals[0][0], intervals[-1][1]
        return low if low > -ENDLESS else -math.inf, high if high < ENDLESS else math.inf
    if type(form) is not Form:
        return form, form
    operator, operands = form
    if operator == "sum":
        if ends := sum_ends(operands[0], operands[1], domains):
            return operands[2] + ends[0], operands[2] + ends[1]
        products = _products(operands[0], operands[1], domains)
        return operands[2] + sum([low for low, _ in products]), operands[2] + sum([high for _, high in products])
    if operator in ("element", "min", "max"):
        spans = [span_of(each, domains) for each in (operands[1] if operator == "element" else operands)] or [(0, 0)]
        lows, highs = zip(*spans, strict=True)
        return (max if operator == "max" else min)(lows), (min if operator == "min" else max)(highs)
    local, numbers = localised(expression_of(form))
    try:
        if all(is_bounded(domains[each]) for each in numbers):
            return bounds_of(local, [(domains[each].lowest, domains[each].highest) for each in numbers])
    except OverflowError:
        pass
    return (0, math.inf) if operator == "abs" else ANYTHING


def _products(coefficients: Sequence[int], items: Sequence[Term], domains: list[Domain]) -> list[Span]:
    products: list[Span] = []
    for factor, item in zip(coefficients, items, strict=True):
        low, high = span_of(item, domains) if factor else (0, 0)
        products.append((factor * low, factor * high) if factor > 0 else (factor * high, factor * low))
    return products


def as_domain(span: Span) -> Domain:
    return Domain.between(int(min(max(span[0], -ENDLESS), ENDLESS)), int(min(max(span[1], -ENDLESS), ENDLESS)))


def infer_bounds(facts: Sequence[Fact], domains: list[Domain], budget: Budget) -> None:
    endless = {number for number, domain in enumerate(domains) if domain is not BOOLEAN and not is_bounded(domain)}
    for _ in range(MOST_SWEEPS):
        facts = [fact for fact in facts if not endless.isdisjoint(numbers_in(fact))] if endless else []
        progress = False
        for fact in facts:
            budget.check()
            for term, span in _implied(fact, domains):
                if type(term) is Variable and term.number in endless:
                    before = domains[term.number]
                    if (after := before & as_domain(span)).size > 0 and after != before and _is_finite_in_part(after):
                        domains[term.number], progress = after, True
        endless = {number for number in endless if not is_bounded(domains[number])}
        if not progress:
            return


def _is_finite_in_part(domain: Domain) -> bool:
    return domain.lowest < ENDLESS and domain.highest > -ENDLESS


def _implied(fact: Fact, domains: list[Domain]) -> Iterator[tuple[Any, Span]]:
    (operator, operands), result = fact.form, fact.result
    if operator == "sum":
        yield from _linear([*operands[0], -1], [*operands[1], result], (-operands[2], -operands[2]), domains)
    elif operator in ARITHMETIC or operator == "element":
        yield result, span_of(fact.form, domains)
        yield from _operand_spans(fact.form, span_of(result, domains), domains)
    elif operator in _SIDES and result == 1:
        left, right = operands
        coefficients, items = left.operands[:2] if type(left) is Form else ((1,), (left,))
        yield from _linear([*coefficients, -1], [*items, right], _SIDES[operator], domains)
    elif operator == "fzn_table_int" and operands[0] and operands[1]:
        items, cells = operands
        for place, item in enumerate(items[: len(cells)]):
            yield item, (min(cells[place :: len(items)]), max(cells[place :: len(items)]))


def _operand_spans(form: Form, result: Span, domains: list[Domain]) -> Iterator[tuple[Any, Span]]:
    (operator, operands), (low, high) = form, result
    magnitude = max(-low, high)
    if operator == "element":
        yield operands[0], (1, len(operands[1]))
    elif operator in ("min", "max"):
        yield from ((each, (low, math.inf) if operator == "min" else (-math.inf, high)) for each in operands)
    elif operator == "abs":
        yield operands[0], (-magnitude, magnitude)
    elif operator == "mul":
        for factor, other in operands, operands[::-1]:
            least, most = span_of(other, domains)
            if factor == other or not (low <= 0 <= high and least <= 0 <= most):
                yield factor, (-magnitude, magnitude)


def _linear(
    coefficients: Sequence[int], items: Sequence[Any], total: Span, domains: list[Domain]
) -> Iterator[tuple[Any, Span]]:
    products = _products(coefficients, items, domains)
    lows, highs = (_Total([product[side] for product in products]) for side in (0, 1))
    for factor, item, (low, high) in zip(coefficients, items, products, strict=True):
        if factor and high - low == math.inf:
            least, most = total[0] - highs.without(high, math.inf), total[1] - lows.without(low, -math.inf)
            least, most = (least, most) if factor > 0 else (-most, -least)
            yield item, (-_floor(-least, abs(factor)), _floor(most, abs(factor)))


def _floor(dividend: float, divisor: int) -> float:
    return dividend if isinstance(dividend, float) else dividend // divisor


class _Total:
    def __init__(self, ends: Sequence[float]) -> None:
        finite = [end for end in ends if not isinstance(end, float)]
        self.finite, self.infinities = sum(finite), len(ends) - len(finite)

    def without(self, end: float, infinity: float) -> float:
        if isinstance(end, float):
            return infinity if self.infinities > 1 else self.finite
        return infinity if self.infinities else self.finite - end


def assumed_range(domain: Domain, is_factor: bool) -> Domain:
    """It reaches equally far from 0 both ways, or as far as that beyond a bound that lies far out."""
    low, high, reach = domain.lowest, domain.highest, ASSUMED_FACTOR if is_factor else ASSUMED
    if low == -ENDLESS:
        low = -reach if high > -reach // 2 else high - reach
    if high == ENDLESS:
        high = reach if low < reach // 2 else low + reach
    return domain & Domain.between(low, high)
