"""Running CP-SAT on the translated model, once for each question."""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Callable, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

from ortools.sat.python import cp_model_helper as library

from ...errors import UnsupportedError
from ...problem.problem import Problem
from ..backend import Backend, Link
from ..messages import Question
from . import forms
from .model import Infeasible
from .parameters import Options, confined, parameters
from .translation import Translation

if TYPE_CHECKING:
    from ...interface import Literal

_STATUS: Any = library.CpSolverStatus
_SOLVED = (_STATUS.OPTIMAL, _STATUS.FEASIBLE)


class _Listener(library.SolutionCallback):
    def __init__(self, hear: Callable[[Any], None]) -> None:
        super().__init__()
        self._hear = hear

    def OnSolutionCallback(self) -> None:
        self._hear(self.Response())  # type: ignore[no-untyped-call]


def _solve(proto: Any, settings: Any, link: Link, wrapper: Any = None) -> Any:
    """A thread stops it when the host asks something else. The library releases the interpreter's lock."""
    wrapper = wrapper or library.SolveWrapper()
    wrapper.set_parameters(settings)
    wake, ring = os.pipe()
    watcher = threading.Thread(target=lambda: link.superseded(wake) and wrapper.stop_search())
    watcher.start()
    try:
        response = wrapper.solve(proto)
    finally:
        os.close(ring)
        watcher.join()
        os.close(wake)
    if response.status == _STATUS.MODEL_INVALID:
        raise UnsupportedError((response.solution_info or "CP-SAT finds its model invalid").splitlines()[0][:200])
    return response


def _set_domain(proto: Any, variable: int, ranges: forms.Ranges) -> None:
    domain = proto.variables[variable].domain
    domain.clear()
    domain.extend(forms.flat(ranges))


class CpSatBackend(Backend):
    def __init__(self, problem: Problem, seed: int, **options: Any) -> None:
        self._size, self._seed, self._options = len(problem.domains), seed, Options(**options)
        self._totals = {"nodes": 0, "failures": 0, "searches": 0}
        self._translation: Translation | None
        try:
            self._translation = Translation(problem)
        except Infeasible:
            self._translation = None

    def search(self, question: Question, link: Link) -> Sequence[Literal] | None:
        if self._translation is None:
            return ()
        self._totals["searches"] += 1
        link.statistics(self._totals)
        search = _Search(self._translation, self._size, question, link, self._totals)
        try:
            return search.run(self._seed + self._totals["searches"] - 1, self._options)
        except Infeasible:
            return ()


