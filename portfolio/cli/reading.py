"""The options that say how to read an instance, shared by every command that takes one."""

from __future__ import annotations

import functools
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import click

from portfolio.solvers import Budget, InputWarning, Limits, Problem, load

_LIMIT_HELP = {
    "size": "Most bytes of input, after decompression.",
    "variables": "Most variables.",
    "domain_size": "Most values in one domain.",
    "tuples": "Most tuples in one table.",
    "items": "Most list items in all, after expanding slices and repeats.",
    "depth": "Deepest nesting of an expression.",
}


def amount(unit: int, text: object) -> int:
    """A count such as 5000, 20k or 1.5G, whose suffixes are powers of `unit`."""
    parts = re.fullmatch(r"([0-9]{1,30}(?:\.[0-9]+)?) ?([kmgt]?)i?b?", re.sub("[_,]", "", str(text).lower()))
    if parts is None:
        raise click.BadParameter(f"{text!r} is not an amount such as 5000, 20k or 1.5G")
    return int(float(parts[1]) * unit ** " kmgt".index(parts[2] or " "))


class ReadingOptions(NamedTuple):
    """The keyword arguments of `load`."""

    limits: Limits = Limits()
    ignore_objective: bool = False
    colours: int | None = None
    names: bool = False


def reading_options(command: Callable[..., Any], offers_names: bool = True) -> Callable[..., Any]:
    """Add the options to a command, which receives them as one argument: `reading: ReadingOptions`."""

    @functools.wraps(command)
    def gathered(
        *arguments: Any, ignore_objective: bool, colours: int | None, names: bool = False, **options: Any
    ) -> Any:
        limits = Limits(**{limit: options.pop(f"max_{limit}") for limit in Limits._fields})
        return command(*arguments, reading=ReadingOptions(limits, ignore_objective, colours, names), **options)

    decorators = [
        click.option("--ignore-objective", is_flag=True, help="Drop an objective or costs, and keep the constraints."),
        click.option(
            "--colours", "--colors", type=click.IntRange(min=1), metavar="K", help="Colours for a .col graph."
        ),
    ]
    if offers_names:
        decorators.append(
            click.option("--names", is_flag=True, help="Call a formula's variables as its 'c 7 Name' lines do.")
        )
    for limit, default in Limits()._asdict().items():
        parse = functools.update_wrapper(functools.partial(amount, 1024 if limit == "size" else 1000), amount)
        text = f"{_LIMIT_HELP[limit]}  [default: {default:,}]"
        decorators.append(
            click.option(f"--max-{limit.replace('_', '-')}", type=parse, metavar="N", default=default, help=text)
        )
    decorated: Callable[..., Any] = gathered
    for decorator in reversed(decorators):
        decorated = decorator(decorated)
    return decorated


@contextmanager
def plain_warnings(quiet: bool = False) -> Iterator[None]:
    """Afterwards, print each warning as one line on standard error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        yield
    for warning in () if quiet else caught:
        click.echo(f"warning: {warning.message}", err=True)


def load_problem(file: str, reading: ReadingOptions, budget: Budget | None = None, quiet: bool = False) -> Problem:
    with plain_warnings(quiet):
        return load(file, budget=budget, **reading._asdict())
