"""The values that some solution still has, for one set of choices after another."""

from __future__ import annotations

import threading
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from ...core.budget import Budget
from ...core.engine import Engine
from ...errors import UnsupportedError, UsageError
from ...interface import Literal, Refuted
from ...lowering.network import Tabulated
from ...problem.domain import Domain
from ...problem.problem import Problem
from ..suitability import MOST_VALUES
from .building import lowered, searcher_for
from .values import ValueSearch

RECALLED_PER_VALUE = 4
MOST_RECALLED = 2**18
"""Changes between solutions. Each question reads them all, so they are kept in proportion to what they can save."""


class ValueFinder:
    """Built once and asked many times. It keeps what it has learned, and its latest solutions.

    Any objective is ignored. Threads that share one take turns. Building and asking raise Stopped when the budget is
    spent, and it may be asked again after that.
    """

    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        sizes = [domain.size for domain in problem.domains]
        _require_few(sum(sizes))
        self.offsets = np.cumsum([0, *sizes], dtype=np.int64)
        """Variable n has the places from `offsets[n]` up to `offsets[n + 1]`, in the order of its domain."""
        self._lock = threading.Lock()
        self._search: ValueSearch | None = None
        self._places: NDArray[np.int64] | None = None
        """Those of the network's values, if it lacks some."""
        with suppress(Refuted):
            self._build(problem, budget or Budget())

    def _build(self, problem: Problem, budget: Budget) -> None:
        parts = lowered(problem, budget)
        _require_few(value_count := parts.value_count)
        network = parts.network
        completion = searcher_for(Engine(network, budget), parts.clauses).completion
        tuples = sum([each.relation.count for each in network.constraints if isinstance(each, Tabulated)])
        recalled = min(MOST_RECALLED, RECALLED_PER_VALUE * value_count + tuples)
        self._search = ValueSearch(completion, len(problem.domains), recalled)
        if (kept := network.domains[: len(problem.domains)]) != problem.domains:
            triples = zip(self.offsets.tolist(), problem.domains, kept, strict=False)
            self._places = np.concatenate([start + whole.indexes_of(part.values) for start, whole, part in triples])

    def options(self, allowed: Mapping[int, Domain] | None = None) -> NDArray[np.bool_] | None:
        """For each value of each variable, whether a solution has it. None if there is no solution.

        `allowed` gives the codes to which variables are limited, by their numbers.
        """
        assumptions = [Literal(*each) for each in (allowed or {}).items()]
        for variable, _ in assumptions:
            if not 0 <= variable < len(self.offsets) - 1:
                raise UsageError(f"a choice names variable {variable}, but there are {len(self.offsets) - 1}")
        if self._search is None:
            return None
        with self._lock:
            self._search.ask(assumptions)
            if not self._search.run():
                return None
            seen = self._search.seen()
        if self._places is None:
            return seen
        options = np.zeros(self.offsets[-1], dtype=np.bool_)
        options[self._places] = seen
        return options


def _require_few(value_count: int) -> None:
    if value_count > MOST_VALUES:
        raise UnsupportedError(
            f"the variables have {value_count:,} values in all; at most {MOST_VALUES:,} can be options"
        )
