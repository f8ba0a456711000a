"""A problem as it was stated."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from ..errors import InputError, UnsupportedError, UsageError, suggestion
from ..limits import Limits
from .constraint import Constraint
from .counting import Counting, unconstrained_notes
from .domain import Domain

if TYPE_CHECKING:
    from .annotations import Annotations
    from .assumptions import Typed
    from .costing import Costing
    from .feature_tree import FeatureTree
    from .goals import Goal
    from .objective import Objective
    from .stating import Statement
    from .values import Values

Value: TypeAlias = int | str


class Problem:
    """Named variables with finite domains, and constraints on them. Immutable.

    A domain is a range or any collection of integers and text. `portfolio.constraints` makes the constraints:

        Problem({"engine": ["petrol", "diesel"], "seats": range(2, 8)}, [table(catalogue), predicate("ne(seats,3)")])

    Inside, every value is an integer: a text value is a code, which `symbols` maps back to its text.
    """

    def __init__(
        self,
        domains: Mapping[str, Domain | Iterable[Value]],
        constraints: Iterable[Constraint | Statement] = (),
        *,
        objective: Objective | Goal | None = None,
        limits: Limits | None = None,
        symbols: Mapping[int, str] | None = None,
        source: str = "",
        format: str = "xcsp3",
    ) -> None:
        if not isinstance(domains, Mapping):
            raise InputError("the domains must map each variable's name to its values")
        given = tuple(constraints)
        self.names = tuple(domains)
        self.domains: tuple[Domain, ...] = tuple([each for each in domains.values() if isinstance(each, Domain)])
        self.constraints: tuple[Constraint, ...] = tuple([each for each in given if isinstance(each, Constraint)])
        self.symbols = dict(symbols or {})
        self.objective = None if objective is None else _if_resolved(objective)
        unresolved = self.objective is not objective
        if len(self.domains) < len(domains) or len(self.constraints) < len(given) or unresolved:
            from .stating import Vocabulary

            vocabulary = Vocabulary(domains, self.symbols, limits or Limits())
            self.domains = tuple(vocabulary.domains)
            self.constraints = tuple(vocabulary.constraints(given))
            if unresolved:
                from .goals import objective_of

                self.objective = objective_of(objective, vocabulary)
            self.symbols = vocabulary.symbols.texts()
        self.source = source
        """The file's name, for messages."""
        self.format = format
        """`xcsp3`, `xcsp2`, `cnf`, `col`, `uvl`, `featureide`, `flatzinc` or `sheets`: how solutions are printed."""
        self.shapes: dict[str, tuple[int, ...]] = {}
        """The declared size of each of the file's arrays."""
        self.written_names = self.names
        self.written_symbols = self.symbols
        """The file's own words. They differ where its legend gives stand-ins their true names and text."""
        self.labels: dict[int, str] = {}
        """By variable, a second name that the file gives it in a comment."""
        self.shows_names = False
        """Whether a formula's solution is printed with names, where its format has numbers."""
        self.counting = Counting()
        self.feature_tree: FeatureTree | None = None
        """For a feature model, each variable's `Feature`."""
        self.annotations: Annotations | None = None
        """For FlatZinc, how to search and what to print."""

    def __repr__(self) -> str:
        goal = "" if self.objective is None else f", to {'maximise' if self.objective.maximise else 'minimise'}"
        return f"<Problem with {len(self.names)} variables and {len(self.constraints)} constraints{goal}>"

    def __getstate__(self) -> dict[str, object]:
        """Identities do not survive pickling."""
        return {name: value for name, value in vars(self).items() if name != "_positions"}

    @cached_property
    def _positions(self) -> dict[int, int]:
        return {id(constraint): position for position, constraint in enumerate(self.constraints, 1)}

    @cached_property
    def numbers(self) -> dict[str, int]:
        """By name or label. A name comes before a label, and of equal labels the first counts."""
        labelled = {label: number for number, label in reversed(self.labels.items())}
        return labelled | {name: number for number, name in enumerate(self.names)}

    @property
    def is_formula(self) -> bool:
        """Whether a solution is printed as literals."""
        return self.format in ("cnf", "uvl", "featureide")

    def restated(self, domains: Sequence[Domain], constraints: Iterable[Constraint]) -> Problem:
        """The same variables and objective, with other domains and constraints."""
        named = dict(zip(self.names, domains, strict=True))
        result = Problem(
            named, constraints, objective=self.objective, symbols=self.symbols, source=self.source, format=self.format
        )
        result.labels, result.counting, result.feature_tree = self.labels, self.counting, self.feature_tree
        result.shows_names, result.annotations = self.shows_names, self.annotations
        return result

    def renamed(self, names: Sequence[str]) -> Problem:
        """The same problem and the same words of its file, under other names."""
        result = self.restated(self.domains, self.constraints)
        result.names, result.shapes = tuple(names), self.shapes
        result.written_names, result.written_symbols = self.written_names, self.written_symbols
        return result

    def with_names(self) -> Problem:
        """Each label is its variable's name, and the reverse. A label that is taken gets the name after a `#`."""
        if self.shows_names:
            return self
        taken = {name for number, name in enumerate(self.names) if number not in self.labels}
        chosen = list(self.names)
        for number, label in self.labels.items():
            chosen[number] = label
            while chosen[number] in taken:
                chosen[number] += f"#{self.names[number]}"
            taken.add(chosen[number])
        result = self.renamed(chosen)
        result.labels, result.shows_names = {number: self.names[number] for number in self.labels}, True
        return result

    def require_no_objective(self, task: str) -> None:
        """For a task that would otherwise pass over the objective in silence."""
        if self.objective is not None:
            self._refuse(f"the problem has an objective, which {task} does not use; --ignore-objective drops it")

    def require_countable(self) -> None:
        """Refuse where the plain number of solutions is not what the file asks for."""
        self.require_no_objective("count")
        if asked := self.counting.describe():
            self._refuse(f"the file has {asked}, which only components counts; --plain ignores that")

    def _refuse(self, cause: str) -> None:
        raise UnsupportedError(f"{self.source}: {cause}" if self.source else cause)

    def count_notes(self, assumed: Mapping[int, Domain] | None = None) -> list[str]:
        """What to say beside a count that is not 0."""
        return unconstrained_notes(self, assumed or {})

    def decode(self, variable: int, value: int) -> Value:
        """The value as the user wrote it."""
        return self.symbols.get(value, value)

    def number(self, name: str) -> int:
        if name not in self.numbers:
            raise UsageError(f"there is no variable {name!r}{suggestion(name, self.numbers)}")
        return self.numbers[name]

    def values(self, name: str) -> Values:
        """What finds the variable's values from the ways in which people type them."""
        from .values import Values

        return Values(name, self.domains[self.number(name)], self.symbols)

    def encode(self, name: str, value: Value) -> tuple[int, int]:
        """The variable's number and the value's code. Text may spell an integer, and a truth stand for yes or 1."""
        values = self.values(name)
        code = values.find(value) if isinstance(value, str) else None
        if isinstance(value, bool):
            code = values.truth(value)
        if code is None and not isinstance(value, str):
            with suppress(ValueError, TypeError, OverflowError):
                if (integer := int(value)) == value and integer in values.domain and integer not in self.symbols:
                    code = integer
        if code is None:
            raise UsageError(values.absence(value))
        return self.number(name), code

    def assumed(self, assume: Mapping[str, Value | Collection[Value] | Typed]) -> dict[int, Domain]:
        """By variable, the codes that are allowed. A collection allows any of its values. Every entry must hold."""
        domains: dict[int, Domain] = {}
        for name, given in assume.items():
            from .assumptions import Typed

            for variable, allowed in given.allowed(self) if isinstance(given, Typed) else [self._any_of(name, given)]:
                domains[variable] = domains.get(variable, allowed) & allowed
        return domains

    def _any_of(self, name: str, given: Value | Collection[Value]) -> tuple[int, Domain]:
        choices = given if isinstance(given, Collection) and not isinstance(given, str) else [given]
        return self.number(name), Domain.of([self.encode(name, value)[1] for value in choices])

    def locate(self, constraint: Constraint) -> str:
        """The start of a message about a constraint: `car.xml:412: constraint c17`."""
        place = ":".join(str(part) for part in (constraint.source or self.source, constraint.line) if part)
        name = constraint.name or f"#{self._positions.get(id(constraint), '?')}"
        return f"{place}: constraint {name}" if place else f"constraint {name}"

    def violations(self, values: Sequence[int]) -> list[str]:
        """Why an assignment of codes, one for each variable, is no solution. Empty if it is one."""
        outside = [
            f"{self.decode(variable, value)!r} is not in the domain of {self.names[variable]}"
            for variable, (value, domain) in enumerate(zip(values, self.domains, strict=True))
            if value not in domain
        ]
        broken = outside or [f"{self.locate(each)} is violated" for each in self.constraints if not each.holds(values)]
        return broken or ([] if self.objective is None else self.objective.violations(values))

    @cached_property
    def costing(self) -> Costing:
        """The objective as one integer to minimise. Raises UsageError if there is none."""
        from .costing import Costing

        if self.objective is None:
            raise UsageError("the problem has no objective")
        return Costing(self.objective, self.domains)


def _if_resolved(objective: object) -> Objective | None:
    from .objective import Objective

    return objective if isinstance(objective, Objective) else None
