"""A CP-SAT model under construction: variables, clauses and linear constraints, with each literal made once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from ortools.sat.python.cp_model_helper import CpModelProto

from . import forms
from .forms import FALSE, TRUE, Form, Ranges

LARGEST = 2**52
"""CP-SAT accepts numbers up to 2^62, but its bounds are doubles."""
MODEST = 2**31 - 1
"""The product of two such numbers fits in 64 bits."""

SUFFICES, FOLLOWS, BOTH = 1, 2, 3
"""What is asked of a literal: that it implies its statement, that it follows from it, or both."""
OPPOSITE = {SUFFICES: FOLLOWS, FOLLOWS: SUFFICES, BOTH: BOTH}

BOOLEAN: Ranges = ((0, 1),)


class Infeasible(Exception):
    """There is plainly no solution. The interface's own `Refuted` would bring NumPy into the process."""


class Model:
    """Raises Infeasible when a domain is emptied, and OverflowError past `LARGEST`.

    `when` is the literals under which a constraint holds.
    """

    def __init__(self) -> None:
        self.proto: Any = CpModelProto()
        self.domains: list[Ranges] = [((1, 1),)]
        self.functions: dict[int, tuple[int, dict[int, int]]] = {}
        """For a variable that is a function of one other: that one, and the result for each of its values."""
        self.intervals: dict[tuple[Form, Form, int], int] = {}
        """The constraint for each start, length and presence."""
        self.magnitude = MODEST
        """No value or sum is larger."""
        self.has_large_term = False
        """A single value or weight is past `MODEST`."""
        self._add = self.proto.constraints.add
        self._value_literals: dict[tuple[int, int], int] = {}
        self._set_literals: dict[tuple[int, Ranges], int] = {}
        self._literals: dict[object, list[int]] = {}
        """For each statement, its literal and the directions that are posted."""
        self._variables: dict[Form, int] = {}

    def variable(self, domain: Ranges) -> int:
        if not domain:
            raise Infeasible
        self._notice(max(-domain[0][0], domain[-1][1]))
        self.domains.append(domain)
        return len(self.domains) - 1

    def _notice(self, magnitude: int, is_sum: bool = False) -> None:
        if magnitude > MODEST:
            if magnitude > LARGEST:
                raise OverflowError
            self.magnitude = max(self.magnitude, magnitude)
            self.has_large_term |= not is_sum

    def boolean(self) -> int:
        self.domains.append(BOOLEAN)
        return len(self.domains) - 1

    def write_variables(self) -> None:
        """Those that are not yet written. Their domains must not be narrowed afterwards."""
        add = self.proto.variables.add
        for domain in self.domains[len(self.proto.variables) :]:
            add().domain.extend(domain[0] if len(domain) == 1 else forms.flat(domain))

    def bounds(self, form: Form) -> tuple[int, int]:
        variables, weights, low = form
        high, domains = low, self.domains
        for place, variable in enumerate(variables):
            weight, domain = weights[place], domains[variable]
            if weight > 0:
                low, high = low + weight * domain[0][0], high + weight * domain[-1][1]
            else:
                low, high = low + weight * domain[-1][1], high + weight * domain[0][0]
        if low < -MODEST or high - low > MODEST or high > MODEST:
            self._notice(max(-low, high, min(high - low, LARGEST)), is_sum=len(variables) > 1)
        return low, high

    def ranges(self, form: Form) -> Ranges:
        """They hold all its values."""
        variables, weights, offset = form
        ends = self.bounds(form)
        if len(variables) == 1:
            domain = self.domains[variables[0]]
            if abs(weights[0]) == 1:
                return forms.preimage(domain, weights[0], -weights[0] * offset)
            if forms.size_of(domain) <= 1024:
                return forms.ranges_of([weights[0] * value + offset for value in forms.values_of(domain)])
        return (ends,)

    def union(self, items: Iterable[Form]) -> Ranges:
        return forms.merged([pair for ranges in set(map(self.ranges, items)) for pair in ranges])

    def constraint(self, when: Sequence[int] = ()) -> Any:
        added = self._add()
        if when:
            added.enforcement_literal.extend(when)
        return added

    def write(self, target: Any, form: Form) -> None:
        """Fill a LinearExpressionProto."""
        self.bounds(form)
        if form[0]:
            target.vars.extend(form[0])
            target.coeffs.extend(form[1])
        if form[2]:
            target.offset = form[2]

    def write_all(self, targets: Any, items: Iterable[Form]) -> None:
        for form in items:
            self.write(targets.add(), form)

    def as_variable(self, form: Form) -> int:
        if form[1:] == ((1,), 0):
            return form[0][0]
        if form not in self._variables:
            self._variables[form] = result = self.variable(self.ranges(form))
            self.compare(form, "eq", forms.single(result))
        return self._variables[form]

    def affine(self, form: Form) -> Form:
        """On at most one variable, which is all that most of CP-SAT's constraints take."""
        return form if len(form[0]) < 2 else ((self.as_variable((form[0], form[1], 0)),), (1,), form[2])

    def clause(self, literals: Sequence[int], when: Sequence[int] = ()) -> None:
        if when:
            literals = [*literals, *[~each for each in when]]
        if TRUE not in literals:
            if FALSE in literals:
                literals = [each for each in literals if each != FALSE]
            self._add().bool_or.literals.extend(literals)

    def all_of(self, literals: Sequence[int], when: Sequence[int] = ()) -> None:
        if literals:
            self.constraint(when).bool_and.literals.extend(literals)

    def at_most_one(self, literals: Sequence[int]) -> None:
        if len(literals) > 1:
            self._add().at_most_one.literals.extend(literals)

    def exactly_one(self, literals: Sequence[int]) -> None:
        self._add().exactly_one.literals.extend(literals)

    def compare(self, left: Form, operator: str, right: Form, when: Sequence[int] = ()) -> None:
        self.restrict(forms.difference(left, right), forms.AGAINST_ZERO[operator], when)

    def restrict(self, form: Form, allowed: Ranges, when: Sequence[int] = ()) -> None:
        variables, weights, offset = form
        if FALSE in when:
            return
        if len(variables) == 1 and when:
            self.clause([self.within(form, allowed)], when)
        elif len(variables) == 1:
            variable, kept = self._on_source(variables[0], forms.preimage(allowed, weights[0], offset))
            if not kept:
                raise Infeasible
            self.domains[variable] = kept
        else:
            ends = self.bounds((variables, weights, 0))
            kept = forms.clipped(allowed, *ends, -offset)
            if not kept:
                self.clause((), when)
            elif kept[0] != ends:
                self._linear(variables, weights, kept, when)

    def any_of(self, tests: Sequence[tuple[Form, Ranges]], when: Sequence[int] = ()) -> None:
        if len(tests) == 1:
            self.restrict(*tests[0], when)
        elif len(tests) == 2 and not when and len(set(tests[0][0][0]).intersection(tests[1][0][0])) > 1:
            # Two precedences: one literal says which task is first.
            first = self.boolean()
            self.restrict(*tests[0], (first,))
            self.restrict(*tests[1], (~first,))
        else:
            self.clause([self.within(form, allowed, SUFFICES) for form, allowed in tests], when)

    def _linear(self, variables: Sequence[int], weights: Sequence[int], kept: Ranges, when: Sequence[int]) -> None:
        self._notice(max(map(abs, weights)))
        linear = self.constraint(when).linear
        linear.vars.extend(variables)
        linear.coeffs.extend(weights)
        linear.domain.extend(kept[0] if len(kept) == 1 else forms.flat(kept))

    def _on_source(self, variable: int, allowed: Ranges) -> tuple[int, Ranges]:
        """The same test, on the variable that this one is a function of, and within its domain."""
        while variable in self.functions:
            variable, results = self.functions[variable]
            allowed = forms.ranges_of([value for value, result in results.items() if forms.holds(allowed, result)])
        return variable, forms.common(self.domains[variable], allowed)

    def takes(self, variable: int, value: int) -> int:
        literal = self._value_literals.get((variable, value))
        if literal is None:
            (low, high), *others = self.domains[variable]
            if low < value < high and not others and variable not in self.functions:
                literal = self._set_literal(variable, ((value, value),), ((low, value - 1), (value + 1, high)))
            else:
                literal = self._member(variable, ((value, value),))
            self._value_literals[variable, value] = literal
        return literal

    def equals(self, form: Form, value: int) -> int:
        if form[1] == (1,):
            return self.takes(form[0][0], value - form[2])
        return self.within(self.affine(form), ((value, value),))

    def _member(self, variable: int, allowed: Ranges) -> int:
        variable, inside = self._on_source(variable, allowed)
        domain = self.domains[variable]
        if not inside or inside == domain:
            return TRUE if inside else FALSE
        if domain == BOOLEAN:
            return variable if inside[0][0] else ~variable
        literal = self._set_literals.get((variable, inside))
        if literal is None:
            return self._set_literal(variable, inside, forms.common(domain, forms.complement(inside)))
        return literal

    def _set_literal(self, variable: int, inside: Ranges, outside: Ranges) -> int:
        literal = self._set_literals.get((variable, inside))
        if literal is None:
            literal = self._set_literals[variable, inside] = self.boolean()
            self._set_literals[variable, outside] = ~literal
            for enforcing, kept in (literal, inside), (~literal, outside):
                added = self._add()
                added.enforcement_literal.append(enforcing)
                linear = added.linear
                linear.vars.append(variable)
                linear.coeffs.append(1)
                linear.domain.extend(sum(kept, ()) if len(kept) < 3 else forms.flat(kept))
        return literal

    def relation(self, left: Form, operator: str, right: Form, way: int = BOTH) -> int:
        return self.within(forms.difference(left, right), forms.AGAINST_ZERO[operator], way)

    def within(self, form: Form, allowed: Ranges, way: int = BOTH) -> int:
        variables, weights, offset = form
        if len(variables) == 1:
            return self._member(variables[0], forms.preimage(allowed, weights[0], offset))
        if variables and weights[0] < 0:
            return self.within(forms.scaled(form, -1), forms.mirrored(allowed), way)
        ends = self.bounds((variables, weights, 0))
        inside = forms.clipped(allowed, *ends, -offset)
        if not inside or inside[0] == ends:
            return TRUE if inside else FALSE
        outside = forms.complement(inside, *ends)
        # A statement and its negation share a literal.
        if negated := outside < inside:
            inside, outside, way = outside, inside, OPPOSITE[way]
        literal, missing = self._claim((variables, weights, inside), way)
        if missing & SUFFICES:
            self._linear(variables, weights, inside, (literal,))
        if missing & FOLLOWS:
            self._linear(variables, weights, outside, (~literal,))
        return ~literal if negated else literal

    def _claim(self, statement: object, way: int) -> tuple[int, int]:
        """Its literal, and the directions that the caller must now post."""
        entry = self._literals.get(statement)
        if entry is None:
            entry = self._literals[statement] = [self.boolean(), 0]
        missing = way & ~entry[1]
        entry[1] |= way
        return entry[0], missing

    def conjunction(self, literals: Iterable[int], way: int = BOTH) -> int:
        parts = set(literals) - {TRUE}
        if FALSE in parts:
            return FALSE
        if len(parts) < 2:
            return parts.pop() if parts else TRUE
        ordered = tuple(sorted(parts))
        literal, missing = self._claim(ordered, way)
        if missing & SUFFICES:
            self.all_of(ordered, (literal,))
        if missing & FOLLOWS:
            self.clause((literal,), ordered)
        return literal

    def disjunction(self, literals: Iterable[int], way: int = BOTH) -> int:
        return ~self.conjunction([~each for each in literals], OPPOSITE[way])

    def differ(self, one: int, other: int) -> int:
        if one < 0 or other < 0:
            return ~(self.differ(~one, other) if one < 0 else self.differ(one, ~other))
        one, other = sorted((one, other))
        if one in (TRUE, other):
            return FALSE if one == other else ~other
        literal, missing = self._claim(("xor", one, other), BOTH)
        if missing:
            self.same(literal, ~other, (one,))
            self.same(literal, other, (~one,))
        return literal

    def same(self, one: int, other: int, when: Sequence[int] = ()) -> None:
        self.clause((one, ~other), when)
        self.clause((~one, other), when)

    def table(self, items: Sequence[Form], cells: list[int], supports: bool = True) -> None:
        if not cells:
            return self.clause(()) if supports else None
        columns = [self.affine(form) for form in items]
        table = self._add().table
        self.write_all(table.exprs, columns)
        table.values.extend(cells)
        table.negated = not supports
