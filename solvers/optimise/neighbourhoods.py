"""Which variables to set free around a solution. Each kind lists them all lazily, the nearest first."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain

from ..core.engine import Engine
from ..lowering.network import NormalConstraint, Tabulated
from ..lowering.relation import Relation
from ..problem.expression import Call, Variable
from ..structure import TooLarge, decompose

DECOMPOSITION_WORK = 10**7
LONGEST_CHECKED_TABLE = 10**5
BRANCHES = 4
"""How many of a variable's constraints, and of a constraint's variables, the walk along the graph follows."""


def _is_function(relation: Relation, position: int) -> bool:
    if relation.count > min(relation.space // relation.sizes[position], LONGEST_CHECKED_TABLE):
        return False
    others = [each for each in range(len(relation.sizes)) if each != position]
    return len(relation.projection(others)[0]) == relation.count


def _defines(constraint: NormalConstraint, variable: int, known: dict[object, bool]) -> bool:
    """Whether its other variables leave this one a single value."""
    if isinstance(constraint, Tabulated):
        if (key := (constraint.relation, constraint.scope.index(variable))) not in known:
            known[key] = _is_function(*key)
        return known[key]
    from ..globals.normal import Linear, Predicate
    from ..globals.propagated import Extremum, Lookup, Occurrences

    if isinstance(constraint, Linear):
        return constraint.lowest == constraint.highest and not constraint.differs
    if isinstance(constraint, Predicate):
        predicate, own = constraint.program.predicate, Variable(constraint.variables.index(variable))
        return isinstance(predicate, Call) and predicate.operator in ("eq", "iff") and own in predicate.operands
    if isinstance(constraint, Occurrences):
        return variable in constraint.variables[constraint.length :]
    return isinstance(constraint, Extremum | Lookup) and variable == constraint.variables[-1]


def decisions_of(engine: Engine) -> list[int]:
    """The variables that do not follow from earlier ones. To fix the others too would leave nothing free."""
    network = engine.network
    known: dict[object, bool] = {}
    defined = set(range(network.annotations.decisions, len(network.domains)) if network.annotations else ())
    for constraint in network.constraints:
        if (last := max(constraint.scope)) not in defined and _defines(constraint, last, known):
            defined.add(last)
    return [variable for variable, domain in enumerate(network.domains) if domain.size > 1 and variable not in defined]


class Neighbourhoods:
    def __init__(self, engine: Engine, draw: random.Random) -> None:
        self._engine = engine
        self._draw = draw
        self.decisions = decisions_of(engine)
        self._constraints_of = self._incidence(engine.network.scopes)
        self.kinds: dict[str, Callable[[], Iterator[int]]] = {
            "random": self._at_random,
            "window": self._windows,
            "graph": self._along_the_graph,
            "cluster": self._by_cluster,
        }

    def _incidence(self, groups: Sequence[Sequence[int]]) -> list[list[Sequence[int]]]:
        incidence: list[list[Sequence[int]]] = [[] for _ in self._engine.network.domains]
        for group in groups:
            for variable in group:
                incidence[variable].append(group)
        return incidence

    def choose(self, kind: str, count: int) -> set[int]:
        """So many of the decisions."""
        eligible, free = set(self.decisions), set[int]()
        for variable in chain(self.kinds[kind](), self.decisions):
            if len(free) >= count:
                break
            if variable in eligible:
                free.add(variable)
        return free

    def _at_random(self) -> Iterator[int]:
        pool, random = list(self.decisions), self._draw.random
        while pool:
            place = int(random() * len(pool))
            pool[place], pool[-1] = pool[-1], pool[place]
            yield pool.pop()

    def _windows(self) -> Iterator[int]:
        """A few runs of variables that were declared together, as the rows of an array are."""
        count = len(self.decisions)
        starts = [self._draw.randrange(count) for _ in range(self._draw.randint(1, 3))] if count else []
        return (self.decisions[(start + offset) % count] for offset in range(count) for start in starts)

    def _some(self, items: Sequence[int]) -> Sequence[int]:
        return items if len(items) <= BRANCHES else self._draw.choices(items, k=BRANCHES)

    def _along_the_graph(self) -> Iterator[int]:
        """Breadth first, from a variable of the cost."""
        cost, seen = self._engine.network.cost, set[int]()
        for start in chain([self._draw.choice(cost.variables)] if cost and cost.variables else [], self._at_random()):
            reached = [] if start in seen else [start]
            seen.add(start)
            for variable in reached:
                yield variable
                scopes = self._constraints_of[variable]
                for place in self._some(range(len(scopes))):
                    fresh = [each for each in self._some(scopes[place]) if each not in seen]
                    seen.update(fresh)
                    reached += fresh

    @cached_property
    def _clusters_of(self) -> list[list[Sequence[int]]]:
        """Those of a tree decomposition. Where that does not take the problem apart, the scopes stand in."""
        network = self._engine.network
        try:
            clusters = decompose(network.scopes, len(network.domains), max_work=DECOMPOSITION_WORK).variables
        except TooLarge:
            return self._constraints_of
        return (
            self._incidence(clusters) if 2 * max(map(len, clusters)) <= len(network.domains) else self._constraints_of
        )

    def _by_cluster(self) -> Iterator[int]:
        """Whole clusters, each of which overlaps an earlier one while it can."""
        seen: set[int] = set()
        for start in self._at_random():
            frontier = [] if start in seen else [start]
            while frontier:
                variable = frontier.pop(self._draw.randrange(max(0, len(frontier) - 64), len(frontier)))
                cluster = self._draw.choice(self._clusters_of[variable] or [[variable]])
                fresh = [each for each in cluster if each not in seen]
                self._draw.shuffle(fresh)
                seen.update(fresh)
                frontier += fresh
                yield from fresh
