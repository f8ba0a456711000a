"""Judging the runs of one instance, given as solver -> row."""

from .outcome import ANSWERS, PROOFS


def cost(row, value):
    """Less is better, whatever the sense."""
    return -value if row["sense"] == "max" else value


def _solutions(runs):
    """Who has seen a solution, of what value, and whether the checker has accepted it. The index's are unchecked."""
    for solver, row in runs.items():
        if row.get("check") == "accepted":
            yield solver, row["checked_cost"], True
        elif row["status"] in ("SAT", "OPTIMAL") and row.get("check") != "rejected":
            yield solver, row["objective"], False
    if row["known_status"] in ("SAT", "OPTIMAL"):
        yield "the index", int(row["known_best"]) if row["known_best"] else None, False


def _proofs(runs):
    """Who says that no solution is better than a value, or with None that there is none at all."""
    for solver, row in runs.items():
        if row["status"] == "UNSAT":
            yield solver, None, "proves UNSAT"
        elif row["status"] == "OPTIMAL" and row["objective"] is not None:
            yield solver, row["objective"], f"proves {row['objective']} optimal"
        elif row["bound"] is not None:
            yield solver, row["bound"], f"proves the bound {row['bound']}"
    if row["known_status"] == "UNSAT":
        yield "the index", None, "has UNSAT"
    elif row["known_status"] == "OPTIMAL":
        yield "the index", int(row["known_best"]), f"has {row['known_best']} as optimal"


def _own_fault(row):
    """Whether the run is wrong in itself, and what is amiss."""
    if row.get("check") == "rejected":
        return True, f"gives a solution that the checker rejects: {row['complaint']}"
    if row["kind"] == "csp" and row["status"] == "SAT" and "solution" not in row:
        return True, "says SAT and gives no solution"
    if row["kind"] == "cop" and row["status"] in ("SAT", "OPTIMAL") and row["objective"] is None:
        return True, "claims a solution and gives no value"
    checked = row.get("checked_cost")
    last = row["improvements"][-1][1] if row["improvements"] else row["objective"]
    if None not in (checked, last) and checked != last:
        worse = row["objective"] is not None and cost(row, checked) > cost(row, row["objective"])
        return worse, f"claims {last}, but its solution has the value {checked}"
    return None


def disagreements(runs):
    """Triples of a party, whether it is shown to be wrong, and the story. Only the checker shows a proof false."""
    found = [(solver, fault[0], f"{solver} {fault[1]}") for solver, row in runs.items() if (fault := _own_fault(row))]
    row = next(iter(runs.values()))
    for prover, limit, claim in _proofs(runs):
        against = [
            (finder, value, checked)
            for finder, value, checked in _solutions(runs)
            if limit is None or (value is not None and cost(row, value) < cost(row, limit))
        ]
        if against:
            finder, value, checked = max(against, key=lambda each: each[2])
            solution = f"{'a checked' if checked else 'an unchecked'} solution{'' if value is None else f' of {value}'}"
            found.append((prover, checked, f"{prover} {claim}, but {finder} has {solution}"))
    return found


def wrong(runs):
    return {party for party, shown, _ in disagreements(runs) if shown}


def points(runs):
    """1 for an answer to a satisfaction problem. For an objective, 1 for a proof or the best bound, but half for a
    bound that only another solver proves. A run that is shown wrong gets nothing, and takes nothing from others.
    """
    barred = wrong(runs)
    fair = {solver: row for solver, row in runs.items() if solver not in barred}
    costs = {solver: cost(row, row["objective"]) for solver, row in fair.items() if row["objective"] is not None}
    best = min(costs.values(), default=None)
    proved = any(row["status"] == "OPTIMAL" and costs.get(solver) == best for solver, row in fair.items())

    def earned(solver, row):
        if row["status"] in (ANSWERS if row["kind"] == "csp" else PROOFS):
            return 1.0
        if solver in costs and costs[solver] == best:
            return 0.5 if proved else 1.0
        return 0.0

    return {solver: earned(solver, row) if solver in fair else 0.0 for solver, row in runs.items()}
