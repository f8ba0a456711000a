"""The sentences and tables that the terminal and the page share. A table's first row is its header."""

from typing import Any

Summary = dict[str, Any]
Rows = list[list[str]]


def ratio(value: float | None) -> str:
    return "n/a" if value is None else f"{value:.2f}"


def _seconds(value: float) -> str:
    return f"{value:.1f}" if value >= 100 else f"{value:.3f}" if value >= 0.1 else f"{value:.3g}"


def setting(summary: Summary) -> str:
    families = f" of {summary['families']} families" if summary["families"] else ""
    if len(summary["folds"]) == 1:
        method = "A finished model was tested; if it was trained on these instances, the figures flatter it."
    elif summary["unseen_families"]:
        method = f"{len(summary['folds'])} folds, each tested on families unseen in training."
    else:
        method = f"{len(summary['folds'])} folds; instances of one family may be in both training and test."
    return f"{summary['instances']} instances{families}, cut-off {summary['cutoff']:g} s. {method}"


def contenders(summary: Summary) -> Rows:
    labels = {"sbs": "single best (SBS)", "selector": "selector", "vbs": "perfect choice (VBS)"}
    rows = [[label, _seconds(summary[key]), str(summary["solved"][key])] for key, label in labels.items()]
    return [["", "PAR10 (s)", "solved"], *rows]


def findings(summary: Summary) -> list[str]:
    if summary["gap_closed"] is None:
        lines = ["There is no gap to close: the single best algorithm is the fastest on every instance."]
    else:
        interval = summary["gap_closed_interval"]
        spread = f" (95% interval {ratio(interval[0])} to {ratio(interval[1])})" if interval else ""
        by_fold = f"; mean over folds {ratio(summary['gap_closed_fold_mean'])}" if len(summary["folds"]) > 1 else ""
        lines = [
            f"Gap closed: {ratio(summary['gap_closed'])}{spread}{by_fold}.",
            f"The first choice alone, with no first run and no runner-up, closes "
            f"{ratio(summary['choice_only']['gap_closed'])}.",
        ]
    lines += [
        f"Fatal: {summary['fatal']} unsolved that some algorithm solves. "
        f"Saved: {summary['saved']} solved that some algorithm does not.",
        f"Against the single best: {summary['gained_on_sbs']} instances gained, {summary['lost_to_sbs']} lost.",
        f"Feature time charged: {summary['feature_seconds']:.3g} s an instance.",
    ]
    if plain := sum(fold["learner"] == "single best" for fold in summary["folds"]):
        where = f" in {plain} of {len(summary['folds'])} folds" if len(summary["folds"]) > 1 else ""
        lines.append(f"Training found no gain{where}, and always chose the single best algorithm first.")
    return lines


def algorithms(summary: Summary) -> Rows:
    rows = [
        [
            row["algorithm"],
            _seconds(row["par10"]),
            *(str(row[key]) for key in ("solved", "fastest", "chosen")),
            _seconds(row["marginal_contribution"]),
        ]
        for row in summary["algorithms"]
    ]
    return [["algorithm", "PAR10 (s)", "solved", "fastest", "chosen", "marginal (s)"], *rows]


def importance(summary: Summary, count: int) -> Rows:
    rows = [[name, f"{share:.1%}"] for name, share in summary["importance"].items()]
    return [["feature", "importance"], *rows[:count]]


def folds(summary: Summary) -> Rows:
    rows = [
        [
            str(number),
            str(fold["instances"]),
            ratio(fold["gap_closed"]),
            fold["learner"],
            f"{fold['first_seconds']:.3g}",
            str(fold["rivals"]),
            ", ".join(fold["feature_groups"]),
        ]
        for number, fold in enumerate(summary["folds"], 1)
    ]
    return [["fold", "instances", "gap closed", "learner", "first run (s)", "rivals", "feature groups"], *rows]
