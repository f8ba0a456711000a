"""A problem as it was stated."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

from ..errors import UsageError, suggestion
from .constraint import Constraint
from .domain import Domain

Value: TypeAlias = int | str


class Problem:
    """Named variables with finite domains, and constraints on them. Immutable.

    Inside, every value is an integer: a text value is a code, which `symbols` maps back to its text.
    """

    def __init__(
        self,
        domains: Mapping[str, Domain],
        constraints: Iterable[Constraint] = (),
        *,
        symbols: Mapping[int, str] | None = None,
        source: str = "",
        format: str = "xcsp3",
    ) -> None:
        self.names = tuple(domains)
        self.domains = tuple(domains.values())
        self.constraints = tuple(constraints)
        self.symbols = dict(symbols or {})
        self.source = source
        """The file's name, for messages."""
        self.format = format
        """`xcsp3`, `xcsp2`, `cnf` or `col`; it decides how a solution is printed."""

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    def decode(self, variable: int, value: int) -> Value:
        """The value as the user wrote it."""
        return self.symbols.get(value, value)

    def encode(self, name: str, value: Value) -> tuple[int, int]:
        """The variable's number and the value's code. Text that spells one of the domain's integers is accepted."""
        if name not in self.numbers:
            raise UsageError(f"there is no variable {name!r}{suggestion(name, self.names)}")
        variable = self.numbers[name]
        domain = self.domains[variable]
        texts = {text: code for code, text in self.symbols.items() if code in domain}
        if isinstance(value, str) and value in texts:
            return variable, texts[value]
        try:
            if int(value) in domain and int(value) not in self.symbols:
                return variable, int(value)
        except ValueError:
            pass
        raise UsageError(f"{value!r} is not in the domain of {name}{suggestion(str(value), texts)}")

    def locate(self, constraint: Constraint) -> str:
        """The start of a message about a constraint: `car.xml:412: constraint c17`."""
        place = ":".join(str(part) for part in (self.source, constraint.line) if part)
        name = constraint.name or f"#{self.constraints.index(constraint) + 1}"
        return f"{place}: constraint {name}" if place else f"constraint {name}"

    def violations(self, values: Sequence[int]) -> list[str]:
        """Why an assignment of codes, one for each variable, is no solution. Empty if it is one."""
        outside = [
            f"{self.decode(variable, value)!r} is not in the domain of {self.names[variable]}"
            for variable, (value, domain) in enumerate(zip(values, self.domains, strict=True))
            if value not in domain
        ]
        return outside or [f"{self.locate(each)} is violated" for each in self.constraints if not each.holds(values)]
