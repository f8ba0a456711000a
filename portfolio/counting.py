"""One run of `count`, `sample` or `compile`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

import portfolio.solvers as solvers
from portfolio.solvers import Budget, Counting, Problem, Refuted, Solver, UnsupportedError, UsageError, resolve

from .results import CountResult
from .running import Reader, Run
from .settings import Options, Settings, Source, Value

if TYPE_CHECKING:
    from fractions import Fraction

    from portfolio.solvers import Circuit, ComponentSolver

NamedWeights: TypeAlias = Mapping[str, Mapping[Value, "float | Fraction"]]
"""By name and value. A missing weight is 1."""

COUNTER = "components"
CODES_A_BATCH = 2**18


class CountOptions(Options, total=False):
    over: str | Iterable[str] | None
    plain: bool
    circuit: Circuit | str | os.PathLike[str] | None


class Question(NamedTuple):
    over: str | Iterable[str] | None = None
    """The names of the variables whose distinct assignments count, in place of any that the file gives."""
    plain: bool = False
    """Pass over the file's projection and weights."""
    circuit: Circuit | str | os.PathLike[str] | None = None
    """The problem, compiled earlier."""
    weights: NamedWeights | None = None
    weighing: Literal["given", "always", "never", "refuse"] = "given"
    each: bool = False


