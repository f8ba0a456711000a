"""Named numbers that describe a problem or one of its clusters."""

from .groups import GROUPS, INVARIANT_GROUPS, all_groups, measure
from .minimal_trials import minimal_turns, run_minimal_trials
from .paces import Paces
from .probes import PAIRED_GROUP, PROBE_SECONDS, PROBED, PROBES, minimal_probe, run_probe, search_probe
from .search_trials import Finished, run_search_trials

__all__ = [
    "GROUPS",
    "INVARIANT_GROUPS",
    "PAIRED_GROUP",
    "PROBED",
    "PROBES",
    "PROBE_SECONDS",
    "Finished",
    "Paces",
    "all_groups",
    "measure",
    "minimal_probe",
    "minimal_turns",
    "run_minimal_trials",
    "run_probe",
    "run_search_trials",
    "search_probe",
]
