"""`sat` as its host sees it."""

from __future__ import annotations

from ..solver import LibrarySolver


class SatSolver(LibrarySolver):
    name = "sat"
    package = "python-sat"
    backend = f"{__package__}.backend:SatBackend"
