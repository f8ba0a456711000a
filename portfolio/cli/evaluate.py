"""portfolio evaluate"""

import json
import sys
from pathlib import Path
from typing import Any

import click

from .learning_options import learning_options, runs_and_settings
from .overwriting import refuse_overwriting


@click.command("evaluate")
@click.option(
    "--model",
    "models",
    multiple=True,
    metavar="FILE",
    help="Test this model, or the shipped one of this name, instead of cross-validating. Repeat it to compare several.",
)
@click.option("--penalty", type=click.FloatRange(1), metavar="K", help="Score by PAR-K.  [default: the runs', or 10]")
@click.option(
    "--by-family/--by-instance", default=None, help="What weighs the same.  [default: the runs', or instances]"
)
@click.option("--folds", type=click.IntRange(2), metavar="N", help="Make N folds instead of using the runs' own.")
@click.option("--report", type=Path, metavar="OUT.html", help="Write a page with plots and the tree.")
@learning_options
def command(
    models: tuple[str, ...], folds: int | None, report: Path | None, as_json: bool, quiet: bool, **options: Any
) -> None:
    """Measure a selector against the single best algorithm, the best fixed schedule and a perfect choice.

    Cross-validates what `portfolio train` does with the same options, or tests a finished model. Feature time is
    charged.
    """
    from rich.console import Console
    from rich.progress import Progress

    from ..learning import evaluate, train
    from ..reports import require_plots, write_report

    if report:
        refuse_overwriting(report)
        try:
            require_plots()
        except ImportError as error:
            raise click.ClickException(str(error)) from None
    runs, settings = runs_and_settings(options)
    with Progress(console=Console(stderr=True), transient=True, disable=quiet or not sys.stderr.isatty()) as progress:
        task = progress.add_task("Evaluating", total=None)

        def advance(done: int, total: int) -> None:
            progress.update(task, completed=done, total=total + bool(report))

        scoring = {"folds": folds, "progress": advance, **{key: options[key] for key in ("penalty", "by_family")}}
        evaluations = {name: evaluate(runs, model=name, **scoring, **settings) for name in models or [None]}
        progress.advance(task)
        final = train(runs, force=True, **settings) if report and not models else None
    summaries = [{"model": name, **each.as_dict()} if name else each.as_dict() for name, each in evaluations.items()]
    if as_json:
        click.echo(json.dumps({**summaries[0], "models": summaries} if len(summaries) > 1 else summaries[0]))
    else:
        _print(summaries)
    if report:
        try:
            write_report(next(iter(evaluations.values())), report, final, summaries)
        except OSError as error:
            raise click.ClickException(f"{report}: cannot write the report: {error.strerror}") from None


def _print(summaries: list[dict[str, Any]]) -> None:
    from rich.console import Console
    from rich.table import Column, Table

    from ..reports import summary as words

    console = Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 160)
    summary, *others = summaries
    console.print(words.setting(summary), soft_wrap=True)
    importance = [] if others else [words.importance(summary, 8)]
    for header, *rows in words.contenders(*summaries), words.algorithms(summary), *importance:
        if rows:
            numbers = (Column(title, justify="right") for title in header[1:])
            table = Table(Column(header[0], overflow="fold"), *numbers, box=None, pad_edge=False)
            for row in rows:
                table.add_row(*row)
            console.print("", table)
    for each in summaries:
        heading = [f"{each['model']}:"] if others else []
        console.print("", *heading, *words.findings(each), sep="\n", soft_wrap=True)
