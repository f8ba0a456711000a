"""What a user can decide about training."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from .errors import ModelError
from .schedule import Policy

LEARNERS = ("auto", "tree", "forest", "ratio", "survival", "blend", "dissertation", "dissertation-forest", "shares")
DISSERTATION_FEATURES = (
    "kappa",
    "log_rel_linkage_mean",
    "log_rel_linkage_sd",
    "rel_linkage_cv",
    "tup_per_vvp_cv",
    "tup_per_vvp_norm_mean",
    "tup_per_vvp_norm_sd",
    "tup_per_vvp_norm_prod_sd",
    "tup_per_vvp_norm_prod_cv",
    "rel_per_var_mean",
    "rel_per_var_sd",
    "rel_per_var_cv",
)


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
    always_select: bool = False  # even where that does not beat the single best algorithm
    opening: Sequence[str] | None = None  # the feature steps that say who has the first run
    features: Sequence[str] | None = None  # use only these features
    policy: Policy = field(default_factory=Policy)  # for the settings of the schedule that are not tuned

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
        if self.opening and self.first_seconds == 0:
            raise ModelError("an opening chooses who has the first run, so first_seconds cannot be 0")
        if self.learner.startswith("dissertation") and (self.groups or self.first_seconds or self.rivals):
            raise ModelError("the dissertation's recipe has its own twelve features, no first run and no rivals")
