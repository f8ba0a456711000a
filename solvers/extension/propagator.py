"""The class that users derive their propagators from."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

from ..core import propagator as compiled
from ..core.engine import Engine
from ..gac.default import default_propagator
from ..plugins import blaming
from .callbacks import Editor, PythonPropagator


class Propagator(Editor):
    """A consistency in plain Python. An object serves one set of constraints: all, or those that a driver gives it."""

    replaces_gac: ClassVar[bool] = False
    """If true, nothing else filters its `tables`, so it must fail when one on fixed variables has no tuple."""

    def setup(self, *_: Any, **__: Any) -> None:
        """Prepare. Its parameters, which need defaults, are the options of the spec.

        A driver may build a propagator deep in the search, so work from the scopes here, and leave domains and tuples
        to `propagate`.
        """

    def propagate(self, variables: list[int], constraints: list[int]) -> bool | None:
        """Remove values and delete tuples, given the variables and constraints that have changed.

        The first call names them all. Calls go on until nothing changes, and report its own changes too. Returning
        False is the same as calling `fail`.
        """
        raise NotImplementedError(f"{type(self).__name__} must define propagate")


def built(
    kind: type[Propagator], name: str, engine: Engine, constraints: Sequence[int], /, **options: Any
) -> compiled.Propagator:
    with blaming(name):
        propagator = kind(engine, constraints)
        propagator.setup(**options)
    if propagator.replaces_gac:
        return PythonPropagator(propagator, name, propagator.tables)
    # GAC's shortcuts would not hear of the tuples that it deletes.
    base = default_propagator(engine, constraints, live=set(propagator.tables))
    return compiled.Fixpoint(engine, [base, PythonPropagator(propagator, name, ())])
