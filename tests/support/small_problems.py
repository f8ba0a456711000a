"""The package's seeded small problems, under a short name."""

from portfolio.solvers.conformance.problems import *  # noqa: F403