class CountRun(Run[CountResult]):
    def __init__(
        self,
        source: Source | Reader,
        settings: Settings,
        budget: Budget | None = None,
        question: Question | None = None,
    ) -> None:
        super().__init__(source, settings, budget)
        self.result = CountResult(algorithm=COUNTER if settings.automatic else settings.algorithm)
        self.question = question or Question()
        self.counting = Counting()
        self.circuit: Circuit | None = None
        self._remarks: list[str] = []

    def run(self) -> CountResult:
        with self.attempt():
            problem = self._begin()
            over, weights = self.counting
            if weights is not None or self.question.each or self.question.circuit is not None:
                self._read_off(self._compiled(problem))
            else:
                self._settle(self._plain_count() if over is None else self._components().count(over))
            if self.result.count and self.counting == Counting():
                self._remarks += problem.count_notes(self.settings.assumed_domains(problem))
        return self.result

    def compile(self) -> CountResult:
        with self.attempt():
            self._compiled(self._begin())
        return self.result

    def samples(self, number: int) -> Iterator[list[int]]:
        """A code for each of the circuit's variables."""
        if number < 0:
            raise UsageError(f"the number of samples must not be negative, but is {number}")
        with self.attempt():
            problem = self._begin()
            circuit, allowed = self._compiled(problem), self._allowed(problem)
            size = max(1, CODES_A_BATCH // max(1, len(circuit.variables)))
            for batch, start in enumerate(range(0, number if self.result.count else 0, size)):
                for codes in circuit.sample(allowed, min(size, number - start), (self.settings.seed << 64) + batch):
                    if self.counting.projection is None and (broken := circuit.violated(codes)):
                        raise AssertionError(f"a sample violates {problem.locate(broken)}, which is a bug")
                    self.budget.check()
                    yield codes

    def decoded(self, codes: list[int]) -> dict[str, Value]:
        assert self.circuit is not None
        problem, pairs = self.circuit.problem, zip(self.circuit.variables, codes, strict=True)
        return {problem.names[variable]: problem.decode(variable, code) for variable, code in pairs}

    def _begin(self) -> Problem:
        question, problem = self.question, self.open("count").problem
        stated = Counting() if question.plain else problem.counting
        if stated.weights is not None and question.weighing == "refuse":
            raise UnsupportedError(
                f"{problem.source}: the file has literal weights; weighted_count uses them, and plain=True ignores them"
            )
        if stated.weights is not None and question.weighing == "never":
            self._remarks.append("the file's literal weights play no part in this")
            stated = Counting(stated.projection)
        weights = question.weights
        if question.weighing == "always" and weights is None and stated.weights is None:
            weights = {}
        self.counting, notes = stated.asked(problem, question.over, weights)
        if (over := self.counting.projection) is not None:
            notes.append(f"projected on {len(over):,} of the {len(problem.names):,} variables")
        self._remarks += notes
        return problem

    def _settle(self, count: int) -> None:
        self.result.count, self.result.status = count, "SAT" if count else "UNSAT"

    def _plain_count(self) -> int:
        assert self.board is not None
        if not self.settings.automatic:
            return self.solver(self.board.engines.engine(self.budget), self.settings.algorithm).count()
        network = self.board.engines.network(self.budget)
        turns = solvers.CountingTurns(network, self.budget, self.settings.search, self.settings.seed)
        self.workers.append(turns)
        try:
            return turns.count()
        finally:
            self._remarks += ["btd and components took turns"] * turns.took_turns

    def _components(self) -> ComponentSolver:
        assert self.board is not None
        spec = self.result.algorithm
        if resolve(spec)[0].name != COUNTER:
            raise UnsupportedError(
                f"{spec} gives only the plain count; a projection, weights or a decision diagram need {COUNTER}"
            )
        solver = self.solver(self.board.engines.engine(self.budget), spec)
        assert isinstance(solver, solvers.ComponentSolver)
        return solver

    def _allowed(self, problem: Problem) -> dict[int, solvers.Domain]:
        """What is left to ask of the circuit. One that this run compiles has the assumptions in it."""
        return {} if self.question.circuit is None else self.settings.assumed_domains(problem)

    def _compiled(self, problem: Problem) -> Circuit:
        over, assumed = self.counting.projection, self.settings.assumed_domains(problem)
        if self.question.circuit is not None:
            circuit = self._given(problem, self.question.circuit)
        else:
            try:
                circuit = self._components().compile(problem, over, narrowed=bool(assumed))
            except Refuted:  # Then there is no network, but `compile` still has an empty diagram to save.
                circuit = solvers.compile_circuit(problem, self.budget, over=over, assumed=assumed)
        self.circuit = circuit
        self._settle(circuit.count(self._allowed(problem)))
        return circuit

    def _given(self, problem: Problem, given: Circuit | str | os.PathLike[str]) -> Circuit:
        circuit = given.fitted(problem) if isinstance(given, solvers.Circuit) else solvers.Circuit.load(given, problem)
        self.result.algorithm = COUNTER
        over = self.counting.projection
        wanted = range(len(problem.names)) if over is None else over
        if differing := set(wanted).symmetric_difference(circuit.variables):
            name = problem.names[min(differing)]
            raise UsageError(f"the circuit was compiled over other variables than are asked for; they differ in {name}")
        if hidden := self._allowed(problem).keys() - set(wanted):
            raise UsageError(f"the circuit does not hold {problem.names[min(hidden)]}, so that cannot be assumed")
        return circuit

    def _read_off(self, circuit: Circuit) -> None:
        problem, weights = circuit.problem, self.counting.weights
        allowed = self._allowed(problem)
        if weights is not None:
            self.result.weighted = circuit.weigh(allowed, weights, self.budget)
        if not self.question.each:
            return
        self.budget.reserve(len(circuit.variables) * self.result.count.bit_length() // 4)
        amounts: list[Any]
        amounts = circuit.counts(allowed) if weights is None else circuit.weigh_each(allowed, weights, self.budget)
        starts, codes = circuit.offsets.tolist(), circuit.codes.tolist()
        self.result.counts = {
            problem.names[n]: {problem.decode(n, codes[at]): amounts[at] for at in range(starts[n], starts[n + 1])}
            for n in circuit.variables
        }

    def take_stock(self) -> None:
        worker = self.workers[0] if self.workers else None
        if self.settings.automatic and worker is not None and worker.handed_to:
            self.result.algorithm = worker.handed_to
        super().take_stock()
        self.result.notes += [remark for remark in self._remarks if remark not in self.result.notes]
        if self.circuit is not None:
            size = {"diagram_nodes": self.circuit.node_count, "diagram_edges": self.circuit.edge_count}
            self.result.statistics = {**self.result.statistics, **size}
        elif not self.result.complete and isinstance(worker, Solver):
            self.result.count = worker.counted
            self.result.status = "SAT" if self.result.count else "UNKNOWN"
