"""Clauses for the large formulas and the groups of a network.

Each helper is equivalent to its subformula (Tseitin, 1968), so no count changes. Left whole, a formula would tie its
variables together until the last was fixed.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from itertools import combinations, pairwise
from typing import TYPE_CHECKING

import numpy as np

from ..globals.algebra import TRUTH_VALUED, localised
from ..globals.normal import Linear, Predicate
from ..lowering.network import NormalConstraint, Tabulated
from ..lowering.relation import Relation
from ..lowering.tabulate import tabulate
from ..problem.bounds import may_be_undefined
from ..problem.expression import Call, Expression, substitute
from ..problem.walks import as_variables

if TYPE_CHECKING:
    from .formula import Formula

CONNECTIVES = ("not", "and", "or", "xor", "iff", "imp")
LARGEST_ATOM = 2**16
LARGEST_PAIRED_GROUP = 256
"""A larger group of alternatives stays a sum, since its pairs would cost more than they help."""


def _connective(expression: Expression) -> Call | None:
    if not isinstance(expression, Call):
        return None
    if expression.operator in CONNECTIVES:
        return expression
    truths = all(isinstance(each, Call) and each.operator in TRUTH_VALUED for each in expression.operands)
    if truths and expression.operator in ("eq", "ne") and len(expression.operands) == 2:
        return Call("iff" if expression.operator == "eq" else "xor", expression.operands)
    return expression if truths and expression.operator == "if" else None


class Gates:
    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self._literals: dict[Expression, int] = {}
        self._conjunctions: dict[frozenset[int], int] = {}

    def translate(self, constraint: NormalConstraint) -> bool:
        """False if it is better left as it is."""
        if isinstance(constraint, Linear):
            return not constraint.differs and self._group(constraint)
        if not isinstance(constraint, Predicate) or may_be_undefined(constraint.program.predicate):
            return False
        predicate = substitute(constraint.program.predicate, as_variables(constraint.variables))
        if not self._has_small_atoms(predicate):
            return False
        self._formula.add_clause(self._disjuncts(predicate))
        return True

    def _group(self, total: Linear) -> bool:
        """At most one of some literals, or exactly one, or else one if a further literal holds and none if not."""
        domains = self._formula.domains
        base, steps = 0, {}
        for variable, coefficient in zip(total.variables, total.coefficients, strict=True):
            domain = domains[variable]
            if domain.size > 2:
                return False
            base += coefficient * domain.lowest
            if domain.size == 2:
                steps[2 * variable + 1] = coefficient * (domain.highest - domain.lowest)
        if len(steps) > LARGEST_PAIRED_GROUP or set(map(abs, steps.values())) != {1}:
            return False
        members = [literal ^ (step < 0) for literal, step in steps.items()]
        base -= sum(step < 0 for step in steps.values())
        lowest, highest = total.lowest - base, total.highest - base
        if highest > 1:
            members = [literal ^ 1 for literal in members]
            lowest, highest = len(members) - highest, len(members) - lowest
        if highest != 1 or lowest > 1:
            return False
        for one, other in combinations(members, 2):
            self._formula.add_clause((one ^ 1, other ^ 1))
        if lowest == 1:
            self._formula.add_clause(members)
        return True

    def _has_small_atoms(self, expression: Expression) -> bool:
        if call := _connective(expression):
            return all(map(self._has_small_atoms, call.operands))
        return math.prod([self._formula.domains[each].size for each in localised(expression)[1]]) <= LARGEST_ATOM

    def _disjuncts(self, expression: Expression) -> list[int]:
        call = _connective(expression)
        if call and call.operator == "or":
            return [literal for operand in call.operands for literal in self._disjuncts(operand)]
        if call and call.operator == "imp":
            return [self._literal(call.operands[0]) ^ 1, *self._disjuncts(call.operands[1])]
        return [self._literal(expression)]

    def _literal(self, expression: Expression) -> int:
        if expression not in self._literals:
            call = _connective(expression)
            self._literals[expression] = self._gate(call) if call else self._atom(expression)
        return self._literals[expression]

    def _gate(self, call: Call) -> int:
        if call.operator in ("or", "imp"):
            return self._any(self._disjuncts(call))
        inputs = list(map(self._literal, call.operands))
        match call.operator:
            case "not":
                return inputs[0] ^ 1
            case "and":
                return self._all(inputs)
            case "xor":
                return reduce(self._differ, inputs)
            case "iff":
                return self._all([self._differ(*pair) ^ 1 for pair in pairwise(inputs)])
        return self._any([self._all(inputs[:2]), self._all([inputs[0] ^ 1, inputs[2]])])

    def _any(self, inputs: Sequence[int]) -> int:
        return self._all([literal ^ 1 for literal in inputs]) ^ 1

    def _all(self, inputs: Sequence[int]) -> int:
        if len(key := frozenset(inputs)) == 1:
            return inputs[0]
        if key not in self._conjunctions:
            self._conjunctions[key] = output = 2 * self._formula.helper() + 1
            for literal in inputs:
                self._formula.add_clause((output ^ 1, literal))
            self._formula.add_clause((output, *[literal ^ 1 for literal in inputs]))
        return self._conjunctions[key]

    def _differ(self, one: int, other: int) -> int:
        output = 2 * self._formula.helper() + 1
        for first, second in ((0, 0), (0, 1), (1, 0), (1, 1)):
            self._formula.add_clause((one ^ first, other ^ second, output ^ first ^ second ^ 1))
        return output

    def _atom(self, expression: Expression) -> int:
        formula = self._formula
        local, variables = localised(expression)
        domains = [formula.domains[variable] for variable in variables]
        truths = tabulate(local, domains).reshape(-1)
        if truths.all() or not truths.any():
            return self._all([]) ^ (not truths[0])
        if len(variables) == 1 and len(truths) == 2:
            return 2 * variables[0] + int(truths[1])
        output = formula.helper()
        relation = Relation.from_dense([*(each.size for each in domains), 2], np.column_stack((~truths, truths)))
        formula.add_tables(relation, [Tabulated((*variables, output), relation)])
        return 2 * output + 1
