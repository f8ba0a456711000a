"""Named numbers that describe a problem, one of its clusters, or a finished turn. Nothing here runs an algorithm."""

from importlib import import_module
from typing import TYPE_CHECKING

from . import pace
from .groups import GROUPS, INVARIANT_GROUPS, all_groups, measure
from .pace import PaceGauge
from .stated import stated_features
from .trials import TRIAL_SECONDS, Trial, trial_features
from .turns import PAIRED_GROUP, PROBE_SECONDS, PROBED, PROBES, minimal_probe, search_probe

__all__ = [
    "GROUPS",
    "INVARIANT_GROUPS",
    "PAIRED_GROUP",
    "PROBED",
    "PROBES",
    "PROBE_SECONDS",
    "TRIAL_SECONDS",
    "PaceGauge",
    "Trial",
    "all_groups",
    "measure",
    "minimal_probe",
    "pace",
    "search_probe",
    "stated_features",
    "trial_features",
]

if not TYPE_CHECKING:
    # Earlier releases had these here. They run algorithms, so they are now the scheduler's.
    _MOVED = ["Finished", "Paces", "minimal_turns", "run_minimal_trials", "run_probe", "run_search_trials"]
    __all__ += _MOVED

    def __getattr__(name: str) -> object:
        if name not in _MOVED:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("portfolio.auto.trials"), name)
