"""A library in a child process, behind the solver interface."""

from __future__ import annotations

import contextlib
import pickle
import time
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, NoReturn

from ..core.budget import Budget, Stopped
from ..errors import UnsupportedError, UsageError
from ..interface import Answer, Found, Literal, Paused, Refuted, Solver
from ..problem.domain import Domain
from ..problem.problem import Problem
from .child import poll_seconds
from .connection import Connection, store
from .messages import Job, Question, Report

SHORT_SEARCH = 0.5
GATHERING = 8
"""As a multiple of the time that the caller took over the last solution."""
LONGEST_GATHERING = 0.5


class LibrarySolver(Solver):
    """The process runs only inside `ask`, and one search of it serves as many asks as it can.

    `ask` raises UnsupportedError, then and ever after, if the library is missing, declines, crashes or outgrows the
    budget's memory. The budget is not spent by that.
    """

    name: ClassVar[str]
    backend: ClassVar[str]
    """`module:class` of its Backend, which only the child imports."""
    package: ClassVar[str]
    """What to install."""

    counted = 0

    def __init__(self, problem: Problem, budget: Budget, seed: int = 0, **options: Any) -> None:
        self.problem = problem
        self.budget = budget
        self.seconds = 0.0
        """How long the process has been let run."""
        self.asked_at = 0.0
        self.behind_since = 0.0
        """`seconds`, when the running search began, and when it last looked below the bound."""
        self.bound: int | None = None
        self.reported: dict[str, float] = {}
        self._seed, self._options = seed, options
        self._hint: list[int] | None = None
        self._domains: Sequence[Domain] = ()
        self._connection: Connection | None = None
        self._sending: Iterator[None] | None = None
        self._lost: str | None = None
        self._refuted = False
        self._question: Question | None = None
        self._searching = False
        self._found_when: float | None = None
        self._solution: list[int] | None = None
        self._cost: int | None = None
        self._core: tuple[Literal, ...] | None = None

    @property
    def nodes(self) -> int:
        return int(self.reported.get("nodes", 0))

    @property
    def processor_seconds(self) -> float:
        """What its process has used. Where that cannot be told, how long it has been let run."""
        used = self._connection.child.processor_seconds() if self._connection else None
        return self.seconds if used is None else used

    def statistics(self) -> dict[str, float]:
        return {name: number for name, number in self.reported.items() if name != "nodes"}

    def solutions(self) -> Iterator[NoReturn]:
        raise UsageError(f"{self.name} is a library, so it cannot list solutions; use `ask`")

    def count(self) -> NoReturn:
        raise UsageError(f"{self.name} is a library, so it cannot count")

    def tighten(self, bound: int) -> None:
        self.problem.costing  # noqa: B018  # It refuses a problem without an objective.
        self.bound = bound if self.bound is None else min(bound, self.bound)

    def hint(self, solution: Sequence[int]) -> None:
        self._hint = list(map(int, solution[: len(self.problem.domains)]))

    def narrow(self, domains: Sequence[Domain]) -> None:
        given = domains[: len(self.problem.domains)]
        known = self._domains or self.problem.domains
        self._domains = [old if new is old or new == old else old & new for old, new in zip(known, given, strict=True)]

    def worth_restarting(self, own: int | None) -> bool:
        """Whether to give up the running search, which looks below `own`, for one below the tighter `bound`."""
        return True

    def ask(self, assumptions: Sequence[Literal] = ()) -> Answer:
        if self._lost:
            raise UnsupportedError(self._lost)
        if not all(0 <= variable < len(self.problem.domains) for variable, _ in assumptions):
            raise UsageError(f"{self.name} takes assumptions only on the problem's own variables")
        wanted, now = tuple(assumptions), time.monotonic()
        # The caller checks each solution, which may take longer than finding the next. So those are gathered a while.
        gathering = now + min(GATHERING * (now - self._found_when), LONGEST_GATHERING) if self._found_when else now
        try:
            if (answer := self._known(wanted)) is None:
                self.budget.check()
                connection = self._connect()
                with connection.child.running():
                    answer = self._wait(connection, wanted, gathering)
        except Stopped as stop:
            answer = self._known(wanted)
            answer = Paused(stop.reason) if answer is None else answer
        except ChildProcessError as error:
            self._lose(str(error))
        except OSError as error:
            self._lose(f"cannot be started: {error}")
        self._found_when = time.monotonic() if isinstance(answer, Found) else None
        return answer

    def _known(self, assumptions: tuple[Literal, ...]) -> Answer | None:
        bound = self.bound
        if self._question is not None and self._question.assumptions == assumptions:
            if self._solution is not None and (bound is None or (self._cost is not None and self._cost < bound)):
                return Found(list(self._solution))
            if self._core is not None:
                self._refuted = self._refuted or not self._core
                return Refuted.by(self._core)
        if self._refuted or (bound is not None and self.least_cost is not None and self.least_cost >= bound):
            return Refuted()
        return None

    def _connect(self) -> Connection:
        if self._connection is None:
            self._connection = Connection.to(self.backend)
            self._sending = self._send_job(self._connection)
        if self._sending is not None:
            last = time.monotonic()
            with self._connection.child.running():
                for _ in self._sending:
                    last = self._account(last)
            self._sending = None
        return self._connection

    def _send_job(self, connection: Connection) -> Iterator[None]:
        path = connection.child.folder / "problem.pickle"
        try:
            yield from store(self.problem, path)
        except (pickle.PicklingError, AttributeError, TypeError, RecursionError) as error:
            raise ChildProcessError(f"cannot be sent the problem: {error}") from None
        connection.send(Job(self.backend, str(path), self._seed, self._options))

    def _wait(self, connection: Connection, assumptions: tuple[Literal, ...], gathering: float) -> Answer:
        began = last = time.monotonic()
        self._take(connection.exchange(0))
        while (answer := self._known(assumptions)) is None or (
            last < gathering and self._searching and isinstance(answer, Found) and self._cost is not None
        ):
            last = self._account(last)
            if answer is None and self._needs_asking(assumptions):
                self._put(connection, assumptions)
            self._take(connection.exchange(poll_seconds(last - began)))
        with contextlib.suppress(Stopped, ChildProcessError):  # The next ask meets the same limit.
            self._account(last)
        return answer

    def _account(self, since: float) -> float:
        assert self._connection is not None
        now = time.monotonic()
        self.seconds += now - since
        held = 0 if self.budget.memory is None else self._connection.child.resident_bytes()
        if self.budget.memory is not None and held > self.budget.memory:
            raise ChildProcessError(f"passed the memory limit, with {held // 2**20:,} MB")
        self.budget.wait(now - since, lambda: 0)
        return now

    def _needs_asking(self, assumptions: tuple[Literal, ...]) -> bool:
        if self._question is None or not self._searching or self._question.assumptions != assumptions:
            return True
        own = self._question.bound if self._cost is None else self._cost
        if self.bound is None or (own is not None and own <= self.bound):
            self.behind_since = self.seconds
            return False
        return self.worth_restarting(own)

    def _put(self, connection: Connection, assumptions: tuple[Literal, ...]) -> None:
        pairs = enumerate(zip(self._domains, self.problem.domains, strict=False))
        narrowed = {variable: domain for variable, (domain, stated) in pairs if domain.size < stated.size}
        connection.questions += 1
        self._question = Question(connection.questions, assumptions, self.bound, self._hint, narrowed)
        connection.send(self._question)
        self._searching, self._solution, self._cost, self._core = True, None, None, None
        self.asked_at = self.behind_since = self.seconds

    def _take(self, reports: list[Report]) -> None:
        question, before = self._question, self._solution
        for number, kind, content in reports:
            if kind == "failed":
                raise ChildProcessError(content)
            if kind == "missing":
                raise ChildProcessError(f"needs a library that is missing ({content}): pip install {self.package}")
            if kind == "statistics":
                self.reported.update(content)
            elif question is None or number != question.number:
                continue
            elif kind == "found":
                self._solution = content[: len(self.problem.domains)]
            elif kind == "least":
                self._prove(content if question.bound is None else min(content, question.bound))
            else:
                self._searching, self._core = False, content
        if self._solution is not before and self._solution is not None and self.problem.objective is not None:
            self._cost = self.problem.costing.cost(self._solution)
        if question is not None and self._core is not None:
            self._prove(question.bound if self._cost is None else self._cost, self._core)

    def _prove(self, cost: int | None, core: Sequence[Literal] | None = None) -> None:
        assert self._question is not None
        if cost is not None and not (self._question.assumptions if core is None else core):
            self.least_cost = cost if self.least_cost is None else max(cost, self.least_cost)

    def _lose(self, cause: str) -> NoReturn:
        self._lost = f"{self.name} {cause}"
        self.close()
        raise UnsupportedError(self._lost) from None

    def close(self) -> None:
        if self._connection is not None:
            if self._searching and not self._lost and self.seconds - self.asked_at < SHORT_SEARCH:
                self._await_last_word(self._connection)
            if self._searching or self._lost or self._question is None:
                self._connection.child.close()
            else:
                self._connection.keep_for(self.backend)
        self._connection, self._question, self._sending, self._searching = None, None, None, False

    def _await_last_word(self, connection: Connection) -> None:
        """A search that has answered may be a moment from its end, and its process is then worth keeping."""
        with contextlib.suppress(ChildProcessError), connection.child.running():
            for _ in range(3):
                if self._searching:
                    self._take(connection.exchange(0.003))
