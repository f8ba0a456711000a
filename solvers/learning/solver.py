"""`cdcl`: sort the constraints into clauses, bit matrices and filters, and search with learning."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..core.engine import Engine
from ..core.filters import Filter
from ..gac.default import LOOSE, default_propagator, table_filter
from ..globals.cliques import cliques_among
from ..lowering.network import Forbidden, Network, NormalConstraint, Tabulated
from ..problem.domain import Domain
from ..search.options import SearchOptions
from ..search.solver import Assignment, Solver, TreeSearch
from .analysis import Analysis
from .clauses import Clauses
from .history import History
from .propagation import Propagation
from .reasons import Reasons
from .search import LearningSearch

MOST_VALUES = 2**24
"""Reasons and clauses cost by the value, so on more than this the search does not learn."""
FEW_BOOLEAN_CONFLICTS = 16
MOST_CLAUSES_OF_A_TABLE = 2000


def _conflicts(constraint: NormalConstraint) -> Sequence[Sequence[int]] | None:
    """Those of a constraint that is best kept as clauses."""
    if isinstance(constraint, Tabulated):
        relation = constraint.relation
        count = relation.space - relation.count
        if not count:
            return []
        boolean = count <= FEW_BOOLEAN_CONFLICTS and max(relation.sizes) <= 2
        loose = count <= MOST_CLAUSES_OF_A_TABLE and relation.count > LOOSE * count and not relation.matrices_fit
        return list(relation.conflicts.tolist()) if count == 1 or boolean or loose else None
    if isinstance(constraint, Forbidden) and len(constraint.rows) <= MOST_CLAUSES_OF_A_TABLE:
        return list(constraint.rows.tolist())
    return None if constraint.nogood is None else [constraint.nogood]


def _require_each_value(clauses: Clauses, network: Network, clique: Sequence[int], values: Domain) -> bool:
    """Variables that all differ and have no value to spare take every value.

    No short proof by clauses gets there from the inequalities.
    """
    if values.size != len(clique):
        return values.size > len(clique)
    domains = [network.domains[variable] for variable in clique]
    indexes = {domain: domain.indexes_of(values.values).tolist() for domain in set(domains)}
    takers = zip(*(indexes[domain] for domain in domains), strict=True)
    return all(clauses.require(pair for pair in zip(clique, row, strict=True) if pair[1] >= 0) for row in takers)


def _learning_search(engine: Engine) -> LearningSearch | None:
    """None if the clauses alone leave no solution."""
    clauses = Clauses(History(engine))
    binary: list[int] = []
    filters: list[Filter] = []
    tables: set[int] = set()
    known: dict[object, Sequence[Sequence[int]] | None] = {}
    for number, constraint in enumerate(engine.network.constraints):
        if not number % 256:
            engine.budget.check()
        key = constraint.relation if isinstance(constraint, Tabulated) else constraint
        if key not in known:
            known[key] = _conflicts(constraint)
        if (rows := known[key]) is not None:
            if not clauses.forbid(constraint.scope, rows):
                return None
        elif not isinstance(constraint, Tabulated):
            filters.append(constraint.make_filter(engine, number))
        elif constraint.relation.matrices_fit:
            binary.append(number)
        else:
            filters.append(table_filter(engine, number))
            if constraint.relation.masks_fit:
                tables.add(number)
    for clique, values, _ in cliques_among(engine, binary):
        if not _require_each_value(clauses, engine.network, clique, values):
            return None
    return LearningSearch(Analysis(Reasons(Propagation(clauses, binary, filters), tables)))


class LearningSolver(Solver):
    """It learns while it looks for one solution. Listing and counting are plain search."""

    def __init__(self, engine: Engine, search: SearchOptions) -> None:
        self._engine = engine
        self._options = search.validated()
        self._learning: LearningSearch | None = None
        self._plain: TreeSearch | None = None

    def _plain_search(self) -> TreeSearch:
        if self._plain is None:
            every = range(len(self._engine.network.constraints))
            self._plain = TreeSearch(default_propagator(self._engine, every), self._options)
        return self._plain

    @property
    def nodes(self) -> int:
        return sum(search.nodes for search in (self._learning, self._plain) if search)

    @property
    def counted(self) -> int:
        return self._plain.counted if self._plain else 0

    def solutions(self) -> Iterator[Assignment]:
        return self._plain_search().solutions()

    def count(self) -> int:
        return self._plain_search().count()

    def solve(self) -> Assignment | None:
        if sum(domain.size for domain in self._engine.network.domains) > MOST_VALUES:
            return self._plain_search().solve()
        self._learning = self._learning or _learning_search(self._engine)
        return self._engine.first_values() if self._learning and self._learning.solve() else None

    def statistics(self) -> dict[str, float]:
        if search := self._learning:
            counts = {"failures": search.failures, "restarts": search.restarts, "deepest": search.deepest}
            return {**counts, "glue": search.usual_glue, "clause_length": search.usual_length}
        return self._plain.statistics() if self._plain else {}
