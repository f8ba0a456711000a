"""The constraints that a learning search keeps as linear inequalities, which explain themselves by bounds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from ..core.budget import Budget
from ..lowering.network import Network, NormalConstraint, Tabulated
from ..lowering.relation import Relation
from ..problem.domain import Domain

if TYPE_CHECKING:
    from ..globals.normal import Linear
    from ..globals.propagated import Occurrences
    from .relaxation import Relaxation

NARROW = 64
"""A binary table on domains of at most this many values is quick as it is."""
FEW_TERMS = 3
"""An equation that is no longer also keeps its filter, which removes values inside the bounds."""
MOST_INDICATORS = 50_000
WIDE_SHIFT = 256
"""On wider domains than this, x = y + c is worth only its bounds."""
FALSE, TRUE = Domain.between(0, 0), Domain.between(1, 1)


class Inequality(NamedTuple):
    """A weighted sum of distinct variables is at most the limit."""

    variables: Sequence[int]
    weights: Sequence[int]
    limit: int
    condition: tuple[int, bool] | None = None
    """It applies only if this other variable, which has two values, takes the higher one, or the lower."""


Clause: TypeAlias = dict[int, Domain]
"""One of the variables takes one of its value indexes."""


class Decomposition(NamedTuple):
    """The constraint's variables are numbered from 0, and its own Booleans follow them."""

    inequalities: Sequence[Inequality]
    clauses: Sequence[Clause] = ()
    booleans: int = 0


