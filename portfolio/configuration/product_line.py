"""What all copies of a configurator share. It answers from the diagram if there is one, and otherwise by search."""

from __future__ import annotations

import os
import time
from collections.abc import Mapping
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
    InputError,
    Literal,
    Problem,
    Stopped,
    compile_circuit,
    decided,
)

from ..results import SolveResult
from .compilation import Compilation
from .prices import PriceList
from .searching import Searcher
from .values import ValueRow

Allowed: TypeAlias = Mapping[int, Domain]

PATIENCE_SECONDS = 1.0
"""How long a question that search can answer too, but perhaps slowly, waits for the diagram."""


class ProductLine:
    def __init__(self, problem: Problem, diagram: bool | str | os.PathLike[str], lifetime: Budget) -> None:
        problem.require_no_objective("a configurator")
        self.problem, self._lifetime = problem, lifetime
        self.values = ValueRow(problem)
        self.searcher = Searcher(problem)
        self.compilation = Compilation(None if isinstance(diagram, bool) else _loaded(diagram, problem))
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

    def _circuit_for(self, allowed: Allowed, limit: Budget) -> Circuit:
        """Choices can make a problem far easier, so one that is slow to compile is also tried under them."""
        if (circuit := self._circuit_soon(limit) if allowed else self.compilation.wait(limit)) is not None:
            return circuit
        narrowed = self._narrowed
        if narrowed is None or not _within(allowed, narrowed[0]):
            narrowed = self._narrowed = allowed, compile_circuit(self.problem, limit, assumed=allowed)
        return narrowed[1]

    def _circuit_soon(self, limit: Budget) -> Circuit | None:
        with limit.slice(PATIENCE_SECONDS, by_clock=True):
            self.compilation.wait(limit)
        return self.compilation.circuit

    def count(self, allowed: Allowed, limit: Budget) -> int:
        return self._circuit_for(allowed, limit).count(allowed)

    def counts(self, allowed: Allowed, limit: Budget) -> list[int]:
        return self._circuit_for(allowed, limit).counts(allowed)

    def sample(self, allowed: Allowed, number: int, seed: int, limit: Budget) -> list[list[int]]:
        return [self._checked(each, limit) for each in self._circuit_for(allowed, limit).sample(allowed, number, seed)]

    def cheapest(self, allowed: Allowed, prices: PriceList, limit: Budget) -> SolveResult:
        started = time.perf_counter()
        circuit = None
        with suppress(Stopped):  # The search then says so in its result.
            circuit = self._circuit_soon(limit) if prices.units else self.compilation.circuit
        if circuit is not None:
            result = self._proven("diagram", circuit.cheapest(allowed, prices.units))
        elif prices.units:
            from ..running import SolveRun
            from ..settings import Settings

            result = SolveRun(prices.priced(allowed), Settings(), limit).first()
        else:
            answer = decided(partial(self.searcher.ask, limit), [Literal(*each) for each in allowed.items()])
            result = self._proven("cdcl", (0, answer.values) if isinstance(answer, Found) else None)
        result.objective, result.bound = prices.amount(result.objective), prices.amount(result.bound)
        result.seconds["total"] = result.seconds["solve"] = time.perf_counter() - started
        return result

    def _proven(self, algorithm: str, found: tuple[float, list[int]] | None) -> SolveResult:
        if found is None:
            return SolveResult(status="UNSAT", algorithm=algorithm)
        price, solution = int(found[0]), self.values.solution(self._checked(found[1], Budget()))
        return SolveResult(status="OPTIMAL", algorithm=algorithm, solution=solution, objective=price, bound=price)

    def _checked(self, codes: list[int], limit: Budget) -> list[int]:
        limit.check()
        if faults := self.problem.violations(codes[: len(self.problem.names)]):
            raise AssertionError(f"the configurator found a wrong product, which is a bug: {faults[0]}")
        return codes


def _loaded(path: str | os.PathLike[str], problem: Problem) -> Circuit:
    circuit = Circuit.load(path, problem)
    if len(circuit.variables) < len(problem.names):
        raise InputError(f"{os.fspath(path)}: the diagram has only some of the variables; compile it over all")
    return circuit


def _within(inner: Allowed, outer: Allowed) -> bool:
    return all(variable in inner and not (inner[variable] - values).size for variable, values in outer.items())
