"""XCSP 2.0 and 2.1."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, UnsupportedError, suggestion
from ..problem import functional
from ..problem.constraint import Constraint, Intension, NarrowRows, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable, substitute
from ..problem.problem import Problem
from ..problem.terms import numbers_of, picked
from .markup import Element, check_attributes, children, required, tagged, text_of
from .reading import INTEGER, Reading, quoted

if TYPE_CHECKING:
    from .xcsp2_costs import Costs, SoftRelation

Definition = TypeVar("Definition")
_TRUTH = {"false": 0, "true": 1}


class Relation(NamedTuple):
    arity: int | None
    """None if it lists no tuple."""
    rows: NDArray[np.int64] | NarrowRows
    supports: bool


class Predicate(NamedTuple):
    template: Expression
    parameters: int
    used: list[int]
    """Which parameter each of the template's variables stands for."""
    is_cost: bool = False


def read_xcsp2(root: Element, reading: Reading) -> Problem:
    return Reader(root, reading).read()


def _look_up(what: str, name: str, defined: Mapping[str, Definition]) -> Definition:
    if name not in defined:
        raise InputError(f"the {what} {quoted(name)} is not defined{suggestion(name, defined)}")
    return defined[name]


def _applied(template: Expression, arguments: tuple[Variable | int, ...]) -> Constraint:
    """A predicate that is just `allDifferent(...)` is that global, which propagates far better."""
    if isinstance(template, Call) and template.operator == "ne" and len(template.operands) > 2:
        from ..problem.globals import AllDifferent

        return AllDifferent(tuple(substitute(operand, arguments) for operand in template.operands))
    return Intension(template, arguments)


