"""The global constraints of XCSP3-core, each in all its variants."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from ..errors import InputError, UnsupportedError, suggestion
from ..problem import globals as stated
from ..problem.constraint import Constraint, Intension, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable
from ..problem.globals import Condition, Terms, Transition
from .markup import Element
from .reading import RANGE, quoted
from .xcsp3_names import Names, words_of
from .xcsp3_parts import REIFICATIONS, Form, Parts, flag, groups_of

Constraints: TypeAlias = Iterator[Constraint]

_CASES = {"increasing": "le", "strictlyIncreasing": "lt", "decreasing": "ge", "strictlyDecreasing": "gt"}


def _constants(terms: Sequence[Expression], tag: str) -> tuple[int, ...]:
    constants = tuple(term for term in terms if isinstance(term, int))
    if len(constants) < len(terms):
        raise InputError(f"<{tag}> may hold only values")
    return constants


def _defined(cells: Iterable[Expression | None]) -> Terms:
    return tuple([cell for cell in cells if cell is not None])


class Variants(Parts):
    """A method for each global, which yields the constraints that the element states."""

    def constants(self, tag: str) -> tuple[int, ...]:
        return _constants(self.terms(tag), tag) if self.has(tag) else ()

    def lists(self) -> tuple[Terms, ...]:
        if not self.has("list"):
            self.form.only("list")
        return tuple(tuple(self.names.terms(text)) for text in self.texts("list"))

    def matrix(self, tag: str = "matrix") -> tuple[Terms, ...]:
        rows = self.matrix_with_holes(tag)
        if any(None in row for row in rows):
            raise InputError(f"the matrix {quoted(self.text(tag).strip())} has undefined cells")
        return tuple(map(_defined, rows))

    def matrix_with_holes(self, tag: str = "matrix") -> Sequence[Sequence[Expression | None]]:
        text = self.text(tag).strip()
        if text.startswith("("):
            rows = tuple(tuple(self.names.terms(" ".join(group))) for group in groups_of(text))
            if len({len(row) for row in rows}) > 1:
                raise InputError(f"the rows of <{tag}> differ in length")
            return rows
        cells = self.names.cells(text)
        if cells is not None and cells.ndim > 2:
            cells = cells.squeeze()
        if cells is None or cells.ndim != 2:
            raise InputError(f"<{tag}> must be a slice of two dimensions or rows such as (a,b)(c,d)")
        return [[None if number < 0 else self.names.variables[number] for number in row] for row in cells.tolist()]

    def conditions(self, tag: str) -> list[Condition]:
        text = " ".join(self.texts(tag))
        if text not in self.names.conditions:
            self.names.conditions[text] = self._conditions_in(text)
        return list(self.names.conditions[text])

    def _conditions_in(self, text: str) -> list[Condition]:
        conditions = []
        for group in groups_of(text):
            if len(group) != 2:
                raise InputError(f"a condition has the form (le,10), not {quoted('(' + ','.join(group) + ')')}")
            operator, operand = group[0].lower(), group[1]
            if members := re.fullmatch(r"\{(.*)\}|set\((.*)\)", operand, re.DOTALL):
                words = (members[1] or members[2] or "").replace(",", " ").split()
                conditions.append(Condition(operator, self.names.reading.members(words)))
            elif RANGE.fullmatch(operand):
                conditions.append(Condition(operator, self.names.reading.members([operand])))
            elif len(terms := self.names.terms(operand)) == 1:
                conditions.append(Condition(operator, terms[0]))
            else:
                raise InputError(f"a condition needs one operand, not {quoted(operand)}")
        return conditions

    def condition(self) -> Condition:
        conditions = self.conditions("condition")
        if len(conditions) != 1:
            raise InputError(f"<{self.form.tag}> needs one <condition>, but has {len(conditions)}")
        return conditions[0]

    def operator(self) -> str:
        case = self.form.attributes.get("case")
        if case is not None and case not in _CASES:
            raise InputError(f"case={quoted(case)} is not one of {', '.join(_CASES)}")
        return _CASES[case] if case else self.text("operator").strip().lower()

    def transitions(self) -> tuple[Transition, ...]:
        text = self.text("transitions")
        if text not in self.names.transitions:
            transitions = []
            for group in groups_of(text):
                if len(group) != 3:
                    raise InputError(f"a transition has the form (state,value,state), not {quoted(','.join(group))}")
                source, label, target = group
                values = self.names.terms(label.strip("{}").replace(",", " "))
                transitions += [(source, value, target) for value in _constants(values, "transitions")]
                self.names.reading.spend(len(values))
            self.names.transitions[text] = tuple(transitions)
        return self.names.transitions[text]

    def all_different(self) -> Constraints:
        if self.has("matrix"):
            cells, excepted = self.matrix_with_holes(), self.constants("except")
            yield from (stated.AllDifferent(_defined(line), excepted) for line in (*cells, *zip(*cells, strict=True)))
        elif len(lists := self.lists()) == 1:
            yield stated.AllDifferent(lists[0], self.constants("except"))
        else:
            rows: tuple[Terms, ...] = ()
            if self.has("except"):
                rows = self.matrix("except") if "(" in self.text("except") else (self.terms("except"),)
            yield stated.AllDifferentLists(lists, tuple(_constants(row, "except") for row in rows))

    def all_equal(self) -> Constraints:
        if len(lists := self.lists()) == 1:
            yield stated.AllEqual(lists[0], self.constants("except"))
        elif len({len(items) for items in lists}) > 1:
            raise InputError("the lists of allEqual differ in length")
        else:
            yield from (stated.AllEqual(column) for column in zip(*lists, strict=True))

    def ordered(self) -> Constraints:
        if self.has("matrix") or len(self.form.parts.get("list", ())) > 1:
            yield from self.lex()
            return
        items = self.terms("list")
        lengths = self.terms("lengths") if self.has("lengths") else ()
        yield stated.Ordered(items, self.operator(), lengths * (len(items) - 1) if len(lengths) == 1 else lengths)

    def lex(self) -> Constraints:
        if self.has("matrix"):
            rows = self.matrix()
            yield stated.Lex(rows, self.operator())
            yield stated.Lex(stated.columns_of(rows), self.operator())
        elif self.has("limit"):
            limit = self.matrix("limit") if self.text("limit").strip().startswith("(") else (self.terms("limit"),)
            yield stated.Lex((self.terms("list"), *limit), self.operator())
        else:
            yield stated.Lex(self.lists(), self.operator())

    def precedence(self) -> Constraints:
        items = self.terms("list")
        values = self.constants("values")
        if not self.has("values"):
            domains = {self.names.domains[item.number] for item in items if isinstance(item, Variable)}
            if not all(isinstance(item, Variable) for item in items):
                raise InputError("precedence over expressions needs <values>")
            union = Domain(interval for domain in domains for interval in domain.intervals)
            self.names.reading.spend(union.size)
            values = tuple(union)
        covered = self.attribute("values", "covered") or self.form.attributes.get("covered")
        yield stated.Precedence(items, values, flag(covered, False))

    def sum(self) -> Constraints:
        items = self.terms("list")
        yield stated.Sum(items, self.terms("coeffs") if self.has("coeffs") else (1,) * len(items), self.condition())

    def count(self) -> Constraints:
        yield stated.Count(self.terms("list"), self.terms("values"), self.condition())

    def n_values(self) -> Constraints:
        yield stated.NValues(self.terms("list"), self.condition(), self.constants("except"))

    def cardinality(self) -> Constraints:
        occurs = []
        for word in self.names.unrepeated(words_of(self.text("occurs"))):
            if RANGE.fullmatch(word):
                occurs.append(Condition("in", self.names.reading.members([word])))
            else:
                occurs += [Condition("eq", term) for term in self.names.expand(word)]
        closed = flag(self.attribute("values", "closed"), False)
        yield stated.Cardinality(self.terms("list"), self.terms("values"), tuple(occurs), closed)

    def extremum(self) -> Constraints:
        items, largest = self.terms("list"), self.form.tag.lower().startswith("max")
        if self.has("index"):
            rank = self.attribute("index", "rank") or "any"
            yield stated.ExtremumIndex(items, Condition("eq", self.term("index")), largest, rank, self.start())
        if self.has("condition") or not self.has("index"):
            yield (stated.Maximum if largest else stated.Minimum)(items, self.condition())

    def extremum_index(self) -> Constraints:
        largest, rank = self.form.tag.lower().startswith("max"), self.form.attributes.get("rank", "any")
        yield stated.ExtremumIndex(self.terms("list"), self.condition(), largest, rank, self.start())

    def element(self) -> Constraints:
        condition = Condition("eq", self.term("value")) if self.has("value") else self.condition()
        rank = self.attribute("index", "rank") or "any"
        if self.has("matrix"):
            index = self.terms("index")
            if len(index) != 2 or rank != "any":
                raise InputError("the <index> into a matrix is a row and a column, without a rank")
            yield from self.element_of_matrix(index[0], index[1], condition)
            return
        items = self.terms("list")
        if self.has("index"):
            yield stated.Element(items, self.term("index"), condition, self.start())
            if rank != "any":
                tests = tuple(self.test(item, condition) for item in items)
                yield stated.ExtremumIndex(tests, Condition("eq", self.term("index")), True, rank, self.start())
        elif condition.operator == "eq" and not isinstance(condition.operand, Domain):
            yield stated.Count(items, (condition.operand,), Condition("ge", 1))
        else:
            yield stated.Count(tuple(self.test(item, condition) for item in items), (1,), Condition("ge", 1))

    def element_of_matrix(self, row: Expression, column: Expression, condition: Condition) -> Constraints:
        """The index may not point at an undefined cell, so any term can fill one."""
        cells = self.matrix_with_holes()
        starts = self.start("matrix", "startRowIndex"), self.start("matrix", "startColIndex")
        filler = next((cell for line in cells for cell in line if cell is not None), 0)
        matrix = tuple(tuple([filler if cell is None else cell for cell in line]) for line in cells)
        yield stated.ElementMatrix(matrix, row, column, condition, *starts)
        for place, line in enumerate(cells, starts[0]):
            if holes := [index for index, cell in enumerate(line, starts[1]) if cell is None]:
                yield Intension.of(Call("or", (Call("ne", (row, place)), Call("notin", (column, *holes)))))

    def test(self, item: Expression, condition: Condition) -> Expression:
        if not isinstance(condition.operand, Domain):
            return Call(condition.operator, (item, condition.operand))
        self.names.reading.spend(condition.operand.size)
        return Call(condition.operator, (item, *condition.operand))

    def channel(self) -> Constraints:
        if self.has("value"):
            yield stated.ChannelValue(self.terms("list"), self.term("value"), self.start())
        elif len(lists := self.lists()) <= 2:
            yield stated.Channel(lists[0], lists[-1], self.start(), self.start(position=-1))
        else:
            raise InputError(f"<channel> has {len(lists)} lists, but takes one or two")

    def regular(self) -> Constraints:
        start = self.text("start").split()
        if len(start) != 1:
            raise InputError(f"<start> must hold one state, not {len(start)}")
        yield stated.Regular(self.terms("list"), self.transitions(), start[0], tuple(self.text("final").split()))

    def mdd(self) -> Constraints:
        yield stated.Mdd.of(self.terms("list"), self.transitions())

    def no_overlap(self) -> Constraints:
        text = self.text("origins").strip()
        # A lone slice of two dimensions is a box a row only if the lengths come in groups too.
        boxes = text.startswith("(") or self.text("lengths").strip().startswith("(")
        origins, lengths = (
            self.matrix(tag) if boxes else tuple(zip(self.terms(tag))) for tag in ("origins", "lengths")
        )
        yield stated.NoOverlap(origins, lengths, flag(self.form.attributes.get("zeroIgnored"), True))

    def cumulative(self) -> Constraints:
        origins, lengths = self.terms("origins"), self.terms("lengths")
        tasks = stated.Cumulative(origins, lengths, self.terms("heights"), self.condition())
        yield tasks
        if self.has("ends"):
            ends = self.terms("ends")
            tasks.require_same_length(origins=origins, ends=ends)
            for origin, length, end in zip(origins, lengths, ends, strict=True):
                yield Intension.of(Call("eq", (Call("add", (origin, length)), end)))

    def bin_packing(self) -> Constraints:
        items, sizes = self.terms("list"), self.constants("sizes")
        if self.has("conditions"):
            yield stated.BinLoads(items, sizes, tuple(self.conditions("conditions")), self.start("conditions"))
        elif self.has("limits") or self.has("loads"):
            tag, operator = ("limits", "le") if self.has("limits") else ("loads", "eq")
            yield stated.BinLoads(items, sizes, tuple(Condition(operator, term) for term in self.terms(tag)))
        else:
            yield stated.BinPacking(items, sizes, self.condition())

    def knapsack(self) -> Constraints:
        conditions = self.conditions("condition")
        if self.has("limit"):
            limit = self.conditions("limit") if "(" in self.text("limit") else [Condition("le", self.term("limit"))]
            conditions = limit + conditions
        if len(conditions) != 2:
            raise InputError("<knapsack> needs two conditions: on the weight, then on the profit")
        items, weights, profits = self.terms("list"), self.terms("weights"), self.terms("profits")
        if not len(items) == len(weights) == len(profits):
            raise InputError(f"knapsack has {len(items)} items, {len(weights)} weights and {len(profits)} profits")
        yield stated.Sum(items, weights, conditions[0])
        yield stated.Sum(items, profits, conditions[1])

    def flow(self) -> Constraints:
        """At each node, what leaves minus what arrives is its balance."""
        items, balances = self.terms("list"), self.constants("balance")
        arcs = [_constants(arc, "arcs") for arc in self.matrix("arcs")]
        if len(arcs) != len(items) or any(len(arc) != 2 for arc in arcs):
            raise InputError("<flow> needs an arc (from,to) for each item of its list")
        incident: dict[int, list[tuple[Expression, int]]] = defaultdict(list)
        for item, (source, target) in zip(items, arcs, strict=True):
            incident[source].append((item, 1))
            incident[target].append((item, -1))
        if len(incident) != len(balances):
            raise InputError(f"flow has {len(incident)} nodes and {len(balances)} balances")
        for node, balance in zip(sorted(incident), balances, strict=True):
            terms, signs = zip(*incident[node], strict=True)
            yield stated.Sum(terms, signs, Condition("eq", balance))
        if self.has("weights"):
            yield stated.Sum(items, self.terms("weights"), self.condition())

    def circuit(self) -> Constraints:
        yield stated.Circuit(self.terms("list"), self.start(), self.term("size") if self.has("size") else None)

    def clause(self) -> Constraints:
        literals = self.terms("list")
        negated = [isinstance(literal, Call) and literal.operator == "not" for literal in literals]
        atoms = [each.operands[0] if isinstance(each, Call) and each.operator == "not" else each for each in literals]
        domains = self.names.domains
        scope = [atom.number for atom in atoms if isinstance(atom, Variable)]
        if scope and len(scope) == len(atoms) and all(domains[n].intervals == ((0, 1),) for n in scope):
            yield Table(scope, np.array([negated], dtype=np.int64), False)
        else:
            yield Intension.of(Call("or", literals) if literals else 0)


# For each element: its reader, its own attributes, and its children, each with its attributes after colons.
_GLOBALS: dict[str, tuple[Callable[[Variants], Constraints], str, str]] = {
    "allDifferent": (Variants.all_different, "", "list matrix except"),
    "allEqual": (Variants.all_equal, "", "list except"),
    "ordered": (Variants.ordered, "case", "list matrix lengths operator"),
    "lex": (Variants.lex, "case", "list matrix limit operator"),
    "precedence": (Variants.precedence, "covered", "list values:covered"),
    "sum": (Variants.sum, "", "list coeffs condition"),
    "count": (Variants.count, "", "list values condition"),
    "nValues": (Variants.n_values, "", "list except condition"),
    "cardinality": (Variants.cardinality, "", "list values:closed occurs"),
    "maximum": (Variants.extremum, "", "list:startIndex index:rank condition"),
    "minimum": (Variants.extremum, "", "list:startIndex index:rank condition"),
    "maximumArg": (Variants.extremum_index, "rank", "list:startIndex condition"),
    "minimumArg": (Variants.extremum_index, "rank", "list:startIndex condition"),
    "element": (Variants.element, "", "list:startIndex matrix:startRowIndex:startColIndex index:rank value condition"),
    "channel": (Variants.channel, "startIndex", "list:startIndex value"),
    "regular": (Variants.regular, "", "list transitions start final"),
    "mdd": (Variants.mdd, "", "list transitions"),
    "noOverlap": (Variants.no_overlap, "zeroIgnored", "origins lengths"),
    "cumulative": (Variants.cumulative, "", "origins lengths ends heights condition"),
    "binPacking": (Variants.bin_packing, "", "list sizes condition conditions:startIndex limits loads"),
    "knapsack": (Variants.knapsack, "", "list weights profits limit condition"),
    "flow": (Variants.flow, "", "list balance arcs weights condition"),
    "circuit": (Variants.circuit, "startIndex", "list:startIndex size"),
    "clause": (Variants.clause, "", "list"),
}
_BY_LOWER_CASE = {tag.lower(): entry for tag, entry in _GLOBALS.items()}


def global_template(element: Element, names: Names, original: Callable[[str], Element]) -> Callable[[str], Constraints]:
    tag = str(element.tag)
    if tag == "args":
        raise InputError("<args> may only stand in a <group>")
    if tag.lower() not in _BY_LOWER_CASE:
        known = [*_GLOBALS, "extension", "intension", "instantiation", "group", "block", "slide"]
        raise UnsupportedError(f"the constraint <{tag}> is not in XCSP3-core{suggestion(tag, known)}")
    read, attributes, children = _BY_LOWER_CASE[tag.lower()]
    known_children = {child: rest for child, *rest in (entry.split(":") for entry in children.split())}
    form = Form(element, names.reading, original, known_children, (*attributes.split(), *REIFICATIONS))

    def make(arguments: str) -> Constraints:
        variants = Variants(form, arguments, names)
        yield from read(variants)
        if variants.unread:
            raise UnsupportedError(f"<{min(variants.unread)}> does not go with the other parts of this <{tag}>")

    return make
