"""The minimal network by search on the dual problem."""

from __future__ import annotations

from functools import cached_property

from ..core.engine import Engine
from ..search.minimal import all_solutions, per_tuple
from ..search.minimiser import Minimiser
from ..search.options import SearchOptions
from .algorithms import minimality


class DualMinimiser(Minimiser):
    """Exact on tables. Any other constraints are taken in afterwards, by search over the variables."""

    def __init__(
        self, engine: Engine, search: SearchOptions, by: str, supports: str | None = None, root_only: bool = False
    ) -> None:
        self._engine = engine
        self._search = search
        self._finish = per_tuple if by == "perfb" else all_solutions
        self._tables = minimality(engine, range(len(engine.network.constraints)), by, supports or "none", root_only)
        self._consistent: bool | None = None

    @cached_property
    def _rest(self) -> Minimiser | None:
        if len(self._tables.covers) == len(self._engine.network.constraints):
            return None
        return self._finish(self._engine, self._search)

    @property
    def nodes(self) -> int:
        rest = vars(self).get("_rest")
        return self._tables.search.nodes + (rest.nodes if rest else 0)

    def run(self) -> bool:
        if self._consistent is None:
            self._consistent = self._tables.run_or_resume()
        return self._consistent and (self._rest is None or self._rest.run())
