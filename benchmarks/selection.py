"""Cross-validate the shipped recipes on unseen families, and show where their gain comes from."""

from dataclasses import replace

import families
import numpy as np
from joblib import Parallel, delayed
from rebuild_models import RECIPES, ROOT

import portfolio
from portfolio.models import assess
from portfolio.models.schedule import Policy
from portfolio.models.simulation import gap_closed


def equal_turns(evaluation):
    """PAR10 with no features and no learning: every algorithm gets the same time."""
    model = evaluation.models[0]
    blind = replace(model, voters=(), timer=None, feature_groups=(), feature_names=())
    return assess(replace(blind, policy=Policy(rivals=len(model.algorithms), share=1)), evaluation.runs).selector_times


def figures(name):
    task, options = RECIPES[name]
    evaluation = portfolio.evaluate(ROOT / "data/runs" / task, **options)
    runs, selector, perfect = evaluation.runs, evaluation.selector_times, evaluation.virtual_best_times
    usual = getattr(families, task.upper())
    drawn = {file for file, *_ in families.draws(usual + families.LARGER[task])}
    larger = drawn - {file for file, *_ in families.draws(usual)}
    files = [instance.partition("#")[0] for instance in runs.instances]
    in_corpus, is_larger = np.array([[file not in drawn, file in larger] for file in files]).T

    def closed(times, rows=slice(None)):
        """Against the algorithm that is best on just these rows, in hindsight."""
        par10 = runs.par10[rows]
        single = par10[:, par10.mean(axis=0).argmin()]
        return f"{gap_closed(single, times[rows], perfect[rows]):.2f}"

    def part(rows):
        solved = (selector[rows] <= runs.cutoff).sum(), runs.solved[rows].sum(axis=0).max()
        return f"{closed(selector, rows)} ({solved[0]}, {solved[1]}, {runs.solved[rows].any(axis=1).sum()})"

    return {
        "against each training part's single best": "{:.2f} ({:.2f} to {:.2f})".format(
            evaluation.gap_closed, *evaluation.interval
        ),
        "against the single best in hindsight": part(slice(None)),
        "the first choice alone": closed(evaluation.choice_only_times),
        "equal turns, without a model": closed(equal_turns(evaluation)),
        "without the larger draws": part(~is_larger),
        "on the corpus alone": part(in_corpus),
    }


if __name__ == "__main__":
    columns = Parallel(n_jobs=2)(map(delayed(figures), RECIPES))
    print("| gap closed | " + " | ".join(f"`{name}`" for name in RECIPES) + " |\n|---" + "|---" * len(RECIPES) + "|")
    for label in columns[0]:
        print("| " + " | ".join([label, *(column[label] for column in columns)]) + " |")
