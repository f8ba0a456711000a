"""Large-neighbourhood search (Shaw, 1998), whose kinds and sizes adapt to their success (Ropke and Pisinger, 2006)."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ..catalogue.spec import Spec
from ..core.engine import Engine
from ..interface import Found, Literal, Refuted, cost_below
from ..lowering.cost import Cost
from ..problem.domain import Domain
from ..search.domains import random_seed, still_possible
from ..search.options import SearchOptions
from .neighbourhoods import Neighbourhoods
from .optimiser import Attempt, Optimiser

PATIENCE = 0.005
PATIENCE_PER_VARIABLE = 5e-6
STALLS_PER_PATIENCE = 50
"""After so many neighbourhoods without a gain each gets that much more time, so in the end the search is complete."""
SECONDS_PER_DECISION = 7e-7
MOST_WIDENINGS = 8
LEAST_SCORE = 0.05

_only = lru_cache(maxsize=4096)(lambda value: Domain.between(value, value))


@dataclass
class Record:
    """How one kind of neighbourhood has done."""

    share: float = 0.15
    """Of the decisions, to set free."""
    score: float = 0.5
    """How often it has lately brought a gain."""
    tries: int = 0
    gains: int = 0

    def add(self, gained: bool, too_large: bool) -> None:
        self.tries += 1
        self.gains += gained
        self.score += (gained - self.score) / 10
        factor = 1 + max(0.1, 1 / (1 + self.tries))
        if not gained:
            self.share = self.share / factor if too_large else min(1.0, self.share * factor)


class NeighbourhoodSearch(Optimiser):
    """It assumes the best solution's values outside a neighbourhood, and frees part of each core that refutes them."""

    def __init__(self, engine: Engine, search: SearchOptions, algorithm: Spec) -> None:
        super().__init__(engine, search, algorithm)
        self._draw = random.Random(random_seed(engine))
        self._records: dict[str, Record] = {}
        self._current: tuple[Record, Attempt] | None = None
        self._widenings = 0
        self._centre: Sequence[int] = ()
        self._literals: list[Literal] = []
        self._stalls = 0
        self._own: list[int] = []
        self._fruitful: Sequence[Literal] | None = None
        self._step = 1

    @cached_property
    def _neighbourhoods(self) -> Neighbourhoods:
        neighbourhoods = Neighbourhoods(self.engine, self._draw)
        self._records = {kind: Record() for kind in neighbourhoods.kinds}
        return neighbourhoods

    def _improve(self, cost: Cost) -> Found | Refuted:
        if not self.best or self.bound is None:
            return self._ask(self.inner)
        if self._centre is not self.best:
            self._move()
        if self._fruitful is not None and (found := self._exhaust(self._fruitful, self.bound)):
            return found
        while True:
            record, attempt = self._current = self._current or self._next()
            answer = self._try(self.inner, attempt)
            if isinstance(answer, Refuted) and answer.core and self._widenings < MOST_WIDENINGS:
                self._widen(attempt, answer.core)
                continue
            self._current = None
            self._stalls += 1
            record.add(isinstance(answer, Found), too_large=answer is None and not self._widenings)
            if isinstance(answer, Found):
                self._fruitful, self._step = attempt.assumptions, 2 * (self.bound - cost.of(answer.values))
                self._own = answer.values
                return answer
            if answer is not None and not answer.core:
                return answer

    def _move(self) -> None:
        decisions = [each for each in self._neighbourhoods.decisions if each < len(self.best)]
        self._literals = [Literal(variable, _only(self.best[variable])) for variable in decisions]
        self._centre, self._current, self._stalls = self.best, None, 0
        self._charge(SECONDS_PER_DECISION * len(decisions))
        if self.best != self._own:
            self._fruitful = None

    def _exhaust(self, fixed: Sequence[Literal], bound: int) -> Found | None:
        """A neighbourhood that has brought a gain is asked for twice as much, until it fails to."""
        self._fruitful = None
        answer = self._try(self.inner, Attempt([cost_below(bound - self._step + 1), *fixed], self._patience()))
        if not isinstance(answer, Found):
            return None
        self._fruitful, self._own = fixed, answer.values
        self._step *= 2
        return answer

    def _patience(self) -> float:
        least = PATIENCE + PATIENCE_PER_VARIABLE * len(self.engine.network.domains)
        return least * (1 + self._stalls / STALLS_PER_PATIENCE)

    def _next(self) -> tuple[Record, Attempt]:
        neighbourhoods = self._neighbourhoods
        scores = [record.score + LEAST_SCORE for record in self._records.values()]
        ((kind, record),) = self._draw.choices(list(self._records.items()), scores)
        record.share = max(record.share, 1 / (1 + len(self._literals)))
        free = neighbourhoods.choose(kind, max(2, round(record.share * len(self._literals))))
        fixed = still_possible(self.engine, [literal for literal in self._literals if literal[0] not in free])
        self._charge(SECONDS_PER_DECISION * len(self._literals))
        self._widenings = 0
        return record, Attempt(fixed, self._patience())

    def _widen(self, attempt: Attempt, core: Sequence[Literal]) -> None:
        freed = {literal.variable for literal in self._draw.sample(core, 1 + len(core) // 8)}
        attempt.assumptions = [literal for literal in attempt.assumptions if literal[0] not in freed]
        self._widenings += 1

    def statistics(self) -> dict[str, float]:
        gains = {f"{kind}_gains": record.gains for kind, record in self._records.items()}
        return super().statistics() | {"neighbourhoods": sum(each.tries for each in self._records.values())} | gains
