"""How a writer spells names and values. What its format cannot carry gets a stand-in, and a line in the legend."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..problem import functional
from ..problem.constraint import STAR
from ..problem.domain import Domain
from ..problem.expression import Expression, Variable
from ..problem.problem import Problem
from .legend import legend_of

IDENTIFIER = re.compile(r"(?!(?:true|false|others)\Z)[A-Za-z_][A-Za-z0-9_]*")
_CELLS_A_PIECE = 2**16


def stand_in_names(problem: Problem, carried: Callable[[str], object]) -> list[str]:
    taken = {name.partition("[")[0] for name in problem.names if carried(name)} | set(problem.symbols.values())
    names = []
    for number, name in enumerate(problem.names):
        if not carried(name):
            name = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")
            name = name if IDENTIFIER.fullmatch(name) else f"v_{name}"
            while name in taken:
                name += f"_{number}"
            taken.add(name)
        names.append(name)
    return names


def text_survives(problem: Problem, order: Iterable[int]) -> bool:
    """Whether declaring the variables in this order declares every text value, in its present order."""
    domains = dict.fromkeys(problem.domains[number] for number in order)
    codes = Domain.of(list(problem.symbols))
    declared = list(dict.fromkeys(code for domain in domains for code in domain & codes))
    return declared == sorted(problem.symbols) and set(problem.names).isdisjoint(problem.symbols.values())


class Spelling:
    def __init__(self, problem: Problem, names: Sequence[str], words: dict[int, str]) -> None:
        self.problem = problem
        self.names = names
        self.words = words
        """By code: its text, or the integer that stands in for it."""
        self.highest = 0
        """The highest integer spelled so far."""
        self._codes = Domain.of(list(words))
        self._text_is_kept = words == problem.symbols

    def value(self, value: int) -> str:
        return self.words[value] if value in self.words else self.number(value)

    def number(self, value: int) -> str:
        """A cost or a weight, which is never text."""
        self.highest = max(self.highest, value)
        return str(value)

    def leaf(self, term: Expression) -> str:
        if isinstance(term, Variable):
            return self.names[term.number]
        assert isinstance(term, int)
        return self.value(int(term))

    def term(self, term: Expression) -> str:
        return functional.spell(term, self.leaf)

    def terms(self, terms: Iterable[Expression], separator: str = " ") -> str:
        return separator.join([self.term(term) for term in terms])

    def scope(self, scope: Iterable[int]) -> str:
        return " ".join([self.names[number] for number in scope])

    def domain(self, domain: Domain) -> str:
        words = []
        for low, high in (domain - self._codes).intervals if self.words else domain.intervals:
            words.append(
                self.value(low) if low == high else f"{low}{' ' if high == low + 1 else '..'}{self.value(high)}"
            )
        return " ".join([*words, *(self.words[code] for code in domain & self._codes)])

    def rows(self, rows: NDArray[np.int64], pattern: str, between: str = "") -> Iterator[str]:
        """`pattern` has a %s for each column. One formatting call spells a whole block of rows."""
        step = max(1, _CELLS_A_PIECE // rows.shape[1])
        words: dict[int | str, str] = {STAR: "*"}
        words.update(self.words.items())
        for start in range(0, len(rows), step):
            block = rows[start : start + step]
            cells: Sequence[int | str] = block.ravel().tolist()
            if self.words or block.min() == STAR:
                cells = [words.get(cell, cell) for cell in cells]
            yield (between if start else "") + between.join([pattern] * len(block)) % tuple(cells)

    def legend(self) -> str:
        names = {written: name for written, name in zip(self.names, self.problem.names, strict=True) if written != name}
        texts = {} if self._text_is_kept else {int(word): self.problem.symbols[c] for c, word in self.words.items()}
        return legend_of(names, texts) if names or texts else ""


def spelled_document(
    problem: Problem, names: Sequence[str], keeps_text: bool, body: Callable[[Spelling], Iterator[str]]
) -> Iterator[str]:
    """An XML file. Without `keeps_text`, text values become integers above all those of the problem."""
    spelling = Spelling(problem, names, problem.symbols)
    if problem.symbols and not keeps_text:
        for _ in body(spelling):  # A dry run finds the highest integer.
            pass
        codes = enumerate(sorted(problem.symbols), spelling.highest + 1)
        spelling = Spelling(problem, names, {code: str(stand_in) for stand_in, code in codes})
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    if legend := spelling.legend():
        yield f"<!-- {legend} -->\n"
    yield from body(spelling)
