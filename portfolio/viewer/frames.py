"""What the page shows of one moment of a search, as JSON data."""

from __future__ import annotations

import numpy as np

from portfolio.solvers import Engine, Network, Problem, Tabulated, Watcher

from .overview import MOST_LABELS, Data, shown_constraints, value_label

MOST_BARS = 120
MOST_CELLS = 2**24
"""Of all the tables that are counted for a frame."""


def depth_profile(watcher: Watcher | None) -> Data:
    """In a deep search a bar stands for several depths."""
    counts = np.zeros((1, 3), dtype=np.int64) if watcher is None else watcher.by_depth
    used = max(np.flatnonzero(counts.any(axis=1)).tolist(), default=0) + 1
    width = -(-used // MOST_BARS)
    assignments, backtracks, calls = np.add.reduceat(counts[:used], np.arange(0, used, width)).T.tolist()
    return {"width": width, "assignments": assignments, "backtracks": backtracks, "calls": calls}


def _counted_tables(network: Network) -> list[tuple[int, int, int]]:
    """For each: its place on the page, its number and its tuples."""
    tables, cells = [], 0
    for place, number in enumerate(shown_constraints(network)):
        table = network.constraints[number]
        if isinstance(table, Tabulated) and cells + table.relation.count * len(table.scope) <= MOST_CELLS:
            cells += table.relation.count * len(table.scope)
            tables.append((place, number, table.relation.count))
    return tables


def solution_picture(problem: Problem, network: Network | None, codes: list[int]) -> Data:
    """It needs no engine, since a library may have found the solution without one. Helpers' values are not known."""
    network = network or Network(problem.domains, ())
    strips, bounds = [0] * len(network.domains), {}
    for variable, (code, domain) in enumerate(zip(codes, network.domains, strict=False)):
        index = code - domain.lowest if len(domain.intervals) == 1 else int(domain.indexes_of([code])[0])
        strips[variable] = 1 << ((index + 1) * min(domain.size, MOST_LABELS) - 1) // domain.size
        if domain.size > MOST_LABELS:
            bounds[variable] = 2 * [value_label(problem, variable, code)]
    tables = [[place, 1, count] for place, _, count in _counted_tables(network)]
    return {"solution": True, "sizes": [1] * len(strips), "strips": strips, "bounds": bounds, "tables": tables}


class Camera:
    """Takes pictures of one engine, while nothing is running on it."""

    def __init__(self, problem: Problem, engine: Engine) -> None:
        self._problem = problem
        self._reader = Watcher(engine)
        network = engine.network
        self._wide = [variable for variable, domain in enumerate(network.domains) if domain.size > MOST_LABELS]
        self._tables = _counted_tables(network)

    def picture(self) -> Data:
        domains = self._reader.domains()
        return {
            "sizes": domains[:, 0].tolist(),
            "strips": domains[:, 1].tolist(),
            "bounds": {
                variable: [value_label(self._problem, variable, bound) for bound in domains[variable, 2:].tolist()]
                for variable in self._wide
            },
            "tables": [[place, self._reader.live_count(number), count] for place, number, count in self._tables],
        }