class Reader:
    def __init__(self, root: Element, reading: Reading) -> None:
        self.root = root
        self.reading = reading
        self.domains: dict[str, Domain] = {}
        self.references: dict[str, Relation | SoftRelation | Predicate] = {}
        self.is_weighted = False
        self.terms: dict[str, Variable | int] = {}

    @cached_property
    def costs(self) -> Costs:
        from .xcsp2_costs import Costs

        self.is_weighted = True
        return Costs(self.root, self.reading)

    def read(self) -> Problem:
        reading = self.reading
        sections: dict[str, Callable[[Element], None]] = {
            "domains": self.read_domain,
            "variables": self.read_variable,
            "relations": self.read_relation,
            "predicates": self.read_predicate,
            "functions": self.read_predicate,
            "constraints": self.read_constraint,
        }
        check_attributes(self.root, ("format", "type", "name"))
        for section in children(self.root, reading, ("presentation", *sections)):
            if section.tag == "presentation":
                kind = section.get("type", "CSP").strip().upper()
                if kind == "WCSP":
                    self.is_weighted = True
                elif kind in ("MAXCSP", "MAX-CSP", "COP"):
                    reading.refuse_objective(f"the instance is a {kind} in XCSP 2")
                elif kind not in ("CSP", "", "?"):
                    raise UnsupportedError(f"instances of type {quoted(kind)} are not supported")
        for tag, read_item in sections.items():
            for section in tagged(self.root, tag):
                reading.at(section)
                count = f"nb{tag.capitalize()}"
                check_attributes(section, (count, "maximalCost", "initialCost"))
                reading.compare_count(count, section.get(count), len(section))
                for item in children(section, reading, (tag[:-1],)):
                    read_item(item)
                    reading.name = ""
        if self.is_weighted and not reading.ignore_objective:
            reading.objective = self.costs.objective()
            reading.check_text(reading.objective)
        return reading.finish("xcsp2")

    def new_name(self, element: Element, defined: Mapping[str, object]) -> str:
        name = required(element, "name")
        if name in defined:
            raise InputError(f"the {element.tag!s} {quoted(name)} is defined twice")
        return name

    def read_domain(self, element: Element) -> None:
        check_attributes(element, ("name", "nbValues", "optional"))
        domain = self.reading.domain(text_of(element, self.reading), declares_text=True)
        self.reading.compare_count("nbValues", element.get("nbValues"), domain.size)
        self.domains[self.new_name(element, self.domains)] = domain

    def read_variable(self, element: Element) -> None:
        check_attributes(element, ("name", "domain"))
        text_of(element, self.reading)
        self.reading.expect_variables(1)
        self.reading.declare(required(element, "name"), _look_up("domain", required(element, "domain"), self.domains))

    def read_relation(self, element: Element) -> None:
        reading = self.reading
        check_attributes(element, ("name", "arity", "nbTuples", "semantics", "defaultCost"))
        name = self.new_name(element, self.references)
        semantics = required(element, "semantics").lower()
        text = text_of(element, reading)
        if semantics == "soft":
            self.references[name] = self.costs.relation(element.get("defaultCost", "0"), text)
            return
        if semantics not in ("supports", "conflicts"):
            raise InputError(f"semantics is {quoted(semantics)}; it must be 'supports', 'conflicts' or 'soft'")
        rows = reading.rows(text, bracketed=False)
        reading.compare_count("nbTuples", element.get("nbTuples"), len(rows))
        if len(rows):
            reading.compare_count("arity", element.get("arity"), rows.shape[1])
        self.references[name] = Relation(rows.shape[1] if len(rows) else None, rows, semantics == "supports")

    def read_predicate(self, element: Element) -> None:
        reading = self.reading
        is_cost = element.tag == "function"
        check_attributes(element, ("name", "return") if is_cost else ("name",))
        name = self.new_name(element, self.references)
        parts = {child.tag: child for child in children(element, reading, ("parameters", "expression"))}
        body = next(iter(tagged(parts["expression"], "functional")), None) if "expression" in parts else None
        if len(parts) != 2 or len(element) != 2 or body is None:
            raise UnsupportedError(f"{quoted(name)} needs <parameters> and a <functional> <expression>")
        words = text_of(parts["parameters"], reading).split()
        formal = {word: index for index, word in enumerate(words[1::2])}
        if 2 * len(formal) != len(words) or not set(words[::2]) <= {"int", "bool", "boolean"}:
            reading.at(parts["parameters"])
            raise InputError("a predicate's parameters must be distinct and typed, as in 'int X int Y'")
        used: dict[int, Variable] = {}

        def leaf(word: str) -> list[Expression]:
            if word in formal:
                return [used.setdefault(formal[word], Variable(len(used)))]
            return [self.constant(word, "parameter", formal)]

        reading.at(body)
        reading.budget.check()
        template = functional.parse(text_of(body, reading), leaf, reading.limits)
        self.references[name] = Predicate(template, len(formal), list(used), is_cost)

    def constant(self, word: str, what: str, names: Mapping[str, object]) -> int:
        if INTEGER.fullmatch(word):
            return self.reading.integer(word)
        if word in self.reading.symbols.codes:
            return self.reading.symbols.codes[word]
        if word not in _TRUTH:
            _look_up(what, word, names)
        return _TRUTH[word]

    def term(self, word: str) -> Variable | int:
        if word not in self.terms:
            variables = self.reading.variables
            self.terms[word] = variables.get(word) or self.constant(word, "variable", variables)
        return self.terms[word]

    def terms_of(self, words: list[str]) -> list[Variable | int]:
        try:
            return list(map(self.terms.__getitem__, words))
        except KeyError:
            return list(map(self.term, words))

    def read_constraint(self, element: Element) -> None:
        reading = self.reading
        reading.name = element.get("name", "")
        check_attributes(element, ("name", "arity", "scope", "reference"))
        variables, listed = reading.variables, required(element, "scope").split()
        scope = [variables.get(word) or _look_up("variable", word, variables) for word in listed]
        reading.compare_count("arity", element.get("arity"), len(scope))
        reference = required(element, "reference")
        given = list(children(element, reading, ("parameters",))) if len(element) or element.text else []
        reading.at(element)
        if len(given) > 1:
            raise InputError("<parameters> is given twice")
        if reference[:7].lower() == "global:" and reference not in self.references:
            from .xcsp2_globals import read_global

            for constraint in read_global(reference[7:], given[0] if given else None, scope, self.term):
                reading.add(constraint)
            return
        definition = _look_up("relation or predicate", reference, self.references)
        words = text_of(given[0], reading).split() if given else []
        if isinstance(definition, Predicate):
            arguments = self.terms_of(words) or scope
            if len(arguments) != definition.parameters:
                raise InputError(f"{reference} takes {definition.parameters} parameters, not {len(arguments)}")
            if definition.is_cost:
                self.costs.add_function(definition.template, picked(arguments, definition.used))
            else:
                reading.add(_applied(definition.template, picked(arguments, definition.used)))
            return
        if words and self.terms_of(words) != scope:
            raise InputError(f"the <parameters> differ from the scope, but {reference} is a relation")
        if definition.arity not in (None, len(scope)):
            raise InputError(f"the scope has {len(scope)} variables, but {reference}'s tuples have {definition.arity}")
        if isinstance(definition, Relation):
            rows = definition.rows if definition.arity else np.empty((0, len(scope)), dtype=np.int64)
            reading.add(Table(numbers_of(scope), rows, definition.supports))
        else:
            self.costs.add_relation(definition, numbers_of(scope))
