"""CP-SAT's parameters, from the algorithm's options."""

from __future__ import annotations

import os
from typing import Any

from ortools.sat.python.cp_model_helper import SatParameters


def parameters(seed: int, optimises: bool, assumes: bool, workers: int = 1, presolve: str = "full") -> Any:
    settings: Any = SatParameters()
    settings.random_seed = seed % 2**31
    settings.catch_sigint_signal = False
    # The gap is measured in doubles, which could take a large cost for optimal when it is not.
    settings.absolute_gap_limit = 0
    settings.num_workers = 1 if assumes else workers
    if presolve == "light":
        settings.cp_model_probing_level = 0
        settings.symmetry_level = 0
        settings.max_presolve_iterations = 1
    if optimises or assumes or workers:
        settings.merge_text_format(os.environ.get("CPSAT", ""))
    return settings
