"""From a network to a search that counts its solutions or records them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget, Stopped
from ..core.engine import Engine
from ..gac.default import default_propagator
from ..lowering.network import Network, NormalConstraint, Tabulated
from ..search.domains import copy_domains
from ..structure.ragged import Ragged
from .cache import Cache
from .clauses import Clauses
from .describing import residuals_of
from .formula import Formula, clause_list, joined
from .ordering import layout_of
from .search import ComponentSearch
from .simplifying import Simplifier
from .splitting import Splitter
from .tally import Counts, Tally

DEPTH_WEIGHT = 100.0
"""Against the constraints that a variable is in. Their weights grow with failures, and so take over where many fail."""
ACTIVITY_WEIGHT = 10.0


class CounterOptions(NamedTuple):
    cache: float = 1024
    """In MiB."""
    preprocess: bool = True


class Search:
    """What counting and recording share. It has an engine of its own, and goes on where it was after a stop."""

    keeps_shown = False

    def __init__(
        self,
        formula: Formula,
        shown: Sequence[int],
        projected: bool,
        options: CounterOptions,
        source: Engine | None = None,
    ) -> None:
        """Solutions are distinct if they differ on `shown`. Unless they are `projected`, those determine the rest."""
        self.budget = budget = formula.budget
        self.engine = engine = Engine(Network(formula.domains, formula.constraints), budget)
        propagator = default_propagator(engine, range(len(formula.constraints)))
        consistent = (source is None or copy_domains(source, engine)) and not _creeps(engine) and propagator.run()
        count = len(formula.domains)
        is_shown = np.bincount(np.asarray(shown, dtype=np.int64), minlength=count) > 0
        scopes = clause_list(engine.network.scopes)
        shared = np.bincount(scopes.items, minlength=count) > 0
        clauses = joined([formula.clauses, _units(engine)]) if consistent else clause_list([()])
        simplifier = Simplifier(engine, clauses, shared, is_shown)
        if options.preprocess and simplifier.clauses.lengths.max(initial=0) > 1:
            simplifier.run(self.keeps_shown)
        clauses, equals = simplifier.clauses, simplifier.equals[is_shown]
        self.faces = Ragged.of_pairs(count, equals >> 1, 2 * np.flatnonzero(is_shown) + (equals & 1))
        self.is_counted = simplifier.counted
        self.variables = np.flatnonzero(simplifier.present).tolist()
        self.clauses = Clauses(count, clauses)
        sizes = engine.sizes()
        scopes = joined([Ragged(clauses.starts, clauses.items >> 1), scopes])
        is_open = sizes[scopes.items] > 1
        scopes = Ragged.of_pairs(len(scopes), scopes.owners[is_open], scopes.items[is_open])
        self.layout = layout_of(scopes, sizes, budget)
        priorities = DEPTH_WEIGHT * (self.layout.depths.max(initial=0) - self.layout.depths).astype(np.float64)
        branched = self.is_counted if projected else np.ones(count, dtype=np.bool_)
        splitter = Splitter(self.clauses, residuals_of(engine), self.variables, branched, priorities, ACTIVITY_WEIGHT)
        self.cache = Cache(_cache_bytes(options, budget))
        self.search = ComponentSearch(propagator, shared, splitter, self.cache, self._tally())

    def _tally(self) -> Tally:
        raise NotImplementedError

    @property
    def nodes(self) -> int:
        return self.search.nodes

    def statistics(self) -> dict[str, float]:
        return {
            "failures": self.search.failures,
            "learned": self.clauses.conflicts,
            "width": self.layout.width,
            "cached": self.cache.count,
            "cache_hits": self.cache.hits,
            "evictions": self.cache.evictions,
        }


class Counter(Search):
    def __init__(
        self, formula: Formula, over: Sequence[int] | None, options: CounterOptions, source: Engine | None = None
    ) -> None:
        """Of the distinct assignments to the variables `over`, or of the solutions."""
        # Helpers count like the rest, since one may be left to stand for a variable that is eliminated.
        shown = np.zeros(len(formula.domains), dtype=np.bool_)
        shown[slice(None) if over is None else list(over)] = True
        self.counted = 0
        """A lower bound, as of the last stop. Another thread may read it while the search runs."""
        self._factor = 1
        if _has_globals(formula.constraints):
            from .closed_forms import take_closed_forms

            eligible = shown.copy()
            if source is not None:
                whole = source.sizes() == [domain.size for domain in source.network.domains]
                eligible[: len(whole)] &= whole
            self._factor, taken = take_closed_forms(formula, eligible.tolist())
            shown[taken] = False
        super().__init__(formula, np.flatnonzero(shown).tolist(), over is not None, options, source)

    def _tally(self) -> Tally:
        self._counts = Counts(self.engine, self.clauses, self.is_counted)
        return self._counts

    def count(self) -> int:
        try:
            self.search.run()
        except Stopped:
            self.counted = max(self.counted, self._lower_bound())
            raise
        self.counted = self._factor * self._counts.total(0) if self.search.satisfiable else 0
        return self.counted

    def _lower_bound(self) -> int:
        """An open branch adds to it only in its last component, since another may have no solution."""
        bound = 0
        for depth, left in reversed(list(enumerate(self.search.parts_left()))):
            last = {0: 1, 1: bound}.get(left, 0)
            bound = self._counts.total(depth) + (last and last * self._counts.product(depth))
        return self._factor * bound


def _has_globals(constraints: Sequence[NormalConstraint]) -> bool:
    return not all(isinstance(each, Tabulated) for each in constraints)


def _creeps(engine: Engine) -> bool:
    if not _has_globals(engine.network.constraints):
        return False
    from ..search.differences import has_negative_cycle

    return has_negative_cycle(engine.network, engine.budget)


def _cache_bytes(options: CounterOptions, budget: Budget) -> int:
    wanted = int(options.cache * 2**20)
    return wanted if budget.memory is None else min(wanted, budget.memory // 3)


def _units(engine: Engine) -> Ragged:
    """For the two-valued variables that the engine has fixed."""
    capacities = np.array([domain.size for domain in engine.network.domains], dtype=np.int64)
    fixed: NDArray[np.intp] = np.flatnonzero((capacities == 2) & (engine.sizes() == 1))
    return Ragged(np.arange(len(fixed) + 1), 2 * fixed + engine.first_values()[fixed])
