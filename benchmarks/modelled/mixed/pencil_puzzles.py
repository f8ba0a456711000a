"""Pencil puzzles with few clues, or with weak ones."""

from itertools import groupby, pairwise
from math import isqrt
from operator import itemgetter

import numpy as np
from numpy.random import Generator

from ..automata import follow
from ..covering import permutation, random_tour
from ..draft import Draft, product
from ..planting import observe


def number_fill_in(draft: Draft, random: Generator, area: int, digits: int = 3) -> None:
    """Fit a list of numbers into a crossword grid of so many squares, using each once. Planted."""
    width = isqrt(area)
    white = [(row, column) for row, column in (divmod(cell, width) for cell in range(area)) if (row + 2 * column) % 7]
    cells, hidden = draft.variables(digits, len(white)), random.integers(digits, size=len(white))
    slots = []
    for places in (white, [place[::-1] for place in white]):
        ranked = enumerate(sorted(range(len(white)), key=places.__getitem__))
        for _, run in groupby(ranked, lambda item, at=places: (at[item[1]][0], at[item[1]][1] - item[0])):
            slots.append([cell for _, cell in run])
    for length in sorted({len(slot) for slot in slots} - {1}):
        alike = np.array([slot for slot in slots if len(slot) == length])
        numbers, copies = np.unique(hidden[alike], axis=0, return_counts=True)
        # A flag for each slot and number, not a permutation, so that equal numbers cannot trade places.
        flags = draft.variables(2, len(alike), len(numbers))
        for slot, own in zip(alike, flags, strict=True):
            draft.allow(np.column_stack([numbers, np.eye(len(numbers), dtype=int)]), cells[slot], own)
        for rivals, count in zip(flags.T, copies, strict=True):
            if count == 1:
                draft.allow(np.eye(len(rivals), dtype=int), rivals)
            else:
                follow(draft, rivals, lambda used, flag: used + flag, [count])


def signpost(draft: Draft, random: Generator, area: int, gap: int = 16) -> None:
    """Number the squares so that each one's arrow points to the next, at any distance. Few are given. Planted."""
    places = np.column_stack(np.divmod(np.arange(area), isqrt(area)))
    offsets = places - places[:, None]
    across, down = np.abs(offsets).transpose(2, 0, 1)
    in_line, headings = ((across == down) | (across * down == 0)) & (across + down > 0), np.sign(offsets) @ [3, 1]
    hidden, arrows = random_tour(random, in_line), np.zeros(area, int)
    arrows[hidden[:-1]] = headings[hidden[:-1], hidden[1:]]
    leads, visits = in_line & (headings == arrows[:, None]), draft.variables(area, area)
    given = [*range(0, area, gap), area - 1]
    draft.fix(visits[given], hidden[given])
    for step in pairwise(visits):
        draft.require(lambda here, there: leads[here, there], *step)
    permutation(draft, visits)


def sujiko(draft: Draft, random: Generator, blanks: int, side: int = 7) -> None:
    """Fill so many blanks with consecutive numbers, each once, given the sum of every two-by-two block. Planted."""
    cells, hidden = draft.variables(side**2, side, side), random.permutation(side**2).reshape(side, side)
    blank = random.permutation(side**2).reshape(side, side) < blanks
    draft.fix(cells[~blank], hidden[~blank])
    for cell in cells[blank]:
        draft.restrict(cell, np.sort(hidden[blank]))
    halves, sums = draft.variables(1, side - 1, side), hidden[:-1] + hidden[1:]
    for half, upper, lower in np.broadcast(halves, cells[:-1], cells[1:]):
        rows = product(draft.domains[upper], draft.domains[lower])
        draft.restrict(half, np.unique(rows.sum(axis=1)))
        draft.allow(np.column_stack([rows, rows.sum(axis=1)]), upper, lower, half)
    for row, column in np.ndindex(side - 1, side - 1):
        block = row, slice(column, column + 2)
        observe(draft, lambda values: values.sum(axis=1), halves[block], sums[block])
    permutation(draft, cells[blank])


def digital_battleships(draft: Draft, random: Generator, area: int, highest: int = 3) -> None:
    """Hide ships, none touching, in a sea of digits, given the sum of the covered digits in each line. Planted."""
    width = isqrt(area)
    sea = [divmod(cell, width) for cell in range(area)]
    digits = dict(zip(sea, random.integers(1, highest + 1, size=area).tolist(), strict=True))

    def berths(length: int) -> list[list[tuple[int, int]]]:
        hulls = (
            [(row + part * down, column + part * (1 - down)) for part in range(length)]
            for row, column in sea
            for down in (0, 1)
        )
        return [hull for hull in hulls if hull[-1] in digits]

    def corners(hull: list[tuple[int, int]]) -> set[tuple[int, int]]:
        return {(row + down, column + right) for row, column in hull for down, right in np.ndindex(2, 2)}

    fleet, taken = [], set()
    for length in sorted(random.integers(2, 5, size=area // 10), reverse=True):
        if free := [hull for hull in berths(length) if taken.isdisjoint(corners(hull))]:
            fleet.append(free[random.integers(len(free))])
            taken |= corners(fleet[-1])
    covered, hidden = dict(zip(sea, draft.variables(2, area), strict=True)), set().union(*fleet)
    holders, rivals = {cell: [] for cell in sea}, {corner: [] for corner in sorted(corners(sea))}
    for length in range(2, 5):
        hulls, count = berths(length), sum(len(hull) == length for hull in fleet)
        flags = draft.variables(2, len(hulls))
        follow(draft, flags, lambda ships, flag: ships + flag if ships + flag <= len(fleet) else None, [count])
        for hull, flag in zip(hulls, flags, strict=True):
            for cell in hull:
                holders[cell].append(flag)
            for corner in corners(hull):
                rivals[corner].append(flag)
    for flags in filter(None, rivals.values()):
        draft.allow(np.eye(len(flags) + 1, len(flags), dtype=int), flags)
    for cell, flags in holders.items():
        rows = np.eye(len(flags) + 1, len(flags), dtype=int)
        draft.allow(np.column_stack([rows, rows.sum(axis=1)]), flags, covered[cell])
    for coordinate in map(itemgetter, range(2)):
        for _, group in groupby(sorted(sea, key=coordinate), coordinate):
            line = list(group)
            weights = [digits[cell] for cell in line]
            variables, truth = np.array([covered[cell] for cell in line]), np.array([cell in hidden for cell in line])
            observe(draft, lambda values, weights=weights: values @ weights, variables, truth)
