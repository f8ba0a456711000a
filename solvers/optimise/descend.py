"""Branch and bound, with steps that grow while they succeed (Falque et al., 2021)."""

from __future__ import annotations

from ..interface import Found, Refuted, cost_below
from ..lowering.cost import Cost
from .optimiser import Attempt, Optimiser

PATIENCE = 0.02
PATIENCE_PER_VARIABLE = 1e-5


class Descent(Optimiser):
    """A long step is a tentative bound, which is given up soon. A step of 1 has all the time that it needs."""

    _step = 1
    _attempt: tuple[int, Attempt] | None = None
    """With the cost that it asks to get below."""

    def _improve(self, cost: Cost) -> Found | Refuted:
        while (target := self._target(cost)) is not None:
            if self._attempt is None or self._attempt[0] != target:
                patience = PATIENCE + PATIENCE_PER_VARIABLE * len(self.engine.network.domains)
                self._attempt = target, Attempt([cost_below(target)], patience)
            answer = self._try(self.inner, self._attempt[1])
            self._attempt = None
            if isinstance(answer, Found):
                self._step *= 2
                return answer
            if answer is not None and not answer.core:
                return answer
            self._step = 1 if answer is None else self._step // 4
        answer = self._ask(self.inner)
        if isinstance(answer, Found) and self.bound is not None:
            self._step = 2 * (self.bound - cost.of(answer.values))
        return answer

    def _target(self, cost: Cost) -> int | None:
        """At most halfway to the proven limit."""
        if self.bound is None:
            return None
        least = cost.lowest if self.inner.least_cost is None else self.inner.least_cost
        self._step = min(self._step, (self.bound - least + 1) // 2)
        return self.bound - self._step + 1 if self._step > 1 else None
