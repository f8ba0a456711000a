"""Cross-validate the shipped recipes on unseen families, and show where their gain comes from."""

from dataclasses import replace

import families
import numpy as np
from joblib import Parallel, delayed
from rebuild_models import RECIPES, RUNS, load_runs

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


def with_interval(evaluation):
    return "{:.2f} ({:.2f} to {:.2f})".format(evaluation.gap_closed, *evaluation.interval)


def equal_turns(evaluation):
    """PAR10 with no features and no learning: every algorithm gets the same time."""
    model = evaluation.models[0]
    blind = replace(model, voters=(), timer=None, feature_groups=(), feature_names=())
    return assess(replace(blind, policy=Policy(rivals=len(model.algorithms), share=1)), evaluation.runs).selector_times


def on_new_families(name):
    """The shipped model itself, on families that had no part in its design."""
    model = portfolio.Model.shipped(name)
    unseen = load_runs(["unseen-minimal" if model.task == "minimal" else "unseen"], model.algorithms)
    evaluation = assess(model, unseen)
    return {
        "new families, against the single best of training": with_interval(evaluation),
        "new families, against the single best in hindsight": with_counts(unseen, evaluation.selector_times),
        "new families, the first choice alone": closed(unseen, evaluation.choice_only_times),
        "new families, equal turns": closed(unseen, equal_turns(evaluation)),
    }


def figures(name):
    folders, algorithms, options = RECIPES[name]
    evaluation = portfolio.evaluate(load_runs(folders, algorithms), **options)
    runs, selector, task = evaluation.runs, evaluation.selector_times, evaluation.runs.task
    usual = getattr(families, task.upper())
    drawn = {file for file, *_ in families.draws(usual + families.LARGER[task])}
    larger = drawn - {file for file, *_ in families.draws(usual)}
    by_folder = [np.isin(runs.instances, portfolio.Runs.load(RUNS / folder).instances) for folder in folders[1:]]
    is_modelled = np.any(by_folder, axis=0)
    files = [instance.partition("#")[0] for instance in runs.instances]
    is_drawn, is_larger = np.isin(files, list(drawn)), np.isin(files, list(larger))

    def among(chosen):
        return with_counts(runs.subset(instances=chosen), selector[chosen])

    return {
        "against each training part's single best": with_interval(evaluation),
        "against the single best in hindsight": with_counts(runs, selector),
        "the first choice alone": closed(runs, evaluation.choice_only_times),
        "equal turns, without a model": closed(runs, equal_turns(evaluation)),
        "without the larger draws": among(~is_larger),
        "on the corpus alone": among(~is_drawn & ~is_modelled),
        "on the modelled families alone": among(is_modelled),
        "on each folder of those": "; ".join(map(among, by_folder)),
        **on_new_families(name),
    }


if __name__ == "__main__":
    columns = Parallel(n_jobs=2)(map(delayed(figures), RECIPES))
    print("| gap closed | " + " | ".join(f"`{name}`" for name in RECIPES) + " |\n|---" + "|---" * len(RECIPES) + "|")
    for label in columns[0]:
        print("| " + " | ".join([label, *(column[label] for column in columns)]) + " |")
