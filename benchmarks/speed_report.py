"""The tables and the cactus plot of a speed benchmark. The first solver is the one compared with the others."""

import math
import re
import statistics
from collections import defaultdict

import numpy as np

from portfolio.models.runs import PENALTY
from portfolio.models.simulation import gap_closed, gap_interval

UNSOLVED = ("timeout", "failed", "wrong")
HARD_SECONDS = 2.0
EASY_SECONDS = 1.0


def solved(record):
    return record["answer"] not in UNSOLVED


def is_configuration(solver):
    """Whether it is the product with one algorithm. A selector must not pass for the single best."""
    return bool(re.match(r"portfolio\b.* (-a|--algorithm)[ =]?+(?!auto\b)", solver))


def cactus(rows, solvers, limit, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axes = figure.subplots()
    for solver in solvers:
        times = sorted(row[solver]["seconds"] for row in rows.values() if solved(row[solver]))
        axes.plot(range(1, len(times) + 1), times, marker=".", label=solver)
    axes.set(yscale="log", xlabel=f"instances solved, of {len(rows)}", ylabel="seconds, whole process")
    axes.set_ylim(top=limit)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def ratios(rows, ours, peers, limit, least=0.0, most=math.inf, clock="seconds"):
    """By family: the fastest peer's time over ours, where anyone finished. A miss counts as the limit."""

    def seconds(record):
        return record[clock] if solved(record) else limit

    by_family = defaultdict(list)
    for name, row in rows.items():
        theirs = min(seconds(row[peer]) for peer in peers)
        if least <= theirs < most and any(solved(row[solver]) for solver in (ours, *peers)):
            by_family[name.split("/")[1]].append(theirs / seconds(row[ours]))
    return by_family


def overall(by_family):
    everything = [ratio for each in by_family.values() for ratio in each]
    return f"{statistics.geometric_mean(everything):.2f} on {len(everything)} instances" if everything else "none"


def closed(rows, ours, configurations, limit):
    def seconds(solver):
        return np.array([row[solver]["seconds"] if solved(row[solver]) else PENALTY * limit for row in rows.values()])

    others = np.array([seconds(solver) for solver in configurations])
    times = min(others, key=np.sum), seconds(ours), others.min(axis=0)
    if (share := gap_closed(*times)) is None:
        return "there is none"
    interval = gap_interval(*times, np.unique([name.split("/")[1] for name in rows], return_inverse=True)[1])
    return f"{share:.2f}" + (" ({:.2f} to {:.2f})".format(*interval) if interval else "")


def gap_lines(rows, ours, configurations, limit):
    """The second leaves out what only the selector solves, since no choice among the configurations could."""
    in_reach = {name: row for name, row in rows.items() if any(solved(row[solver]) for solver in configurations)}
    return [
        f"Gap closed (PAR10) from the best configuration to a perfect choice, which solves {len(in_reach)}: "
        f"{closed(rows, ours, configurations, limit)}.",
        f"On those {len(in_reach)} alone: {closed(in_reach, ours, configurations, limit)}.",
    ]


def report(records, solvers, limit, plot):
    rows = defaultdict(dict)
    for record in records:
        rows[record["instance"]][record["solver"]] = record
    rows = {name: row for name, row in rows.items() if set(solvers) <= set(row)}
    if not rows:
        return "No instance has a run of every solver yet."
    ours, *peers = solvers
    lines = [f"| solver | solved of {len(rows)} | PAR2, s | wrong | failed |", "|---|---|---|---|---|"]
    for solver in solvers:
        runs = [row[solver] for row in rows.values()]
        par2 = statistics.fmean(run["seconds"] if solved(run) else 2 * limit for run in runs)
        wrong, failed = (sum(run["answer"] == kind for run in runs) for kind in ("wrong", "failed"))
        lines.append(f"| {solver} | {sum(map(solved, runs))} | {par2:.2f} | {wrong} | {failed} |")
    rivals = [peer for peer in peers if peer in ("ace", "choco")] or peers
    if rivals:
        every, hard = ratios(rows, ours, rivals, limit), ratios(rows, ours, rivals, limit, HARD_SECONDS)
        lines += ["", f"Speed-up over the faster of {', '.join(rivals)} (geometric mean): {overall(every)}."]
        lines += [f"Where that one needs at least {HARD_SECONDS:g} s: {overall(hard)}.", ""]
        lines += ["| family | all | hard |", "|---|---|---|"]
        for family in sorted(every, key=str.lower):
            cells = [f"{statistics.geometric_mean(each[family]):.1f}" if each[family] else "" for each in (every, hard)]
            lines.append(f"| {family} | {' | '.join(cells)} |")
    if all("inner_seconds" in row[ours] for row in rows.values() if solved(row[ours])):
        lines += [f"Without start-up and imports: {overall(ratios(rows, ours, rivals, limit, clock='inner_seconds'))}."]
    configurations = list(filter(is_configuration, peers))
    lines += gap_lines(rows, ours, configurations, limit) if len(configurations) > 1 else []
    for peer in configurations:
        easy = overall(ratios(rows, ours, [peer], limit, most=EASY_SECONDS))
        lines += [f"Speed-up over {peer} where that needs under {EASY_SECONDS:g} s: {easy}."]
    for peer in peers:
        both = [row for row in rows.values() if solved(row[ours]) and solved(row[peer])]
        shares = [row[ours]["megabytes"] / row[peer]["megabytes"] for row in both]
        lines += [f"Peak memory against {peer} (median): {statistics.median(shares):.2f}."] if shares else []
    for name, row in rows.items():
        if len({record["answer"] for record in row.values() if solved(record)}) > 1:
            lines.append(f"THE ANSWERS DIFFER on {name}")
    try:
        cactus(rows, solvers, limit, plot)
    except ImportError:
        lines.append("There is no cactus plot, since matplotlib is missing. It comes with the [bench] extra.")
    return "\n".join(lines)
