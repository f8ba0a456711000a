"""The sentences and tables that the terminal and the page share. A table's first row is its header."""

from typing import Any

Summary = dict[str, Any]
Rows = list[list[str]]


def ratio(value: float | None) -> str:
    return "n/a" if value is None else f"{value:.2f}"


def _seconds(value: float) -> str:
    return f"{value:.1f}" if abs(value) >= 100 else f"{value:.3f}" if abs(value) >= 0.1 else f"{value:.3g}"


def setting(summary: Summary) -> str:
    families = f" of {summary['families']} families" if summary["families"] else ""
    if len(summary["folds"]) == 1:
        method = "A finished model was tested; if it was trained on these instances, the figures flatter it."
    elif summary["unseen_families"]:
        method = f"{len(summary['folds'])} folds, each tested on families unseen in training."
    else:
        method = f"{len(summary['folds'])} folds; instances of one family may be in both training and test."
    families += ", which weigh the same" if families and summary["by_family"] else ""
    cutoff = f", cut-off {summary['cutoff']:g} s" if summary["fixed_schedule"] else ""
    return f"{summary['instances']} instances{families}{cutoff}. {method}"


def measure(summary: Summary) -> str:
    """As a column's heading."""
    return f"{summary['measure']} (s)" if summary["fixed_schedule"] else str(summary["measure"])


def meaning(summary: Summary) -> str:
    if summary["measure"] == "primal integral":
        return "The primal integral is the area under the distance to a proved optimum."
    if summary["fixed_schedule"] is None:
        return f"The score is the mean {summary['measure']}, and {'more' if summary['maximise'] else 'less'} is better."
    return f"{summary['measure']} is the mean time, with a failure counted as {summary['measure'][3:]} cut-offs."


def contenders(summary: Summary, *others: Summary) -> Rows:
    """Every gap here is that between the single best algorithm in hindsight and a perfect choice."""
    hindsight, fixed = summary["hindsight"], summary["fixed_schedule"]
    gap = hindsight["sbs"] - summary["vbs"]
    rows = [(f"single best in hindsight: {hindsight['single_best']}", hindsight["sbs"], hindsight["solved"])]
    if not others:
        rows.insert(
            0, (f"single best (SBS) of training: {summary['single_best']}", summary["sbs"], summary["solved"]["sbs"])
        )
    rows += [("best fixed schedule in hindsight", fixed["score"], fixed["solved"])] if fixed else []
    rows += [
        (each.get("model", "selector"), each["selector"], each["solved"]["selector"]) for each in (summary, *others)
    ]
    rows += [("perfect choice (VBS)", summary["vbs"], summary["solved"]["vbs"])]
    cells = [
        [label, _seconds(score), str(solved), ratio((hindsight["sbs"] - score) / gap + 0.0 if gap else None)]
        for label, score, solved in rows
    ]
    return [["", measure(summary), "solved", "gap closed in hindsight"], *cells]


def _with_interval(part: Summary) -> str:
    interval = part["gap_closed_interval"]
    return ratio(part["gap_closed"]) + (
        f" (95% interval {ratio(interval[0])} to {ratio(interval[1])})" if interval else ""
    )


def _fixed_schedule(fixed: Summary) -> str:
    first = f"{fixed['first_algorithm']} for {fixed['first_seconds']:.3g} s, then " if fixed["first_seconds"] else ""
    shares = " | ".join(f"{name} {share:.0%}" for name, share in fixed["shares"].items())
    return f"The best fixed schedule: {first}{shares}."


def findings(summary: Summary) -> list[str]:
    if summary["gap_closed"] is None:
        lines = ["There is no gap to close: the single best algorithm is the fastest on every instance."]
    else:
        by_fold = f"; mean over folds {ratio(summary['gap_closed_fold_mean'])}" if len(summary["folds"]) > 1 else ""
        lines = [
            f"Gap closed: {_with_interval(summary['hindsight'])} against {summary['hindsight']['single_best']}, "
            "the single best in hindsight.",
            f"Against the single best of training, {summary['single_best']}: {_with_interval(summary)}{by_fold}.",
            f"The first choice alone, with no first run and no runner-up, closes "
            f"{ratio(summary['choice_only']['gap_closed'])}.",
        ]
    lines += [_fixed_schedule(summary["fixed_schedule"])] if summary["fixed_schedule"] else []
    lines += [f"Left out, since they have no runs: {' | '.join(summary['without_runs'])}."] * bool(
        summary["without_runs"]
    )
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
            _seconds(row["score"]),
            *(str(row[key]) for key in ("solved", "fastest", "chosen")),
            _seconds(row["marginal_contribution"]),
        ]
        for row in summary["algorithms"]
    ]
    return [["algorithm", measure(summary), "solved", "best", "chosen", "marginal"], *rows]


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
