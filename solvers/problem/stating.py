"""Turn what a Python user wrote, names and plain values, into variable numbers and codes."""

from __future__ import annotations

import numbers
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Set
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..errors import InputError, InputWarning, UnsupportedError, suggestion
from ..limits import Limits
from . import functional
from .constraint import Constraint, Intension
from .domain import Domain
from .expression import Expression, Variable
from .symbols import INTEGER, Symbols, check_text_use

if TYPE_CHECKING:
    from .infix import Rules


class Statement(NamedTuple):
    """A constraint over names, as the functions of `portfolio.constraints` make it."""

    kind: str
    build: Callable[[Vocabulary], Iterable[Constraint]]
    name: str = ""

    def named(self, name: str) -> Statement:
        """The same constraint, with a name for messages, results and files."""
        return self._replace(name=name)

    def __repr__(self) -> str:
        return f"<{self.kind} constraint {self.name}".rstrip() + ">"


def listed(items: Any, what: str) -> list[Any]:
    """A string is one item to a user, so it is never taken apart."""
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise InputError(f"{what} must be a list, not {items!r}")
    return sorted(items, key=str) if isinstance(items, Set) else list(items)


class Vocabulary:
    """The variables and text values of a problem being stated."""

    def __init__(self, domains: Mapping[str, Any], symbols: Mapping[int, str], limits: Limits) -> None:
        self.limits = limits
        self.symbols = Symbols({text: code for code, text in symbols.items()})
        self.domains: list[Domain] = []
        self.variables: dict[str, Variable] = {}
        self.names = list(domains)
        self._subject = ""
        """The constraint being built, for messages."""
        limits.check("variables", len(domains), "the number of variables")
        for name, values in domains.items():
            if not isinstance(name, str) or not name:
                raise InputError(f"a variable's name must be text, not {name!r}")
            try:
                domain = values if isinstance(values, Domain) else self.members(values, declares=True)
                limits.check("domain_size", domain.size, "its size")
            except InputError as error:
                raise type(error)(f"the domain of {name}: {error}") from None
            self.variables[name] = Variable(len(self.domains))
            self.domains.append(domain)

    @cached_property
    def texts(self) -> dict[int, str]:
        return self.symbols.texts()

    @cached_property
    def rules(self) -> Rules:
        from .infix import Rules

        return Rules(self.variables, self.domains, self.texts, self.limits, self.warn)

    def warn(self, cause: str) -> None:
        """At the line of the user's program."""
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("portfolio."):
            frame, level = frame.f_back, level + 1
        warnings.warn(f"{self._subject}: {cause}", InputWarning, stacklevel=level)

    def integer(self, value: object) -> int:
        whole = isinstance(value, numbers.Integral | np.bool_) or (
            isinstance(value, float | np.floating) and value.is_integer()
        )
        if not whole:
            raise InputError(f"{value!r} is not an integer")
        integer: int = int(value)  # type: ignore[call-overload]
        if abs(integer) >= 2**63:
            raise UnsupportedError("an integer does not fit in 64 bits")
        self.symbols.avoid(integer, integer)
        return integer

    def value(self, value: object) -> int:
        if not isinstance(value, str):
            return self.integer(value)
        if value not in self.symbols.codes:
            raise InputError(f"{value!r} is in no domain{suggestion(value, self.symbols.codes)}")
        return self.symbols.codes[value]

    def values(self, values: Iterable[object]) -> tuple[int, ...]:
        return tuple(map(self.value, [values] if isinstance(values, str | int) else listed(values, "values")))

    def members(self, values: Any, declares: bool = False) -> Domain:
        if isinstance(values, range) and abs(values.step) == 1 and values:
            low, high = sorted((self.integer(values[0]), self.integer(values[-1])))
            self.symbols.avoid(low, high)
            return Domain.between(low, high)
        if isinstance(values, range) and values[self.limits.domain_size :]:
            self.limits.check("domain_size", self.limits.domain_size + 1, "its size")
        if isinstance(values, range):
            self.limits.check("items", len(values[: self.limits.items + 1]), "the size of a range with steps")
        code = self.symbols.code if declares else self.value
        return Domain.of([code(str(v)) if isinstance(v, str) else self.integer(v) for v in listed(values, "it")])

    def number(self, name: str) -> int:
        if not isinstance(name, str) or name not in self.variables:
            raise InputError(f"there is no variable {name!r}{suggestion(str(name), self.variables)}")
        return self.variables[name].number

    def _leaf(self, word: str) -> list[Expression]:
        if word in self.variables:
            return [self.variables[word]]
        if word in self.symbols.codes:
            return [self.symbols.codes[word]]
        if word in ("false", "true"):
            return [int(word == "true")]
        if len(word) > 100 or not INTEGER.fullmatch(word.strip()):
            known = suggestion(word, [*self.variables, *self.symbols.codes])
            if re.search(r"[\w\]] ?[+*] ?\w" if known else r"[\w\]] ?[-+*/] ?\w", word):
                known = "; write arithmetic in functional notation, as in 'add(x,mul(2,y))'"
            raise InputError(f"{word!r} is neither a variable nor a value{known}")
        return [self.integer(int(word))]

    def term(self, term: object) -> Expression:
        """A variable's name, else a text value, else an integer or an expression in functional notation."""
        if not isinstance(term, str):
            return self.integer(term)
        if term in self.variables or term in self.symbols.codes or "(" not in term:
            return self._leaf(term)[0]
        return functional.parse(term, self._leaf, self.limits)

    def predicate(self, text: str) -> list[Constraint]:
        """Functional notation comes first, since a name in it may hold any sign."""
        try:
            return [Intension.of(self.term(text))]
        except InputError:
            if not re.search(r"[<>=!&|≠≤≥]|[\w)]\s+\w", text):
                raise
        return self.rules.constraints(text)

    def terms(self, terms: Iterable[object]) -> tuple[Expression, ...]:
        return tuple(map(self.term, listed(terms, "the items")))

    def rows(self, rows: Iterable[Iterable[object]]) -> tuple[tuple[Expression, ...], ...]:
        return tuple(map(self.terms, listed(rows, "the rows")))

    def constraints(self, given: Iterable[Constraint | Statement]) -> list[Constraint]:
        result = []
        for position, each in enumerate(given, 1):
            if isinstance(each, Constraint):
                result.append(each)
                continue
            if hasattr(each, "maximise"):
                raise InputError(f"constraint #{position} is an objective; give it as Problem(..., objective=...)")
            if not isinstance(each, Statement):
                raise InputError(f"constraint #{position} is {each!r}; make constraints with portfolio.constraints")
            self._subject = f"constraint {each.name or f'#{position}'} ({each.kind})"
            try:
                for constraint in each.build(self):
                    constraint.name = each.name or constraint.name
                    if self.symbols.codes:
                        check_text_use(constraint, self.domains, self.symbols)
                    result.append(constraint)
            except InputError as error:
                raise type(error)(f"{self._subject}: {error}") from None
        return result
