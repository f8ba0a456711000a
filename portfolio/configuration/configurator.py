"""One person's choices in a product line."""

from __future__ import annotations

import os
import threading
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Literal as OneOf
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from portfolio.solvers import Budget, Circuit, Domain, InputError, Literal, Problem, UnsupportedError, UsageError, load

from ..results import SolveResult
from ..settings import Assumptions, Source, Value
from .explanations import Conflict, Explanation, explain_conflict
from .prices import PriceList, Prices
from .product_line import Allowed, ProductLine
from .saved_choices import read_choices, write_choices


class _Step(NamedTuple):
    """Immutable, so that copies and threads can share it."""

    allowed: Allowed
    possible: NDArray[np.bool_]
    previous: _Step | None


class Configurator:
    """Choices, and what they leave. It never holds choices that leave no product, unless the rules themselves do.

    It is prepared once. Threads may share it, and `copy` gives each visitor choices of their own.

    `circuit` is a decision diagram that was compiled earlier, or its file. Without one, `diagram` is whether to compile
    one in the background. A question that takes over `timeout` seconds raises Stopped. `budget` limits the preparation
    and all questions together.
    """

    def __init__(
        self,
        problem: Source,
        *,
        circuit: Circuit | str | os.PathLike[str] | None = None,
        diagram: bool = True,
        timeout: float | None = None,
        budget: Budget | None = None,
    ) -> None:
        if timeout is not None and not timeout > 0:
            raise UsageError(f"timeout must be positive, not {timeout}")
        lifetime = (budget or Budget()).branch()
        self.problem = problem if isinstance(problem, Problem) else load(problem, budget=lifetime, names=True)
        self.timeout = timeout
        self._line = line = ProductLine(self.problem, circuit, lifetime)
        self._lock = threading.Lock()
        possible = line.options({}, lifetime)
        self._step = _Step({}, np.zeros(len(line.values), np.bool_) if possible is None else possible, None)
        if diagram and circuit is None:
            line.compilation.start(self.problem)

    def __repr__(self) -> str:
        return f"<Configurator of {len(self.problem.names)} variables, {len(self._step.allowed)} of them chosen>"

    def copy(self) -> Self:
        """The same choices and history, to go on from separately. All that was prepared is shared."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _lock=threading.Lock())
        return twin

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Self:
        return self.copy()

    def close(self) -> None:
        """Stop compiling, and any search that is under way, for all copies."""
        self._line.close()

    def _limit(self) -> Budget:
        return self._line.limit(self.timeout)

    @property
    def choices(self) -> dict[str, list[Value]]:
        """The values that each chosen variable is allowed, in the order of choosing."""
        names, values = self.problem.names, self._line.values
        return {names[variable]: values.decoded(codes) for variable, codes in self._step.allowed.items()}

    def choose(self, name: str, value: Value | Collection[Value]) -> None:
        """A list allows any of its values. It replaces the variable's earlier choice. Raises Conflict."""
        wanted = self._literal(name, value)
        with self._lock:
            others = _without(self._step.allowed, wanted.variable)
            self._move({**others, wanted.variable: wanted.values}, others, [wanted])

    def exclude(self, name: str, value: Value | Collection[Value]) -> None:
        """Rule out a value or a list of them, on top of the variable's earlier choice. Raises Conflict."""
        variable, excluded = self._literal(name, value)
        wanted = Literal(variable, self.problem.domains[variable] - excluded)
        with self._lock:
            allowed = self._step.allowed
            self._move({**allowed, variable: allowed.get(variable, wanted.values) & wanted.values}, allowed, [wanted])

    def retract(self, *names: str) -> None:
        """Drop the choices of these variables, in one step. So `retract(*repair)` accepts a repair."""
        variables = [self.problem.number(name) for name in names]
        with self._lock:
            rest = _without(self._step.allowed, *variables)
            if len(rest) < len(self._step.allowed):
                self._move(rest, rest)

    def restore(self, choices: Assumptions) -> None:
        """Replace all choices, in one step. Raises Conflict."""
        allowed = self._line.values.allowed(choices)
        with self._lock:
            self._move(allowed, allowed)

    def undo(self) -> bool:
        """Go back one step. False if there is none."""
        with self._lock:
            previous = self._step.previous
            self._step = previous or self._step
        return previous is not None

    def _literal(self, name: str, value: Value | Collection[Value]) -> Literal:
        return Literal(*self._line.values.allowed({name: value}).popitem())

    def _move(self, allowed: Allowed, blamable: Allowed, wanted: Sequence[Literal] = ()) -> None:
        possible = self._line.options(allowed, self._limit())
        if possible is None:
            explanation = self._explain(blamable, wanted)
            assert explanation is not None
            raise Conflict(explanation)
        self._step = _Step(allowed, possible, self._step)

    def _explain(self, allowed: Allowed, wanted: Sequence[Literal] = ()) -> Explanation | None:
        return explain_conflict(self._line.searcher, partial(self._line.limit, self.timeout), allowed, wanted)

    def options(self) -> dict[str, list[Value]]:
        """By name, the values that some product still has, in the problem's order."""
        return self._line.values.by_name(self._step.possible)

    def option_flags(self) -> NDArray[np.bool_]:
        """The same as one array, with an item for each value of each variable in turn."""
        return self._step.possible.copy()

    def why_not(self, name: str, value: Value | Collection[Value]) -> Explanation | None:
        """What rules out the value, or all those of a list. None if nothing does."""
        return self._explain(self._step.allowed, [self._literal(name, value)])

    def contradiction(self) -> Explanation | None:
        """Why the rules allow no product at all. None if they allow one."""
        return None if self._step.possible.any() else self._explain({})

    def count(self) -> int:
        """How many products are left."""
        return self._line.count(self._step.allowed, self._limit())

    def counts(self) -> dict[str, dict[Value, int]]:
        """How many of them have each value. It is 0 for one that is gone."""
        return self._line.values.amounts_by_name(self._line.counts(self._step.allowed, self._limit()))

    def sample(self, number: int = 1, seed: int = 0) -> list[dict[str, Value]]:
        """Products drawn uniformly and independently, so one may repeat."""
        return list(self._line.sample(self._step.allowed, number, seed, self._limit()))

    def cheapest(self, prices: Prices) -> SolveResult:
        """The product with the least sum of prices, which is its `objective`. A missing price is 0."""
        return self._line.cheapest(self._step.allowed, PriceList(self.problem, prices), self._limit())

    def save_choices(self, path: str | os.PathLike[str]) -> None:
        write_choices(path, self.choices)

    def load_choices(self, path: str | os.PathLike[str]) -> None:
        """As `restore`, from a file that `save_choices` or the page wrote."""
        try:
            self.restore(read_choices(path))
        except (InputError, UsageError) as error:
            raise InputError(f"{os.fspath(path)}: {error}") from None

    @property
    def diagram(self) -> OneOf["compiling", "ready", "unavailable"]:
        return self._line.compilation.status

    def wait_for_diagram(self) -> bool:
        """Until compiling has ended. True if there is a diagram."""
        return self._line.compilation.wait(self._limit()) is not None

    def save_diagram(self, path: str | os.PathLike[str]) -> None:
        """It waits for the diagram, and raises UnsupportedError if there will be none."""
        circuit = self._line.compilation.wait(self._limit())
        if circuit is None:
            raise UnsupportedError(f"there is no diagram to save: {self._line.compilation.failure}")
        circuit.save(path)


def _without(allowed: Allowed, *variables: int) -> Mapping[int, Domain]:
    rest = dict(allowed)
    for variable in variables:
        rest.pop(variable, None)
    return rest
