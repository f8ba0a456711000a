"""The operations that are not linear, from forms to a form. Each is total: a divisor of 0 counts as 1."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from ...problem.expression import OPERATORS
from . import forms
from .forms import FALSE, TRUE, Form
from .model import Model

LONGEST_FUNCTION = 200
"""A function of one variable with at most so many values is listed, which keeps the holes in its domain."""


def _total(operator: str, left: int, right: int) -> int:
    if operator == "pow" and abs(left) > 1 and right > 64:
        raise OverflowError
    try:
        return OPERATORS[operator].apply(left, right)
    except ZeroDivisionError:
        return 0


class Arithmetic:
    """Equal operations give the same variable."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.maximum = cache(self._maximum)
        self.product = cache(self._product)
        self.divide = cache(self._divide)
        self.power = cache(self._power)
        self.choice = cache(self._choice)

    def _between(self, low: int, high: int) -> Form:
        return forms.single(self.model.variable(((low, high),)))

    def _define(self, kind: str, result: Form, operands: Sequence[Form]) -> Form:
        arguments = getattr(self.model.constraint(), kind)
        self.model.write(arguments.target, result)
        self.model.write_all(arguments.exprs, operands)
        return result

    def _listed(self, left: Form, right: Form, apply: Callable[[int, int], int]) -> Form | None:
        """If the two hold just one variable, of few values."""
        variables = {*left[0], *right[0]}
        if not variables:
            return forms.constant(apply(left[2], right[2]))
        variable = variables.pop()
        if variables or forms.size_of(domain := self.model.domains[variable]) > LONGEST_FUNCTION:
            return None
        values = forms.values_of(domain)
        results = [apply(sum(left[1]) * value + left[2], sum(right[1]) * value + right[2]) for value in values]
        if len(distinct := sorted(set(results))) <= 2:
            pairs = zip(values, results, strict=True)
            higher = forms.ranges_of([value for value, result in pairs if result > distinct[0]])
            literal = self.model.within(forms.single(variable), higher)
            return forms.scaled(forms.truth(literal), distinct[-1] - distinct[0], distinct[0])
        if results == values:
            return forms.single(variable)
        result = self.model.variable(forms.ranges_of(distinct))
        cells = [cell for row in zip(values, results, strict=True) for cell in row]
        self.model.table([forms.single(variable), forms.single(result)], cells)
        self.model.functions[result] = variable, dict(zip(values, results, strict=True))
        return forms.single(result)

    def _maximum(self, items: tuple[Form, ...]) -> Form:
        ends = {form: self.model.bounds(form) for form in items}
        floor = max(ends, key=ends.__getitem__)
        kept = [form for form, (_, high) in ends.items() if high > ends[floor][0] or form == floor]
        if len(kept) == 1:
            return floor
        return self._define("lin_max", self._between(ends[floor][0], max(high for _, high in ends.values())), kept)

    def minimum(self, items: Sequence[Form]) -> Form:
        return forms.scaled(self.maximum(tuple([forms.scaled(form, -1) for form in items])), -1)

    def absolute(self, form: Form) -> Form:
        result = self.maximum(tuple(sorted((form, forms.scaled(form, -1)))))
        self.model.compare(result, "ge", forms.ZERO)
        return result

    def _choice(self, test: int, then: Form, otherwise: Form) -> Form:
        if test in (TRUE, FALSE):
            return then if test == TRUE else otherwise
        gap = forms.difference(then, otherwise)
        if not gap[0]:
            return forms.weighted([(1, otherwise), (gap[2], forms.truth(test))])
        result = forms.single(self.model.variable(self.model.union((then, otherwise))))
        self.model.compare(result, "eq", then, (test,))
        self.model.compare(result, "eq", otherwise, (~test,))
        return result

    def _literal(self, form: Form) -> int | None:
        if len(form[0]) == 1 and self.model.bounds(form) == (0, 1):
            return self.model.equals(form, 1)
        return None

    def _product(self, left: Form, right: Form) -> Form:
        model = self.model
        if right < left:
            return self.product(right, left)
        if not left[0]:
            return forms.scaled(right, left[2])
        one, other = self._literal(left), self._literal(right)
        if one is not None and other is not None:
            return forms.truth(model.conjunction((one, other)))
        if left == right:
            low, high = model.bounds(left)
            ends = [max(low, -high, 0) ** 2, low**2, high**2]
        else:
            ends = [a * b for a in model.bounds(left) for b in model.bounds(right)]
        return self._define("int_prod", self._between(min(ends), max(ends)), [model.affine(left), model.affine(right)])

    def _divide(self, operator: str, dividend: Form, divisor: Form) -> Form:
        """`div` or `mod`. Both truncate, as CP-SAT's do, which are given only positive divisors."""
        model = self.model
        if listed := self._listed(dividend, divisor, lambda left, right: _total(operator, left, right)):
            return listed
        (low, high), (least, most) = model.bounds(dividend), model.bounds(divisor)
        if least < 1:
            positive = self.maximum((self.absolute(divisor), forms.constant(1)))
            result = self.divide(operator, dividend, positive)
            negative = model.relation(divisor, "lt", forms.ZERO) if operator == "div" else FALSE
            return self.choice(negative, forms.scaled(result, -1), result)
        if operator == "div":
            ends = [_total("div", a, b) for a in (low, high) for b in (least, most)]
        else:
            ends = [max(min(low, 0), 1 - most), min(max(high, 0), most - 1)]
        operands = [model.affine(dividend), model.affine(divisor)]
        return self._define(f"int_{operator}", self._between(min(ends), max(ends)), operands)

    def _power(self, base: Form, exponent: Form) -> Form:
        model = self.model
        if not exponent[0] and exponent[2] >= 0 and base[0]:
            if exponent[2] < 2:
                return base if exponent[2] else forms.constant(1)
            half = self.power(base, forms.constant(exponent[2] // 2))
            return self.product(self.product(half, half), base if exponent[2] % 2 else forms.constant(1))
        if listed := self._listed(base, exponent, lambda left, right: _total("pow", left, right)):
            return listed
        (low, high), (least, most) = model.bounds(base), model.bounds(exponent)
        if most > 64 and max(-low, high) > 1:
            raise OverflowError
        # Outside the exponents that are listed, only a base of 1 or -1 leaves anything.
        remainder = self.divide("mod", exponent, forms.constant(2))
        sign = self.choice(model.relation(remainder, "ne", forms.ZERO), base, forms.constant(1))
        result = self.choice(model.within(base, ((-1, -1), (1, 1))), sign, forms.ZERO)
        for value in range(max(least, 0), min(most, 64) + 1):
            result = self.choice(model.equals(exponent, value), self.power(base, forms.constant(value)), result)
        return result
