"""An integer in three encodings. Each is made when it is first needed, and then tied to those that exist."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import TypeAlias

from ...problem.domain import Domain
from .formula import FALSE, TRUE, Formula, negated

NARROW = 1024
"""Past this many values, a test of one value is made on the bits, unless there is a literal for each value already."""
MOST_LISTED = 2**16
MOST_TIED_BY_VALUE = 256
MOST_WITHOUT_ORDER = 256
"""Up to this, literals for the values are kept apart by `at_most_one`, and do not bring in the order encoding."""

Bits: TypeAlias = tuple[int, list[int]]
"""An offset, and the bits of what is added to it, lowest first."""


class Integer:
    """Takes one of `values`, which ascend. `direct()[i]` says that it is `values[i]`; `order()[i]`, at least that."""

    __slots__ = ("_bits", "_direct", "_order", "formula", "highest", "lowest", "size", "values")

    def __init__(
        self,
        formula: Formula,
        values: Sequence[int],
        order: list[int] | None = None,
        direct: list[int] | None = None,
        bits: Bits | None = None,
    ) -> None:
        self.formula = formula
        self.values = values
        self.lowest, self.highest = values[0], values[-1]
        self.size = self.highest - self.lowest + 1 if isinstance(values, range) else len(values)
        self._order, self._direct, self._bits = order, direct, bits
        if self.size == 1:
            self._order = self._direct = [TRUE]
        elif self.size == 2 and bits is None:
            high = order[1] if order else direct[1] if direct else formula.fresh()
            self._order, self._direct = [TRUE, high], [-high, high]

    @property
    def has_direct(self) -> bool:
        return self._direct is not None

    @property
    def has_order(self) -> bool:
        return self._order is not None

    @property
    def is_listed(self) -> bool:
        """Whether it has, or can well afford, a literal for each value."""
        return self.size <= NARROW or self.has_direct or self.has_order

    def order(self) -> list[int]:
        if self._order is None:
            formula, direct = self.formula, self._direct
            formula.reserve(2 * self.size)
            if direct is None:
                self._order = [TRUE, *formula.literals(self.size - 1)]
            else:
                self._order = [TRUE, -direct[0], *formula.literals(self.size - 3), direct[-1]]
            formula.add_each(FALSE, negated(self._order[2:]), self._order[1:-1])
            if direct is not None:
                self._tie_direct(self._order, direct)
            elif self._bits is not None:
                self._tie_bits(self._bits)
        return self._order

    def direct(self) -> list[int]:
        if self._direct is None:
            formula = self.formula
            formula.reserve(4 * self.size)
            if self._order is None and self._bits is None and self.size <= MOST_WITHOUT_ORDER:
                self._direct = formula.literals(self.size)
                formula.at_most_one(self._direct)
            else:
                order = self.order()
                self._direct = [-order[1], *formula.literals(self.size - 2), order[-1]]
                self._tie_direct(order, self._direct)
            formula.add(*self._direct)
        return self._direct

    def bits(self) -> Bits:
        if self._bits is None:
            formula, span = self.formula, self.highest - self.lowest
            places = range(span.bit_length())
            if self.size <= 2:
                self._bits = self.lowest, [self.order()[-1] if span >> place & 1 else FALSE for place in places]
            elif self.size <= span or self.has_direct or self.has_order:
                if not self.has_direct:
                    self.order()
                self._bits = self.lowest, formula.literals(len(places))
                self._tie_bits(self._bits)
            else:
                self._bits = self.lowest, formula.literals(len(places))
                formula.bits_at_most(self._bits[1], [TRUE if span >> place & 1 else FALSE for place in places], TRUE)
        return self._bits

    def _tie_direct(self, order: list[int], direct: list[int]) -> None:
        inner, below, above = direct[1:-1], order[1:-1], order[2:]
        self.formula.add_each(FALSE, negated(inner), below)
        self.formula.add_each(FALSE, negated(inner), negated(above))
        self.formula.add_each(FALSE, inner, negated(below), above)

    def _tie_bits(self, encoding: Bits) -> None:
        offset, bits = encoding
        direct = self._direct if self.size <= MOST_TIED_BY_VALUE else None
        order = [] if direct else [*self.order(), FALSE]
        for place, bit in enumerate(bits):
            signed = [bit if value - offset >> place & 1 else -bit for value in self.values]
            if direct:
                self.formula.add_each(FALSE, negated(direct), signed)
                for literal in (bit, -bit):
                    self.formula.add(
                        -literal, *[each for each, own in zip(direct, signed, strict=True) if own == literal]
                    )
                continue
            start = 0
            for literal, run in groupby(signed):
                end = start + len(list(run))
                self.formula.add(-order[start], order[end], literal)
                start = end

    def at_least(self, value: int) -> int:
        if value <= self.lowest:
            return TRUE
        if value > self.highest:
            return FALSE
        if self.is_listed:
            return self.order()[bisect_left(self.values, value)]
        offset, bits = self.bits()
        return self.formula.bits_reach(bits, value - offset)

    def at_most(self, value: int) -> int:
        return -self.at_least(value + 1)

    def equals(self, value: int) -> int:
        if not self.lowest <= value <= self.highest:
            return FALSE
        if self.size <= NARROW or self.has_direct:
            rank = bisect_left(self.values, value)
            return self.direct()[rank] if self.values[rank] == value else FALSE
        if self.has_order:
            return self.formula.all_of((self.at_least(value), self.at_most(value)))
        offset, bits = self.bits()
        if value - offset >> len(bits):
            return FALSE
        return self.formula.all_of([bit if value - offset >> place & 1 else -bit for place, bit in enumerate(bits)])

    def each_equals(self, values: Sequence[int]) -> list[int]:
        if self.size > NARROW and not self.has_direct and 16 * len(values) < self.size:
            return [self.equals(value) for value in values]
        direct = self.direct()
        if values == self.values:
            return direct
        known = dict(zip(self.values, direct, strict=True))
        return [known.get(value, FALSE) for value in values]

    def between(self, low: int, high: int) -> int:
        if self.size <= NARROW:
            first, end = bisect_left(self.values, low), bisect_right(self.values, high)
            if end - first <= 1:
                return self.direct()[first] if end > first else FALSE
        return self.equals(low) if low == high else self.formula.all_of((self.at_least(low), self.at_most(high)))

    def within(self, members: Domain) -> int:
        if len(members.intervals) > 1 and self.size <= NARROW:
            inside: list[int] = []
            outside: list[int] = []
            for value, literal in zip(self.values, self.direct(), strict=True):
                (inside if value in members else outside).append(literal)
            return self.formula.any_of(inside) if len(inside) <= len(outside) else -self.formula.any_of(outside)
        return self.formula.any_of([self.between(low, high) for low, high in members.intervals])

    def confine(self, members: Domain, guard: int = TRUE) -> None:
        gaps = (Domain.between(self.lowest, self.highest) - members).intervals
        self.formula.reserve(len(gaps) * (1 if self.is_listed else self.size.bit_length()))
        for low, high in gaps:
            if self.has_direct and low > self.lowest and high < self.highest:
                gap = self.direct()[bisect_left(self.values, low) : bisect_right(self.values, high)]
                self.formula.add_each(-guard, negated(gap))
            else:
                self.formula.add(-guard, self.at_most(low - 1), self.at_least(high + 1))

    def scaled(self, weight: int, shift: int = 0) -> Integer:
        if weight == 1 and not shift:
            return self
        return Scaled(self, weight, shift) if weight else constant(self.formula, shift)

    def unscaled(self) -> tuple[int, Integer, int]:
        """Itself as `weight * integer + shift`."""
        return 1, self, 0

    def mapped(self, results: list[int]) -> Integer:
        """The integer that takes `results[i]` where this one takes `values[i]`."""
        sources: dict[int, list[int]] = {}
        for rank, result in enumerate(results):
            sources.setdefault(result, []).append(rank)
        values = sorted(sources)
        order = direct = None
        if results == sorted(results):
            order = [self.order()[sources[value][0]] for value in values]
        if order is None or len(values) == self.size or self.has_direct:
            own = self.direct()
            direct = [self.formula.any_of([own[rank] for rank in sources[value]]) for value in values]
        return Integer(self.formula, values, order, direct)

    def value_in(self, is_true: Callable[[int], bool]) -> int:
        if (order := self._order) is not None:
            return self.values[bisect_left(order, True, key=lambda literal: not is_true(literal)) - 1]
        if self._direct is not None:
            return next(value for value, literal in zip(self.values, self._direct, strict=True) if is_true(literal))
        offset, bits = self._bits or (self.lowest, [])
        return offset + sum(1 << place for place, bit in enumerate(bits) if is_true(bit))

    def spelling(self, value: int) -> list[int]:
        """The literals of all its encodings so far, as they are when it takes this value."""
        literals = []
        if self._order is not None:
            literals += [each if own <= value else -each for own, each in zip(self.values, self._order, strict=True)]
        if self._direct is not None and self.size > 2:
            literals += [each if own == value else -each for own, each in zip(self.values, self._direct, strict=True)]
        if self._bits is not None:
            offset, bits = self._bits
            literals += [bit if value - offset >> place & 1 else -bit for place, bit in enumerate(bits)]
        return [literal for literal in literals if abs(literal) != TRUE]


class Scaled(Integer):
    """`weight * base + shift`, on the literals of the base."""

    __slots__ = ("base", "shift", "weight")

    def __init__(self, base: Integer, weight: int, shift: int) -> None:
        self.formula, self.size = base.formula, base.size
        self.base, self.weight, self.shift = base, weight, shift
        self.lowest, self.highest = sorted((weight * base.lowest + shift, weight * base.highest + shift))
        if isinstance(base.values, range):
            self.values = range(self.lowest, self.highest + 1, abs(weight))
        else:
            self.values = sorted([weight * value + shift for value in base.values])
        self._order = self._direct = self._bits = None

    @property
    def has_direct(self) -> bool:
        return self.base.has_direct

    @property
    def has_order(self) -> bool:
        return self.base.has_order

    def order(self) -> list[int]:
        if self._order is None:
            self._order = self.base.order() if self.weight > 0 else reversed_order(self.base.order())
        return self._order

    def direct(self) -> list[int]:
        if self._direct is None:
            self._direct = self.base.direct() if self.weight > 0 else self.base.direct()[::-1]
        return self._direct

    def bits(self) -> Bits:
        if self._bits is None:
            offset, bits = self.base.bits()
            if self.weight < 0:
                offset, bits = offset + (1 << len(bits)) - 1, negated(bits)
            terms = [(abs(self.weight) << place, bit) for place, bit in enumerate(bits)]
            self._bits = self.weight * offset + self.shift, self.formula.binary_sum(terms)
        return self._bits

    def scaled(self, weight: int, shift: int = 0) -> Integer:
        return self.base.scaled(weight * self.weight, weight * self.shift + shift)

    def unscaled(self) -> tuple[int, Integer, int]:
        return self.weight, self.base, self.shift


def reversed_order(order: list[int]) -> list[int]:
    """The order encoding of the negative."""
    return [TRUE, *negated(order[:0:-1])]


def constant(formula: Formula, value: int) -> Integer:
    return Integer(formula, [value])


def flag(formula: Formula, literal: int) -> Integer:
    """1 where the literal is true, and 0 elsewhere."""
    return (
        constant(formula, int(literal == TRUE)) if abs(literal) == TRUE else Integer(formula, [0, 1], [TRUE, literal])
    )


def values_of(domain: Domain) -> Sequence[int]:
    """With the gaps filled if the values are too many to list."""
    if len(domain.intervals) == 1 or domain.size > MOST_LISTED:
        return range(domain.lowest, domain.highest + 1)
    return list(domain)


def over(formula: Formula, domain: Domain) -> Integer:
    integer = Integer(formula, values_of(domain))
    if integer.size > domain.size:
        integer.confine(domain)
    return integer


def union(integers: Sequence[Integer]) -> Sequence[int]:
    """Values among which are those of all the integers."""
    if sum(each.size for each in integers) > 16 * MOST_LISTED or any(each.size > MOST_LISTED for each in integers):
        return range(min(each.lowest for each in integers), max(each.highest for each in integers) + 1)
    values = sorted(set().union(*[each.values for each in integers]))
    return range(values[0], values[-1] + 1) if values and values[-1] - values[0] < len(values) else values