class Inequalities:
    """With a cost, the first two are on it and the first Boolean is the guard, as `Assumptions` expects."""

    def __init__(self, network: Network, budget: Budget) -> None:
        self._network = network
        self._budget = budget
        self._known: dict[object, Decomposition | None] = {}
        self.found: list[Inequality] = []
        self.clauses: list[Clause] = []
        self.booleans = 0
        self.indicators: dict[tuple[int, int], int] = {}
        """For a variable and a value index, the Boolean that is true just if it takes that value."""
        self.rest: list[int] = []
        """The constraints that something else must enforce."""
        self._taken = 0
        self._members: dict[tuple[Domain, Domain], Domain] = {}
        if cost := network.cost:
            unbounded = Inequality(cost.variables, cost.weights, cost.limit(None))
            self.found += [unbounded, unbounded._replace(condition=(len(network.domains), True))]
            self.booleans = 1

    def take_all(self) -> None:
        """After a stop it goes on where it was."""
        constraints = self._network.constraints
        for number in range(self._taken, len(constraints)):
            if not number % 64:
                self._budget.check()
            if not self.take(constraints[number]):
                self.rest.append(number)
            self._taken += 1

    @cached_property
    def relaxation(self) -> Relaxation | None:
        """To be read once all are taken. If the cost has one that is of use, that becomes the next two."""
        if not self._network.cost:
            return None
        from .relaxation import relaxation_of

        count = len(self._network.domains)
        rows = [each for each in self.found[2:] if max(each.variables, default=0) < count]
        relaxation = relaxation_of(self._network, rows, self._budget)
        if relaxation:
            variables, weights, scale, offset = relaxation
            self.found[2:2] = [
                Inequality(variables, weights, scale * each.limit + offset, each.condition) for each in self.found[:2]
            ]
        return relaxation

    def take(self, constraint: NormalConstraint) -> bool:
        """Add what it implies. True if nothing else need enforce it."""
        if isinstance(constraint, Tabulated):
            sizes = constraint.relation.sizes
            return len(sizes) == 2 and min(sizes) > NARROW and self._take_difference(constraint)
        if not hasattr(constraint, "kind"):
            return False
        from ..globals.normal import Linear, Predicate  # Late, since a problem of tables has none of these.
        from ..globals.propagated import Extremum, Occurrences
        from .formulas import decomposed

        if isinstance(constraint, Linear):
            return self._take_linear(constraint)
        if isinstance(constraint, Occurrences):
            return self._take_counts(constraint)
        if isinstance(constraint, Extremum):
            *items, result = constraint.variables
            weights = (1, -1) if constraint.largest else (-1, 1)
            self.found += [Inequality((item, result), weights, 0) for item in items if self._subtract(item, result)]
        if not isinstance(constraint, Predicate):
            return False
        domains = tuple([self._network.domains[variable] for variable in constraint.variables])
        if (key := (constraint.program, domains)) not in self._known:
            self._known[key] = decomposed(constraint.program.predicate, domains, self._budget)
        return self._add(self._known[key], constraint.variables)

    def _subtract(self, one: int, other: int) -> bool:
        """Whether they are two variables whose difference fits 64 bits."""
        domains = self._network.domains
        return one != other and all(max(-domains[each].lowest, domains[each].highest) < 2**60 for each in (one, other))

    def _take_linear(self, linear: Linear) -> bool:
        if linear.differs:
            return False
        domains = self._network.domains
        pairs = zip(linear.variables, linear.coefficients, strict=True)
        ends = [(weight * domains[each].lowest, weight * domains[each].highest) for each, weight in pairs]
        if linear.highest < sum(map(max, ends)):
            self.found.append(Inequality(linear.variables, linear.coefficients, linear.highest))
        if linear.lowest > sum(map(min, ends)):
            self.found.append(Inequality(linear.variables, [-each for each in linear.coefficients], -linear.lowest))
        if linear.lowest != linear.highest or len(ends) > FEW_TERMS:
            return True
        return min(domains[each].size for each in linear.variables) > WIDE_SHIFT

    def _take_counts(self, counts: Occurrences) -> bool:
        """Several classes also keep their filter, which knows that they share the items."""
        domains, items = self._network.domains, counts.variables[: counts.length]
        if len(items) * len(counts.classes) > MOST_INDICATORS:
            return False
        within = {
            (domain, members): self._within(domain, members)
            for domain in {domains[each] for each in items}
            for members in counts.classes
        }
        if any(1 < common.size < domain.size for (domain, _), common in within.items()):
            return False
        if len(self.indicators) > MOST_INDICATORS or any(max(-each.lowest, each.highest) > 2**32 for each, _ in within):
            return False
        counters = iter(counts.variables[counts.length :])
        for members, limits in zip(counts.classes, counts.limits, strict=True):
            weights: Counter[int] = Counter() if limits else Counter({next(counters): -1})
            constant = 0
            for item in items:
                domain = domains[item]
                if (common := within[domain, members]).size in (0, domain.size):
                    constant += bool(common.size)
                elif domain.highest - domain.lowest == 1:
                    weights[item] += 1 if common.lowest else -1
                    constant += -domain.lowest if common.lowest else domain.highest
                else:
                    weights[self._indicator(item, common.lowest)] += 1
            lowest, highest = limits or (0, 0)
            variables = [variable for variable, weight in weights.items() if weight]
            if not limits or highest < len(items):
                self.found.append(Inequality(variables, [weights[each] for each in variables], highest - constant))
            if not limits or lowest > 0:
                self.found.append(Inequality(variables, [-weights[each] for each in variables], constant - lowest))
        return len(counts.classes) == 1

    def _within(self, domain: Domain, members: Domain) -> Domain:
        """The indexes of the domain's values that are members."""
        if (domain, members) not in self._members:
            ends = domain.indexes_of(np.array((domain & members).intervals, dtype=np.int64).reshape(-1, 2))
            self._members[domain, members] = Domain(map(tuple, ends.tolist()))
        return self._members[domain, members]

    def _indicator(self, variable: int, value: int) -> int:
        if (variable, value) not in self.indicators:
            boolean = self.indicators[variable, value] = len(self._network.domains) + self.booleans
            self.booleans += 1
            others = Domain([(0, value - 1), (value + 1, self._network.domains[variable].size - 1)])
            self.clauses += [
                {boolean: FALSE, variable: Domain.between(value, value)},
                {boolean: TRUE, variable: others},
            ]
        return self.indicators[variable, value]

    def _take_difference(self, table: Tabulated) -> bool:
        one, other = (self._network.domains[variable] for variable in table.scope)
        if len(one.intervals) > 1 or len(other.intervals) > 1 or not self._subtract(*table.scope):
            return False
        if (key := (table.relation, other.lowest - one.lowest)) not in self._known:
            self._known[key] = _difference(*key)
        return self._add(self._known[key], table.scope)

    def _add(self, decomposition: Decomposition | None, variables: Sequence[int]) -> bool:
        if decomposition is None:
            return False
        first = len(self._network.domains) + self.booleans
        numbers = [*variables, *range(first, first + decomposition.booleans)]
        self.booleans += decomposition.booleans
        for local, weights, limit, condition in decomposition.inequalities:
            switch = (numbers[condition[0]], condition[1]) if condition else None
            self.found.append(Inequality([numbers[each] for each in local], weights, limit, switch))
        self.clauses += [{numbers[each]: values for each, values in clause.items()} for clause in decomposition.clauses]
        return True


def _difference(relation: Relation, shift: int) -> Decomposition | None:
    """For a table that says only that y - x lies within a range, or outside one. y's values start `shift` higher."""
    if not relation.matrices_fit or relation.count == relation.space:
        return None
    dense = relation.dense.reshape(relation.sizes)
    if not np.array_equal(dense[1:, 1:], dense[:-1, :-1]):
        return None
    allowed = np.concatenate([dense[:0:-1, 0], dense[0]])
    least = shift + 1 - len(dense)
    differences = Domain.of(np.flatnonzero(allowed) + least)
    if len(differences.intervals) == 1 and (differences.size > 1 or min(relation.sizes) > WIDE_SHIFT):
        above, below = (
            Inequality((0, 1), (1, -1), -differences.lowest),
            Inequality((0, 1), (-1, 1), differences.highest),
        )
        return Decomposition([each for each, free in ((above, allowed[0]), (below, allowed[-1])) if not free])
    if len(differences.intervals) != 2 or not (allowed[0] and allowed[-1]) or differences.size == len(allowed) - 1:
        return None
    (_, before), (after, _) = differences.intervals
    orders = [Inequality((0, 1), (1, -1), -after, (2, True)), Inequality((0, 1), (-1, 1), before, (2, False))]
    return Decomposition(orders, booleans=1)
