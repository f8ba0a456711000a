"""What `minimal` and `filter` return."""

from __future__ import annotations

import os
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

from portfolio.solvers import Budget, Domain, Problem, Remainder

from .results import Result
from .settings import Value

if TYPE_CHECKING:
    import pandas as pd


def _runs(domain: Domain, texts: Domain, symbols: dict[int, str]) -> list[range | str]:
    runs: dict[int, range | str] = {low: range(low, high + 1) for low, high in (domain - texts).intervals}
    runs |= {code: symbols[code] for code in domain & texts}
    return [runs[start] for start in sorted(runs)]


@dataclass(kw_only=True)
class NetworkResult(Result):
    """What `minimal` or `filter` has left. Even if incomplete, it lacks no value or tuple of a solution."""

    values_only: bool = False
    """The tuples were not asked for. Then `tuples` is None, `tables` is empty, and `problem` has the stated tables."""
    _problem: Problem | None = field(default=None, repr=False)
    _remainder: Remainder | None = field(default=None, repr=False)

    def _parts(self) -> tuple[Problem, Remainder]:
        if self._problem is None:
            raise ValueError("the run was stopped before the problem was read")
        return self._problem, self._remainder or Remainder(self._problem, None)

    @property
    def _empty(self) -> bool:
        return self._problem is None or self.status == "UNSAT"

    def __getstate__(self) -> dict[str, Any]:
        """What is cached can be far larger than what it was made from."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def ranges(self) -> dict[str, list[range | str]]:
        """The domains, with each unbroken run of integers as a range. Their cost does not follow their width."""
        if self._empty:
            return {}
        problem, remainder = self._parts()
        texts = Domain.of(list(problem.symbols))
        runs = {domain: _runs(domain, texts, problem.symbols) for domain in set(remainder.domains)}
        return {name: list(runs[domain]) for name, domain in zip(problem.names, remainder.domains, strict=True)}

    @cached_property
    def domains(self) -> dict[str, list[Value]]:
        """Every value, one by one, which takes about 40 bytes for each."""
        return {
            name: list(chain.from_iterable([run] if isinstance(run, str) else run for run in runs))
            for name, runs in self.ranges.items()
        }

    @cached_property
    def tuples(self) -> int | None:
        """The allowed tuples left, summed over the input's tabulated constraints."""
        if self.values_only:
            return None
        if self._empty:
            return 0
        _, remainder = self._parts()
        return sum(map(remainder.tuple_count, remainder.places))

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each tabulated constraint's remaining tuples, by its name or else as `#1`, `#2`... by its place."""
        import pandas as pd

        if self._empty:
            return {}
        problem, remainder = self._parts()
        tables: dict[str, pd.DataFrame] = {}
        for place in remainder.places:
            scope, rows = remainder.table(place)
            columns = {
                problem.names[variable]: [problem.decode(variable, code) for code in column.tolist()]
                if problem.symbols
                else column
                for variable, column in zip(scope, rows.T, strict=True)
            }
            name = problem.constraints[place].name
            tables[name if name and name not in tables else f"{name}#{place + 1}"] = pd.DataFrame(columns)
        return tables

    @cached_property
    def problem(self) -> Problem:
        """The reduced problem, which has the same solutions under the assumptions."""
        _, remainder = self._parts()
        return remainder.refutation() if self.status == "UNSAT" else remainder.problem()

    def save(self, path: str | os.PathLike[str], format: str | None = None, *, budget: Budget | None = None) -> None:
        """Raises Stopped, and leaves no file, if the budget is spent first."""
        from portfolio.solvers import write

        write(self.problem, path, format=format, budget=budget)

    def as_dict(self) -> dict[str, Any]:
        return {**super().as_dict(), "domains": self.domains, "tuples": self.tuples}
