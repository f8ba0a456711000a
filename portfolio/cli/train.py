"""portfolio train"""

import json
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from .learning_options import learning_options, runs_and_settings
from .overwriting import refuse_overwriting


@click.command("train")
@click.option("-o", "--output", type=Path, required=True, metavar="MODEL.json", help="Where to write the model.")
@click.option("--scored", is_flag=True, help="Also cross-validate, and record the result in the model.")
@learning_options
def command(output: Path, scored: bool, as_json: bool, quiet: bool, **options: Any) -> None:
    """Learn a model from runs, and print its card.

    RUNS is a folder written by `portfolio collect`, or any ASlib runtime scenario. Two CSV files with a row per
    instance, features and runtimes, do as well.
    """
    from rich.console import Console

    from ..learning import train

    refuse_overwriting(output)
    runs, settings = runs_and_settings(options)
    with Console(stderr=True).status("Training") if sys.stderr.isatty() and not quiet else nullcontext():
        model = train(runs, scored=scored, **settings)
    model.save(output)
    if as_json:
        keys = "task", "learner", "selects", "algorithms", "single_best", "feature_groups", "scores"
        facts = {key: getattr(model, key) for key in keys}
        click.echo(json.dumps({"model": str(output), **facts, **model.policy.as_dict()}))
    else:
        click.echo(model.card(), nl=False)
