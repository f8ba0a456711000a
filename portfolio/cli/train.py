"""portfolio train"""

import json
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from .learning_options import learning_options, runs_and_settings
from .overwriting import refuse_overwriting
from .reading import plain_warnings


@click.command("train")
@click.option("-o", "--output", type=Path, required=True, metavar="MODEL.json", help="Where to write the model.")
@click.option("--scored", is_flag=True, help="Also cross-validate, and record the result in the model.")
@click.option("--force", is_flag=True, help="Write the new model even if it does not beat the shipped one.")
@learning_options
def command(output: Path, scored: bool, force: bool, as_json: bool, quiet: bool, **options: Any) -> None:
    """Learn a model from runs, and print its card.

    RUNS are folders written by `portfolio collect`, ASlib scenarios, or names of shipped models. Two CSV files with a
    row per instance, features and runtimes, do as well. With the default settings, a shipped model that can be tested
    on the runs is kept unless cross-validation by family shows a gain.
    """
    from rich.console import Console

    from ..learning import train

    refuse_overwriting(output)
    runs, settings = runs_and_settings(options)
    shown = sys.stderr.isatty() and not quiet
    with plain_warnings(), Console(stderr=True).status("Training") if shown else nullcontext():
        model = train(runs, scored=scored, force=force, **settings)
    model.save(output)
    if as_json:
        keys = "task", "learner", "selects", "algorithms", "single_best", "feature_groups", "scores"
        facts = {key: getattr(model, key) for key in keys}
        click.echo(json.dumps({"model": str(output), **facts, **model.policy.as_dict()}))
    else:
        click.echo(model.card(), nl=False)
