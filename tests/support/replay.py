"""The package's seeded walks, under a short name."""

from portfolio.solvers.conformance.replay import *  # noqa: F403