class _Search:
    """With assumptions the bound is a plain constraint, since CP-SAT gives real cores only without an objective."""

    def __init__(self, made: Translation, size: int, question: Question, link: Link, totals: dict[str, int]) -> None:
        self.model, self.size, self.question, self.link = made.model, size, question, link
        self.cost = made.cost or forms.ZERO
        self.optimises = made.cost is not None and not question.assumptions
        self.bound = question.bound
        self.totals, self.before = totals, dict(totals)
        self.began: float | None = time.process_time()

    def run(self, seed: int, options: Options) -> Sequence[Literal] | None:
        model, assumptions = self.model, self.question.assumptions
        literals = [model.within(forms.single(n + 1), values.intervals) for n, values in assumptions]
        model.write_variables()
        proto, start = self._copy(), self._completed_hint() if self.optimises else None
        # A start that is itself allowed is the first solution, around which the neighbourhoods are searched.
        seeded = start is not None and (self.bound is None or self._cost_of(start) <= self.bound)
        self._narrow(proto, start if seeded else None)
        self._state_cost(proto, None if self.bound is None else self.bound - (not seeded))
        self._state_hint(proto, start)
        proto.assumptions.extend(list(dict.fromkeys(literals)))
        wrapper, listener = library.SolveWrapper(), _Listener(self._hear)
        if self.optimises:
            wrapper.add_solution_callback(listener)
            wrapper.add_best_bound_callback(self._hear_bound)
        if assumptions:
            options = options._replace(workers=1, mixed=False)  # Several threads give no core.
        settings = parameters(options, model, seed, self.optimises)
        with confined(options.workers, settings.num_workers):
            response = _solve(proto, settings, self.link, wrapper)
        if response.status in _SOLVED:
            self._hear(response)
        self._count(response)
        if response.status == _STATUS.INFEASIBLE:
            blamed = set(response.sufficient_assumptions_for_infeasibility)
            return [assumptions[literals.index(literal)] for literal in dict.fromkeys(literals) if literal in blamed]
        if response.status == _STATUS.OPTIMAL:
            return () if self.optimises else None
        if not self.link.superseded():
            raise UnsupportedError("CP-SAT gave up, as it does when it runs out of memory")
        return None

    def _copy(self) -> Any:
        proto = library.CpModelProto()
        proto.copy_from(self.model.proto)
        return proto

    def _cost_of(self, values: Sequence[int]) -> int:
        variables, weights, offset = self.cost
        return offset + sum([weight * values[variable] for variable, weight in zip(variables, weights, strict=True)])

    def _completed_hint(self) -> list[int] | None:
        """A value for every helper too, if the hint is a solution. CP-SAT makes little of a partial one."""
        hint = self.question.hint
        if hint is None or len(hint) < self.size:
            return None
        proto = self._copy()
        for variable, value in enumerate(hint, 1):
            if not forms.holds(self.model.domains[variable], value):
                return None
            _set_domain(proto, variable, ((value, value),))
        response = _solve(
            proto, parameters(Options(mixed=False, presolve="light", relaxation=0), self.model), self.link
        )
        return list(response.solution) if response.status in _SOLVED else None

    def _narrow(self, proto: Any, kept: Sequence[int] | None) -> None:
        for number, domain in (self.question.domains or {}).items():
            ranges = forms.common(self.model.domains[number + 1], domain.intervals)
            if not ranges:
                raise Infeasible
            extra = () if kept is None else forms.ranges_of([kept[number + 1]])
            _set_domain(proto, number + 1, forms.merged(ranges + extra))

    def _state_cost(self, proto: Any, highest: int | None) -> None:
        variables, weights, offset = self.cost
        low, high = self.model.bounds((variables, weights, 0))
        high = high if highest is None else min(high, highest - offset)
        if high < low:
            raise Infeasible
        if variables and (self.optimises or highest is not None):
            target = proto.objective if self.optimises else proto.constraints.add().linear
            target.vars.extend(variables)
            target.coeffs.extend(weights)
            target.domain.extend((low, high))

    def _state_hint(self, proto: Any, start: list[int] | None) -> None:
        pairs = list(enumerate(start)) if start else list(enumerate(self.question.hint or (), 1))
        if not start:
            pairs = [pair for pair in pairs if forms.holds(self.model.domains[pair[0]], pair[1])]
        if pairs:
            proto.solution_hint.vars.extend([variable for variable, _ in pairs])
            proto.solution_hint.values.extend([value for _, value in pairs])

    def _hear(self, response: Any) -> None:
        solution = response.solution
        if self.optimises:
            self._count(response)
            cost = self._cost_of(solution)
            if self.bound is not None and cost >= self.bound:
                return
            self.bound = cost
        self.link.found(list(islice(solution, 1, self.size + 1)))

    def _hear_bound(self, least: float) -> None:
        if self.began is not None:
            # The first bound comes when presolve has ended.
            self.link.statistics({"presolve_seconds": time.process_time() - self.began})
            self.began = None
        if math.isfinite(least) and self.cost[0]:
            # It is a sum of doubles, which may have been rounded up.
            self.link.least_cost(math.ceil(least - 1e-6 - self.model.magnitude * 2**-40) + self.cost[2])

    def _count(self, response: Any) -> None:
        self.totals["nodes"] = max(self.totals["nodes"], self.before["nodes"] + response.num_branches)
        self.totals["failures"] = max(self.totals["failures"], self.before["failures"] + response.num_conflicts)
        self.link.statistics(self.totals)
