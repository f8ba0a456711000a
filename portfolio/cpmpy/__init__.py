"""Importing this makes `portfolio` a solver of CPMpy: `model.solve(solver="portfolio")`."""

from typing import Any

try:
    from cpmpy import SolverLookup
except ModuleNotFoundError as error:
    if error.name != "cpmpy":
        raise
    raise ModuleNotFoundError("this needs CPMpy: pip install 'csp-portfolio[cpmpy]'", name="cpmpy") from None

from .solver import NAME, CPM_portfolio

__all__ = ["CPM_portfolio"]


def _register() -> None:
    """CPMpy has no register for others' solvers, only a method that lists its own. The first stays the default."""
    listed = SolverLookup.base_solvers

    def base_solvers(_: type) -> list[tuple[str, Any]]:
        return [*(each for each in listed() if each[0] != NAME), (NAME, CPM_portfolio)]

    SolverLookup.base_solvers = classmethod(base_solvers)


_register()
