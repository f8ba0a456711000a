"""Partial Latin squares, filled at random under more or less look-ahead (Stergiou, 2001).

A cell's candidates are the bits of an integer, and cells are numbered row by row.
"""

from __future__ import annotations

from collections.abc import Sequence

from numpy.random import Generator

from ..errors import UsageError

MOST_PLACEMENTS = 200_000
"""Over all restarts. Near a full square the clash-avoiding methods almost never finish."""


def lines_of(order: int) -> list[range]:
    """The rows, then the columns."""
    rows = [range(row * order, (row + 1) * order) for row in range(order)]
    return rows + [range(column, order * order, order) for column in range(order)]


def _members(bits: int) -> list[int]:
    return [value for value in range(bits.bit_length()) if bits >> value & 1]


def _matching(options: Sequence[Sequence[int]]) -> dict[int, int] | None:
    """Give each place one of its options, all different. Return value -> place."""
    holder: dict[int, int] = {}

    def augment(place: int, tried: set[int]) -> bool:
        for value in sorted(options[place], key=holder.__contains__):
            if value not in tried:
                tried.add(value)
                if value not in holder or augment(holder[value], tried):
                    holder[value] = place
                    return True
        return False

    return holder if all(augment(place, set()) for place in range(len(options))) else None


def _without_singles(line: list[int]) -> list[int]:
    """One round of arc consistency on the line's inequalities."""
    taken = repeated = 0
    for bits in line:
        if bits.bit_count() == 1:
            repeated |= taken & bits
            taken |= bits
    return [bits & ~(repeated if bits.bit_count() == 1 else taken) for bits in line]


def _in_permutations(line: list[int]) -> list[int]:
    """Régin's filter: a value stays if it lies on an alternating cycle of one perfect matching."""
    options = [_members(bits) for bits in line]
    holder = _matching(options)
    if holder is None:
        return [0] * len(line)
    reach = [sum(1 << holder[value] for value in values) for values in options]
    for via in range(len(line)):
        reach = [bits | reach[via] if bits >> via & 1 else bits for bits in reach]
    return [
        sum(1 << value for value in values if reach[holder[value]] >> place & 1) for place, values in enumerate(options)
    ]


def place(square: list[int], lines: list[range], cell: int, value: int, method: str) -> list[int] | None:
    """The candidates after a placement, or None if the method sees that it fails."""
    order = len(lines) // 2
    square = square.copy()
    pending = set()
    for other in (*lines[cell // order], *lines[order + cell % order]):
        if square[other] >> value & 1:
            square[other] = 1 << value if other == cell else square[other] & ~(1 << value)
            if not square[other] and method != "backcheck":
                return None
            pending |= {other // order, order + other % order}
    while pending and method in ("ac", "gac"):
        line = lines[min(pending)]
        pending.remove(min(pending))
        narrow = _without_singles if method == "ac" else _in_permutations
        for other, bits in zip(line, narrow([square[each] for each in line]), strict=True):
            if not bits:
                return None
            if bits != square[other]:
                square[other] = bits
                pending |= {other // order, order + other % order}
    return square


def _attempt(random: Generator, order: int, quota: int, method: str) -> dict[int, int]:
    """Fill cells until a dead end or the quota. Under `gac`, forced cells count too, and may overshoot it."""
    square, lines = [(1 << order) - 1] * order**2, lines_of(order)
    filled: dict[int, int] = {}
    for cell in random.permutation(order**2).tolist():
        if len(filled) >= quota:
            break
        if cell in filled:
            continue
        for value in random.permutation(_members(square[cell])).tolist():
            if after := place(square, lines, cell, value, method):
                square, filled[cell] = after, value
                break
        else:
            break
        if method == "gac":
            filled = {each: bits.bit_length() - 1 for each, bits in enumerate(square) if bits.bit_count() == 1}
    return filled


def _full_square(random: Generator, order: int) -> list[int]:
    """Row by row; by Hall's theorem a Latin rectangle always takes another."""
    unused = [list(range(order)) for _ in range(order)]
    square = []
    for _ in range(order):
        holder = _matching([random.permutation(values).tolist() for values in unused])
        assert holder is not None
        for value in sorted(holder, key=holder.__getitem__):
            unused[holder[value]].remove(value)
            square.append(value)
    return square


def prefill(random: Generator, order: int, quota: int, method: str) -> dict[int, int]:
    """Return cell -> value for exactly `quota` cells."""
    if method == "holes":
        square = _full_square(random, order)
        return {cell: square[cell] for cell in random.permutation(order**2)[:quota].tolist()}
    cost = {"gac": 10 * order, "ac": order // 2}.get(method, 1)
    attempts = max(10, MOST_PLACEMENTS // max(1, quota * cost))
    for _ in range(attempts):
        if len(filled := _attempt(random, order, quota, method)) == quota:
            return filled
    raise UsageError(
        f"method {method} did not fill exactly {quota} cells in {attempts} attempts; fill fewer, or use method holes"
    )
