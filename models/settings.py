"""What a user can decide about training."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .errors import ModelError

LEARNERS = ("auto", "tree", "forest", "ratio", "survival", "blend", "dissertation", "dissertation-forest")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Inner cross-validation picks `groups`, `first_seconds` and `rivals` where they are None."""

    learner: str = "auto"
    keep: int | None = None  # use at most this many algorithms, picked by marginal contribution
    groups: Sequence[str] | None = None  # the feature steps to use
    first_seconds: float | None = None  # the length of the single best algorithm's first run
    rivals: int | None = None  # how many algorithms after the first choice get turns
    margin: float = 1.0  # the standard errors by which selecting must beat the single best algorithm
    seed: int = 0

    def __post_init__(self) -> None:
        if self.learner not in LEARNERS:
            raise ModelError(f"there is no learner {self.learner!r}; choose from {', '.join(LEARNERS)}")
        for name, lowest, limit in (
            ("keep", 1, math.inf),
            ("first_seconds", 0, math.inf),
            ("rivals", 0, math.inf),
            ("margin", 0, math.inf),
            ("seed", 0, 2**32),
        ):
            value = getattr(self, name)
            if value is not None and not lowest <= value < limit:
                raise ModelError(f"{name} must be at least {lowest} and below {limit}, not {value}")
        if self.learner.startswith("dissertation") and (self.groups or self.first_seconds or self.rivals):
            raise ModelError("the dissertation's recipe has its own twelve features, no first run and no rivals")
