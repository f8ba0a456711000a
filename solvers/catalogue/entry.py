"""What the registry knows of one algorithm."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

from ..errors import UsageError, suggestion
from .spec import Spec

Factory: TypeAlias = str | Callable[..., Any]
"""A callable, or `module:name` below `portfolio.solvers`, so that only what runs is imported."""

OptionValue: TypeAlias = bool | int | float | str | Spec | None

TASKS = ("solve", "list", "count", "minimal", "filter")
INSIDE = "inside"
"""Beside the tasks, the other use of an algorithm: as a propagator that another search or driver calls."""
PROPAGATING = ("filter", INSIDE)
SEARCH_OPTIONS = ("order", "values", "branching", "restarts", "last_conflict")

Role: TypeAlias = Literal["inside", "filter", "task"]
"""What a nested algorithm does: propagate inside its owner, run once at the root, or take over the owner's task."""


class Condition(NamedTuple):
    """On the values of an algorithm's options."""

    holds: Callable[[Mapping[str, Any]], bool]
    text: str


class Option(NamedTuple):
    """`kind` is bool, int, float, str or Spec. A default of None means that the algorithm decides."""

    name: str
    kind: type
    default: OptionValue
    help: str
    choices: tuple[str, ...] = ()
    least: float = 0
    most: float = 2**62
    many: bool = False
    """It takes all the remaining positional arguments, as a tuple. Its default is the text of a list of specs."""
    idle_in: tuple[str, ...] = ()
    """The tasks, and `INSIDE`, in which it has no effect."""
    needs: Condition | None = None
    """Without this it has no effect."""
    role: Role | Callable[[Mapping[str, Any]], Role] = "inside"
    """For a spec. It may depend on the values of the options."""
    overrides: bool = False
    """It replaces the search option of the same name."""

    def read(self, owner: str, given: Spec) -> OptionValue:
        if self.kind is Spec:
            return given
        text = str(given)

        def wrong(wanted: str) -> UsageError:
            return UsageError(f"{owner}: {self.name} must be {wanted}, not {text!r}{suggestion(text, self.choices)}")

        if self.kind is bool:
            if text.lower() not in ("true", "false"):
                raise wrong("true or false")
            return text.lower() == "true"
        if self.kind is str:
            if self.choices and text not in self.choices:
                raise wrong(f"one of {', '.join(self.choices)}")
            return text
        try:
            number: float = self.kind(text)
        except ValueError:
            number = math.nan
        if not self.least <= number <= self.most:
            span = f"of at least {self.least}" if self.most >= 2**62 else f"from {self.least} to {self.most}"
            raise wrong(f"{'an integer' if self.kind is int else 'a number'} {span}")
        return number


class Algorithm(NamedTuple):
    """Each factory also takes the options, by keyword. Positional arguments fill the options in order."""

    name: str
    family: str
    summary: str
    """How it works, in a sentence."""
    enforces: str
    """The property, in words."""
    cost: str = ""
    source: str = ""
    pays: str = ""
    """When to use it."""
    options: tuple[Option, ...] = ()
    propagator: Factory | None = None
    """`(engine, constraints) -> Propagator`, for those constraint numbers. What it does not cover falls to `ct`."""
    solver: Factory | None = None
    """`(engine, search_options) -> Solver`. Without one, plain search runs under the propagator."""
    minimiser: Factory | None = None
    """`(engine, search_options) -> Minimiser`. Without one, PerTuple searches under the propagator."""
    checks: tuple[tuple[str, str], ...] = ()
    """For the conformance suite: pairs of a spec and the closure that it reaches. `a..b` means between the two."""
    alone: Factory | None = None
    """What plain search takes in place of `propagator`. It covers all constraints, and may leave live tuples stale."""
    stated: Factory | None = None
    """`(problem, budget, seed) -> Solver`, for one that takes the problem as stated and needs no network."""
    gac: bool = False
    """A promise: at the propagator's fixpoint each table is at least generalised arc consistent."""
    local: bool = False
    """A promise: the propagator revises one constraint at a time, from the domains of that constraint's variables.

    Drivers take shortcuts on these two, so a false promise gives wrong answers. Making none is always right.
    """
    ignores: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """Pairs of a task and the search options that its own solver or minimiser does not read there."""
    stand_ins: tuple[tuple[str, str], ...] = ()
    """Pairs of a task that it always hands on, and the spec that does it. `{name}` is the value of an option."""
