"""From expressions to integers and literals. Equal expressions are encoded once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations, pairwise

from ...globals.algebra import OPPOSITES, TRUTH_VALUED, call, linear_form, localised
from ...problem.bounds import may_be_undefined
from ...problem.domain import Domain
from ...problem.expression import Call, Expression, Variable, variables_in
from ...problem.globals import Condition
from . import arithmetic
from .formula import FALSE, TRUE, Formula, negated
from .integers import NARROW, Integer, constant, flag
from .sums import Term, chosen, require_different, require_equal, require_sum, total
from .tables import require_pairs

MOST_TABULATED_PAIRS = 2**16
_LIMITS = {"lt": (None, -1), "le": (None, 0), "ge": (0, None), "gt": (1, None), "eq": (0, 0)}
_LOGICAL = {"not", "and", "or", "imp", "iff", "xor"}


def definedness(expression: Expression) -> Expression:
    """The predicate that it does not divide by zero. Only `if` leaves an operand unevaluated."""
    if not isinstance(expression, Call) or not may_be_undefined(expression):
        return 1
    operator, operands = expression
    parts = [definedness(operand) for operand in operands]
    if operator == "if":
        parts[1:] = [call("if", operands[0], *parts[1:])]
    elif operator in ("div", "mod"):
        parts.append(call("ne", operands[1], 0))
    elif operator == "pow":
        parts.append(call("or", call("ne", operands[0], 0), call("ge", operands[1], 0)))
    return call("and", *parts)


def _is_linear(expression: Expression) -> bool:
    return all(isinstance(term, Variable) for term in linear_form([(1, expression)])[0])


def _is_plain(predicate: Expression, nested: bool = False) -> bool:
    """Whether its own structure encodes it better than a table would."""
    if not isinstance(predicate, Call) or len(set(variables_in(predicate))) < 2:
        return True
    operator, operands = predicate
    if operator in _LOGICAL:
        return all(_is_plain(operand, True) for operand in operands)
    if operator in ("eq", "ne") and nested:
        return False
    return operator in OPPOSITES and all(len(set(variables_in(each))) < 2 or _is_linear(each) for each in operands)


class Encoder:
    def __init__(self, formula: Formula, variables: Sequence[Integer]) -> None:
        self.formula = formula
        self.variables = variables
        self._integers: dict[Expression, Integer] = {}
        self._truths: dict[Expression, int] = {}
        self._guards: dict[tuple[Expression, bool], int] = {}

    def integers(self, expressions: Iterable[Expression]) -> list[Integer]:
        return [self.integer(expression) for expression in expressions]

    def integer(self, expression: Expression) -> Integer:
        if isinstance(expression, Variable):
            return self.variables[expression.number]
        known = self._integers.get(expression)
        if known is None:
            known = self._computed(expression) if isinstance(expression, Call) else constant(self.formula, expression)
            self._integers[expression] = known
        return known

    def by_value(self, expression: Expression) -> Integer:
        """For a constraint that looks at single values: a small sum of two variables is then tabulated too."""
        new = isinstance(expression, Call) and expression not in self._integers
        if new and len(set(variables_in(expression))) == 2 and (small := self._tabulated(expression)):
            self._integers[expression] = small
        return self.integer(expression)

    def terms(self, weighted: Iterable[tuple[int, Expression]]) -> list[Term]:
        weights, fixed = linear_form(weighted)
        return [*[(weight, self.integer(term)) for term, weight in weights.items()], (fixed, self.integer(1))]

    def _tabulated(self, expression: Expression) -> Integer | None:
        local, numbers = localised(expression)
        return arithmetic.tabulated(local, [self.variables[n] for n in numbers]) if 0 < len(numbers) <= 2 else None

    def _computed(self, expression: Call) -> Integer:
        formula = self.formula
        operator, operands = expression
        if operator in TRUTH_VALUED:
            return flag(formula, self.truth(expression))
        if expression not in linear_form([(1, expression)])[0]:
            return total(formula, self.terms([(1, expression)]))
        if operator in ("min", "max"):
            return (arithmetic.minimum if operator == "min" else arithmetic.maximum)(self.integers(operands))
        if operator == "if":
            test = self.truth(operands[0])
            return chosen([(test, self.integer(operands[1])), (-test, self.integer(operands[2]))])
        if operator == "mul":
            return reduce(arithmetic.product, self.integers(operands))
        if small := self._tabulated(expression):
            return small
        if operator in ("abs", "dist"):
            return arithmetic.absolute(self.integer(operands[0] if operator == "abs" else Call("sub", operands)))
        first, last = self.integer(operands[0]), self.integer(operands[-1])
        if operator == "sqr":
            magnitude = arithmetic.absolute(first)
            return arithmetic.product(magnitude, magnitude)
        return arithmetic.power(first, last) if operator == "pow" else arithmetic.divided(operator, first, last)

    def truth(self, expression: Expression) -> int:
        """A literal that is true just where the expression is not 0."""
        if isinstance(expression, int):
            return TRUE if expression else FALSE
        known = self._truths.get(expression)
        if known is None:
            known = self._truths[expression] = self._reified(expression)
        return known

    def _reified(self, expression: Variable | Call) -> int:
        formula = self.formula
        if isinstance(expression, Variable) or expression.operator not in TRUTH_VALUED:
            return -self.integer(expression).equals(0)
        operator, operands = expression
        if operator in _LOGICAL:
            return self._gate(operator, [self.truth(operand) for operand in operands])
        first, *others = operands
        if operator in ("in", "notin"):
            listed = Domain([(each, each) for each in others if isinstance(each, int)])
            tests = [self.truth(call("eq", first, each)) for each in others if not isinstance(each, int)]
            inside = formula.any_of([self.integer(first).within(listed), *tests])
            return inside if operator == "in" else -inside
        if len(operands) > 2:
            pairs = pairwise(operands) if operator == "eq" else combinations(operands, 2)
            return formula.all_of([self.truth(Call(operator, pair)) for pair in pairs])
        if operator in ("ne", "gt", "ge"):
            return -self.truth(Call(OPPOSITES[operator], operands))
        terms = self.terms([(1, first), (-1, others[0])])
        if sum(each.size > 1 for _, each in terms) < 2:
            difference = total(formula, terms)
            return difference.equals(0) if operator == "eq" else difference.at_most(0 if operator == "le" else -1)
        literal = formula.fresh()
        self.compare(terms, operator, literal)
        self.compare(terms, OPPOSITES[operator], -literal)
        return literal

    def _gate(self, operator: str, inputs: list[int]) -> int:
        formula = self.formula
        match operator:
            case "not":
                return -inputs[0]
            case "and":
                return formula.all_of(inputs)
            case "or":
                return formula.any_of(inputs)
            case "imp":
                return formula.any_of((-inputs[0], inputs[1]))
            case "xor":
                return reduce(formula.differ, inputs)
        return formula.all_of([-formula.differ(one, other) for one, other in pairwise(inputs)])

    def guard_of(self, expression: Expression, wanted: bool = True) -> int:
        """A literal that implies the wanted truth, and may be true wherever that holds. Half the clauses of `truth`."""
        if isinstance(expression, Call) and expression.operator == "not":
            return self.guard_of(expression.operands[0], not wanted)
        if (
            not isinstance(expression, Call)
            or expression in self._truths
            or expression.operator in ("eq", "ne")
            or len(set(variables_in(expression))) < 2
        ):
            return self.truth(expression) if wanted else -self.truth(expression)
        if (expression, wanted) not in self._guards:
            self._guards[expression, wanted] = self.formula.fresh()
            self.require(expression, wanted, self._guards[expression, wanted])
        return self._guards[expression, wanted]

    def require(self, expression: Expression, wanted: bool = True, guard: int = TRUE) -> None:
        operator, operands = expression if isinstance(expression, Call) else ("", ())
        signs = [wanted != (operator == "imp" and place == 0) for place in range(len(operands))]
        if operator == "not":
            self.require(operands[0], not wanted, guard)
        elif operator in (("and",) if wanted else ("or", "imp")):
            for operand, sign in zip(operands, signs, strict=True):
                self.require(operand, sign, guard)
        elif self._require_as_table(expression, wanted, guard):
            return
        elif operator in ("and", "or", "imp"):
            self._require_any(list(zip(operands, signs, strict=True)), guard)
        elif operator in OPPOSITES and len(operands) == 2:
            terms = self.terms([(1, operands[0]), (-1, operands[1])])
            self.compare(terms, operator if wanted else OPPOSITES[operator], guard)
        elif operator == "eq" and wanted:
            for pair in pairwise(operands):
                self.require(Call("eq", pair), True, guard)
        elif operator == "iff" and wanted:
            literals = [self.truth(operand) for operand in operands]
            self.formula.add_each(-guard, negated(literals), [*literals[1:], literals[0]])
        else:
            self.formula.add(-guard, self.truth(expression) if wanted else -self.truth(expression))

    def _require_any(self, cases: list[tuple[Expression, bool]], guard: int) -> None:
        if guard == TRUE and len(cases) == 2:
            # The failure of the simpler case guards the other, which then needs no literal.
            simple, other = sorted(cases, key=lambda case: len(set(variables_in(case[0]))))
            self.require(*other, -self.guard_of(*simple))
        else:
            self.formula.add(-guard, *[self.guard_of(*case) for case in cases])

    def _require_as_table(self, expression: Expression, wanted: bool, guard: int) -> bool:
        if len(set(variables_in(expression))) != 2:
            return False
        local, numbers = localised(expression)
        one, other = [self.variables[number] for number in numbers]
        if one.size * other.size > MOST_TABULATED_PAIRS or max(one.size, other.size) > NARROW or _is_plain(local):
            return False
        require_pairs(one, other, (arithmetic.grid(local, (one, other)) != 0) == wanted, guard)
        return True

    def compare(self, terms: list[Term], operator: str, guard: int = TRUE) -> None:
        """The sum stands in this relation to 0."""
        if operator in ("eq", "ne"):
            varying = [(weight, each) for weight, each in terms if each.size > 1 and weight]
            fixed = sum(weight * each.lowest for weight, each in terms if each.size == 1)
            if len(varying) == 2 or (operator == "ne" and varying):
                weight, last = varying.pop()
                sides = total(self.formula, varying), last.scaled(-weight, -fixed)
                (require_equal if operator == "eq" else require_different)(*sides, guard)
                return
            if operator == "ne":
                self.formula.add(-guard, TRUE if fixed else FALSE)
                return
        require_sum(self.formula, terms, *_LIMITS[operator], guard)

    def meet(self, terms: list[Term], condition: Condition, guard: int = TRUE) -> None:
        """The sum meets the condition."""
        operand = condition.operand
        if not isinstance(operand, Domain):
            self.compare([*terms, *self.terms([(-1, operand)])], condition.operator, guard)
        elif condition.operator == "in" and len(operand.intervals) == 1:
            require_sum(self.formula, terms, operand.lowest, operand.highest, guard)
        else:
            result = total(self.formula, terms)
            everything = Domain.between(result.lowest, result.highest)
            result.confine(operand if condition.operator == "in" else everything - operand, guard)

    def counted(self, literals: Iterable[int]) -> list[Term]:
        return [(1, flag(self.formula, literal)) for literal in literals if literal != FALSE]
