"""Crosswords: a variable for each open square, and the dictionary as a table on each slot."""

from __future__ import annotations

import string
import unicodedata
from collections import defaultdict
from itertools import groupby
from pathlib import Path
from typing import Annotated

import numpy as np
from numpy.random import Generator

from ..errors import InputError
from ..problem.constraint import Constraint, Table
from ..problem.domain import Domain
from ..problem.expression import Variable
from ..problem.globals import AllDifferentLists
from ..problem.problem import Problem
from .parameters import About
from .parts import sample, share_of

BLOCK, OPEN = "#", "."


def crossword(
    random: Generator,
    *,
    words: Annotated[Path, About("Word list, one word on each line")],
    grid: Annotated[Path | None, About("Grid of '.', '#' and given letters, in place of a random one")] = None,
    rows: Annotated[int, About("Rows of a random grid", 1, 200)] = 5,
    columns: Annotated[int, About("Columns of a random grid", 1, 200)] = 5,
    blocks: Annotated[float, About("Share of a random grid that is blocked, symmetrically", 0, 1)] = 0.0,
    distinct: Annotated[bool, About("Use no word twice")] = True,
) -> Problem:
    """Fill a grid with words from a list.

    Letters a to z are 0 to 25; any others follow in Unicode order.

    Case is ignored, and lines with anything but letters are skipped. In a grid file, `.` is open and `#` is blocked.
    Each run of two or more open squares is a slot, with a table of the words of its length, on the variables
    `x[row][column]`. A slot that no word fits leaves no solution.
    """
    dictionary = sorted({word for word in _lines(words).values() if word.isalpha()})
    if not dictionary:
        raise InputError(f"{words}: no line holds just one word of letters")
    pattern = _random_grid(random, rows, columns, blocks) if grid is None else _read_grid(grid)
    others = set("".join([*dictionary, *pattern])).difference(string.ascii_lowercase, BLOCK, OPEN)
    codes = {letter: code for code, letter in enumerate([*string.ascii_lowercase, *sorted(others)])}

    slots = _slots(pattern)
    # A square in no slot would multiply the count by the size of the alphabet, so it gets no variable.
    squares = sorted({square for slot in slots for square in slot})
    numbers = {square: number for number, square in enumerate(squares)}
    choices = {letter: Domain.between(code, code) for letter, code in codes.items()}
    choices[OPEN] = Domain.between(0, len(codes) - 1)
    by_length = defaultdict(list)
    for slot in slots:
        by_length[len(slot)].append([numbers[square] for square in slot])

    constraints: list[Constraint] = []
    for length, scopes in sorted(by_length.items()):
        letters = [codes[letter] for word in dictionary if len(word) == length for letter in word]
        table = np.array(letters, dtype=np.int64).reshape(-1, length)
        constraints += [Table(scope, table) for scope in scopes]
        if distinct and len(scopes) > 1:
            constraints.append(AllDifferentLists(tuple(tuple(map(Variable, scope)) for scope in scopes)))
    return Problem({f"x[{row}][{column}]": choices[pattern[row][column]] for row, column in squares}, constraints)


def _lines(path: Path) -> dict[int, str]:
    """The lines that are not blank, by number, trimmed and in lower case."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    lines = unicodedata.normalize("NFC", text.lower()).splitlines()
    return {number: line.strip() for number, line in enumerate(lines, 1) if line.strip()}


def _read_grid(path: Path) -> list[str]:
    pattern: list[str] = []
    for number, line in _lines(path).items():
        row = "".join(line.split())
        if strange := [mark for mark in row if mark not in (BLOCK, OPEN) and not mark.isalpha()]:
            raise InputError(f"{path}:{number}: {strange[0]!r} is not a letter, '{OPEN}' (open) or '{BLOCK}' (blocked)")
        if pattern and len(row) != len(pattern[0]):
            raise InputError(f"{path}:{number}: this row has {len(row)} squares, and the first has {len(pattern[0])}")
        pattern.append(row)
    if not pattern:
        raise InputError(f"{path}: the grid is empty")
    return pattern


def _random_grid(random: Generator, rows: int, columns: int, blocks: float) -> list[str]:
    """The same when turned upside down."""
    squares = [OPEN] * (rows * columns)
    half = (len(squares) + 1) // 2
    for square in sample(random, range(half), share_of(half, blocks)):
        squares[square] = squares[-1 - square] = BLOCK
    return ["".join(squares[row * columns : (row + 1) * columns]) for row in range(rows)]


def _slots(pattern: list[str]) -> list[list[tuple[int, int]]]:
    """Runs of two or more open squares, across and then down."""
    across = [[(row, column) for column in range(len(pattern[0]))] for row in range(len(pattern))]
    runs = [
        list(run)
        for line in (*across, *zip(*across, strict=True))
        for blocked, run in groupby(line, key=lambda square: pattern[square[0]][square[1]] == BLOCK)
        if not blocked
    ]
    return [run for run in runs if len(run) > 1]
