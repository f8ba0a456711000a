"""Why some choices leave no product, in the user's own names."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from portfolio.solvers import (
    Budget,
    Core,
    Domain,
    Found,
    Literal,
    Problem,
    decided,
    describe_choice,
    describe_constraint,
    minimal_core,
    minimal_repairs,
)

from .searching import Searcher

MOST_REPAIRS = 100


class Rule(NamedTuple):
    """A rule as it was stated."""

    name: str
    """Its own, or else the start of its text in the file, or else `#` and its position."""
    line: int
    """0 if it has none. In a sheet, the row."""
    source: str
    """The file or sheet."""
    text: str
    variables: tuple[str, ...]
    positions: tuple[int, ...]
    """In `Problem.constraints`. A reader may have split it into several."""

    @classmethod
    def of(cls, problem: Problem, positions: Sequence[int]) -> Rule:
        first = problem.constraints[positions[0]]
        scope = [problem.names[each] for position in positions for each in problem.constraints[position].scope]
        name, text = first.name or f"#{positions[0] + 1}", describe_constraint(problem, first)
        return cls(name, first.line, first.source or problem.source, text, (*dict.fromkeys(scope),), (*positions,))

    @property
    def place(self) -> str:
        return ":".join(str(part) for part in (self.source, self.line) if part)

    def __str__(self) -> str:
        name = "" if self.text.startswith(self.name.removesuffix("...")) else self.name
        return ": ".join(part for part in (self.place, name, self.text) if part)

    def as_dict(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if name != "positions"}


class Explanation:
    """`rules` and `repairs` are worked out when they are first read, for the choices as they were when it was made."""

    def __init__(
        self,
        searcher: Searcher,
        limit: Callable[[], Budget],
        wanted: Sequence[Literal],
        chosen: Sequence[Literal],
        core: Core,
    ) -> None:
        self._searcher, self._limit = searcher, limit
        self._wanted, self._chosen, self._core = wanted, chosen, core
        self._rules: list[Rule] | None = None
        self._repairs: list[list[str]] | None = None
        self.choices = self._names(core.literals)
        """The names of chosen variables: a minimal set that is to blame. Empty if the rules alone are."""

    def _names(self, literals: Sequence[Literal]) -> list[str]:
        return [self._searcher.problem.names[each.variable] for each in literals]

    @property
    def rules(self) -> list[Rule]:
        """A minimal set of the stated rules that, with `choices`, leaves no product."""
        if self._rules is None:
            searcher, limit, solution = self._searcher, self._limit(), self._core.witness
            if solution is None and isinstance(answer := decided(partial(searcher.ask, limit), ()), Found):
                solution = answer.values
            literals = [] if solution is None else [*self._wanted, *self._core.literals]
            self._rules = [Rule.of(searcher.problem, each) for each in searcher.rules(limit, literals, solution)]
        return self._rules

    @property
    def repairs(self) -> list[list[str]]:
        """Minimal sets of choices to drop, smallest first: the first 100 of `each_repair`."""
        if self._repairs is None:
            self._repairs = list(islice(self.each_repair(), MOST_REPAIRS))
        return self._repairs

    def each_repair(self) -> Iterator[list[str]]:
        """All of them, which can be exponentially many."""
        if self.choices:
            limit = self._limit()
            ask = partial(self._searcher.ask, limit)
            yield from map(self._names, minimal_repairs(ask, self._wanted, self._chosen, limit.check))

    def __str__(self) -> str:
        problem = self._searcher.problem
        wanted, blamed = (
            " and ".join(describe_choice(problem, *each) for each in literals)
            for literals in (self._wanted, self._core.literals)
        )
        if wanted and blamed:
            return f"no product has {wanted} together with {blamed}"
        return f"no product has {wanted or blamed}" if wanted or blamed else "the rules allow no product"

    def __reduce__(self) -> tuple[object, ...]:
        return _Finished, (str(self), self.choices, self.rules, self.repairs)

    def __repr__(self) -> str:
        return f"<Explanation: {self}>"


class _Finished(Explanation):
    """What is left of one after pickling, which no solver survives."""

    def __init__(self, summary: str, choices: list[str], rules: list[Rule], repairs: list[list[str]]) -> None:
        self._summary, self.choices, self._rules, self._repairs = summary, choices, rules, repairs

    def each_repair(self) -> Iterator[list[str]]:
        return iter(self.repairs)

    def __str__(self) -> str:
        return self._summary


class Conflict(ValueError):
    """A choice would leave no product, so it was not made."""

    def __init__(self, explanation: Explanation) -> None:
        super().__init__(str(explanation))
        self.explanation = explanation

    def __reduce__(self) -> tuple[type[Conflict], tuple[Explanation]]:
        return Conflict, (self.explanation,)

    @property
    def choices(self) -> list[str]:
        return self.explanation.choices

    @property
    def rules(self) -> list[Rule]:
        return self.explanation.rules

    @property
    def repairs(self) -> list[list[str]]:
        return self.explanation.repairs


def explain_conflict(
    searcher: Searcher, limit: Callable[[], Budget], chosen: Mapping[int, Domain], wanted: Sequence[Literal] = ()
) -> Explanation | None:
    """None if some product has it all. What is `wanted` is never blamed, and no repair drops it."""
    literals = [Literal(*each) for each in chosen.items()]
    core = minimal_core(partial(searcher.ask, limit()), wanted, literals)
    return None if core is None else Explanation(searcher, limit, wanted, literals, core)
