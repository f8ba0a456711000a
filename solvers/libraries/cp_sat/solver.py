"""CP-SAT as the host sees it."""

from __future__ import annotations

from ..solver import LibrarySolver

LEARNING_SHARE = 0.25
"""Of the time that a search has run: what is taken to be lost with its clauses and cuts."""


class CpSat(LibrarySolver):
    name = "cp-sat"
    package = "'ortools>=9.15'"
    backend = f"{__package__}.backend:CpSatBackend"

    def worth_restarting(self, own: int | None) -> bool:
        """A running search takes no new bound. It goes on until it has been behind for as long as a restart costs."""
        if "searches" not in self.reported:
            return True  # It is still translating.
        behind = self.seconds - self.behind_since
        invested = self.behind_since - self.asked_at
        return behind >= self.reported.get("presolve_seconds", 1.0 + invested) + LEARNING_SHARE * invested
