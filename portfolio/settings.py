"""The options that `solve`, `count`, `solutions`, `minimal` and `filter` share."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypedDict

from portfolio.solvers import Budget, Domain, Problem, SearchOptions, UsageError, resolve

if TYPE_CHECKING:
    from portfolio.models import Model
    from portfolio.solvers import Typed

    from .results import SolveResult

Value: TypeAlias = int | str
Assumptions: TypeAlias = Mapping[str, "Value | Collection[Value] | Typed"]
Source: TypeAlias = Problem | str | os.PathLike[str]


class Options(TypedDict, total=False):
    """The keyword arguments; `Settings` has their defaults."""

    algorithm: str
    model: Model | str | os.PathLike[str] | None
    assume: Assumptions | None
    order: str
    values: str
    branching: str
    restarts: str
    last_conflict: bool
    timeout: float | None
    memory: int | None
    seed: int
    jobs: int
    solvers: Mapping[str, str] | None
    on_solution: Callable[[SolveResult], object] | None


def _asks_a_model(spec: object) -> bool:
    algorithm, options = resolve(str(spec))
    nested = [(option.many, options[option.name]) for option in algorithm.options if option.kind.__name__ == "Spec"]
    inner = [each for many, value in nested for each in (value if many else [value]) if each is not None]
    return algorithm.name == "auto" or any(map(_asks_a_model, inner))


class Settings(NamedTuple):
    algorithm: str = "auto"
    model: Model | str | os.PathLike[str] | None = None
    assume: Assumptions | None = None
    search: SearchOptions = SearchOptions()
    timeout: float | None = None
    memory: int | None = None
    seed: int = 0
    jobs: int = 1
    solvers: Mapping[str, str] | None = None
    """Commands, by the names that a model knows them under."""
    on_solution: Callable[[SolveResult], object] | None = None
    """`solve` calls it with the result so far whenever it has checked a better solution."""

    @classmethod
    def of(cls, options: Mapping[str, object]) -> Settings:
        if unknown := sorted(set(options) - set(Options.__annotations__)):
            raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
        given = dict(options)
        search = {name: given.pop(name) for name in SearchOptions._fields if name in given}
        settings = cls(search=SearchOptions(**search).validated(), **given)  # type: ignore[arg-type]
        resolve(settings.algorithm)
        for name in ("timeout", "memory", "jobs"):
            if (amount := getattr(settings, name)) is not None and not amount > 0:
                raise UsageError(f"{name} must be positive, not {amount}")
        return settings

    @property
    def automatic(self) -> bool:
        return resolve(self.algorithm)[0].name == "auto"

    @property
    def takes_workers(self) -> bool:
        """Whether the algorithm is a library that can use several cores, and has not been told how many."""
        algorithm, options = resolve(self.algorithm)
        return algorithm.stated is not None and "workers" in options and "workers" not in self.algorithm

    def warn_of_idle_options(self, task: str) -> None:
        """`task` is `solve`, `list`, `count`, `minimal` or `filter`."""
        messages = []
        if (self.algorithm, self.search) != ("auto", SearchOptions()):
            from portfolio.solvers import idle_options

            messages += idle_options(self.algorithm, task, self.search)
        if self.model is not None and ((task == "count" and self.automatic) or not _asks_a_model(self.algorithm)):
            messages.append(f"the model has no effect, since {task} with {self.algorithm} asks it nothing")
        if self.solvers and not (task == "solve" and self.automatic and self.model is not None):
            messages.append("your own solvers have no effect: only solve runs them, where your model names them")
        if self.jobs > 1 and task not in ("solve", "minimal"):
            messages.append("jobs has no effect: only solve, for one solution, and minimal use several cores")
        elif self.jobs > 1 and task == "solve" and resolve(self.algorithm)[0].stated and not self.takes_workers:
            messages.append(f"jobs has no effect: {self.algorithm} decides how many cores it uses")
        if self.on_solution is not None and task != "solve":
            messages.append("on_solution has no effect: only solve calls it")
        for message in messages:
            from portfolio.solvers import InputWarning

            warnings.warn(message, InputWarning, stacklevel=4)

    def budget(self) -> Budget:
        return Budget(self.timeout, self.memory)

    def assumed_domains(self, problem: Problem) -> dict[int, Domain]:
        """A collection of values allows any of them."""
        return problem.assumed(self.assume or {})
