"""Train the shipped models from `data/runs/`, and write their cards to the manual."""

from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

import portfolio
from portfolio.features import GROUPS, PAIRED_GROUP, PROBES
from portfolio.models import family_folds

ROOT = Path(__file__).parents[1]
RUNS = ROOT / "data/runs"
# A default must survive a wrong choice on problems unlike these, so every algorithm gets turns. That bounds the loss,
# so any gain is worth taking: one that a few families carry never reaches a standard error.
SURVIVING = {"learner": "blend", "rivals": 5, "margin": 0}
RECIPES = {
    # The solver always runs its two probes, so they are this model's first run. A third would slow easy instances.
    "search": ("search", {**SURVIVING, "keep": 6, "first_seconds": 0, "groups": [*PROBES["search"], *GROUPS]}),
    "minimal": ("minimal", {**SURVIVING, "groups": ["probe", PAIRED_GROUP, *GROUPS]}),
    # Forests on the structural features learn by heart the few families that tell these two apart.
    "gac-pwc": ("search+modelled", {**SURVIVING, "learner": "forest", "first_seconds": 0, "groups": [PAIRED_GROUP]}),
}
HEADING = """# Model cards

`make models` writes this page, and the models, from the runs in `data/runs/`. [Benchmarks](benchmarks.md#selection)
says how those were measured, and has the lower scores on families that had no part in the design.
"""


def load_runs(folders):
    """Of several folders, joined by `+`, the algorithms that the last one has."""
    parts = [portfolio.Runs.load(RUNS / folder) for folder in folders.split("+")]
    if len(parts) == 1:
        return parts[0]
    parts = [part.subset(algorithms=parts[-1].algorithms) for part in parts]
    names = parts[0].feature_names
    if any(list(part.steps.items()) != list(parts[0].steps.items()) for part in parts):
        raise ValueError(f"the runs of {folders} differ in their features")
    tables = "instances", "families", "runtimes", "status", "costs", "step_status"
    joined = {table: np.concatenate([getattr(part, table) for part in parts]).tolist() for table in tables}
    features = np.vstack([part.columns(names) for part in parts])
    return parts[0].replace(**joined, features=features, folds=family_folds(joined["families"]), name=folders)


def rebuild(name):
    runs, options = RECIPES[name]
    model = portfolio.train(load_runs(runs), scored=True, **options)
    model.save(ROOT / f"models/shipped/{name}.json")
    return f"## `{name}`\n" + model.card().partition("\n")[2]


if __name__ == "__main__":
    page = "\n".join([HEADING, *Parallel(n_jobs=2)(map(delayed(rebuild), RECIPES))])
    (ROOT / "docs/model-cards.md").write_text(page, encoding="utf-8")
    print(page)
