"""All values of all variables in one row, as the diagram and the solver number them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, chain, pairwise

import numpy as np
from numpy.typing import NDArray

from portfolio.solvers import Domain, Problem, UnsupportedError, flagged_by_name

from ..settings import Assumptions, Value

MOST_VALUES = 2**22


class ValueRow:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._offsets = list(accumulate([domain.size for domain in problem.domains], initial=0))
        if self._offsets[-1] > MOST_VALUES:
            widest = max(range(len(problem.names)), key=lambda variable: problem.domains[variable].size)
            raise UnsupportedError(
                f"a configurator lists at most {MOST_VALUES:,} values, but there are {self._offsets[-1]:,}; "
                f"{problem.names[widest]} has {problem.domains[widest].size:,}"
            )
        self._bounds = np.array(self._offsets, dtype=np.int64)
        self._singles: dict[object, Domain] = {}
        decoded = {domain: self.decoded(domain) for domain in set(problem.domains)}
        self._values = list(chain.from_iterable(map(decoded.__getitem__, problem.domains)))
        self._blank = dict.fromkeys(problem.names)

    def __len__(self) -> int:
        return self._offsets[-1]

    def decoded(self, codes: Domain) -> list[Value]:
        symbols = self._problem.symbols
        return [symbols.get(code, code) for code in codes]

    def allowed(self, choices: Assumptions) -> dict[int, Domain]:
        """As `Problem.assumed`. A whole product comes as thousands of single values, so those are remembered."""
        problem, allowed = self._problem, dict[int, Domain]()
        for name, given in choices.items():
            value = given[0] if type(given) is list and len(given) == 1 else given
            if type(value) in (int, str):
                key = problem.domains[variable := problem.number(name)], value
                if key not in self._singles:
                    self._singles[key] = problem.assumed({name: given})[variable]
                found = {variable: self._singles[key]}
            else:
                found = problem.assumed({name: given})
            for variable, codes in found.items():
                allowed[variable] = allowed[variable] & codes if variable in allowed else codes
        return allowed

    def by_name(self, kept: NDArray[np.bool_]) -> dict[str, list[Value]]:
        return flagged_by_name(self._blank, self._problem.names, self._values, self._bounds, kept)

    def amounts_by_name(self, amounts: Sequence[int]) -> dict[str, dict[Value, int]]:
        pairs = list(zip(self._values, amounts, strict=True))
        tables = [dict(pairs[start:end]) for start, end in pairwise(self._offsets)]
        return dict(zip(self._problem.names, tables, strict=True))

    def solution(self, codes: Sequence[int]) -> dict[str, Value]:
        symbols = self._problem.symbols
        return {name: symbols.get(code, code) for name, code in zip(self._problem.names, codes, strict=True)}
