"""From a problem to a learning search with a witness."""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from ...core.budget import Budget
from ...core.engine import Engine
from ...errors import UnsupportedError
from ...interface import Refuted
from ...lowering.network import Network, Tabulated
from ...lowering.normalise import normalise
from ...problem.constraint import Table
from ...problem.domain import Domain
from ...problem.problem import Problem
from ...search.guidance import Guidance
from ..inequalities import Inequalities
from ..search import LearningSearch
from ..solver import Learner, learner_for
from .completion import Completion
from .rules import DistinctRule, PairRule, SumRule, TableRule
from .stated_clauses import add_clauses, split_clauses
from .witness import Rule, Witness

SLOTS_PER_VALUE = 4
"""An allDifferent whose integers are sparser than this is left to its filter."""


class Lowered(NamedTuple):
    """The network has all constraints but the clauses."""

    network: Network
    clauses: Sequence[Table]

    @property
    def value_count(self) -> int:
        return sum([domain.size for domain in self.network.domains])


class Searcher(NamedTuple):
    search: LearningSearch
    witness: Witness
    completion: Completion


def lowered(problem: Problem, budget: Budget, assumed: Mapping[int, Domain] | None = None) -> Lowered:
    """Without the objective. Raises Refuted as `normalise` does."""
    clauses, others = split_clauses(problem)
    rest = copy.copy(problem)
    rest.constraints, rest.objective = tuple(others), None
    try:
        return Lowered(normalise(rest, budget, assumed), clauses)
    except UnsupportedError:
        # The message may name a constraint by its place, which only the whole problem has right.
        rest = copy.copy(problem)
        rest.objective = None
        return Lowered(normalise(rest, budget, assumed), ())


def searcher_for(engine: Engine, clauses: Sequence[Table] = ()) -> Searcher:
    """On the engine's constraints and the clauses. Raises Refuted if propagation leaves no solution."""
    inequalities = Inequalities(engine.network, engine.budget)
    learner = learner_for(engine, inequalities, Guidance(engine))
    if learner is None or not add_clauses(learner.clauses, clauses) or not learner.search.simplify():
        raise Refuted
    sums = [SumRule(engine, each) for each in inequalities.found]
    witness = Witness(learner.clauses, [*sums, *_rules(engine, learner)])
    return Searcher(learner.search, witness, Completion(learner.search, witness))


def _rules(engine: Engine, learner: Learner) -> Iterator[Rule]:
    network = engine.network
    yield from [PairRule(engine, number) for number in learner.binary]
    degrees = Counter(chain.from_iterable(network.scopes if learner.filtered else ()))
    for number in learner.filtered:
        constraint = network.constraints[number]
        if isinstance(constraint, Tabulated):
            ranks = [-degrees[variable] for variable in constraint.scope]
            yield TableRule(engine, number, sorted(range(len(ranks)), key=ranks.__getitem__))
        elif (rule := _global_rule(engine, number)) is not None:
            yield rule


def _global_rule(engine: Engine, number: int) -> Rule | None:
    """None for a filter that only strengthens inequalities."""
    from ...globals.normal import Linear  # Late, since a problem of tables has none of these.
    from ...globals.propagated import Distinct

    constraint = engine.network.constraints[number]
    if isinstance(constraint, Linear) and not constraint.differs:
        return None
    if isinstance(constraint, Distinct) and not constraint.excepted:
        terms = list(
            zip([engine.network.domains[each] for each in constraint.variables], constraint.offsets, strict=True)
        )
        lowest = min(domain.lowest + offset for domain, offset in terms)
        slots = max(domain.highest + offset for domain, offset in terms) - lowest + 1
        if slots <= SLOTS_PER_VALUE * sum(domain.size for domain, _ in terms) and abs(lowest) < 2**62:
            return DistinctRule(engine, constraint.variables, [offset - lowest for _, offset in terms], slots)
    return Rule(engine, constraint.scope)
