"""Linear forms over a model's variables, and sets of integers as plain tuples, which are cheap to make and to hash."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

Form: TypeAlias = tuple[tuple[int, ...], tuple[int, ...], int]
"""Ascending variables, their weights, none of which is 0, and an offset."""

Ranges: TypeAlias = tuple[tuple[int, int], ...]
"""Ascending inclusive pairs, with a gap between any two."""

TRUE, FALSE = 0, ~0
"""A literal is a Boolean variable or its `~`. Variable 0 is fixed to 1."""

ENDLESS = 2**256
ZERO: Form = ((), (), 0)

AGAINST_ZERO: dict[str, Ranges] = {
    "lt": ((-ENDLESS, -1),),
    "le": ((-ENDLESS, 0),),
    "eq": ((0, 0),),
    "ne": ((-ENDLESS, -1), (1, ENDLESS)),
    "ge": ((0, ENDLESS),),
    "gt": ((1, ENDLESS),),
}


def constant(value: int) -> Form:
    return (), (), value


def single(variable: int) -> Form:
    return (variable,), (1,), 0


def truth(literal: int) -> Form:
    """1 where it is true, and otherwise 0."""
    if literal in (TRUE, FALSE):
        return constant(int(literal == TRUE))
    return ((literal,), (1,), 0) if literal > 0 else ((~literal,), (-1,), 1)


def scaled(form: Form, factor: int, shift: int = 0) -> Form:
    variables, weights, offset = form
    if factor == 1:
        return variables, weights, offset + shift
    return (
        (variables, tuple([factor * each for each in weights]), factor * offset + shift) if factor else constant(shift)
    )


def weighted(parts: Iterable[tuple[int, Form]]) -> Form:
    sums: dict[int, int] = {}
    shift = 0
    for factor, (variables, weights, offset) in parts:
        shift += factor * offset
        if len(variables) == 1:
            sums[variables[0]] = sums.get(variables[0], 0) + factor * weights[0]
        else:
            for variable, weight in zip(variables, weights, strict=True):
                sums[variable] = sums.get(variable, 0) + factor * weight
    kept = tuple(sorted([variable for variable in sums if sums[variable]]))
    return kept, tuple([sums[variable] for variable in kept]), shift


def total(forms: Iterable[Form]) -> Form:
    return weighted([(1, form) for form in forms])


def difference(left: Form, right: Form) -> Form:
    if not right[0]:
        return left[0], left[1], left[2] - right[2]
    return weighted(((1, left), (-1, right)))


def merged(pairs: Iterable[tuple[int, int]]) -> Ranges:
    result: list[tuple[int, int]] = []
    for low, high in sorted(pairs):
        if result and low <= result[-1][1] + 1:
            result[-1] = result[-1][0], max(high, result[-1][1])
        elif low <= high:
            result.append((low, high))
    return tuple(result)


def ranges_of(values: Iterable[int]) -> Ranges:
    return merged([(value, value) for value in values])


def values_of(ranges: Ranges) -> list[int]:
    return [value for low, high in ranges for value in range(low, high + 1)]


def size_of(ranges: Ranges) -> int:
    return sum([high - low + 1 for low, high in ranges])


def holds(ranges: Ranges, value: int) -> bool:
    return any(low <= value <= high for low, high in ranges)


def complement(ranges: Ranges, lowest: int = -ENDLESS, highest: int = ENDLESS) -> Ranges:
    """The ranges must lie between the two ends."""
    gaps = []
    for low, high in ranges:
        if lowest < low:
            gaps.append((lowest, low - 1))
        lowest = high + 1
    return (*gaps, (lowest, highest)) if lowest <= highest else tuple(gaps)


def clipped(ranges: Ranges, lowest: int, highest: int, shift: int = 0) -> Ranges:
    """What lies between the two ends, after the shift."""
    result = []
    for low, high in ranges:
        low, high = low + shift, high + shift
        if low <= highest and lowest <= high:
            result.append((low if low > lowest else lowest, high if high < highest else highest))
    return tuple(result)


def common(one: Ranges, other: Ranges) -> Ranges:
    if len(one) == 1:
        return clipped(other, *one[0])
    result = []
    mine = theirs = 0
    while mine < len(one) and theirs < len(other):
        low, high = max(one[mine][0], other[theirs][0]), min(one[mine][1], other[theirs][1])
        if low <= high:
            result.append((low, high))
        if one[mine][1] == high:
            mine += 1
        else:
            theirs += 1
    return tuple(result)


def mirrored(ranges: Ranges) -> Ranges:
    return tuple([(-high, -low) for low, high in reversed(ranges)])


def preimage(ranges: Ranges, weight: int, offset: int) -> Ranges:
    """The x for which `weight * x + offset` lies in the ranges."""
    if weight == 1:
        return tuple([(low - offset, high - offset) for low, high in ranges]) if offset else ranges
    if weight < 0:
        return preimage(mirrored(ranges), -weight, -offset)
    pairs = [(-((offset - low) // weight), (high - offset) // weight) for low, high in ranges]
    return merged([(low, high) for low, high in pairs if low <= high])


def flat(ranges: Ranges) -> list[int]:
    return [end for pair in ranges for end in pair]
