"""Puzzles with letters and numbers, from newspapers and puzzle hunts."""

import numpy as np
from numpy.random import Generator

from ..automata import follow
from ..covering import distances, permutation
from ..draft import Draft, product
from ..planting import all_different, observe
from ..totals import bound_total


def regex_crossword(draft: Draft, random: Generator, side: int, states: int = 6, kept: float = 0.4) -> None:
    """Fill a grid with four letters so that each row and column is in its own regular language. Planted."""
    cells, hidden = draft.variables(4, side, side), random.integers(4, size=(side, side))
    for line, word in zip([*cells, *cells.T], [*hidden, *hidden.T], strict=True):
        targets, legal, state = random.integers(states, size=(states, 4)), np.zeros((states, 4), bool), 0
        for letter in word:
            legal[state, letter], state = True, targets[state, letter]
        legal.flat[np.argsort(random.random(legal.size) - legal.ravel())[: round(kept * legal.size)]] = True
        moves = {(before, letter): targets[before, letter] for before, letter in np.argwhere(legal)}
        follow(draft, line, lambda *case, moves=moves: moves.get(case), [state])


def boggle_board(draft: Draft, random: Generator, blanks: int, side: int = 5, words: int = 30) -> None:
    """Restore so many letters of a Boggle board from five-letter words that were traced on it. Planted."""
    dice, hidden = draft.variables(14, side * side), random.integers(14, size=side * side)
    given, touching = random.permutation(side * side) >= blanks, distances(side, side, norm=np.inf) == 1
    draft.fix(dice[given], hidden[given])
    for _ in range(words):
        path = [random.integers(side * side)]
        while len(path) < 5 and len(onward := np.setdiff1d(np.flatnonzero(touching[path[-1]]), path)):
            path.append(random.choice(onward))
        places = draft.variables(side * side, len(path))
        for place, letter in zip(places, hidden[path], strict=True):
            draft.restrict(place, np.flatnonzero(~given | (hidden == letter)))
            for die in np.flatnonzero(~given):
                draft.require(lambda at, face, die=die, letter=letter: (at != die) | (face == letter), place, dice[die])
        for one, other in np.transpose(np.triu_indices(len(path), 1)):
            if other == one + 1:
                draft.require(lambda first, second: touching[first, second], places[one], places[other])
            elif hidden[path[one]] == hidden[path[other]]:
                all_different(draft, places[[one, other]])


def drop_quote(draft: Draft, random: Generator, rows: int, width: int = 14, words: int = 1800) -> None:
    """Drop each column's letters into its squares, so that the text, running on from row to row, is words. Planted."""
    dictionary = np.unique(random.integers(26, size=(words, 4)), axis=0)
    text = random.choice(dictionary, rows * width // 4)
    cells = draft.variables(26, *text.shape)
    for column in range(width):
        squares, letters = cells.ravel()[column::width], text.ravel()[column::width]
        for square in squares:
            draft.restrict(square, np.unique(letters))
        for letter, count in zip(*np.unique(letters, return_counts=True), strict=True):
            follow(draft, squares, lambda seen, own, letter=letter: seen + int(own == letter), [count])
    for word in cells:
        fits = [np.isin(letters, draft.domains[square]) for letters, square in zip(dictionary.T, word, strict=True)]
        draft.allow(dictionary[np.all(fits, axis=0)], word)


def cross_number(draft: Draft, random: Generator, side: int, growth: float = 3.3) -> None:
    """Fill a barred grid with digits, given the remainder of each number, across or down, by a divisor. Planted."""
    cells, hidden = draft.variables(10, side * side), random.integers(10, size=side * side)
    grid = np.arange(side * side).reshape(side, side)
    for line in [*grid, *grid.T]:
        for entry in np.split(line, range(random.integers(2, 6), side - 1, 4)):
            typical, units = growth ** len(entry), 10 ** np.arange(len(entry))[::-1]
            divisors = np.arange(round(0.8 * typical), round(1.25 * typical))
            divisor = random.choice(divisors[np.gcd(divisors, 10) == 1])
            observe(draft, lambda digits, by=divisor, units=units: digits @ units % by, cells[entry], hidden[entry])


def border_arrows(draft: Draft, random: Generator, side: int, clues: float = 3.5) -> None:
    """Aim the arrows around a grid, straight in or aslant, so that so many point at each numbered cell. Planted."""
    arrows, hidden = draft.variables(3, 4 * side), random.integers(3, size=4 * side)
    along, depth = product(range(side), range(side)).T.reshape(2, side, side)
    hits = along == np.arange(side)[:, None, None, None] + np.array([-1, 0, 1])[:, None, None] * (depth + 1)
    hits = np.concatenate([np.rot90(hits, turns, axes=(2, 3)) for turns in range(4)]).reshape(4 * side, 3, -1)
    for cell in random.choice(side * side, round(clues * side), replace=False):
        amounts = hits[:, :, cell].astype(int)
        near, total = amounts.any(axis=1), amounts[range(4 * side), hidden].sum()
        bound_total(draft, arrows[near], amounts[near], total, total)


def sandwich_sudoku(draft: Draft, random: Generator, blanks: int) -> None:
    """Fill so many blanks of a sudoku, given each line's sum between its lowest and highest digits. Planted."""
    rows, columns = (np.concatenate([3 * band + random.permutation(3) for band in random.permutation(3)]) for _ in "rc")
    hidden = random.permutation(9)[np.add.outer(3 * rows + rows // 3, columns) % 9]
    cells, given = draft.variables(9, 9, 9), random.permutation(81).reshape(9, 9) >= blanks
    draft.fix(cells[given], hidden[given])
    for house in [*cells, *cells.T, *cells.reshape(3, 3, 3, 3).swapaxes(1, 2).reshape(9, 9)]:
        permutation(draft, house)

    def advance(state: int, digit: int) -> int | None:
        """The state is three times the filling so far, plus the number of crusts passed."""
        if digit in (0, 8):
            return state + 1 if state % 3 < 2 else None
        return state + 3 * (digit + 1) if state % 3 == 1 else state

    for line, own in zip([*cells, *cells.T], [*hidden, *hidden.T], strict=True):
        first, last = np.flatnonzero(own % 8 == 0)
        follow(draft, line, advance, [3 * (own[first + 1 : last] + 1).sum() + 2])
