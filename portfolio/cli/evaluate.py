"""portfolio evaluate"""

import json
import sys
from pathlib import Path
from typing import Any

import click

from .learning_options import learning_options, runs_and_settings
from .overwriting import refuse_overwriting


@click.command("evaluate")
@click.option("--model", type=Path, metavar="FILE", help="Test this model instead of cross-validating.")
@click.option("--folds", type=click.IntRange(2), metavar="N", help="Make N folds instead of using the runs' own.")
@click.option("--report", type=Path, metavar="OUT.html", help="Write a page with plots and the tree.")
@learning_options
def command(
    model: Path | None, folds: int | None, report: Path | None, as_json: bool, quiet: bool, **options: Any
) -> None:
    """Measure a selector against the single best algorithm and a perfect choice.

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

        evaluation = evaluate(runs, model=model, folds=folds, progress=advance, **settings)
        progress.advance(task)
        final = train(runs, **settings) if report and not model else None
    if as_json:
        click.echo(json.dumps(evaluation.as_dict()))
    else:
        _print(evaluation.as_dict())
    if report:
        try:
            write_report(evaluation, report, final)
        except OSError as error:
            raise click.ClickException(f"{report}: cannot write the report: {error.strerror}") from None


def _print(summary: dict[str, Any]) -> None:
    from rich.console import Console
    from rich.table import Column, Table

    from ..reports import summary as words

    console = Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 160)
    console.print(words.setting(summary), soft_wrap=True)
    for header, *rows in words.contenders(summary), words.algorithms(summary), words.importance(summary, 8):
        if rows:
            numbers = (Column(title, justify="right") for title in header[1:])
            table = Table(Column(header[0], overflow="fold"), *numbers, box=None, pad_edge=False)
            for row in rows:
                table.add_row(*row)
            console.print("", table)
    console.print("", *words.findings(summary), sep="\n", soft_wrap=True)
