"""What every reader needs: where it is, its limits, and the problem so far."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..errors import InputError, UnsupportedError
from ..errors import InputWarning as InputWarning
from ..limits import Limits
from ..problem.constraint import Constraint, NarrowRows, narrowed
from ..problem.domain import Domain
from ..problem.expression import Variable
from ..problem.problem import Problem
from ..problem.symbols import INTEGER as INTEGER
from ..problem.symbols import Symbols, check_text_use
from .scanner import ScanError, scan_rows

if TYPE_CHECKING:
    from ..problem.objective import Objective
    from .plain_markup import Element

RANGE = re.compile(r"([-+]?[0-9]+)\.\.([-+]?[0-9]+)")
_MOST_WARNINGS = 10


def quoted(text: str) -> str:
    """File text for a one-line message."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


class Reading:
    """Readers raise errors that say only the cause; `locating_errors` adds the place."""

    def __init__(self, source: str, limits: Limits, budget: Budget, ignore_objective: bool = False) -> None:
        self.source = source
        self.limits = limits
        self.budget = budget
        self.ignore_objective = ignore_objective
        self.line = 0
        self.part = ""
        """The file or sheet being read, where the input has several."""
        self.name = ""
        """The input's name for the constraint being read."""
        self.symbols = Symbols()
        self.domains: dict[str, Domain] = {}
        self._domain_list: list[Domain] = []
        self.variables: dict[str, Variable] = {}
        self.constraints: list[Constraint] = []
        self.objective: Objective | None = None
        self._items = 0
        self._warnings = 0

    def at(self, element: Element) -> None:
        self.line = element.sourceline or 0

    def _located(self, cause: str) -> str:
        source = self.part or self.source
        place = f"{source}:{self.line}" if self.line else source
        subject = f"constraint {self.name}: " if self.name else ""
        return " ".join(f"{place}: {subject}{cause}".splitlines())

    @contextmanager
    def locating_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise type(error)(self._located(str(error))) from None

    def warn(self, cause: str) -> None:
        self._warnings += 1
        if self._warnings <= _MOST_WARNINGS:
            last = " (further warnings are left out)" if self._warnings == _MOST_WARNINGS else ""
            warnings.warn(self._located(cause + last), InputWarning, stacklevel=2)

    def compare_count(self, header: str, stated: str | int | None, found: int) -> None:
        if stated is not None and str(stated).strip() != str(found):
            self.warn(f"{header} says {stated}, but the content has {found}; the content is used")

    def refuse_objective(self, what: str) -> None:
        if not self.ignore_objective:
            raise UnsupportedError(f"{what}, which is not supported; --ignore-objective drops the costs")

    def spend(self, items: int) -> None:
        """Account for list items before they are made."""
        self._items += items
        self.limits.check("items", self._items, "the number of list items")
        self.budget.reserve(8 * items)
        self.budget.check()

    def cells(self, count: int, row: int) -> None:
        """Account for cells of a sheet's row."""
        self._items += count
        if self._items > self.limits.items or row > self.limits.tuples or count > 1024 or not row % 1024:
            self.limits.check("tuples", row, "the number of rows in one sheet")
            self.spend(0)

    def integer(self, word: str) -> int:
        if not INTEGER.fullmatch(word):
            raise InputError(f"expected an integer, but found {quoted(word)}")
        if len(word) > 100 or abs(value := int(word)) >= 2**63:
            raise UnsupportedError(f"the integer {quoted(word)} does not fit in 64 bits")
        self.symbols.avoid(value, value)
        return value

    def value(self, word: str) -> int:
        """An integer, or the code of a text value. Where no variable has text values, text is a mistake."""
        if self.symbols.codes and not INTEGER.fullmatch(word):
            return self.symbols.code(word)
        return self.integer(word)

    def members(self, words: Iterable[str], declares_text: bool = False) -> Domain:
        """A set written as values and ranges."""
        intervals = []
        for count, word in enumerate(words, 1):
            if bounds := RANGE.fullmatch(word):
                low, high = self.integer(bounds[1]), self.integer(bounds[2])
                if low > high:
                    raise InputError(f"the range {word} runs backwards")
                self.symbols.avoid(low, high)
            elif ".." in word and "infinity" in word:
                raise UnsupportedError(f"the range {quoted(word)} is not finite")
            elif declares_text and ".." not in word and not INTEGER.fullmatch(word):
                if re.fullmatch(r"(?:[-+]?[0-9]+[,;])+(?:[-+]?[0-9]+)?", word):
                    raise InputError(f"{quoted(word)} could be text or several integers; separate values with blanks")
                low = high = self.symbols.code(word)
            else:
                low = high = self.integer(word) if ".." in word else self.value(word)
            intervals.append((low, high))
            if not count % 4096:
                self.budget.check()
        return Domain(intervals)

    def domain(self, text: str, declares_text: bool) -> Domain:
        words = re.sub(r"(?<=[0-9])\s*\.\.\s*", "..", text).split()
        domain = self.members(words, declares_text)
        self.limits.check("domain_size", domain.size, f"a domain of {domain.size:,} values")
        return domain

    def rows(self, text: str, bracketed: bool) -> NDArray[np.int64] | NarrowRows:
        def poll(rows: int) -> None:
            self.limits.check("tuples", rows, "the number of tuples in one table")
            self.budget.check()

        try:
            return narrowed(scan_rows(text, bracketed, self.value, poll))
        except ScanError as error:
            cause, line_breaks = error.args
            self.line += line_breaks
            raise InputError(cause) from None

    def expect_variables(self, count: int) -> None:
        total = len(self.domains) + count
        self.limits.check("variables", total, f"the number of variables ({total:,})")

    def declare(self, name: str, domain: Domain) -> Variable:
        if name in self.domains:
            raise InputError(f"the variable {quoted(name)} is declared twice")
        variable = self.variables[name] = Variable(len(self.domains))
        self.domains[name] = domain
        self._domain_list.append(domain)
        if not variable.number % 4096:
            self.budget.check()
        return variable

    def add(self, constraint: Constraint) -> None:
        constraint.line = self.line
        if self.part:
            constraint.source = self.part
        if self.name:
            constraint.name = self.name
        self.constraints.append(constraint)
        if not len(self.constraints) % 256:
            self.budget.check()

    def check_text(self, stated: Constraint | Objective) -> None:
        if self.symbols.codes:
            check_text_use(stated, self._domain_list, self.symbols)

    def finish(self, format: str) -> Problem:
        for constraint in self.constraints if self.symbols.codes else ():
            self.part, self.line, self.name = constraint.source, constraint.line, constraint.name
            self.budget.check()
            self.check_text(constraint)
        self.part, self.line, self.name = "", 0, ""
        symbols = self.symbols.texts()
        return Problem(
            self.domains, self.constraints, objective=self.objective, symbols=symbols, source=self.source, format=format
        )
