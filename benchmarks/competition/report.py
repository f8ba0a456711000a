"""The tables of a run on competition instances. The first solver is the one compared with the peers."""

from collections import Counter, defaultdict

from processes import PEERS

from .outcome import ANSWERS, PROOFS
from .scoring import disagreements, points, wrong


def _table(header, rows):
    return ["", *(f"| {' | '.join(map(str, cells))} |" for cells in (header, ["---"] * len(header), *rows))]


def _team_row(instances, team, kind):
    """A team earns on each instance what its best member does."""
    tally = Counter()
    for runs in instances.values():
        barred, earned = wrong(runs), points(runs)
        statuses = {runs[solver]["status"] for solver in team if solver not in barred}
        tally["points"] += max(earned[solver] for solver in team)
        tally["proofs"] += bool(statuses & set(PROOFS))
        tally["answers"] += bool(statuses & set(ANSWERS))
        tally["wrong"] += bool(barred & set(team))
        tally.update(statuses if len(statuses) == 1 else ())
    columns = ["points", "proofs", *(["answers"] if kind == "cop" else []), "wrong", "refused", "crashed"]
    return [f"{tally[column]:g}" for column in columns]


def _losses(instances, ours, peers):
    """The families in which the peers together earn something that ours does not."""
    lost, totals, sizes = Counter(), defaultdict(Counter), Counter()
    for runs in instances.values():
        family, earned = runs[ours]["family"], points(runs)
        lost[family] += max(0.0, max(earned[peer] for peer in peers) - earned[ours])
        totals[family].update(earned)
        sizes[family] += 1
    rows = [
        [family, sizes[family], f"{loss:g}", *(f"{totals[family][solver]:g}" for solver in (ours, *peers))]
        for family, loss in lost.most_common()
        if loss
    ]
    return _table([f"where {ours} loses", "instances", "lost", ours, *peers], rows) if rows else []


def faults(instances, solvers):
    """Every disagreement, and where these solvers refused, crashed, or gave what could not be checked."""
    lines = []
    for name, runs in instances.items():
        lines += [f"{'WRONG' if shown else 'DISPUTED'} {name}: {story}" for _, shown, story in disagreements(runs)]
        for solver in solvers:
            row = runs[solver]
            if row["trouble"]:
                lines.append(f"FAILED {name}: {solver} {row['trouble']}")
            elif row["silent"]:
                lines.append(f"SILENT {name}: {solver} printed no status after SIGTERM")
            if row.get("check") == "undecided":
                lines.append(f"UNCHECKED {name}: {solver}: {row['complaint']}")
    return sorted(lines)


def checks(instances):
    rows = [row for runs in instances.values() for row in runs.values() if "solution" in row]
    tally = Counter(row.get("check", "not yet checked") for row in rows)
    return f"Solutions: {', '.join(f'{count} {verdict}' for verdict, count in sorted(tally.items())) or 'none'}."


def report(instances, solvers, teams=()):
    if not instances:
        return "No instance has a run of every solver yet."
    peers = [solver for solver in solvers if solver in PEERS]
    ours = [solver for solver in solvers if solver not in PEERS]
    entrants = {solver: [solver] for solver in solvers}
    entrants |= {"the peers together": peers} if len(peers) > 1 else {}
    entrants |= {f"best of {' + '.join(team)}": team for team in teams}
    lines = []
    for kind, title, columns in (
        ("csp", "satisfaction", ["solved", "UNSAT"]),
        ("cop", "optimisation", ["points", "proofs", "answers"]),
    ):
        if part := {name: runs for name, runs in instances.items() if runs[solvers[0]]["kind"] == kind}:
            families = len({runs[solvers[0]]["family"] for runs in part.values()})
            header = [f"{title}: {len(part)} instances of {families} families", *columns, "wrong", "refused", "crashed"]
            lines += _table(header, [[name, *_team_row(part, team, kind)] for name, team in entrants.items()])
            lines += _losses(part, ours[0], peers) if ours and peers else []
    return "\n".join([*lines[1:], "", checks(instances), *(faults(instances, ours) or ["No disagreement or failure."])])
