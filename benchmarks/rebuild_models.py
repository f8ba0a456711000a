"""Train the shipped models from `data/runs/`, pack those runs for the package, and write the cards to the manual."""

import argparse
from dataclasses import replace
from pathlib import Path

from schedules import GUESTS

from portfolio.learning import with_scores
from portfolio.models import Model, Runs, cross_validate, train
from portfolio.models.packed_runs import write_packed
from portfolio.models.runs import scenario_fields
from portfolio.recipes import DEFAULTS, RECIPES

ROOT = Path(__file__).parents[1]
SHIPPED = ROOT / "models/shipped"
HEADING = """# Model cards

`make models` writes this page, and the models, from the runs in `data/runs/`. [Benchmarks](benchmarks.md#selection)
says how those were measured.
"""


def runs_of(name: str) -> Runs:
    """A tree has the runs of its forest."""
    return Runs.load(ROOT / "data/runs" / name.removeprefix("tree-"))


def rebuild(name: str, scored: bool) -> None:
    runs = runs_of(name)
    model = train(runs, RECIPES[name])
    if scored:
        model = with_scores(model, cross_validate(runs, RECIPES[name]))
    replace(model, policy=replace(model.policy, guests=GUESTS.get(name, ()))).save(SHIPPED / f"{name}.json")
    if name in DEFAULTS:
        write_packed(scenario_fields(runs), SHIPPED / f"{name}-runs.zip")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(RECIPES)}; by default all")
    parser.add_argument("--unscored", action="store_true", help="leave out the cross-validation, which takes longest")
    arguments = parser.parse_args()
    for name in arguments.names or RECIPES:
        rebuild(name, not arguments.unscored)
    cards = [f"## `{name}`\n" + Model.shipped(name).card().partition("\n")[2] for name in RECIPES]
    (ROOT / "docs/model-cards.md").write_text("\n".join([HEADING, *cards]), encoding="utf-8")


if __name__ == "__main__":
    main()
