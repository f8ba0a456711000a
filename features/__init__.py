"""Named numbers that describe a problem, one of its clusters, or a finished turn. Nothing here runs an algorithm.

Names are imported on first use, since an easy problem is solved before any is measured.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import pace as pace
    from .groups import GROUPS as GROUPS
    from .groups import INVARIANT_GROUPS as INVARIANT_GROUPS
    from .groups import all_groups as all_groups
    from .groups import measure as measure
    from .meanings import MEANINGS as MEANINGS
    from .pace import PaceGauge as PaceGauge
    from .stated import STATED_GROUPS as STATED_GROUPS
    from .stated import measure_stated as measure_stated
    from .trials import TRIAL_SECONDS as TRIAL_SECONDS
    from .trials import Trial as Trial
    from .trials import trial_features as trial_features
    from .turns import PAIRED_GROUP as PAIRED_GROUP
    from .turns import PROBE_SECONDS as PROBE_SECONDS
    from .turns import PROBED as PROBED
    from .turns import PROBES as PROBES
    from .turns import minimal_probe as minimal_probe
    from .turns import search_probe as search_probe

_HOMES = {
    ".groups": ("GROUPS", "INVARIANT_GROUPS", "all_groups", "measure"),
    ".meanings": ("MEANINGS",),
    ".pace": ("PaceGauge",),
    ".stated": ("STATED_GROUPS", "measure_stated"),
    ".trials": ("TRIAL_SECONDS", "Trial", "trial_features"),
    ".turns": ("PAIRED_GROUP", "PROBE_SECONDS", "PROBED", "PROBES", "minimal_probe", "search_probe"),
    # Earlier releases had these here. They run algorithms, so they are the scheduler's.
    "..auto.trials": ("Finished", "Paces", "minimal_turns", "run_minimal_trials", "run_probe", "run_search_trials"),
}

if not TYPE_CHECKING:
    __all__ = [name for names in _HOMES.values() for name in names]

    def __getattr__(name: str) -> Any:
        if name == "pace":
            return import_module(".pace", __name__)
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(home, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
