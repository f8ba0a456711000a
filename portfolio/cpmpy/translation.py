"""CPMpy's expressions as ours. Both truncate a quotient toward zero, and give a remainder the dividend's sign.

They differ on what is undefined. In CPMpy, a zero divisor or an index outside its array makes just the nearest Boolean
expression false; here it would violate the whole constraint. So a term is made total, and leaves `guards`: the tests
under which it is defined. None stands for the top level, where those tests simply must hold.
"""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import cpmpy
import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions import core
from cpmpy.expressions.globalconstraints import DirectConstraint
from cpmpy.expressions.utils import flatlist, implies
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl

from portfolio.solvers import Call, Expression, Objective, Variable
from portfolio.solvers import global_constraints as stated

from . import natives
from .draft import Draft, call, joined
from .natives import Function, integer

Guards: TypeAlias = list[Expression] | None

COMPARISONS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
MIRRORED = {"eq": "eq", "ne": "ne", "lt": "gt", "le": "ge", "gt": "lt", "ge": "le"}
CONNECTIVES = {"and": "and", "or": "or", "->": "imp", "not": "not", "xor": "xor", "ite": "if"}
LINEAR = ("sum", "wsum", "sub", "-")
FEWEST_FOR_A_GLOBAL = 3
"""A shorter sum, minimum or maximum stays in its predicate, which may then be tabulated."""


def _is_constant(given: Any) -> bool:
    return not isinstance(given, core.Expression) or isinstance(given, core.BoolVal)


def _is_list(given: Any) -> bool:
    return isinstance(given, list | tuple | np.ndarray)


