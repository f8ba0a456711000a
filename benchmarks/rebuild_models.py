"""Train the shipped models from `data/runs/`, and write their cards to the manual."""

import argparse
from dataclasses import replace
from pathlib import Path

from joblib import Parallel, delayed
from schedules import GUESTS, OPTIMISE

import portfolio
from portfolio.features import PAIRED_GROUP

ROOT = Path(__file__).parents[1]
RUNS = ROOT / "data/runs"
# A default must survive a wrong choice on problems unlike these, so every algorithm gets turns. That bounds the loss,
# so any gain is worth taking: one that a few families carry never reaches a standard error.
# It reads probes alone: how algorithms behave carries over to new families, while forests learn structure by heart.
COMMON = {"rivals": 5, "margin": 0, "learner": "ratio", "groups": ["probe", PAIRED_GROUP]}
# The first run spares easy instances all features. The plain probe would have to come before it, and adds nothing.
SEARCH = {**COMMON, "learner": "forest", "first_seconds": 0.8, "groups": ["learning_probe", PAIRED_GROUP]}
RECIPES = {
    "search": SEARCH,
    # Its paired probe starts with PerTuple and keeps the work, so that is the first run.
    "minimal": {**COMMON, "first_seconds": 0, "groups": [PAIRED_GROUP]},
    # The learning probe stays out, since its own answers would pass for those of the two-way choice.
    "gac-pwc": {**COMMON, "first_seconds": 0},
}
"""For each model, the settings of training. Its runs are in the folder of its name."""
HEADING = """# Model cards

`make models` writes this page, and the models, from the runs in `data/runs/`. [Benchmarks](benchmarks.md#selection)
says how those were measured, and has the scores on families that had no part in the design.
"""


def rebuild(name, retrain):
    if name not in RECIPES:
        model = OPTIMISE
    else:
        if retrain:
            model = portfolio.train(portfolio.Runs.load(RUNS / name), scored=True, **RECIPES[name])
        else:
            model = portfolio.Model.shipped(name)
        model = replace(model, policy=replace(model.policy, guests=GUESTS[name]))
    model.save(ROOT / f"models/shipped/{name}.json")
    return f"## `{name}`\n" + model.card().partition("\n")[2]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--schedules", action="store_true", help="keep the trees, and write only what is not learnt")
    retrain = not parser.parse_args().schedules
    cards = Parallel(n_jobs=1 + retrain)(delayed(rebuild)(name, retrain) for name in (*RECIPES, "optimise"))
    page = "\n".join([HEADING, *cards])
    (ROOT / "docs/model-cards.md").write_text(page, encoding="utf-8")
    print(page)
