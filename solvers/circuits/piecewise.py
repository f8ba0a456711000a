"""Functions on the integers that are polynomials piece by piece, and 0 outside their pieces."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise

from ..problem.domain import Domain

MOST_POINTS = 4096


class Piecewise:
    """Each piece is held as its forward differences, whose sums are binomial coefficients (Newton's series)."""

    def __init__(self, cuts: Sequence[int], degree: int, function: Callable[[int], int]) -> None:
        """Between any two cuts, the first included, the function is a polynomial of at most this degree."""
        self.cuts, self.degree = cuts, degree
        self.total = 0
        self._pieces: list[tuple[int, list[int]]] = []
        for start, end in pairwise(cuts):
            values, differences = list(map(function, range(start, min(end, start + degree + 1)))), []
            while values:
                differences.append(values[0])
                values = [later - earlier for earlier, later in pairwise(values)]
            self._pieces.append((self.total, differences))
            self.total += _sum_of_first(differences, end - start)

    def before(self, point: int) -> int:
        """The sum over all smaller integers."""
        piece = bisect_right(self.cuts, point) - 1
        if not 0 <= piece < len(self._pieces):
            return 0 if piece < 0 else self.total
        earlier, differences = self._pieces[piece]
        return earlier + _sum_of_first(differences, point - self.cuts[piece])

    @classmethod
    def product(cls, domain: Domain, windows: Sequence[tuple[Piecewise, int, int]]) -> Piecewise | None:
        """For x in the domain, the product of each function's sum from x + least to x + most. None if too intricate."""
        cuts = {end for low, high in domain.intervals for end in (low, high + 1)}
        for function, least, most in windows:
            moved = [cut - shift for cut in function.cuts for shift in (least, most + 1)]
            cuts.update(cut for cut in moved if domain.lowest < cut <= domain.highest)
        degree = sum(function.degree + 1 for function, _, _ in windows)

        def at(point: int) -> int:
            sums = [each.before(point + most + 1) - each.before(point + least) for each, least, most in windows]
            return math.prod(sums) * (point in domain)

        return cls(sorted(cuts), degree, at) if len(cuts) * (degree + 1) <= MOST_POINTS else None


def _sum_of_first(differences: Sequence[int], count: int) -> int:
    return sum(difference * math.comb(count, order) for order, difference in enumerate(differences, 1))
