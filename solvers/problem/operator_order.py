"""From the tokens of an infix formula to its tree. Each language supplies its own operators."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from ..errors import InputError
from ..limits import Limits
from .expression import Call
from .functional import allow_depth

_CLOSING = {"(": ")", "{": "}"}
_MERGED = frozenset({"and", "or", "xor", "add", "mul", "list"})


class Sign(NamedTuple):
    operator: str
    strength: int
    """From 1. A stronger sign takes its operands first."""
    chains: bool = True
    """Whether it may follow its like without brackets, and then groups from the left."""


def parse(
    tokens: Iterable[str],
    infixes: Mapping[str, Sign],
    prefixes: Mapping[str, Sign],
    leaf: Callable[[str], Any],
    limits: Limits,
) -> Any:
    """A tree of `Call`, whose leaves are what `leaf` makes of the other tokens. Brackets may nest to any depth."""
    operands: list[Any] = []
    waiting: list[tuple[Sign, int]] = []
    """Each with its number of operands. An open bracket has none, and its operator is its closing one."""

    def reduce(strength: int) -> Sign | None:
        last = None
        while waiting and waiting[-1][0].strength >= strength:
            last, count = waiting.pop()
            operands[-count:] = [Call(last.operator, tuple(operands[-count:]))]
        return last

    wants_operand = True
    for token in tokens:
        if wants_operand:
            if token in _CLOSING:
                waiting.append((Sign(_CLOSING[token], 0), 0))
            elif token in prefixes:
                waiting.append((prefixes[token], 1))
            elif token in infixes or token in (")", "}"):
                raise InputError(f"expected a name or a value, but found {token!r}")
            else:
                operands.append(leaf(token))
                wants_operand = False
        elif sign := infixes.get(token):
            last = reduce(sign.strength)
            if not sign.chains and last and last.strength == sign.strength:
                raise InputError(f"{token!r} follows another sign of its kind; add brackets, or join the two by 'and'")
            waiting.append((sign, 2))
            wants_operand = True
        elif token in (")", "}"):
            reduce(1)
            if not waiting or waiting.pop()[0].operator != token:
                raise InputError(f"{token!r} closes no bracket")
        else:
            raise InputError(f"expected an operator, but found {token[:60]!r}")
    if wants_operand:
        raise InputError("expected a name or a value, but the rule ends")
    reduce(1)
    if waiting:
        raise InputError(f"a {waiting[-1][0].operator!r} is missing")
    return _merged(operands[0], limits, 1)


def _merged(node: Any, limits: Limits, depth: int) -> Any:
    """A chain of one associative operator becomes one call, which counts as one level."""
    if type(node) is not Call:
        return node
    allow_depth(depth, limits)
    operands, pending = [], list(node.operands[::-1])
    while pending:
        each = pending.pop()
        if type(each) is not Call:
            operands.append(each)
        elif each.operator == node.operator and each.operator in _MERGED:
            pending += each.operands[::-1]
        else:
            operands.append(_merged(each, limits, depth + 1))
    return Call(node.operator, tuple(operands))
