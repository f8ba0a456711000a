"""What all copies of a configurator share. It answers from the diagram if there is one, and otherwise by search."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from portfolio.solvers import (
    Budget,
    Circuit,
    Domain,
    Found,
    Literal,
    Problem,
    Stopped,
    UsageError,
    compile_circuit,
    decided,
)

from ..results import SolveResult
from ..settings import Settings, Value
from .compilation import Compilation
from .prices import PriceList
from .searching import Searcher
from .values import ValueRow

Allowed: TypeAlias = Mapping[int, Domain]

PATIENCE_SECONDS = 1.0
"""How long a question that search can answer too, but perhaps slowly, waits for the diagram."""


class ProductLine:
    def __init__(self, problem: Problem, circuit: Circuit | str | os.PathLike[str] | None, lifetime: Budget) -> None:
        problem.require_no_objective("a configurator")
        self.problem, self._lifetime = problem, lifetime
        self.values = ValueRow(problem)
        self.searcher = Searcher(problem)
        self.compilation = Compilation(None if circuit is None else _whole(circuit, problem))
        self._narrowed: tuple[Allowed, Circuit] | None = None
        """The latest diagram that was compiled under choices, for want of the whole."""

    def limit(self, seconds: float | None) -> Budget:
        """For one question."""
        budget = self._lifetime.branch()
        if seconds is not None:
            budget.deadline = min(budget.deadline, time.monotonic() + seconds)
        return budget

    def close(self) -> None:
        self._lifetime.stop("interrupt")
        self.compilation.stop()

    def options(self, allowed: Allowed, limit: Budget) -> NDArray[np.bool_] | None:
        circuit = self.compilation.circuit
        return self.searcher.options(limit, allowed) if circuit is None else circuit.options(allowed)

    def _circuit_soon(self, limit: Budget) -> Circuit | None:
        with limit.slice(PATIENCE_SECONDS, by_clock=True):
            self.compilation.wait(limit)
        return self.compilation.circuit

    def _known_circuit(self, allowed: Allowed, limit: Budget) -> Circuit | None:
        """Choices can make a problem far easier, so under them it does not wait for long."""
        if (narrowed := self._narrowed) and self.compilation.circuit is None and _within(allowed, narrowed[0]):
            return narrowed[1]
        return self._circuit_soon(limit) if allowed else self.compilation.wait(limit)

    def _circuit_for(self, allowed: Allowed, limit: Budget) -> Circuit:
        if (circuit := self._known_circuit(allowed, limit)) is None:
            circuit = compile_circuit(self.problem, limit, assumed=allowed)
            self._narrowed = allowed, circuit
        return circuit

    def count(self, allowed: Allowed, limit: Budget) -> int:
        if (circuit := self._known_circuit(allowed, limit)) is not None:
            return circuit.count(allowed)
        from ..counting import CountRun, Question

        narrowed = self.problem.restated(_narrowed_domains(self.problem, allowed), self.problem.constraints)
        result = CountRun(narrowed, Settings(), limit, Question(plain=True)).run()
        if result.stopped_by:
            raise Stopped(result.stopped_by)
        return result.count

    def counts(self, allowed: Allowed, limit: Budget) -> list[int]:
        return self._circuit_for(allowed, limit).counts(allowed)

    def sample(self, allowed: Allowed, number: int, seed: int, limit: Budget) -> Iterator[dict[str, Value]]:
        circuit = self._circuit_for(allowed, limit)
        for codes in circuit.sample(allowed, number, seed):
            limit.check()
            yield self._product(codes, circuit)

    def cheapest(self, allowed: Allowed, prices: PriceList, limit: Budget) -> SolveResult:
        started, circuit = time.perf_counter(), self.compilation.circuit
        with suppress(Stopped):  # The search then says so in its result.
            circuit = self._circuit_soon(limit) if prices.units else circuit
        if circuit is not None:
            result = self._proven(circuit.cheapest(allowed, prices.units), circuit)
        elif prices.units:
            from ..running import SolveRun

            result = SolveRun(prices.priced(_narrowed_domains(self.problem, allowed)), Settings(), limit).first()
        else:
            answer = decided(partial(self.searcher.ask, limit), [Literal(*each) for each in allowed.items()])
            result = self._proven((0, answer.values[: len(self.problem.names)]) if isinstance(answer, Found) else None)
        result.objective, result.bound = prices.amount(result.objective), prices.amount(result.bound)
        result.seconds["total"] = result.seconds["solve"] = time.perf_counter() - started
        return result

    def _proven(self, found: tuple[float, list[int]] | None, circuit: Circuit | None = None) -> SolveResult:
        result = SolveResult(status="UNSAT", algorithm="cdcl" if circuit is None else "components")
        if found is not None:
            result.status, result.solution = "OPTIMAL", self._product(found[1], circuit)
            result.objective = result.bound = int(found[0])
        return result

    def _product(self, codes: list[int], circuit: Circuit | None) -> dict[str, Value]:
        """Checked against the problem as it was read, which a circuit can do quickly."""
        if circuit is None or circuit.violated(codes):
            for fault in self.problem.violations(codes):
                raise AssertionError(f"the configurator found a wrong product, which is a bug: {fault}")
        return self.values.solution(codes)


def _narrowed_domains(problem: Problem, allowed: Allowed) -> list[Domain]:
    return [allowed.get(*each) for each in enumerate(problem.domains)]


def _whole(given: Circuit | str | os.PathLike[str], problem: Problem) -> Circuit:
    circuit = given.fitted(problem) if isinstance(given, Circuit) else Circuit.load(given, problem)
    if len(circuit.variables) < len(problem.names):
        raise UsageError("the circuit has only some of the variables; compile it over all")
    return circuit


def _within(inner: Allowed, outer: Allowed) -> bool:
    return all(variable in inner and not (inner[variable] - values).size for variable, values in outer.items())
