"""Three problems that a new user might try first, timed as whole processes on one core. It needs the bench extra."""

import argparse
import random
import statistics
from pathlib import Path

from competition.outcome import outcome
from competition.running import GRACE, on_cores
from competition.transcript import transcribe
from processes import command


def _words(items):
    return " ".join(map(str, items))


def _instance(variables, constraints, objective):
    parts = {"variables": variables, "constraints": constraints, "objectives": [objective]}
    body = [line for tag, lines in parts.items() for line in (f"<{tag}>", *lines, f"</{tag}>")]
    return "\n".join(['<instance format="XCSP3" type="COP">', *body, "</instance>", ""])


def knapsack(chance, items=50):
    weights, profits = ([chance.randint(10, 100) for _ in range(items)] for _ in range(2))
    capacity = f"<condition> (le,{sum(weights) // 2}) </condition>"
    return _instance(
        [f'<array id="x" size="[{items}]"> 0 1 </array>'],
        [f"<sum> <list> x[] </list> <coeffs> {_words(weights)} </coeffs> {capacity} </sum>"],
        f'<maximize type="sum"> <list> x[] </list> <coeffs> {_words(profits)} </coeffs> </maximize>',
    )


def _shop(durations, routes=None):
    """`durations[job][machine]`. Without routes a job visits the machines in any order."""
    jobs, machines = range(len(durations)), range(len(durations[0]))
    horizon = sum(map(sum, durations))

    def apart(tasks):
        origins, lengths = _words(f"s[{j}][{m}]" for j, m in tasks), _words(durations[j][m] for j, m in tasks)
        return f"<noOverlap> <origins> {origins} </origins> <lengths> {lengths} </lengths> </noOverlap>"

    def ends_by(job, machine, time):
        return f"<intension> le(add(s[{job}][{machine}],{durations[job][machine]}),{time}) </intension>"

    constraints = [apart([(job, machine) for job in jobs]) for machine in machines]
    for job in jobs:
        if routes is None:
            constraints.append(apart([(job, machine) for machine in machines]))
            constraints += [ends_by(job, machine, "end") for machine in machines]
        else:
            later = [*(f"s[{job}][{machine}]" for machine in routes[job][1:]), "end"]
            constraints += [ends_by(job, machine, time) for machine, time in zip(routes[job], later, strict=True)]
    starts = f'<array id="s" size="[{len(jobs)}][{len(machines)}]"> 0..{horizon} </array>'
    return _instance([starts, f'<var id="end"> 0..{horizon} </var>'], constraints, "<minimize> end </minimize>")


def job_shop(chance, size=10):
    durations = [[chance.randint(1, 99) for _ in range(size)] for _ in range(size)]
    return _shop(durations, [chance.sample(range(size), size) for _ in range(size)])


def open_shop(chance, size=4):
    return _shop([[chance.randint(10_000, 1_000_000) for _ in range(size)] for _ in range(size)])


EXAMPLES = {"knapsack-50": knapsack, "job-shop-10x10": job_shop, "open-shop-4x4": open_shop}


def cell(rows):
    """The median time if every round gave the proof."""
    if unproven := [row for row in rows if row["status"] != "OPTIMAL"]:
        return f"{unproven[0]['status']} {unproven[0]['objective'] or ''}".strip()
    return f"{statistics.median(row['seconds'] for row in rows):.2f} s ({rows[0]['objective']})"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--solver", action="append", help="as for speed.py; else auto with and without libraries, cpmpy"
    )
    parser.add_argument("--output", type=Path, default=Path("build/examples"))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--timeout", type=float, default=10)
    arguments = parser.parse_args()
    solvers, limit = arguments.solver or ["auto", "auto(libraries=false)", "cpmpy"], arguments.timeout
    arguments.output.mkdir(parents=True, exist_ok=True)
    print(f"| seconds to prove (optimum) | {' | '.join(solvers)} |\n{'|---' * (len(solvers) + 1)}|")

    def measure(name, _):
        file = arguments.output / f"{name}.xml"
        file.write_text(EXAMPLES[name](random.Random(arguments.seed)))
        rows = {solver: [] for solver in solvers}
        for solver in solvers * arguments.rounds:
            if all(row["status"] == "OPTIMAL" for row in rows[solver]):
                rows[solver].append(outcome(transcribe(command(solver, "solve", file), limit, GRACE), "cop", limit))
        optima = {row["objective"] for each in rows.values() for row in each if row["status"] == "OPTIMAL"}
        differ = " THE OPTIMA DIFFER" if len(optima) > 1 else ""
        print(f"| {name} | {' | '.join(map(cell, rows.values()))} |{differ}", flush=True)

    on_cores(EXAMPLES, measure, jobs=1)


if __name__ == "__main__":
    main()
