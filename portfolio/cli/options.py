"""The options of the commands that run an algorithm."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from portfolio.solvers import UsageError

from ..settings import Options, Settings
from .reading import ReadingOptions, amount, reading_options

if TYPE_CHECKING:
    from portfolio.solvers import Typed


class Request(NamedTuple):
    file: str
    settings: Settings
    reading: ReadingOptions
    as_json: bool
    quiet: bool


def assumptions(given: tuple[str, ...]) -> dict[str, Typed]:
    """Every assumption must hold, so two that disagree allow nothing. `Problem.assumed` gives their values."""
    if not given:
        return {}
    from portfolio.solvers import typed_assumptions

    try:
        return typed_assumptions(given)
    except UsageError as error:
        raise click.BadParameter(str(error), param_hint="--assume") from None


def require_folder_of(path: str, option: str) -> None:
    """Checked before the run, so that a slip does not cost its result."""
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise click.BadParameter(f"there is no folder {os.path.dirname(path)!r}", param_hint=option)


def memory_size(text: object) -> int:
    """A bare number is bytes."""
    return amount(1024, text)


json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
quiet_option = click.option(
    "--quiet", "-q", is_flag=True, help="Print the answer alone: no comments, warnings or progress."
)
model_option = click.option(
    "--model",
    metavar="FILE",
    help="A trained model, or a shipped one: search, optimise, minimal, gac-pwc, tree-gac-pwc or tree-minimal.",
)
timeout_option = click.option(
    "--timeout",
    "-t",
    type=click.FloatRange(min=0, min_open=True),
    metavar="SECONDS",
    help="Stop after this long by the clock, reading included.",
)
memory_option = click.option(
    "--memory",
    type=memory_size,
    metavar="SIZE",
    help="Stop past this much resident memory, such as 2G. It is polled, so a run can pass it briefly.",
)
assume_option = click.option(
    "--assume",
    multiple=True,
    metavar="NAME=VALUE",
    help="Fix a variable. Also NAME!=VALUE, NAME=A,B and NAME=LOW..HIGH. The values true and false serve for a "
    "feature, or for yes and no. Repeatable.",
)

solver_option = click.option(
    "--solver",
    "solvers",
    multiple=True,
    metavar="NAME=COMMAND",
    help="Your own solver, as a command in which {file} is the instance. Repeatable.",
)

_OPTIONS = [
    click.argument("file"),
    click.option(
        "--algorithm",
        "-a",
        metavar="SPEC",
        help="A name from `portfolio algorithms`, with any arguments, as in `clusters(pertuple, queue=static)`.  "
        "[default: auto]",
    ),
    model_option,
    assume_option,
    click.option(
        "--order",
        metavar="NAME",
        help="Variable order: dom/wdeg, dom/chs, rotating, dom/culprit, dom/rate, dom/changes, dom/ddeg, dom/deg, "
        "brelaz, dom or lex. Ties go to the first variable.  [default: dom/wdeg]",
    ),
    click.option(
        "--values",
        metavar="NAME",
        help="Value order: lowest, saved (the value on the deepest branch), promise or random.  [default: lowest]",
    ),
    click.option(
        "--branching",
        type=click.Choice(["binary", "d-way"]),
        help="After a failure, d-way tries the variable's other values, and does not propagate the refutation alone.  "
        "[default: binary]",
    ),
    click.option(
        "--restarts",
        type=click.Choice(["auto", "none", "geometric", "luby"]),
        help="Restarts record nogoods. Geometric ones start at 100 failures and grow by a tenth. auto is geometric "
        "under an order that learns from failures, and none otherwise.  [default: auto]",
    ),
    click.option("--last-conflict/--no-last-conflict", default=None, help="Branch again on a variable that failed."),
    timeout_option,
    memory_option,
    click.option(
        "--seed", type=int, metavar="N", help="For samples, `--values random` and other random choices.  [default: 0]"
    ),
    click.option("--jobs", "-j", type=click.IntRange(min=1), metavar="N", help="Cores to use.  [default: 1]"),
    json_option,
    quiet_option,
]


def run_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options to a command, which receives them as its first argument, a `Request`."""

    @functools.wraps(command)
    def gathered(file: str, reading: ReadingOptions, as_json: bool, quiet: bool, **options: Any) -> Any:
        options["assume"] = assumptions(options["assume"])
        if options.get("solvers"):
            from ..external import parse_solvers

            options["solvers"] = parse_solvers(options["solvers"])
        given = {
            name: value for name in Options.__annotations__ if (value := options.pop(name, None)) not in (None, ())
        }
        return command(Request(file, Settings.of(given), reading, as_json, quiet), **options)

    decorated = reading_options(gathered)
    for decorator in reversed(_OPTIONS):
        decorated = decorator(decorated)
    return decorated
