"""Modules of earlier releases that have moved. Importing one gives its names from where they are now."""

from __future__ import annotations

from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_LOWERING = ("inequalities", "network", "normalise", "normalise_tables", "relation", "shapes", "tabulate")

HOMES: dict[str, tuple[str, ...]] = {
    **{f"portfolio.solvers.problem.{name}": (f"portfolio.solvers.lowering.{name}",) for name in _LOWERING},
    "portfolio.features.minimal_trials": ("portfolio.auto.trials",),
    "portfolio.features.paces": ("portfolio.auto.trials", "portfolio.features.pace"),
    "portfolio.features.probes": ("portfolio.auto.trials", "portfolio.features.turns"),
    "portfolio.features.search_trials": ("portfolio.auto.trials",),
    "portfolio.selection": ("portfolio.auto.selection",),
    "portfolio.models.aslib": ("portfolio.models.scenario", "portfolio.models.runs"),
    "portfolio.models.spreadsheet": ("portfolio.models.run_sheets", "portfolio.models.runs"),
}


class MovedModules:
    """A finder and loader. It comes last on the meta path, so it is asked only for what is not on disk."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in HOMES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for home in HOMES[module.__name__]:
            names = vars(import_module(home))
            vars(module).update({name: value for name, value in names.items() if not name.startswith("__")})
