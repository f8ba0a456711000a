"""The options that `solve`, `count`, `solutions`, `minimal` and `filter` share."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypedDict

from portfolio.solvers import Budget, Domain, Problem, SearchOptions, UsageError, resolve

if TYPE_CHECKING:
    from portfolio.models import Model

Value: TypeAlias = int | str
Assumptions: TypeAlias = Mapping[str, Value | Collection[Value]]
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

    def budget(self) -> Budget:
        return Budget(self.timeout, self.memory)

    def assumed_domains(self, problem: Problem) -> dict[int, Domain]:
        """A collection of values allows any of them."""
        domains = {}
        for name, given in (self.assume or {}).items():
            choices = given if isinstance(given, Collection) and not isinstance(given, str) else [given]
            codes = [problem.encode(name, value)[1] for value in choices]
            if name not in problem.numbers:
                raise UsageError(f"there is no variable {name!r}")
            domains[problem.numbers[name]] = Domain.of(codes)
        return domains
