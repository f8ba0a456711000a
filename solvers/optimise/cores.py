"""Lower bounds from cores, the heavy terms first (Ansótegui et al., 2012; Berg and Järvisalo, 2017)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache

from ..catalogue.registry import build_solver
from ..catalogue.spec import Spec
from ..core.engine import Engine
from ..interface import Found, Literal, Refuted, cost_below
from ..lowering.cost import Cost
from ..problem.domain import Domain
from ..search.domains import copy_domains, impose
from ..search.options import SearchOptions
from .optimiser import Attempt, Optimiser
from .reformulation import Reformulation

PATIENCE = 0.02
PATIENCE_PER_VARIABLE = 2e-5
SHRINKING_SECONDS = 0.002
"""For each try to do without one literal of a core..."""
SHRINKING_FAILURES = 12
"""...until this many in a row have failed."""
SECONDS_PER_TERM = 1e-6
SECONDS_PER_BUILT_ITEM = 1e-5

_between = lru_cache(maxsize=1024)(Domain.between)


class CoreSearch(Optimiser):
    """It assumes that each term is at its cheap end, and relaxes each core, until there is a solution.

    Only then do the cores' sums become variables, which takes a new inner solver. Where a sum would be too wide, it
    goes on by tentative bounds that rise from the least cost.
    """

    def __init__(self, engine: Engine, search: SearchOptions, algorithm: Spec) -> None:
        super().__init__(engine, search, algorithm)
        self._algorithm, self._search = algorithm, search
        self._solver = build_solver(algorithm, engine, search) if engine.network.cost else self.inner
        """It is never told the bound, which would take part in its failures and make the cores large."""
        self._form = Reformulation(engine, engine.network.cost) if engine.network.cost else None
        self._stratum: int | None = None
        """The least weight among the terms that are assumed."""
        self._strides: dict[int, int] = {}
        """How far from its cheap end a term may be that has been a core by itself, so that it does not creep."""
        self._shrinking: tuple[list[Literal], Attempt | None] | None = None
        self._seeking: Attempt | None = None
        self._failures = 0
        self._satisfied = self._rising = False
        self._rise = 1
        self._cores = self._earlier_nodes = 0

    def _improve(self, cost: Cost) -> Found | Refuted:
        while True:
            self.engine.budget.check()
            if self._satisfied:
                self._advance()
            answer = self._round()
            if isinstance(answer, Refuted):
                return answer
            if answer is not None and (self.bound is None or cost.of(answer.values) < self.bound):
                return Found(answer.values[: len(self.engine.network.domains)])

    def _round(self) -> Found | Refuted | None:
        form = self._form
        assert form is not None
        if form.engine is not self.engine and not copy_domains(self.engine, form.engine):
            return Refuted()
        bounds = form.bounds()
        self._charge(SECONDS_PER_TERM * len(bounds))
        least = form.least(bounds)
        self._prove(least)
        self._prove(self._solver.least_cost)
        if self.bound is not None and self.least_cost == self.bound:
            return Refuted()
        if self.bound is not None and form.harden(bounds, self.bound - 1 - least):
            return None
        if self._rising:
            return self._rise_from_below()
        if self._shrinking is None:
            answer = self._seek_core(form, bounds)
            if not isinstance(answer, Refuted):
                self._satisfied = answer is None or not self._strides
                self._strides.clear()
                return answer
            self._shrinking, self._failures = (list(answer.core), None), 0
            self._cores += 1
            return None
        if found := self._shrink():
            return found
        core, self._shrinking = self._shrinking[0], None
        return self._use(core, form, least, bounds)

    def _seek_core(self, form: Reformulation, bounds: Mapping[int, tuple[int, int]]) -> Found | Refuted | None:
        """Under a tight bound, few assumptions are as hard as none. So it gives up while it has more to assume."""
        assumptions = self._assumptions(form, bounds)
        if not form.pending and len(assumptions) == sum(low < high for low, high in bounds.values()):
            return self._ask(self._solver, assumptions)
        self._seeking = self._seeking or Attempt(
            (), PATIENCE + PATIENCE_PER_VARIABLE * len(form.engine.network.domains)
        )
        self._seeking.assumptions = assumptions
        answer = self._try(self._solver, self._seeking)
        self._seeking = None
        return answer

    def _assumptions(self, form: Reformulation, bounds: Mapping[int, tuple[int, int]]) -> list[Literal]:
        weights = {variable: form.weights[variable] for variable, (low, high) in bounds.items() if low < high}
        if self._stratum is None:
            self._stratum = (max(map(abs, weights.values()), default=1) + 1) // 2
        literals = []
        for variable, weight in weights.items():
            if abs(weight) >= self._stratum:
                (low, high), stride = bounds[variable], self._strides.get(variable, 0)
                stride = min(stride, (high - low) // 2)
                literals.append(
                    Literal(variable, _between(low, low + stride) if weight > 0 else _between(high - stride, high))
                )
        return literals

    def _shrink(self) -> Found | None:
        """Try to do without each literal in turn. A solution met on the way is passed on."""
        assert self._shrinking is not None
        core, attempt = self._shrinking
        while len(core) > 1 and self._failures < min(len(core), SHRINKING_FAILURES):
            attempt = attempt or Attempt(core[:0:-1], SHRINKING_SECONDS)
            self._shrinking = core, attempt
            answer = self._try(self._solver, attempt)
            if isinstance(answer, Refuted):
                kept = set(answer.core)
                core = [literal for literal in core if literal in kept]
            else:
                core = [*core[1:], core[0]]
                self._failures += 1
            self._shrinking = core, (attempt := None)
            if isinstance(answer, Found):
                return answer
        return None

    def _use(
        self, core: Sequence[Literal], form: Reformulation, least: int, bounds: Mapping[int, tuple[int, int]]
    ) -> Refuted | None:
        # The bounds may have moved since the question was asked.
        core = [each for each in core if not all(end in each.values for end in bounds[each.variable])]
        if not core:
            return Refuted()
        if len(core) == 1:
            ((variable, values),) = core
            self._strides[variable] = 2 * values.size - 1
            rest = Domain.between(*bounds[variable]) - values
            return None if impose(form.engine, [Literal(variable, rest)]) else Refuted()
        if all(bounds[variable][form.weights[variable] < 0] in values for variable, values in core):
            room = None if self.bound is None else self.bound - 1 - least
            self._rising = self._satisfied = not form.relax([each.variable for each in core], bounds, room)
        self._strides.clear()
        return None

    def _advance(self) -> None:
        """There are no more cores to be had: give the pending sums their variables, or else assume lighter terms."""
        assert self._form is not None
        if self._form.pending:
            form = self._form.extended()
            network = form.engine.network
            solver = build_solver(self._algorithm, form.engine, self._search)
            solver.hint(self.best)
            self._start(solver)
            self._charge(SECONDS_PER_BUILT_ITEM * (len(network.domains) + len(network.constraints)))
            self._earlier_nodes = self.nodes - self.inner.nodes
            self._form, self._solver = form, solver
        elif self._stratum is not None:
            lighter = [abs(weight) for weight in self._form.weights.values() if abs(weight) < self._stratum]
            self._stratum = (max(lighter, default=1) + 1) // 2
        self._satisfied = False

    def _rise_from_below(self) -> Found | Refuted | None:
        assert self.least_cost is not None
        if self.bound is not None:
            self._rise = max(1, min(self._rise, (self.bound - self.least_cost) // 2))
        target = self.least_cost + self._rise
        answer = self._ask(self._solver, [cost_below(target)])
        cost = self.engine.network.cost
        assert cost is not None
        if isinstance(answer, Found):
            return answer
        if not answer.core or target > cost.highest or (self.bound is not None and target >= self.bound):
            return Refuted()
        self._prove(target)
        self._rise *= 2
        return None

    def hint(self, solution: Sequence[int]) -> None:
        super().hint(solution)
        if self._solver is not self.inner:
            self._solver.hint(solution[: len(self.engine.network.domains)])

    @property
    def nodes(self) -> int:
        return self._earlier_nodes + self.inner.nodes + (0 if self._solver is self.inner else self._solver.nodes)

    def statistics(self) -> dict[str, float]:
        return self._solver.statistics() | {"cores": self._cores}
