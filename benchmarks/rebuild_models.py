"""Train the shipped models from `data/runs/`, and write their cards to the manual."""

from pathlib import Path

from joblib import Parallel, delayed

import portfolio
from portfolio.features import GROUPS, PAIRED_GROUP, PROBES

ROOT = Path(__file__).parents[1]
# A default must survive a wrong choice on problems unlike these, so every algorithm gets turns. That bounds the loss,
# so any gain is worth taking: one that a few families carry never reaches a standard error.
SURVIVING = {"learner": "blend", "rivals": 5, "margin": 0}
RECIPES = {
    # The solver always runs its two probes, so they are this model's first run. A third would slow easy instances.
    "search": ("search", {**SURVIVING, "keep": 6, "first_seconds": 0, "groups": [*PROBES["search"], *GROUPS]}),
    "minimal": ("minimal", {**SURVIVING, "groups": ["probe", PAIRED_GROUP, *GROUPS]}),
    # Few families tell these two apart, and forests on the structural features learn those families by heart.
    "gac-pwc": ("search", {**SURVIVING, "learner": "shallow", "groups": [PAIRED_GROUP], "algorithms": ["ct", "pw-ct"]}),
}
HEADING = """# Model cards

`make models` writes this page, and the models, from the runs in `data/runs/`. [Benchmarks](benchmarks.md#selection)
says how those were measured, and why the score of `gac-pwc` is optimistic.
"""


def rebuild(name):
    runs, options = RECIPES[name]
    model = portfolio.train(ROOT / "data/runs" / runs, scored=True, **options)
    model.save(ROOT / f"models/shipped/{name}.json")
    return f"## `{name}`\n" + model.card().partition("\n")[2]


if __name__ == "__main__":
    page = "\n".join([HEADING, *Parallel(n_jobs=2)(map(delayed(rebuild), RECIPES))])
    (ROOT / "docs/model-cards.md").write_text(page, encoding="utf-8")
    print(page)
