"""`cdcl`: sort the constraints into clauses, bit matrices and filters, and search with learning.

The search starts from the engine's weights, and leaves its root deletions there. Short runs, ended when the clauses get
worse, alternate with long ones that return to their best branch.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..core.engine import Engine
from ..core.filters import Filter
from ..gac.default import LOOSE, default_propagator, table_filter
from ..globals.cliques import cliques_among
from ..lowering.network import Forbidden, Network, NormalConstraint, Tabulated
from ..problem.domain import Domain
from ..search.asking import Blame, EngineSolver, Question
from ..search.domains import integers
from ..search.guidance import Guidance
from ..search.options import SearchOptions
from ..search.solver import Assignment, TreeSearch
from .analysis import Analysis
from .assumptions import Assumptions
from .clauses import Clauses
from .history import History
from .inequalities import Inequalities
from .propagation import Propagation
from .reasons import Reasons
from .search import LearningSearch
from .sums import Sums

if TYPE_CHECKING:
    from .relaxation import Relaxation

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


class Learner(NamedTuple):
    search: LearningSearch
    assumptions: Assumptions
    clauses: Clauses
    sums: Sums
    relaxation: Relaxation | None
    indicators: dict[tuple[int, int], int]
    binary: Sequence[int]
    """The constraints that it keeps as bit matrices..."""
    filtered: Sequence[int]
    """...and those that keep their filters."""


def learner_for(engine: Engine, inequalities: Inequalities, guidance: Guidance) -> Learner | None:
    """None if the clauses alone leave no solution."""
    inequalities.take_all()
    relaxation = inequalities.relaxation
    if relaxation:
        guidance.lean(relaxation.variables, relaxation.weights)
    history = History(engine, inequalities.booleans)
    sums = Sums(history, inequalities.found)
    clauses = Clauses(history)
    if not all(map(clauses.require_within, inequalities.clauses)):
        return None
    binary: list[int] = []
    filters: list[Filter] = []
    tables: set[int] = set()
    known: dict[object, Sequence[Sequence[int]] | None] = {}
    for number in inequalities.rest:
        constraint = engine.network.constraints[number]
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
    analysis = Analysis(Reasons(Propagation(clauses, sums, binary, filters), tables))
    assumptions = Assumptions(analysis, engine.network.cost is not None, *(relaxation[2:] if relaxation else ()))
    search = LearningSearch(assumptions, guidance, inequalities.indicators)
    filtered = [each.number for each in filters]
    return Learner(search, assumptions, clauses, sums, relaxation, inequalities.indicators, binary, filtered)


class LearningSolver(EngineSolver):
    """It learns while it looks for one solution. Listing and counting are plain search."""

    def __init__(self, engine: Engine, search: SearchOptions) -> None:
        super().__init__(engine)
        self._options = search.validated()
        self._too_wide = sum(domain.size for domain in engine.network.domains) > MOST_VALUES
        self._plain: TreeSearch | None = None
        self._inequalities: Inequalities | None = None
        self._earlier_nodes = 0
        self.learner: Learner | None = None

    def _plain_search(self) -> TreeSearch:
        if self._plain is None:
            every = range(len(self.engine.network.constraints))
            self._plain = TreeSearch(default_propagator(self.engine, every), self._options)
        self.handed_to = "ct"
        return self._plain.serving(self)

    @property
    def nodes(self) -> int:
        learned = self.learner.search.nodes if self.learner else 0
        return self._earlier_nodes + learned + (self._plain.nodes if self._plain else 0)

    @property
    def counted(self) -> int:
        return self._plain.counted if self._plain else 0

    def solutions(self) -> Iterator[Assignment]:
        return self._plain_search().solutions()

    def count(self) -> int:
        return self._plain_search().count()

    def solve(self) -> Assignment | None:
        if self._too_wide:
            return self._plain_search().solve()
        self._leave_solution()
        self._check_root()
        return self._learn(Question())

    def _learn(self, question: Question) -> Assignment | None:
        self.handed_to = None
        if self.learner is None:
            self._inequalities = self._inequalities or Inequalities(self.engine.network, self.engine.budget)
            self.learner = learner_for(self.engine, self._inequalities, self.guidance)
            if self.learner is None:
                return None
            self._inequalities = None
        assumptions, cost = self.learner.assumptions, self.engine.network.cost
        if cost:
            assumptions.tighten(cost.limit(self.bound))
        limit = cost.limit(question.below) if cost and question.below is not None else None
        assumptions.assume(question.literals, limit)
        try:
            return self.learner.search.solve()
        finally:
            if cost and (relaxation := self.learner.relaxation):
                self._prove(cost.constant - (relaxation.offset - self.learner.sums.least(2)) // relaxation.scale)

    def _answer(self, question: Question) -> list[int] | Blame:
        if self._too_wide:
            return self._plain_search().answer_for(question)
        if (found := self._learn(question)) is not None:
            return integers(self.engine, found)
        core = self.learner.assumptions.core if self.learner else []
        return Blame([place for place in core if place >= 0], -1 in core)

    def _leave_solution(self) -> None:
        if self._plain:
            self._plain.search.return_to_base()

    def _forget(self) -> None:
        self._earlier_nodes = self.nodes
        self.learner = self._plain = None

    def statistics(self) -> dict[str, float]:
        if self.learner:
            search = self.learner.search
            counts = {"failures": search.failures, "restarts": search.restarts, "deepest": search.deepest}
            return {**counts, "glue": search.usual_glue, "clause_length": search.usual_length}
        return self._plain.statistics() if self._plain else {}
