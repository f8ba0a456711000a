"""A user's own solver: a command that speaks the XCSP competition protocol. Only a caller can name one."""

from __future__ import annotations

import io
import re
import shlex
from collections.abc import Iterable, Iterator, Sequence
from typing import NoReturn

from portfolio.solvers import (
    Answer,
    Budget,
    Child,
    Domain,
    Found,
    InputError,
    Literal,
    Paused,
    Problem,
    Refuted,
    Solver,
    Stopped,
    UnsupportedError,
    UsageError,
    load_solutions,
    write,
)

PLACEHOLDER = "{file}"
_COLOURS = re.compile(rb"\x1b\[[0-9;]*m")


def parse_solvers(given: Iterable[str]) -> dict[str, str]:
    """From `NAME=COMMAND` texts."""
    solvers = {}
    for text in given:
        name, _, template = text.partition("=")
        command_words(template, name)
        solvers[name.strip()] = template
    return solvers


def command_words(template: str, name: str) -> list[str]:
    try:
        words = shlex.split(template)
    except ValueError as error:
        raise UsageError(f"the command of {name}: {error}") from None
    if not any(PLACEHOLDER in word for word in words):
        raise UsageError(f"a solver is NAME=COMMAND, with {PLACEHOLDER} in the command; that of {name!r} has none")
    return words


class ExternalSolver(Solver):
    """Gets the problem as plain XCSP3, and its words as they are. Between its turns the process is suspended.

    It answers when it ends, and hears of no bound. Other assumptions start it afresh.
    """

    nodes = counted = 0

    def __init__(self, name: str, template: str, problem: Problem, budget: Budget) -> None:
        self.name = name
        self.problem = problem
        self.budget = budget
        self.cpu_seconds = 0.0
        self._words = command_words(template, name)
        self._domains = list(problem.domains)
        self._bound: int | None = None
        self._child: Child | None = None
        self._assumptions: tuple[Literal, ...] = ()
        self._bound_at_start: int | None = None
        self._outcome: tuple[list[int] | None, bool] | None = None
        """A solution or none, and whether that is proven to be the best."""

    def solutions(self) -> Iterator[NoReturn]:
        raise UsageError(f"{self.name} is a command, so it can only look for one solution")

    def count(self) -> NoReturn:
        raise UsageError(f"{self.name} is a command, so it cannot count")

    def tighten(self, bound: int) -> None:
        self._bound = bound if self._bound is None else min(bound, self._bound)

    def narrow(self, domains: Sequence[Domain]) -> None:
        self._domains = [old & new for old, new in zip(self._domains, domains, strict=False)]

    def ask(self, assumptions: Sequence[Literal] = ()) -> Answer:
        """A Found is checked. Raises UnsupportedError if the command gives no right answer, or none that is of use."""
        if not all(0 <= variable < len(self.problem.domains) for variable, _ in assumptions):
            raise UsageError(f"{self.name} takes assumptions only on the problem's own variables")
        try:
            codes, proven = self._run(tuple(assumptions))
        except Stopped as stop:
            return Paused(stop.reason)
        cost = None if codes is None or self.problem.objective is None else self.problem.costing.cost(codes)
        if proven and not assumptions:
            # What narrowing has cut off may cost less than the command's best, though not less than the bound then.
            self.least_cost = min([each for each in (cost, self._bound_at_start) if each is not None], default=None)
        if codes is not None and (cost is None or self._bound is None or cost < self._bound):
            return Found(codes)
        if not proven:
            raise UnsupportedError(f"{self.name} ended without a better solution or a proof that there is none")
        return Refuted.by(assumptions)

    def solve_stated(self) -> list[int] | None:
        """A checked solution in the problem's codes. Raises UnsupportedError if the command gives no right answer."""
        return self._run(())[0]

    def prepare(self, assumptions: tuple[Literal, ...] = ()) -> None:
        """Write the command's file, unless that is done."""
        if assumptions == self._assumptions and (self._child or self._outcome):
            return
        self.close()
        self._assumptions, self._bound_at_start, self._outcome = assumptions, self._bound, None
        domains = list(self._domains)
        for variable, values in assumptions:
            domains[variable] &= values
        if not all(domain.size for domain in domains):
            self._outcome = None, True
            return
        problem = self.problem
        if tuple(domains) != problem.domains:
            problem = problem.restated(domains, problem.constraints)
        child = Child()
        try:
            # Writing cannot be resumed, so no slice ends it.
            write(problem, child.folder / "instance.xml", "xcsp3", budget=self.budget.branch())
        except BaseException:
            child.close()
            raise
        self._child = child

    def _run(self, assumptions: tuple[Literal, ...]) -> tuple[list[int] | None, bool]:
        self.prepare(assumptions)
        if self._outcome is None:
            assert self._child is not None
            if not self._child.started:
                instance = str(self._child.folder / "instance.xml")
                try:
                    self._child.start([word.replace(PLACEHOLDER, instance) for word in self._words])
                except OSError as error:
                    raise UsageError(f"{self.name} cannot run {self._words[0]!r}: {error.strerror}") from None
            self._child.wait(self.budget)
            self.cpu_seconds = self._child.cpu_seconds
            self._outcome = self._read(_COLOURS.sub(b"", self._child.output.read_bytes()))
        return self._outcome

    def _read(self, output: bytes) -> tuple[list[int] | None, bool]:
        statuses = [line.split()[1] for line in output.splitlines() if line.startswith(b"s ") and line[2:].strip()]
        if statuses[-1:] == [b"UNSATISFIABLE"]:
            return None, True
        if statuses[-1:] not in ([b"SATISFIABLE"], [b"OPTIMUM"]):
            raise UnsupportedError(f"{self.name} ended without an answer")
        try:
            codes = list(load_solutions(self.problem, io.BytesIO(output))[-1])
        except (InputError, IndexError) as error:
            raise UnsupportedError(f"{self.name} printed no solution that can be read: {error}") from None
        faults = self.problem.violations(codes)
        faults += [
            f"{self.problem.names[variable]} is not as assumed"
            for variable, values in self._assumptions
            if codes[variable] not in values
        ]
        if faults:
            raise UnsupportedError(f"{self.name} printed a wrong solution: {faults[0]}")
        return codes, statuses[-1] == b"OPTIMUM"

    def close(self) -> None:
        if self._child is not None:
            self._child.close()
        self._child = None
