"""Cross-validate the shipped recipes on unseen families, and show what each group of features adds."""

import argparse
from dataclasses import replace

import numpy as np
from rebuild_models import runs_of

from portfolio.models import cross_validate
from portfolio.recipes import RECIPES

PROBES = ("probe", "learning_probe")
ADDED = {
    "sizes and domains as stated": ("statement",),
    "the mix of constraints": ("mix",),
    "the objective": ("objective",),
    "κ and the network's sizes": ("sizes",),
    "tuples per value, and relLinkage": ("values", "overlaps"),
    "the probes": PROBES,
}


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    print("\n".join("| " + " | ".join(line) + " |" for line in lines), end="\n\n", flush=True)


def closed(evaluation, times):
    return evaluation.closed(evaluation.hindsight_times, times)


def figures(name):
    runs = runs_of(name)
    evaluation = cross_validate(runs, RECIPES[name])
    low, high = evaluation.interval_against(evaluation.hindsight_times)
    summary, fixed = evaluation.as_dict(), evaluation.fixed_schedule
    solved = summary["hindsight"]["solved"], fixed.solved, summary["solved"]["selector"], summary["solved"]["vbs"]
    known = cross_validate(runs.replace(families=None, relatives=None, folds=None), RECIPES[name], 5)
    return [
        f"`{name}`",
        f"{len(runs)}, {len(set(runs.families))}",
        f"**{closed(evaluation, evaluation.selector_times):.2f}** ({low:.2f} to {high:.2f})",
        f"{closed(evaluation, fixed.losses):.2f}",
        f"{closed(evaluation, evaluation.choice_only_times):.2f}",
        f"{closed(evaluation, known.selector_times):.2f}",
        ", ".join(map(str, solved)),
    ]


def with_groups(name, seeds):
    """The gap closed as each row's groups join those above it, as a mean over seeds."""
    runs, recipe, groups = runs_of(name), RECIPES[name], []
    for added in ADDED.values():
        if not (added := [group for group in added if group in recipe.groups]):
            yield ""
            continue
        groups += added
        opening = [group for group in groups if group in recipe.opening]
        tried = [replace(recipe, groups=tuple(groups), opening=opening, seed=seed) for seed in range(seeds)]
        evaluations = [cross_validate(runs, each, 5) for each in tried]
        yield f"{np.mean([closed(each, each.selector_times) for each in evaluations]):.2f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", default=list(RECIPES))
    parser.add_argument("--groups", action="store_true", help="what each group of features adds")
    parser.add_argument("--seeds", type=int, default=2, help="for --groups")
    arguments = parser.parse_args()
    if arguments.groups:
        names = [name for name in arguments.names if RECIPES[name].opening]
        columns = [list(with_groups(name, arguments.seeds)) for name in names]
        table(["with", *(f"`{name}`" for name in names)], list(zip(ADDED, *columns, strict=True)))
    else:
        header = ["model", "cases, families", "gap closed", "best fixed schedule", "choice alone", "known families"]
        table([*header, "solved"], map(figures, arguments.names))


if __name__ == "__main__":
    main()
