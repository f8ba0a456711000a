"""`portfolio algorithms`."""

from __future__ import annotations

import json
from typing import Any

import click

from portfolio.solvers import Algorithm, algorithms, resolve

INTRODUCTION = """# Algorithms

`portfolio algorithms` prints this page from the registry. Every name works in `filter`, `solve` and `count`, on any
instance: an algorithm takes the constraints that suit it, and `ct` takes the rest. Positional arguments fill the
options in order. In the costs, n counts variables, d values, e constraints, r their arity and t their tuples.
"""
FIELDS = {"enforces": "Property", "cost": "Cost", "source": "Source", "pays": "When it pays"}


def _options(algorithm: Algorithm) -> list[dict[str, Any]]:
    return [
        {
            "name": option.name,
            "type": option.kind.__name__.lower(),
            "default": option.default,
            "choices": list(option.choices),
            "help": option.help,
        }
        for option in algorithm.options
    ]


def _option_lines(algorithm: Algorithm, quote: str = "") -> list[str]:
    lines = []
    for option in _options(algorithm):
        default = "" if option["default"] is None else f"={str(option['default']).lower()}"
        choices = f" ({', '.join(option['choices'])})" if option["choices"] else ""
        lines.append(f"{quote}{option['name']}{default}{quote}: {option['help']}{choices}")
    return lines


def _by_family(chosen: list[Algorithm]) -> dict[str, list[Algorithm]]:
    families: dict[str, list[Algorithm]] = {}
    for algorithm in sorted(chosen, key=lambda each: each.family == "drivers"):
        families.setdefault(algorithm.family, []).append(algorithm)
    return families


def markdown(chosen: list[Algorithm]) -> str:
    lines = [INTRODUCTION]
    for family, members in _by_family(chosen).items():
        lines += [f"## {family[0].upper()}{family[1:]}", ""]
        for algorithm in members:
            lines += [f"### `{algorithm.name}`", "", algorithm.summary, ""]
            lines += [f"- {title}: {text}" for key, title in FIELDS.items() if (text := getattr(algorithm, key))]
            lines += [*(f"- Option {line}" for line in _option_lines(algorithm, "`")), ""]
    return "\n".join(lines)


def _described(algorithm: Algorithm) -> str:
    formatter = click.HelpFormatter(max_width=110)
    with formatter.section(algorithm.name):
        formatter.write_text(algorithm.summary)
        rows = [(title, text) for key, title in FIELDS.items() if (text := getattr(algorithm, key))]
        formatter.write_dl([*rows, *(("Option", line) for line in _option_lines(algorithm))])
    return formatter.getvalue()


@click.command()
@click.argument("names", metavar="[NAME]...", nargs=-1)
@click.option("--json", "form", flag_value="json", help="A list of objects.")
@click.option("--markdown", "form", flag_value="markdown", help="As the manual has it.")
def command(names: tuple[str, ...], form: str | None) -> None:
    """Describe the named algorithms, or all: property, options, cost, source, and when each pays."""
    chosen = [resolve(name)[0] for name in names] or algorithms()
    if form == "json":
        keys = ("name", "family", "summary", *FIELDS)
        print(json.dumps([{**{key: getattr(each, key) for key in keys}, "options": _options(each)} for each in chosen]))
    elif form == "markdown":
        print(markdown(chosen), end="")
    else:
        for family, members in _by_family(chosen).items():
            print(f"== {family} ==\n\n" + "\n".join(map(_described, members)))
