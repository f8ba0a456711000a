"""What `train` and `evaluate` both take."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from portfolio.models import LEARNERS, Runs

from .overwriting import refuse_overwriting as refuse_overwriting
from .reading import plain_warnings

_OPTIONS = (
    click.argument("paths", metavar="RUNS... | FEATURES.csv RUNTIMES.csv", nargs=-1, required=True, type=Path),
    click.option(
        "--cutoff",
        type=click.FloatRange(0, min_open=True),
        metavar="SECONDS",
        help="The runs' time limit. Needed for CSV files; for a folder it can lower the recorded one.",
    ),
    click.option("--learner", type=click.Choice(LEARNERS), default="auto", show_default=True, help="What to fit."),
    click.option("--algorithms", multiple=True, metavar="NAME,...", help="Use only these algorithms. Repeatable."),
    click.option(
        "--keep",
        type=click.IntRange(1),
        metavar="K",
        help="Keep up to K algorithms: the single best, then each time the one that helps a perfect choice most.",
    ),
    click.option("--groups", multiple=True, metavar="NAME,...", help="Use these feature groups.  [default: tuned]"),
    click.option(
        "--first-seconds",
        type=click.FloatRange(0),
        metavar="SECONDS",
        help="How long the single best algorithm runs before features are computed.  [default: tuned]",
    ),
    click.option(
        "--rivals", type=click.IntRange(0), metavar="N", help="How many runners-up get turns.  [default: tuned]"
    ),
    click.option(
        "--margin",
        type=click.FloatRange(0),
        default=1.0,
        metavar="N",
        help="Select only if that gains so many standard errors.  [default: 1]",
    ),
    click.option(
        "--seed",
        type=click.IntRange(0, 2**32 - 1),
        default=0,
        metavar="N",
        help="Seed of trees and new folds.  [default: 0]",
    ),
    click.option("--with-shipped", is_flag=True, help="Learn from the runs of the shipped model as well."),
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
    click.option("--quiet", is_flag=True, help="Show no progress."),
)


def learning_options(function: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


def runs_and_settings(options: dict[str, Any]) -> tuple[Runs, dict[str, Any]]:
    from ..learning import read_runs

    sheets = [path for path in options["paths"] if path.is_file()]
    if sheets and len(options["paths"]) > 2:
        raise click.UsageError("give folders of runs, or two CSV files: the features, then the runtimes")
    if len(sheets) == 2 and options["cutoff"] is None:
        raise click.UsageError("CSV files need --cutoff SECONDS, the time limit of their runs")
    with plain_warnings():
        runs = read_runs(options["paths"], options["cutoff"])
    if options["algorithms"]:
        runs = runs.subset(algorithms=_names(options["algorithms"], runs.algorithms))
    keys = "learner", "keep", "first_seconds", "rivals", "margin", "seed", "with_shipped"
    settings = {key: options[key] for key in keys}
    return runs, {**settings, "groups": _names(options["groups"], tuple(runs.steps)) or None}


def _names(lists: tuple[str, ...], known: tuple[str, ...]) -> list[str]:
    """Split at the commas outside parentheses. Spaces within a name do not matter."""
    names = []
    for text in lists:
        parts, depth = [""], 0
        for character in text:
            depth += (character == "(") - (character == ")")
            if character == "," and not depth and text not in known:
                parts.append("")
            else:
                parts[-1] += character
        names += [part.strip() for part in parts if part.strip()]
    spelling = {name.replace(" ", ""): name for name in known}
    return list(dict.fromkeys(name if name in known else spelling.get(name.replace(" ", ""), name) for name in names))
