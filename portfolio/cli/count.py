"""`portfolio count`."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from ..counting import Question
from ..results import CountResult
from .answering import answer
from .count_options import circuit_option, projection_options, start_count
from .json_output import Encoded
from .options import Request, run_options

if TYPE_CHECKING:
    from fractions import Fraction

JSON_DIGITS = 20


def _exact(amount: int | Fraction) -> str:
    """As a decimal if one is exact, or else as a fraction."""
    from decimal import Context, Decimal, Inexact

    if amount.denominator == 1:
        return str(amount)
    context = Context(amount.numerator.bit_length() + amount.denominator.bit_length(), Emin=-(10**12), Emax=10**12)
    quotient = context.divide(Decimal(amount.numerator), Decimal(amount.denominator))
    return str(amount) if context.flags[Inexact] else str(quotient)


def _number(amount: int | Fraction) -> str:
    """For JSON, which has no fractions."""
    from decimal import Context, Decimal

    if amount.denominator == 1:
        return str(amount)
    context = Context(JSON_DIGITS, Emin=-(10**12), Emax=10**12)
    return str(context.divide(Decimal(amount.numerator), Decimal(amount.denominator)))


def _counts_object(counts: dict[str, dict[Any, Any]]) -> Iterator[str]:
    yield "{"
    for place, (name, amounts) in enumerate(counts.items()):
        pairs = ", ".join(f"{json.dumps(str(value))}: {_number(amount)}" for value, amount in amounts.items())
        yield f"{', ' if place else ''}{json.dumps(name)}: {{{pairs}}}"
    yield "}"


def word(text: object) -> str:
    """In quotes, if it would not read back as one word."""
    plain = str(text)
    is_safe = plain and plain.isprintable() and set(plain).isdisjoint(' "=')
    return plain if is_safe else json.dumps(plain, ensure_ascii=not plain.isprintable())


def _lines(result: CountResult, is_weighted: bool) -> Iterator[str]:
    if not is_weighted:
        yield f"count {'' if result.complete else 'at least '}{result.count}"
    elif result.weighted is not None:
        yield f"count {_exact(result.weighted)}"
    for name, amounts in (result.counts or {}).items():
        for value, amount in amounts.items():
            yield f"v {word(name)}={word(value)} {_exact(amount)}"


def _keys(result: CountResult, is_weighted: bool) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if result.weighted is not None:
        keys = {"count": Encoded([_number(result.weighted)]), "exact": str(result.weighted), "unweighted": result.count}
    elif is_weighted:
        keys = {"count": None}
    return keys if result.counts is None else {**keys, "counts": Encoded(_counts_object(result.counts))}


@click.command()
@run_options
@projection_options
@circuit_option
@click.option("--each", is_flag=True, help="Also count the solutions that have each value.")
def command(request: Request, question: Question, each: bool) -> None:
    """Count the solutions exactly. A DIMACS file's projection and literal weights are obeyed."""
    run = start_count(request, question._replace(each=each))

    def is_weighted() -> bool:
        return run.counting.weights is not None

    sys.exit(
        answer(
            request, run, run.run, lambda: _lines(run.result, is_weighted()), lambda: _keys(run.result, is_weighted())
        )
    )