class Translator:
    def __init__(self) -> None:
        self.draft = Draft()
        self.variables: dict[str, Variable] = {}
        """By name, which is what tells CPMpy's variables apart. Those of its decompositions are here too."""

    def variable(self, given: Any) -> Variable:
        if given.name not in self.variables:
            self.variables[given.name] = self.draft.variable(int(given.lb), int(given.ub), given.name)
        return self.variables[given.name]

    def post(self, given: Any) -> None:
        if _is_list(given):
            for each in given.flat if isinstance(given, np.ndarray) else given:
                self.post(each)
        elif _is_constant(given) or isinstance(given, _NumVarImpl | DirectConstraint):
            self.draft.require(self.truth(given))
        elif given.name == "and":
            self.post(given.args)
        elif given.name in COMPARISONS:
            self._post_comparison(COMPARISONS[given.name], *given.args)
        elif not natives.post(self, given):
            self.draft.require(self.truth(given))

    def _post_comparison(self, operator: str, left: Any, right: Any) -> None:
        for one, relation, other in (left, operator, right), (right, MIRRORED[operator], left):
            if function := self._function(one, None):
                self.draft.constraints.append(function.meets(stated.Condition(relation, self.term(other))))
                return
        weights, constant = self._linear([(1, left), (-1, right)], None)
        if len(weights) >= FEWEST_FOR_A_GLOBAL:
            condition = stated.Condition(operator, -constant)
            self.draft.constraints.append(stated.Sum(tuple(weights), tuple(weights.values()), condition))
        else:
            self.draft.require(call(operator, self.term(left), self.term(right)))

    def objective(self, given: Any, maximise: bool) -> Objective:
        """An assignment on which it is undefined is no solution."""
        weights, constant = self._linear([(1, given)], None)
        if constant or not weights:
            weights[1] = constant
        return Objective(tuple(weights), tuple(weights.values()), maximise=maximise)

    def truth(self, given: Any) -> Expression:
        """1 or 0, and always defined."""
        if _is_constant(given):
            if not isinstance(given, bool | np.bool_ | core.BoolVal):
                raise TypeError(f"{given!r} is not a Boolean expression")
            return int(bool(given))
        if isinstance(given, NegBoolView):
            return call("not", self.variable(given._bv))
        if not given.is_bool():
            raise TypeError(f"{given} is not a Boolean expression")
        if isinstance(given, _NumVarImpl):
            return self.variable(given)
        if isinstance(given, DirectConstraint):
            raise NotSupportedError(f"portfolio takes no DirectConstraint, such as {given.name}")
        if given.name in CONNECTIVES:
            parts = tuple(map(self.truth, given.args))
            return Call(CONNECTIVES[given.name], parts) if parts else 0
        guards: list[Expression] = []
        if given.name in COMPARISONS:
            test: Expression = Call(COMPARISONS[given.name], self.terms(given.args, guards))
        elif given.name == "indomain":
            item, members = self.term(given.args[0], guards), natives.integers(given.args[1])
            test = call("in", item, *members) if members else 0
        elif given.name in natives.TABLES:
            test = natives.in_table(self.draft, self.terms(given.args[0], guards), given)
        elif given.name in natives.AUTOMATA:
            test = natives.accepted(self.draft, self.terms(given.args[0], guards), given)
        else:
            given = self._total(given, guards)
            tests, definitions = given.decompose()
            self.post(definitions)
            if given.name == "no_overlap_optional":
                # Its decomposition lets a present task have a negative duration, which its own evaluation forbids.
                tasks = zip(given.args[-1], given.args[1], strict=True)
                tests = [*tests, *(implies(present, duration >= 0) for present, duration in tasks)]
            test = joined("and", map(self.truth, flatlist(tests)))
        return joined("and", [*guards, test])

    def terms(self, given: Iterable[Any], guards: Guards = None) -> tuple[Expression, ...]:
        return tuple([self.term(each, guards) for each in (given.flat if isinstance(given, np.ndarray) else given)])

    def term(self, given: Any, guards: Guards = None) -> Expression:
        if _is_constant(given):
            return integer(given)
        if given.is_bool():
            return self.truth(given)
        if isinstance(given, _NumVarImpl):
            return self.variable(given)
        if given.name in LINEAR:
            weights, constant = self._linear([(1, given)], guards)
            parts = [term if weight == 1 else call("mul", weight, term) for term, weight in weights.items()]
            return joined("add", [*parts, constant] if constant else parts)
        if function := self._function(given, guards):
            key, meets = function.key, function.meets
            return self.draft.helper(key, *function.bounds, lambda helper: meets(stated.Condition("eq", helper)))
        if given.name in ("div", "mod"):
            dividend, divisor = self.terms(given.args, guards)
            return call(given.name, dividend, self._divisor(divisor, guards))
        if given.name in ("abs", "mul", "pow", "min", "max"):
            return Call(given.name, self.terms(given.args, guards))
        value, definitions = self._total(given, guards).decompose()
        self.post(definitions)
        return self.term(value, guards)

    def _linear(self, pending: list[tuple[int, Any]], guards: Guards) -> tuple[dict[Expression, int], int]:
        """The weight of each term, and the constant. A term whose weight is 0 must still be defined."""
        weights: dict[Expression, int] = defaultdict(int)
        constant = 0
        pending.reverse()
        while pending:
            weight, given = pending.pop()
            name = "" if _is_constant(given) or isinstance(given, _NumVarImpl) else given.name
            if name == "mul" and _is_constant(given.args[0]):
                pending.append((weight * integer(given.args[0]), given.args[1]))
            elif name in LINEAR:
                factors, items = given.args if name == "wsum" else (_signs(name, len(given.args)), given.args)
                pending += reversed([(weight * integer(a), item) for a, item in zip(factors, items, strict=True)])
            elif isinstance(given, NegBoolView):
                constant += weight
                weights[self.variable(given._bv)] -= weight
            elif isinstance(term := self.term(given, guards), int):
                constant += weight * term
            else:
                weights[term] += weight
        return {term: weight for term, weight in weights.items() if weight}, constant

    def _function(self, given: Any, guards: Guards) -> Function | None:
        if _is_constant(given) or isinstance(given, _NumVarImpl):
            return None
        if given.name in ("min", "max") and len(given.args) < FEWEST_FOR_A_GLOBAL:
            return None
        return natives.function(self, given, guards)

    def _guard(self, test: Expression, guards: Guards) -> None:
        if guards is None:
            self.draft.require(test)
        else:
            guards.append(test)

    def _divisor(self, term: Expression, guards: Guards) -> Expression:
        low, high = self.draft.bounds(term)
        if not low <= 0 <= high:
            return term
        # It occurs three times, so nested quotients would otherwise grow exponentially.
        term = self.draft.as_variable(term) if guards is not None and isinstance(term, Call) else term
        self._guard(call("ne", term, 0), guards)
        return term if guards is None else call("if", call("eq", term, 0), 1, term)

    def index(self, given: Any, length: int, guards: Guards) -> Expression:
        term = self.term(given, guards)
        low, high = self.draft.bounds(term)
        if guards is None or 0 <= low <= high < length:
            return term
        guards += [call("ge", term, 0), call("lt", term, length)]
        return call("max", 0, call("min", term, length - 1))

    def _total(self, given: Any, guards: Guards) -> Any:
        """With a variable for each partial argument. Its decomposition would be false in the wrong places."""

        def replace(argument: Any) -> Any:
            if _is_constant(argument) or argument.is_bool():
                return argument
            own: list[Expression] = []
            term = self.term(argument, own)
            if not own:
                return argument
            self._guard(joined("and", own), guards)
            stand_in = cpmpy.intvar(*self.draft.bounds(term))
            self.variables[stand_in.name] = self.draft.as_variable(term)
            return stand_in

        if given.has_subexpr():
            given = copy.copy(given)
            given.update_args(tuple(_mapped(replace, each) for each in given.args))
        return given


def _signs(operator: str, count: int) -> list[int]:
    return {"sum": [1] * count, "sub": [1, -1], "-": [-1]}[operator]


def _mapped(replace: Callable[[Any], Any], given: Any) -> Any:
    if isinstance(given, np.ndarray):
        if given.dtype != object:
            return given
        return cpmpy.cpm_array([replace(each) for each in given.flat]).reshape(given.shape)
    return type(given)([_mapped(replace, each) for each in given]) if _is_list(given) else replace(given)
