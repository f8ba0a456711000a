"""Other people's solvers, each in a child process. They take the problem as stated."""

from .entry import Algorithm

ENTRIES: list[Algorithm] = []
