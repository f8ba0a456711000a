"""A compiled problem, on which each question is a pass over a decision diagram."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..core.budget import Budget
from ..errors import UnsupportedError, UsageError
from ..problem.caching import computed_once
from ..problem.constraint import Constraint
from ..problem.domain import Domain
from ..problem.problem import Problem
from . import passes
from .checking import Checker
from .diagram import Diagram

Allowed: TypeAlias = Mapping[int, Domain]
"""By variable, the codes that it may take. One that is not named may take any."""
Prices: TypeAlias = Mapping[int, Mapping[int, float]] | NDArray[Any]
"""By variable and code, where a missing price is 0; or one for each value, as `Circuit.offsets` numbers them."""
Weights: TypeAlias = Mapping[tuple[int, int], Fraction]
"""By variable and code. A missing weight is 1."""

MOST_VALUES = 2**24
EXACT_TOTAL = 2**53


def offsets_of(problem: Problem) -> NDArray[np.int64]:
    offsets = list(accumulate([domain.size for domain in problem.domains], initial=0))
    if offsets[-1] > MOST_VALUES:
        raise UnsupportedError(
            f"a decision diagram takes at most {MOST_VALUES:,} values, but there are {offsets[-1]:,}"
        )
    return np.array(offsets, dtype=np.int64)


class Circuit:
    """Immutable, and safe to ask from several threads. `compile_circuit` and `load` make one.

    If it was compiled over some variables, its solutions are assignments to those, and no other may be restricted.
    """

    def __init__(self, problem: Problem, diagram: Diagram, variables: Sequence[int], narrowed: bool = False) -> None:
        self.problem = problem
        self._narrowed = narrowed
        self.diagram = diagram
        self.variables = tuple(variables)
        """Those that a solution assigns, ascending."""
        self.offsets = offsets_of(problem)
        """The values of variable n are those from `offsets[n]` to before `offsets[n + 1]`, ascending."""
        self.codes = np.concatenate([np.zeros(0, dtype=np.int64), *[domain.values for domain in problem.domains]])
        """The code of each value."""
        self._starts: list[int] = self.offsets.tolist()
        self._known = frozenset(self.variables)
        for array in (self.offsets, self.codes, *diagram[1:]):
            array.flags.writeable = False

    def __repr__(self) -> str:
        return f"<Circuit with {self.node_count:,} nodes and {self.edge_count:,} edges>"

    @property
    def node_count(self) -> int:
        return len(self.diagram.kinds)

    @property
    def edge_count(self) -> int:
        return len(self.diagram.items) - int(self.diagram.starts[self.diagram.leaf_count])

    def _require(self, variable: int) -> Domain:
        if variable not in self._known:
            raise UsageError(f"the diagram has no variable number {variable}")
        return self.problem.domains[variable]

    def _mask(self, allowed: Allowed | None) -> NDArray[np.bool_]:
        mask = bytearray(b"\1") * self._starts[-1]
        for variable, codes in (allowed or {}).items():
            domain, start = self._require(variable), self._starts[variable]
            if domain.size > 16:
                mask[start : start + domain.size] = (codes.indexes_of(domain.values) >= 0).tobytes()
            else:
                mask[start : start + domain.size] = [code in codes for code in domain]
        return np.frombuffer(mask, dtype=np.bool_)

    def options(self, allowed: Allowed | None = None) -> NDArray[np.bool_] | None:
        """Whether each value is in some solution. None if there is no solution."""
        return passes.options(self.diagram, self._mask(allowed))

    def count(self, allowed: Allowed | None = None) -> int:
        return passes.Census(self.diagram, self._mask(allowed)).count()

    def counts(self, allowed: Allowed | None = None) -> list[int]:
        """How many solutions each value is in."""
        return passes.Census(self.diagram, self._mask(allowed)).counts()

    def sample(self, allowed: Allowed | None = None, number: int = 1, seed: int = 0) -> list[list[int]]:
        """Independent and uniform, so one may repeat. Empty if there is no solution."""
        if number < 0:
            raise UsageError(f"the number of samples must not be negative, but is {number}")
        census = passes.Census(self.diagram, self._mask(allowed))
        if not census.count():
            return []
        state = int(np.random.SeedSequence([abs(seed), seed < 0]).generate_state(1, np.uint64)[0])
        rows: list[list[int]] = self.codes[census.sample(number, len(self.variables), state)].tolist()
        return rows

    def cheapest(self, allowed: Allowed | None, prices: Prices) -> tuple[float, list[int]] | None:
        """The least sum of prices, an integer if they all are, and a solution that has it. None if there is none."""
        listed = self._listed(prices)
        costs = listed.astype(np.float64)
        if not np.isfinite(costs).all():
            raise UsageError("every price must be a finite number")
        if len(costs) and np.maximum.reduceat(np.abs(np.append(costs, 0)), self.offsets[:-1]).sum() > EXACT_TOTAL:
            raise UnsupportedError("prices that can add up to more than 2^53 cannot be compared exactly")
        costs[~self._mask(allowed)] = np.inf
        chosen = passes.cheapest(self.diagram, costs)
        if chosen is None:
            return None
        paid = listed[chosen].tolist()
        return sum(paid) if listed.dtype.kind != "f" else math.fsum(paid), self.codes[chosen].tolist()

    def _listed(self, prices: Prices) -> NDArray[Any]:
        if not isinstance(prices, Mapping):
            if np.shape(prices) != self.codes.shape:
                raise UsageError(f"there must be a price for each of the {len(self.codes):,} values")
            return np.asarray(prices)
        return np.array(self._by_value({(n, code): p for n in prices for code, p in prices[n].items()}, 0))

    def _by_value(self, given: Mapping[tuple[int, int], Any], default: int) -> list[Any]:
        listed = [default] * len(self.codes)
        for (variable, code), amount in given.items():
            domain = self._require(variable)
            if code not in domain:
                raise UsageError(f"{code} is not in the domain of {self.problem.names[variable]}")
            index = code - domain.lowest if len(domain.intervals) == 1 else int(domain.indexes_of(code))
            listed[self._starts[variable] + index] = amount
        return listed

    def weigh(self, allowed: Allowed | None, weights: Weights, budget: Budget | None = None) -> Fraction:
        """The sum over the solutions of the product of their values' weights."""
        integers, denominator = self._scaled(allowed, weights)
        totals = list(accumulate(integers, initial=0))
        return Fraction(passes.weigh(self.diagram, totals, budget or Budget())[-1], denominator)

    def weigh_each(self, allowed: Allowed | None, weights: Weights, budget: Budget | None = None) -> list[Fraction]:
        """The part of that sum that each value is in."""
        (integers, denominator), budget = self._scaled(allowed, weights), budget or Budget()
        by_node = passes.weigh(self.diagram, list(accumulate(integers, initial=0)), budget)
        slopes = passes.slopes(self.diagram, by_node, len(integers), budget)
        return [Fraction(weight * slope, denominator) for weight, slope in zip(integers, slopes, strict=True)]

    def _scaled(self, allowed: Allowed | None, weights: Weights) -> tuple[list[int], int]:
        """An integer weight for each value, and what that multiplies a solution's by."""
        listed, denominator = self._by_value(weights, 1), 1
        for variable in {variable for variable, _ in weights}:
            span = slice(self._starts[variable], self._starts[variable + 1])
            common = math.lcm(*[weight.denominator for weight in listed[span]])
            listed[span] = [int(weight * common) for weight in listed[span]]
            denominator *= common
        return [weight * kept for weight, kept in zip(listed, self._mask(allowed).tolist(), strict=True)], denominator

    def violated(self, codes: Sequence[int]) -> Constraint | None:
        """A constraint of the problem that these codes, one for each of its variables, violate."""
        return self._checker.violated(codes)

    @computed_once
    def _checker(self) -> Checker:
        return Checker(self.problem)

    def fitted(self, problem: Problem) -> Circuit:
        """For another reading of its own problem. Raises UsageError for any other."""
        from .storage import fingerprint

        if self._narrowed:
            raise UsageError(
                "a circuit that was compiled under assumptions cannot be used again, as it lacks solutions"
            )
        if problem is self.problem:
            return self
        if fingerprint(problem) != fingerprint(self.problem):
            raise UsageError(f"the circuit was not made from {problem.source or 'this problem'} as it is now")
        return Circuit(problem, self.diagram, self.variables)

    def save(self, path: str | os.PathLike[str]) -> None:
        from .storage import write_circuit

        if self._narrowed:
            raise UsageError("a circuit that was compiled under assumptions cannot be saved, as it lacks solutions")
        write_circuit(self, path)

    @classmethod
    def load(cls, path: str | os.PathLike[str], problem: Problem) -> Circuit:
        """Raises InputError if the file is damaged, or was not made from this problem."""
        from .storage import read_circuit

        return read_circuit(path, problem)
