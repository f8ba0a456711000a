"""How a structural computation gives up."""

from __future__ import annotations

import math

from ..core.budget import Budget
from ..errors import UnsupportedError


class TooLarge(UnsupportedError):
    """A cap on size or work was passed. Unlike a budget, a cap gives the same outcome on every machine."""


class Meter:
    """Takes the kernels' reports of work done, in elementary steps of a few nanoseconds each."""

    def __init__(self, task: str, budget: Budget | None, max_work: int | None = None) -> None:
        self.task = task
        self.budget = budget
        self.max_work = math.inf if max_work is None else max_work
        self.work = 0

    def expect(self, steps: int) -> None:
        """Give up now, if so many more steps would pass the cap."""
        if self.work + steps > self.max_work:
            self.give_up(f"{self.max_work:,} steps")

    def spend(self, steps: int) -> None:
        self.expect(steps)
        self.work += steps
        if self.budget is not None:
            self.budget.check()

    def give_up(self, amount: str) -> None:
        raise TooLarge(f"{self.task} needs more than {amount}")


def cap(limit: int | None) -> int:
    """A limit that fits a C integer."""
    return 2**62 if limit is None else min(limit, 2**62)
