"""The functional notation of XCSP: `eq(add(x,1),y)`."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Sequence

from ..errors import InputError, UnsupportedError, suggestion
from ..limits import Limits
from .expression import OPERATORS, Call, Expression

_TOKEN = re.compile(r"[(),]|[^\s(),]+")
_ASSOCIATIVE = frozenset({"add", "mul", "min", "max", "and", "or"})
_SPELLINGS = {"alldifferent": "ne", "allequal": "eq"}


def parse(text: str, leaf: Callable[[str], Sequence[Expression]], limits: Limits) -> Expression:
    """`leaf` turns a word into the operands that it stands for. No recursion, so depth cannot overflow the stack."""
    tokens = [*_TOKEN.findall(text), ""]
    operands: list[Expression] = []
    # For each open call: its operator, and its parent's operands. A link of a chain shares its parent's list.
    open_calls: list[tuple[str, list[Expression]]] = []
    depth = position = 0
    while True:
        word = tokens[position]
        position += 1
        if word in "(),":
            if word != ")" or not open_calls or open_calls[-1][0] != "set" or operands:
                raise _unexpected(word, "an operand")
            position -= 1
        elif tokens[position] == "(":
            operator = _operator(word)
            chained = operator in _ASSOCIATIVE and bool(open_calls) and open_calls[-1][0] == operator
            open_calls.append((operator, operands))
            if not chained:
                operands = []
                depth += 1
                allow_depth(depth, limits)
            position += 1
            continue
        else:
            operands.extend(leaf(word))
        while tokens[position] == ")" and open_calls:
            position += 1
            operator, outer = open_calls.pop()
            if outer is not operands:
                if operator == "set" and not (open_calls and open_calls[-1][0] in ("in", "notin") and len(outer) == 1):
                    raise InputError("set(...) may only be the second operand of in or notin")
                outer.append(_call(operator, operands))
                operands = outer
                depth -= 1
        if not open_calls:
            break
        if tokens[position] != ",":
            raise _unexpected(tokens[position], "',' or ')'")
        position += 1
    if tokens[position]:
        raise _unexpected(tokens[position], "the end")
    if len(operands) != 1:
        raise InputError(f"expected one expression, but found {len(operands)}")
    return operands[0]


def _unexpected(token: str, wanted: str) -> InputError:
    return InputError(f"expected {wanted} in the expression, but found {repr(token[:60]) if token else 'its end'}")


def _operator(word: str) -> str:
    if word in OPERATORS:
        return word
    operator = _SPELLINGS.get(word.lower(), word.lower())
    if operator not in OPERATORS and operator != "set":
        raise UnsupportedError(f"the operator {word[:60]!r} is not supported{suggestion(word[:60], OPERATORS)}")
    return operator


def allow_depth(depth: int, limits: Limits) -> None:
    if depth > limits.depth:
        limits.check("depth", depth, "the depth of the expression")
    # Whatever walks an expression later recurses, a few frames a level.
    if depth > 100 and sys.getrecursionlimit() < 4 * depth + 1000:
        sys.setrecursionlimit(4 * depth + 2000)


def _call(operator: str, operands: list[Expression]) -> Call:
    if operator in ("in", "notin"):
        members = operands[-1] if len(operands) == 2 else None
        if not isinstance(members, Call) or members.operator != "set":
            raise InputError(f"{operator} takes an operand and a set, as in {operator}(x,set(1,2))")
        return Call(operator, (operands[0], *members.operands))
    if operator != "set":
        fewest, most = OPERATORS[operator][:2]
        if not fewest <= len(operands) <= most:
            wanted = fewest if fewest == most else f"at least {fewest}"
            raise InputError(f"{operator} takes {wanted} operands, not {len(operands)}")
    return Call(operator, tuple(operands))


def spell(expression: Expression, leaf: Callable[[Expression], str]) -> str:
    """The inverse of `parse`."""
    if not isinstance(expression, Call):
        return leaf(expression)
    operands = [spell(operand, leaf) for operand in expression.operands]
    if expression.operator in ("in", "notin"):
        return f"{expression.operator}({operands[0]},set({','.join(operands[1:])}))"
    return f"{expression.operator}({','.join(operands)})"
