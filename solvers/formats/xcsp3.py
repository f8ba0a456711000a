"""XCSP3: the instance, its groups, blocks and slides, and the constraints that are tables or predicates."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from typing import TypeAlias, cast

import numpy as np

from ..errors import InputError, UnsupportedError
from ..problem import functional
from ..problem.constraint import STAR, Constraint, Intension, Membership, Table
from ..problem.domain import Domain
from ..problem.expression import Expression, Variable, substitute
from ..problem.problem import Problem
from ..problem.terms import has_call, numbers_of, picked
from .markup import Element, all_text, check_attributes, children, required, tagged, text_of
from .reading import Reading, quoted
from .xcsp3_names import Names
from .xcsp3_parts import PARAMETER, REIFICATIONS, Form, Parts, flag, parameter_count, require_arguments

Template: TypeAlias = Callable[[str], Iterable[Constraint]]
"""Makes constraints from the text of one `<args>`. A lone constraint is a template without parameters."""

_BOOLEAN = Domain.between(0, 1)
_HYBRID = ("hybrid", "hybrid-1", "hybrid-2", "smart")


def read_xcsp3(root: Element, reading: Reading) -> Problem:
    return Reader(root, reading).read()


class Reader:
    def __init__(self, root: Element, reading: Reading) -> None:
        self.root = root
        self.reading = reading
        self.names = Names(reading)
        self.templates: dict[Expression, Expression] = {}

    def read(self) -> Problem:
        reading, root = self.reading, self.root
        check_attributes(root, ("format", "type", "name"))
        if root.get("format", "XCSP3").strip().upper() != "XCSP3":
            raise UnsupportedError(f"the format {quoted(root.get('format', ''))} is not supported")
        kind = root.get("type", "CSP").strip().upper()
        if kind in ("WCSP", "MAXCSP"):
            reading.refuse_objective(f"the instance is a {kind} in XCSP3")
        elif kind not in ("CSP", "COP"):
            raise UnsupportedError(f"instances of type {quoted(kind)} are not supported")
        # Annotations only advise a solver, so leaving them out changes no answer.
        sections = list(children(root, reading, ("variables", "constraints", "objectives", "annotations")))
        if not any(section.tag == "variables" for section in sections):
            reading.at(root)
            raise InputError("the instance has no <variables>")
        for section in tagged(root, "variables"):
            check_attributes(section)
            for declaration in children(section, reading, ("var", "array")):
                self.names.declare(declaration)
        for section in tagged(root, "constraints"):
            self.read_block(section)
        if (objectives := tagged(root, "objectives")) and not reading.ignore_objective:
            from .xcsp3_objective import read_objective

            reading.objective = read_objective(objectives, self.names, self.original)
        problem = reading.finish("xcsp3")
        problem.shapes = {name: cells.shape for name, cells in self.names.arrays.items()}
        return problem

    def read_block(self, block: Element) -> None:
        reading = self.reading
        check_attributes(block)
        unfinished = [children(block, reading)]
        while unfinished:
            reading.name = ""
            element = next(unfinished[-1], None)
            if element is None:
                unfinished.pop()
                continue
            reading.name = element.get("id", "")
            if element.tag == "block":
                check_attributes(element)
                unfinished.append(children(element, reading))
            elif element.tag == "group":
                self.read_group(element)
            elif element.tag == "slide":
                self.read_slide(element)
            else:
                for constraint in self.template(element)(""):
                    reading.add(constraint)

    def read_group(self, group: Element) -> None:
        reading = self.reading
        check_attributes(group)
        members = children(group, reading)
        first = next(members, None)
        if first is None or first.tag == "args":
            raise InputError("a <group> must start with a constraint")
        template = self.template(first)
        name = reading.name
        for index, element in enumerate(members):
            if element.tag != "args":
                raise InputError(f"a <group> holds one constraint and then only <args>, not <{element.tag!s}>")
            check_attributes(element)
            if name:
                reading.name = f"{name}[{index}]"
            for constraint in template(text_of(element, reading)):
                reading.add(constraint)

    def read_slide(self, slide: Element) -> None:
        reading = self.reading
        check_attributes(slide, ("circular",))
        members = list(children(slide, reading))
        if len(members) < 2 or any(element.tag != "list" for element in members[:-1]):
            raise InputError("a <slide> holds one or more <list> and then one constraint")
        template = self.template(members[-1])
        # Only a single list's window is as wide as the template; each of several gives one variable by default.
        arity = parameter_count(all_text(members[-1])) if len(members) == 2 else 1
        circular = flag(slide.get("circular"), False)
        lists = []
        for element in members[:-1]:
            reading.at(element)
            check_attributes(element, ("offset", "collect"))
            words = self.names.single_words(text_of(element, reading))
            offset = reading.integer(element.get("offset", "1").strip())
            width = reading.integer(element.get("collect", str(arity)).strip())
            if offset < 1 or width < 1:
                raise InputError("a slide's offset and collect must be at least 1")
            lists.append((words, width, range(0, len(words) if circular else len(words) - width + 1, offset)))
        steps = min(len(starts) for _, _, starts in lists)
        reading.spend(steps * sum(width for _, width, _ in lists))
        for step in range(steps):
            window = [words[(starts[step] + i) % len(words)] for words, width, starts in lists for i in range(width)]
            for constraint in template(" ".join(window)):
                reading.add(constraint)

    @cached_property
    def _by_id(self) -> dict[str | None, Element]:
        return {element.get("id"): element for element in self.root.iterdescendants()}

    def original(self, name: str) -> Element:
        """The element that `as` names."""
        if name not in self._by_id:
            raise InputError(f"as={quoted(name)} names no element")
        return self._by_id[name]

    def template(self, element: Element) -> Template:
        plain = self.unreified(element)
        kinds = [kind for kind in REIFICATIONS if element.get(kind) is not None]
        if len(kinds) > 1:
            raise InputError(f"a constraint cannot have both {kinds[0]} and {kinds[1]}")
        return self.reified(plain, element, kinds[0]) if kinds else plain

    def reified(self, plain: Template, element: Element, kind: str) -> Template:
        from .reification import reified

        names, word, numbered = self.names, required(element, kind), parameter_count(all_text(element))

        def make(arguments: str) -> Iterable[Constraint]:
            name = word
            if needed := parameter_count(word) if PARAMETER.fullmatch(word) else 0:
                given = names.single_words(arguments)
                require_arguments("%...", needed, len(given))
                name, arguments = given[needed - 1], " ".join(given[:numbered] + given[max(numbered, needed) :])
            switch, *others = names.terms(name) or [0]
            if others or not isinstance(switch, Variable) or (names.domains[switch.number] - _BOOLEAN).size:
                raise InputError(f"{kind}={quoted(name)} must be one variable with the values 0 and 1")
            return reified(list(plain(arguments)), switch, kind, names.domains, self.reading)

        return make

    def unreified(self, element: Element) -> Template:
        tag, reading, typed = str(element.tag).lower(), self.reading, ("type", *REIFICATIONS)
        if tag == "intension":
            return self.intension(Form(element, reading, self.original, {"function": ()}, REIFICATIONS, "function"))
        if tag == "extension":
            known = dict.fromkeys(("list", "supports", "conflicts"), ())
            return self.extension(Form(element, reading, self.original, known, typed))
        if tag == "instantiation":
            form = Form(element, reading, self.original, {"list": (), "values": ()}, typed)
            return lambda arguments: _instantiation(Parts(form, arguments, self.names))

        from .xcsp3_globals import global_template

        return global_template(element, self.names, self.original)

    def placeholders(
        self, text: str, count: int
    ) -> tuple[Callable[[str], list[Expression]], list[int], list[Expression]]:
        """Prepare a template for `count` arguments.

        Returns a leaf function that gives each parameter and named variable a place, the list in which it records each
        place's index into `arguments + named`, and the list of named variables.
        """
        numbered = parameter_count(text)
        require_arguments(text, numbered, count)
        places: dict[int, Variable] = {}
        sources: list[int] = []
        named: list[Expression] = []
        named_at: dict[Variable, int] = {}

        def place(source: int) -> Variable:
            if source not in places:
                places[source] = Variable(len(sources))
                sources.append(source)
            return places[source]

        def place_named(term: Expression) -> Expression:
            if not isinstance(term, Variable):
                return term
            if term not in named_at:
                named_at[term] = count + len(named)
                named.append(term)
            return place(named_at[term])

        def leaf(word: str) -> list[Expression]:
            if word == "%...":
                return [place(source) for source in range(numbered, count)]
            if PARAMETER.fullmatch(word):
                return [place(int(word[1:]))]
            return [place_named(term) for term in self.names.expand(word)]

        return leaf, sources, named

    def intension(self, form: Form) -> Template:
        text = form.only("function").text
        terms_of, reading = self.names.terms, self.reading
        prepared: dict[int, tuple[Expression, list[int], list[Expression]]] = {}

        def make(arguments: str) -> Sequence[Constraint]:
            given = terms_of(arguments)
            if len(given) not in prepared:
                leaf, sources, named = self.placeholders(text, len(given))
                parsed = functional.parse(text, leaf, reading.limits)
                prepared[len(given)] = self.templates.setdefault(parsed, parsed), sources, named
            template, sources, named = prepared[len(given)]
            if named and arguments:
                reading.spend(len(named))
            given += named
            terms = picked(given, sources)
            if not has_call(terms):
                return (Intension(template, cast("tuple[Variable | int, ...]", terms)),)
            whole = Intension.of(substitute(template, terms))
            whole.template = self.templates.setdefault(whole.template, whole.template)
            return (whole,)

        return make

    def extension(self, form: Form) -> Template:
        reading, names = self.reading, self.names
        if form.has("supports") == form.has("conflicts"):
            raise InputError("<extension> needs either <supports> or <conflicts>")
        supports = form.has("supports")
        listed, body = form.only("list").text, form.only("supports" if supports else "conflicts")
        line, reading.line = reading.line, body.line
        kind = form.attributes.get("type", "").strip()
        if kind and kind.lower() not in _HYBRID:
            raise UnsupportedError(f"the attribute type={quoted(kind)} of <extension> is not supported")
        members = rows = hybrid = None
        bracketed = re.match(r"\s*\(", body.text)
        if bracketed and kind:
            from .xcsp3_hybrid import HybridRows

            hybrid = HybridRows(body.text, reading)
        elif bracketed:
            rows = reading.rows(body.text, bracketed=True)
        elif "*" in (words := body.text.split()):
            rows = np.array([[STAR]], dtype=np.int64)
        elif words:
            members = reading.members(words)
        reading.line = line

        @cache
        def prepare(count: int) -> tuple[list[int], list[Expression]]:
            leaf, sources, named = self.placeholders(listed, count)
            places = [term for word in listed.split() for term in leaf(word)]
            return [sources[number] for number in _numbers(places)], named

        def make(arguments: str) -> Sequence[Constraint]:
            given = names.terms(arguments)
            if arguments or "%" in listed:
                sources, named = prepare(len(given))
                if named:
                    reading.spend(len(named))
                given += named
                scope = _numbers(picked(given, sources))
            else:
                scope = _numbers(names.terms(listed))
            if not scope:
                raise InputError("the <list> of an <extension> is empty")
            if rows is None and members is None and hybrid is None:
                return (Table(scope, np.empty((0, len(scope)), dtype=np.int64), supports),)
            arity = hybrid.arity if hybrid else 1 if rows is None else rows.shape[1]
            if arity != len(scope):
                raise InputError(f"the list has {len(scope)} variables, but the tuples have {arity} values")
            if hybrid:
                return (hybrid.constraint(scope, picked(names.domains, scope), supports),)
            if rows is None:
                assert members is not None
                return (Membership(scope[0], members, supports),)
            return (Table(scope, rows, supports),)

        return make


def _numbers(terms: Sequence[Expression]) -> tuple[int, ...]:
    numbers = numbers_of(terms)
    if len(numbers) < len(terms):
        raise InputError("this <list> may hold only variables")
    return numbers


def _instantiation(parts: Parts) -> Iterable[Constraint]:
    scope = _numbers(parts.terms("list"))
    words = parts.names.unrepeated(parts.text("values").split())
    if len(words) != len(scope):
        raise InputError(f"instantiation has {len(scope)} variables and {len(words)} values")
    for variable, word in zip(scope, words, strict=True):
        if word != "*":
            value = parts.names.reading.value(word)
            yield Membership(variable, Domain.between(value, value))
