"""The package's naive closures. The `closures_*.py` files beside this one add to `CLOSURES`."""

from portfolio.solvers.conformance.closures import *  # noqa: F403
