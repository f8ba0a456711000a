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


def closed(runs, times):
    """Against the algorithm that is best on these runs, in hindsight."""
    single = runs.par10[:, runs.par10.mean(axis=0).argmin()]
    return f"{gap_closed(single, times, runs.par10.min(axis=1)):.2f}"


def with_counts(runs, times):
    solved = (times <= runs.cutoff).sum(), runs.solved.sum(axis=0).max(), runs.solved.any(axis=1).sum()
    return f"{closed(runs, times)} ({', '.join(map(str, solved))})"


def equal_turns(evaluation):
    """PAR10 with no features and no learning: every algorithm gets the same time."""
    model = evaluation.models[0]
    blind = replace(model, voters=(), timer=None, feature_groups=(), feature_names=())
    return assess(replace(blind, policy=Policy(rivals=len(model.algorithms), share=1)), evaluation.runs).selector_times


def on_fresh_draws(evaluation):
    """Each fold's model is tested on new draws of the families that it was not trained on."""
    fresh = portfolio.Runs.load(ROOT / "data/runs/fresh")
    if not set(evaluation.runs.algorithms) <= set(fresh.algorithms):
        return ""
    fold_of = dict(zip(evaluation.runs.families, evaluation.folds, strict=True))
    folds = np.array([fold_of[family] for family in fresh.families])
    selector = np.zeros(len(fresh))
    for fold in np.unique(folds):
        selector[folds == fold] = assess(evaluation.models[fold], fresh.subset(instances=folds == fold)).selector_times
    return with_counts(fresh, selector)


def figures(name):
    task, options = RECIPES[name]
    evaluation = portfolio.evaluate(ROOT / "data/runs" / task, **options)
    runs, selector = evaluation.runs, evaluation.selector_times
    usual = getattr(families, task.upper())
    drawn = {file for file, *_ in families.draws(usual + families.LARGER[task])}
    larger = drawn - {file for file, *_ in families.draws(usual)}
    files = [instance.partition("#")[0] for instance in runs.instances]
    in_corpus, is_larger = np.array([[file not in drawn, file in larger] for file in files]).T

    return {
        "against each training part's single best": "{:.2f} ({:.2f} to {:.2f})".format(
            evaluation.gap_closed, *evaluation.interval
        ),
        "against the single best in hindsight": with_counts(runs, selector),
        "the first choice alone": closed(runs, evaluation.choice_only_times),
        "equal turns, without a model": closed(runs, equal_turns(evaluation)),
        "without the larger draws": with_counts(runs.subset(instances=~is_larger), selector[~is_larger]),
        "on the corpus alone": with_counts(runs.subset(instances=in_corpus), selector[in_corpus]),
        "on fresh draws": on_fresh_draws(evaluation),
    }


if __name__ == "__main__":
    columns = Parallel(n_jobs=2)(map(delayed(figures), RECIPES))
    print("| gap closed | " + " | ".join(f"`{name}`" for name in RECIPES) + " |\n|---" + "|---" * len(RECIPES) + "|")
    for label in columns[0]:
        print("| " + " | ".join([label, *(column[label] for column in columns)]) + " |")
