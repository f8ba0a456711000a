"""Named numbers that describe a problem or one of its clusters."""

from .groups import GROUPS, INVARIANT_GROUPS, all_groups, measure
from .paired import PAIRED_GROUP, Finished, run_paired_probe
from .probes import PROBE_SECONDS, PROBED, PROBES, minimal_probe, run_probe, search_probe

__all__ = [
    "GROUPS",
    "INVARIANT_GROUPS",
    "PAIRED_GROUP",
    "PROBED",
    "PROBES",
    "PROBE_SECONDS",
    "Finished",
    "all_groups",
    "measure",
    "minimal_probe",
    "run_paired_probe",
    "run_probe",
    "search_probe",
]
