"""Gates and circuits on literals. A `guard` is a literal: the constraint must hold only where it is true."""

from __future__ import annotations

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from .clauses import Clauses

TRUE, FALSE = 1, -1
MOST_PAIRWISE = 12


def negated(literals: Iterable[int]) -> list[int]:
    return [-literal for literal in literals]


class Formula(Clauses):
    """Equal gates are made once, and constant inputs are folded."""

    def __init__(self, limit: int) -> None:
        super().__init__(limit)
        self._conjunctions: dict[frozenset[int], int] = {}
        self._parities: dict[tuple[int, int], int] = {}
        self.allowance = limit
        """The size that the next sum may have in the order encoding. Past it, adders are used if they are smaller."""

    def literals(self, count: int) -> list[int]:
        self.reserve(count)
        first = self.fresh(count)
        return list(range(first, first + count))

    def all_of(self, literals: Iterable[int]) -> int:
        inputs = frozenset(literals) - {TRUE}
        if FALSE in inputs:
            return FALSE
        if len(inputs) < 2:
            return next(iter(inputs), TRUE)
        gate = self._conjunctions.get(inputs)
        if gate is None:
            gate = self._conjunctions[inputs] = self.fresh()
            self.add_each(-gate, list(inputs))
            self.add(gate, *negated(inputs))
        return gate

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of(negated(literals))

    def differ(self, one: int, other: int) -> int:
        sign = 1 if (one > 0) == (other > 0) else -1
        one, other = sorted((abs(one), abs(other)))
        if one == other:
            return sign * FALSE
        if one == TRUE:
            return sign * -other
        gate = self._parities.get((one, other))
        if gate is None:
            gate = self._parities[one, other] = self.fresh()
            self.add_each(-gate, (one, -one), (other, -other))
            self.add_each(gate, (one, -one), (-other, other))
        return sign * gate

    def at_most_one(self, literals: Iterable[int], guard: int = TRUE) -> None:
        """By pairs, or by the rows and columns of a grid (Chen, 2010)."""
        open_literals = [literal for literal in literals if literal != FALSE]
        count = len(open_literals)
        if TRUE in open_literals:
            open_literals.remove(TRUE)
            self.add_each(-guard, negated(open_literals))
        elif count <= MOST_PAIRWISE:
            self.add_pairs(open_literals, -guard)
        else:
            width = math.isqrt(count - 1) + 1
            rows, columns = self.literals(-(-count // width)), self.literals(width)
            absent = negated(open_literals)
            self.add_each(FALSE, absent, [row for row in rows for _ in columns])
            self.add_each(FALSE, absent, columns * len(rows))
            self.at_most_one(rows, guard)
            self.at_most_one(columns, guard)

    def binary_sum(self, terms: Iterable[tuple[int, int]]) -> list[int]:
        """The bits, lowest first, of a sum of literals with weights of at least 0 (Warners, 1998)."""
        columns: dict[int, deque[int]] = defaultdict(deque)
        constant = largest = 0
        weighted = []
        for weight, literal in terms:
            if literal == TRUE:
                constant += weight
            elif literal != FALSE:
                weighted.append((weight, literal))
        for weight, literal in (*weighted, (constant, TRUE)):
            largest += weight
            while weight:
                columns[(weight & -weight).bit_length() - 1].append(literal)
                weight &= weight - 1
        self.reserve(7 * (sum(map(len, columns.values())) - len(columns)))
        bits = []
        for place in range(largest.bit_length()):
            column = columns[place]
            while len(column) > 1:
                digit, carry = self._adder(column.popleft(), column.popleft(), column.popleft() if column else FALSE)
                column.append(digit)
                columns[place + 1].append(carry)
            bits.append(column[0] if column else FALSE)
        self.add_each(FALSE, negated(columns[len(bits)]))
        return bits

    def _adder(self, *inputs: int) -> tuple[int, int]:
        constant, one, other = sorted(inputs, key=abs)
        if constant == FALSE:
            return self.differ(one, other), self.all_of((one, other))
        if constant == TRUE:
            return -self.differ(one, other), self.any_of((one, other))
        digit = self.fresh(2)
        self.stamp(_FULL_ADDER, [0, TRUE, *inputs, digit, digit + 1])
        return digit, digit + 1

    def bits_equal(self, left: Sequence[int], right: Sequence[int], guard: int) -> None:
        for one, other in zip_longest(left, right, fillvalue=FALSE):
            self.add_each(-guard, (one, -one), (-other, other))

    def bits_at_most(self, left: Sequence[int], right: Sequence[int], guard: int) -> None:
        """From the highest bit down; the guard goes on to say that all higher bits are equal."""
        for one, other in reversed(list(zip_longest(left, right, fillvalue=FALSE))):
            self.add(-guard, -one, other)
            if one == FALSE and other == TRUE:
                return
            if one != TRUE and other != FALSE:
                tied = self.fresh()
                self.add_each(-guard, (-one, other), (tied, tied))
                guard = tied

    def bits_reach(self, bits: Sequence[int], number: int) -> int:
        """Whether the bits spell at least this number, which is not negative."""
        if number >> len(bits):
            return FALSE
        reached = TRUE
        for place, bit in enumerate(bits):
            reached = self.all_of((bit, reached)) if number >> place & 1 else self.any_of((bit, reached))
        return reached


def _full_adder() -> Clauses:
    """With the six clauses that make unit propagation complete."""
    pattern = Clauses(100)
    a, b, c, digit, carry = range(2, 7)
    for sign in (1, -1):
        pattern.add(-sign * a, -sign * b, -sign * c, sign * digit)
        for one, other, third in ((a, b, c), (b, c, a), (c, a, b)):
            pattern.add(-sign * one, sign * other, sign * third, sign * digit)
            pattern.add(-sign * one, -sign * other, sign * carry)
            pattern.add(-sign * digit, -sign * carry, sign * one)
    return pattern


_FULL_ADDER = _full_adder()
