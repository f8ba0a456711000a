"""CP-SAT's parameters, from the algorithm's options.

The presolve of 9.15 can overflow and give false proofs. So one of its steps is switched off where a sum may reach 2^31,
and all of it where a single value or weight does.
"""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

from ortools.sat.python.cp_model_helper import SatParameters

from .model import MODEST, Model

OPTIMISING = ("max_lp", "core", "quick_restart_no_lp")
"""Each has a thread. One more takes the neighbourhood and local searches in turn."""

SATISFYING = ("max_lp", "no_lp")
"""A strong relaxation refutes some problems at once, and slows the search on most others."""

FEWEST_FOR_OWN_MIX = 8
"""With so many workers, CP-SAT's own choice of strategies holds all of those."""

_PRESOLVES = {
    "full": "",
    "brief": "max_presolve_iterations: 2 symmetry_detection_deterministic_time_limit: 0.05 "
    "probing_deterministic_time_limit: 0.05 presolve_probing_deterministic_time_limit: 0.05",
    "light": "max_presolve_iterations: 1 symmetry_level: 0 cp_model_probing_level: 0",
}


class Options(NamedTuple):
    workers: int = 1
    mixed: bool = True
    presolve: str = "brief"
    relaxation: int = 1


def parameters(options: Options, model: Model, seed: int = 0, optimises: bool = False) -> Any:
    settings: Any = SatParameters()
    settings.merge_text_format(_PRESOLVES[options.presolve])
    if model.magnitude > MODEST:
        # This step of 9.15 adds weights in 32 bits, and then drops solutions (google/or-tools#5293).
        settings.presolve_inclusion_work_limit = 0
    if model.has_large_term:
        # These multiply such numbers unchecked, and then give false proofs.
        settings.cp_model_presolve = False
        settings.auto_detect_greater_than_at_least_one_of = False
    settings.random_seed = seed % 2**31
    settings.catch_sigint_signal = False
    # The gap is measured in doubles, which could take a large cost for optimal when it is not.
    settings.absolute_gap_limit = 0
    settings.num_workers = options.workers
    if not options.mixed:
        settings.linearization_level = options.relaxation
    elif optimises and options.workers < FEWEST_FOR_OWN_MIX:
        settings.subsolvers.extend(OPTIMISING)
        settings.num_full_subsolvers = len(OPTIMISING)
        settings.num_workers = max(options.workers, len(OPTIMISING) + 1)
    elif options.workers <= len(SATISFYING):
        settings.subsolvers.extend(SATISFYING)
        settings.num_workers = settings.num_full_subsolvers = len(SATISFYING)
        settings.use_feasibility_jump = settings.use_feasibility_pump = settings.use_lns = settings.use_rins_lns = False
    return settings


@contextlib.contextmanager
def confined(cores: int, threads: int) -> Iterator[None]:
    """Threads started in the block share so many cores, beginning with the one that the system chose for this one."""
    if sys.platform != "linux" or threads <= cores:
        yield
        return
    allowed = sorted(os.sched_getaffinity(0))
    with contextlib.suppress(OSError, ValueError), open("/proc/thread-self/stat", "rb") as status:
        place = allowed.index(int(status.read().rpartition(b")")[2].split()[36]))
        os.sched_setaffinity(0, (allowed[place:] + allowed[:place])[:cores])
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            os.sched_setaffinity(0, allowed)
