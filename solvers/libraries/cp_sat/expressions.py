"""Expressions as linear forms, literals and clauses. A literal is tied to its statement only as far as it is needed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import combinations, pairwise
from typing import TypeAlias

from ...problem.domain import Domain
from ...problem.expression import Call, Expression, Variable
from ...problem.globals import Condition
from . import forms
from .arithmetic import Arithmetic
from .forms import AGAINST_ZERO, Form, Ranges
from .model import BOTH, OPPOSITE, SUFFICES, Model

Signed: TypeAlias = tuple[Expression, bool]
"""A statement, and whether it is to be true."""

_CONNECTIVES = {"not", "and", "or", "imp", "iff", "xor"}
_TRUTHS = {*_CONNECTIVES, *AGAINST_ZERO, "in", "notin"}
_NEGATED = {"lt": "ge", "le": "gt", "ge": "lt", "gt": "le", "eq": "ne", "ne": "eq"}
_SWAPPED = {"lt": "gt", "le": "ge", "ge": "le", "gt": "lt", "eq": "eq", "ne": "ne"}


def provisos(expression: Expression) -> Iterator[Expression]:
    """What must hold if it is not to divide by zero. Only `if` skips an operand."""
    if not isinstance(expression, Call):
        return
    operator, operands = expression
    for place, operand in enumerate(operands):
        for proviso in provisos(operand):
            if operator == "if" and place:
                yield Call("imp" if place == 1 else "or", (operands[0], proviso))
            else:
                yield proviso
    if operator in ("div", "mod"):
        yield Call("ne", (operands[1], 0))
    elif operator == "pow":
        yield Call("or", (Call("ne", (operands[0], 0)), Call("ge", (operands[1], 0))))


class Expressions:
    """The problem's variable n is the model's n + 1. Where an expression divides by zero, its value is arbitrary."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.arithmetic = Arithmetic(model)
        self._forms: dict[Call, Form] = {}
        self._literals: dict[tuple[Expression, int], int] = {}

    def forms(self, terms: Iterable[Expression]) -> list[Form]:
        return [self.form(term) for term in terms]

    def form(self, term: Expression) -> Form:
        if isinstance(term, Variable):
            domain = self.model.domains[term[0] + 1]
            return ((), (), domain[0][0]) if domain[0][0] == domain[-1][1] else ((term[0] + 1,), (1,), 0)
        if not isinstance(term, Call):
            return (), (), int(term)
        form = self._forms.get(term)
        if form is None:
            form = self._forms[term] = self._compute(term)
        return form

    def _compute(self, term: Call) -> Form:
        operator, arithmetic = term.operator, self.arithmetic
        if operator in _TRUTHS:
            return forms.truth(self.literal(term))
        if operator == "if":
            return arithmetic.choice(self.literal(term.operands[0]), *self.forms(term.operands[1:]))
        operands = self.forms(term.operands)
        match operator:
            case "add":
                return forms.total(operands)
            case "sub":
                return forms.difference(*operands)
            case "neg":
                return forms.scaled(operands[0], -1)
            case "mul":
                return reduce(arithmetic.product, operands)
            case "sqr":
                return arithmetic.product(operands[0], operands[0])
            case "abs" | "dist":
                return arithmetic.absolute(reduce(forms.difference, operands))
            case "max":
                return arithmetic.maximum(tuple(operands))
            case "min":
                return arithmetic.minimum(operands)
            case "pow":
                return arithmetic.power(*operands)
        return arithmetic.divide(operator, *operands)

    def test(self, form: Form, condition: Condition) -> tuple[Form, Ranges]:
        """The condition on a form, as a form and the values that this may take."""
        if isinstance(condition.operand, Domain):
            members = condition.operand.intervals
            return form, members if condition.operator == "in" else forms.complement(members)
        return forms.difference(form, self.form(condition.operand)), AGAINST_ZERO[condition.operator]

    def require(self, form: Form, condition: Condition, when: Sequence[int] = ()) -> None:
        self.model.restrict(*self.test(form, condition), when)

    def _is_boolean(self, term: Expression) -> bool:
        if isinstance(term, Variable):
            domain = self.model.domains[term[0] + 1]
            return domain[0][0] >= 0 and domain[-1][1] <= 1
        return term.operator in _TRUTHS if isinstance(term, Call) else term in (0, 1)

    def _rewritten(self, term: Expression) -> Expression:
        """A comparison that is better stated with connectives. Any that is left has two operands, or a fixed set."""
        if not isinstance(term, Call) or term.operator in _CONNECTIVES:
            return term
        operator, operands = term
        if operator == "if":
            return Call("and", (Call("imp", operands[:2]), Call("or", operands[::2])))
        if operator in ("in", "notin") and not all(isinstance(each, int) for each in operands[1:]):
            member = Call("or", tuple([Call("eq", (operands[0], each)) for each in operands[1:]]))
            return member if operator == "in" else Call("not", (member,))
        if operator not in AGAINST_ZERO:
            return term
        if len(operands) > 2:
            pairs = pairwise(operands) if operator == "eq" else combinations(operands, 2)
            return Call("and", tuple([Call(operator, pair) for pair in pairs]))
        for one, order, other in (operands[0], operator, operands[1]), (operands[1], _SWAPPED[operator], operands[0]):
            if not isinstance(one, Call):
                continue
            if order in ("eq", "ne"):
                if one.operator in _TRUTHS and self._is_boolean(other):
                    return Call("iff" if order == "eq" else "xor", operands)
            elif one.operator == ("max" if order in ("lt", "le") else "min"):
                return Call("and", tuple([Call(order, (each, other)) for each in one.operands]))
        return term

    def _atom(self, term: Expression, true: bool) -> tuple[Form, Ranges]:
        """Of a rewritten statement that is no connective."""
        if not isinstance(term, Call) or term.operator not in _TRUTHS:
            return self.form(term), AGAINST_ZERO["ne" if true else "eq"]
        operator, operands = term
        if operator in AGAINST_ZERO:
            operator, (left, right) = operator if true else _NEGATED[operator], operands
            if isinstance(left, int):
                left, operator, right = right, _SWAPPED[operator], left
            if not isinstance(right, int):
                return forms.difference(self.form(left), self.form(right)), AGAINST_ZERO[operator]
            allowed = forms.preimage(AGAINST_ZERO[operator], 1, -right)
        else:
            left, allowed = operands[0], forms.ranges_of([each for each in operands[1:] if isinstance(each, int)])
            allowed = allowed if true == (operator == "in") else forms.complement(allowed)
        if isinstance(left, Call) and left.operator in ("abs", "dist"):
            allowed = forms.clipped(allowed, 0, forms.ENDLESS)
            return reduce(forms.difference, self.forms(left.operands)), forms.merged(allowed + forms.mirrored(allowed))
        return self.form(left), allowed

    def literal(self, term: Expression, way: int = BOTH) -> int:
        literal = self._literals.get((term, way))
        if literal is None:
            literal = self._literals[term, way] = self._reify(self._rewritten(term), way)
        return literal

    def _signed(self, term: Expression, true: bool, way: int) -> int:
        return self.literal(term, way) if true else ~self.literal(term, OPPOSITE[way])

    def _reify(self, term: Expression, way: int) -> int:
        model = self.model
        if not isinstance(term, Call) or term.operator not in _CONNECTIVES:
            return model.within(*self._atom(term, True), way)
        if term.operator == "xor":
            return reduce(model.differ, map(self.literal, term.operands))
        if term.operator == "iff":
            return model.conjunction([~model.differ(*pair) for pair in pairwise(map(self.literal, term.operands))], way)
        every, parts = _junction(term, True)
        literals = [self._signed(part, true, way) for part, true in parts]
        return model.conjunction(literals, way) if every else model.disjunction(literals, way)

    def post(self, term: Expression, true: bool = True, when: Sequence[int] = ()) -> None:
        model, term = self.model, self._rewritten(term)
        if not isinstance(term, Call) or term.operator not in _CONNECTIVES:
            model.restrict(*self._atom(term, true), when)
        elif term.operator not in ("iff", "xor"):
            every, parts = _junction(term, true)
            if every:
                for part, sign in parts:
                    self.post(part, sign, when)
            else:
                self._post_any(parts, when)
        elif len(term.operands) == 2:
            one, other = map(self.literal, term.operands)
            model.same(one, other if true == (term.operator == "iff") else ~other, when)
        elif term.operator == "xor" and not when:
            literals = [*map(self.literal, term.operands), *(() if true else (forms.TRUE,))]
            model.constraint().bool_xor.literals.extend(literals)
        else:
            model.clause([self._signed(term, true, SUFFICES)], when)

    def _post_any(self, pending: list[Signed], when: Sequence[int]) -> None:
        """Tests of one variable become the literals under which the rest holds, so most need no helper."""
        model = self.model
        unless = list(when)
        atoms: list[tuple[Form, Ranges]] = []
        compounds: list[Signed] = []
        while pending:
            stated, true = pending.pop()
            known = self._literals.get((stated, BOTH))
            if known is not None:
                unless.append(~known if true else known)
                continue
            term = self._rewritten(stated)
            if not isinstance(term, Call) or term.operator not in _CONNECTIVES:
                form, allowed = self._atom(term, true)
                if len(form[0]) > 1:
                    atoms.append((form, allowed))
                else:
                    literal = model.within(form, allowed)
                    self._literals[stated, BOTH] = literal if true else ~literal
                    unless.append(~literal)
            elif term.operator in ("iff", "xor"):
                compounds.append((term, true))
            else:
                every, parts = _junction(term, true)
                if every and len(parts) > 1:
                    compounds.append((term, true))
                else:
                    pending += parts
        if forms.FALSE in unless:
            return
        unless = [each for each in unless if each != forms.TRUE]
        if len(compounds) == 1 and not atoms:
            self.post(*compounds[0], unless)
        else:
            model.any_of(atoms, [*unless, *[~self._signed(term, true, SUFFICES) for term, true in compounds]])


def _junction(term: Call, true: bool) -> tuple[bool, list[Signed]]:
    """Whether all of the parts must hold, or one."""
    operator, operands = term
    if operator == "not":
        return True, [(operands[0], not true)]
    if operator == "imp":
        return not true, [(operands[0], not true), (operands[1], true)]
    return true == (operator == "and"), [(operand, true) for operand in operands]
