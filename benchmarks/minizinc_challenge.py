"""Problems of the MiniZinc Challenge on one core, against Gecode, and Chuffed and CP-SAT where they are installed.

    python benchmarks/minizinc_challenge.py CHALLENGE_FOLDER RESULTS_FOLDER

The first folder holds one for each year, as the Challenge's repository does. A stopped run goes on where it was.
"""

import argparse
import json
import os
import random
import re
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from competition.journal import Journal

from portfolio.minizinc.registration import solver_path

LAST_YEAR = 2021
OURS = "portfolio"
PEERS = {"gecode": ("gecode",), "chuffed": ("chuffed",), "cp-sat": ("cp-sat", "sat", "ortools", "or-tools")}
"""The last word of each one's id, in the several versions."""
GECODE_GLOBALS = """
    all_different_int all_equal_int among bin_packing bin_packing_capa bin_packing_load circuit cumulative diffn
    decreasing_bool decreasing_int disjunctive_strict global_cardinality global_cardinality_closed
    global_cardinality_low_up global_cardinality_low_up_closed increasing_bool increasing_int inverse lex_less_bool
    lex_less_int lex_lesseq_bool lex_lesseq_int member_bool member_int nvalue regular sort table_bool table_int
    value_precede_int int_set_channel inverse_set link_set_to_booleans
""".split()  # noqa: SIM905
COMPILE_SECONDS = 300
CHECK_SECONDS = 120
GRACE_SECONDS = 2
AS_DATA = ["--output-mode", "dzn", "--output-objective"]
FLOATS = re.compile(r"\bvar\s+(?:float\b|-?[0-9]+\.[0-9])")


class Instance(NamedTuple):
    name: str
    files: tuple[Path, ...]


def instances_in(folder, root):
    models = sorted(folder.glob("*.mzn"))
    data = sorted(path for path in folder.rglob("*") if path.suffix in (".dzn", ".json"))
    models = [each for each in models if re.search(r"^\s*solve\b", each.read_text(errors="replace"), re.MULTILINE)]
    if any(FLOATS.search(each.read_text(errors="replace")) for each in models):
        return []
    groups = [(models[0], each) for each in data] if models and data else [(each,) for each in models]
    return [Instance(str(files[-1].relative_to(root)), files) for files in groups]


def drawn(root, seed):
    """An instance of each problem, from its latest year, in an order that depends on nothing but the seed."""
    problems = {}
    for folder in sorted(root.glob("[0-9][0-9][0-9][0-9]/*/")):
        if int(folder.parent.name) <= LAST_YEAR and (instances := instances_in(folder, root)):
            problems[re.sub(r"[^a-z0-9]", "", folder.name.lower())] = instances
    draw, names = random.Random(seed), sorted(problems)
    draw.shuffle(names)
    return [draw.choice(problems[name]) for name in names]


def execute(command, seconds, given=None):
    """Its status, output, errors and seconds. At the limit it is interrupted, and soon after killed."""
    started, pipe = time.perf_counter(), subprocess.PIPE
    with subprocess.Popen(
        list(map(str, command)), stdin=pipe, stdout=pipe, stderr=pipe, errors="replace", start_new_session=True
    ) as process:
        try:
            try:
                output, errors = process.communicate(given, seconds)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGINT)
                with suppress(subprocess.TimeoutExpired):
                    process.wait(1)
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                output, errors = process.communicate()
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    return process.returncode, output, errors, time.perf_counter() - started


def installed():
    """By our name for it, MiniZinc's description of each solver."""
    known = json.loads(execute(["minizinc", "--solvers-json"], 60)[1])
    wanted = {OURS: (OURS,), **PEERS}
    return {name: each for name in wanted for each in reversed(known) if each["id"].split(".")[-1] in wanted[name]}


def with_its_globals(gecode, folder):
    """Debian's Gecode has a library in the layout from before MiniZinc 2.3. Later versions miss its allDifferent and
    tables, and fail on `globals.mzn`. To be fair to it, this makes a copy under the names that they look for."""
    old = Path(json.loads(execute(["minizinc", "--config-dirs"], 60)[1])["mznStdlibDir"]) / "gecode"
    if not (old / "all_different_int.mzn").exists():
        return gecode
    (library := folder / "gecode").mkdir(exist_ok=True)
    for path in old.glob("*.mzn"):
        name, text = path.stem, path.read_text()
        if name == "gecode" or name.startswith("redefinitions"):
            (library / path.name).write_text(text)
        elif name in GECODE_GLOBALS:
            text = re.sub(rf"predicate {name}_(reif|imp)\b", rf"predicate unused_{name}_\1", text)
            (library / f"fzn_{name}.mzn").write_text(re.sub(rf"predicate {name}\b", f"predicate fzn_{name}", text))
    described = {
        "name": "Gecode",
        "version": gecode["version"],
        "id": "mended.gecode",
        "mznlib": str(library.resolve()),
    }
    (folder / "gecode.msc").write_text(json.dumps(described | {"executable": gecode["executable"]}))
    return gecode | {"mended": (folder / "gecode.msc").resolve()}


def compiled(instance, solver, folder):
    """The FlatZinc file, and what is known of its making."""
    flat = folder / f"{re.sub(r'[^A-Za-z0-9]', '_', instance.name)}.{solver['id']}.fzn"
    if not (record := flat.with_suffix(".json")).exists():
        command = ["minizinc", "-c", *AS_DATA, "--fzn", flat, "--ozn", flat.with_suffix(".ozn"), *instance.files]
        status, _, errors, seconds = execute(
            [*command, "--solver", solver.get("mended", solver["id"])], COMPILE_SECONDS
        )
        made = {"library": "own"}
        if status and seconds < COMPILE_SECONDS and solver["name"] != OURS:
            status, _, errors, seconds = execute([*command, "--solver", solver["id"], "-G", "std"], COMPILE_SECONDS)
            made = {"library": "standard"}
        elif not status and "mended" in solver:
            flat.write_bytes(flat.read_bytes().replace(b"\nconstraint fzn_", b"\nconstraint "))
        made |= {"status": "UNCOMPILED", "error": errors[-400:]} if status else {"bytes": flat.stat().st_size}
        record.write_text(json.dumps(made | {"compile_seconds": round(seconds, 2)}))
    return flat, json.loads(record.read_text())


def split_objective(solution):
    found = re.search(r"^_objective = (-?[0-9]+);\n", solution, re.MULTILINE)
    return (solution.replace(found[0], ""), int(found[1])) if found else (solution, None)


def solve(name, solver, flat, seconds):
    """A row, and the last solution as data. Gecode follows the annotation; the learning peers search freely."""
    kind, _, algorithm = name.partition(":")
    goal = re.search(rb"\b(satisfy|minimize|maximize)\b[^;]*;\s*$", flat.read_bytes()[-1000:])[1].decode()
    flags = ["-t", round(1000 * seconds)] * ("-t" in solver["stdFlags"]) + ["-f"] * (kind not in (OURS, "gecode"))
    flags += ["-a"] * (goal != "satisfy" and kind != "gecode") + ["--algorithm", algorithm] * bool(algorithm)
    program = solver["extraInfo"].get("executable", solver["executable"])
    status, output, errors, taken = execute([program, *flags, flat], seconds + GRACE_SECONDS)
    *solutions, ending = output.split("----------\n")
    row = {"goal": goal, "seconds": round(taken, 2), "objective": None}
    if not solutions:
        verdict = "UNSAT" if "=UNSATISFIABLE=" in ending else "ERROR" if status > 0 and taken < seconds else "UNKNOWN"
        return row | {"status": verdict, "error": errors[-400:]}, None
    text = execute(["minizinc", "--ozn-file", flat.with_suffix(".ozn")], CHECK_SECONDS, solutions[-1] + "-" * 10 + "\n")
    solution, row["objective"] = split_objective(text[1].split("----------")[0])
    return row | {"status": "OPTIMAL" if "==========" in ending and goal != "satisfy" else "SAT"}, solution


def verdict_of(gecode, instance, row, solution, folder):
    """On MiniZinc's own decompositions, which define the globals."""
    (data := folder / f"solution-{os.getpid()}.dzn").write_text(solution)
    command = ["minizinc", "--solver", gecode["id"], *AS_DATA, "--allow-multiple-assignments", *instance.files, data]
    _, output, errors, _ = execute([*command, "-G", "std"], CHECK_SECONDS)
    data.unlink()
    if "=UNSATISFIABLE=" in output:
        return "WRONG: Gecode rejects it"
    if "----------" not in output or not solution.strip():
        return f"unchecked: {errors[-200:]}"
    found = split_objective(output.split("----------")[-2])[1]
    return "accepted" if found == row["objective"] else f"WRONG: Gecode's objective is {found}"


def merit(row):
    """More is better: an answer, then its objective, then a proof. Time does not count."""
    value = (row["objective"] or 0) * (-1 if row["goal"] == "minimize" else 1)
    return row["status"] in ("SAT", "OPTIMAL", "UNSAT"), value, row["status"] == "OPTIMAL"


def contradicts(row, other):
    """Whether the other has a solution that this one claims cannot exist."""
    if other["status"] not in ("SAT", "OPTIMAL"):
        return False
    return row["status"] == "UNSAT" or (row["status"] == "OPTIMAL" and merit(other)[1] > merit(row)[1])


def report(journal, instances, names):
    table = {name: rows for name, rows in journal.by_instance(names).items() if name in instances}
    print(f"\n| instance | {' | '.join(names)} |\n|{'---|' * (1 + len(names))}")
    for instance, rows in table.items():
        cells = [
            " ".join(str(row[key]) for key in ("status", "objective") if row.get(key) is not None)
            for row in rows.values()
        ]
        print(f"| {instance} | {' | '.join(cells)} |")
    for ours in (name for name in names if name.startswith(OURS)):
        checks = Counter(rows[ours]["check"].split(":")[0] for rows in table.values() if "check" in rows[ours])
        print(f"\n{ours}: solutions {dict(checks)}")
        for peer in (name for name in names if not name.startswith(OURS)):
            tally = Counter(wins=0, losses=0, ties=0)
            for instance, rows in table.items():
                mine, theirs = rows[ours], rows[peer]
                if theirs["status"] in ("UNCOMPILED", "ERROR"):
                    tally["left out, since the peer cannot run them"] += 1
                elif mine["status"] == "UNCOMPILED" or mine.get("check", "").startswith("WRONG"):
                    tally["losses"] += 1
                elif contradicts(mine, theirs) or contradicts(theirs, mine):
                    tally[f"CONTRADICTION on {instance}"] += 1
                else:
                    tally[
                        "ties" if merit(mine) == merit(theirs) else "wins" if merit(mine) > merit(theirs) else "losses"
                    ] += 1
            plain = sum(rows[peer]["library"] == "standard" and "bytes" in rows[peer] for rows in table.values())
            print(f"  against {peer}: {dict(tally)}; {plain} compiled without its own library")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("challenge", type=Path)
    parser.add_argument("results", type=Path)
    parser.add_argument("--count", type=int, default=40, help="how many problems of the draw")
    parser.add_argument("--skip", type=int, default=0, help="how many to pass over first, to run a part or to tune")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=15)
    parser.add_argument("--core", type=int, help="the one to run on; the default is the last")
    parser.add_argument("--also", action="append", default=[], metavar="SPEC", help="a further algorithm of ours")
    parser.add_argument("--list", action="store_true", help="print the draw and stop")
    options = parser.parse_args()
    instances = drawn(options.challenge.resolve(), options.seed)[options.skip :][: options.count]
    if options.list or not instances:
        sys.exit(print("\n".join(each.name for each in instances)) if instances else "the folder holds no problems")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0)) if options.core is None else options.core})
    os.environ["MZN_SOLVER_PATH"] = os.pathsep.join(filter(None, [str(solver_path()), os.getenv("MZN_SOLVER_PATH")]))
    solvers = installed()
    if "gecode" not in solvers:
        sys.exit("MiniZinc has no Gecode, which checks the solutions")
    solvers |= {f"{OURS}:{spec}": solvers[OURS] for spec in options.also}
    journal = Journal(options.results / f"runs-{options.seconds:g}s.jsonl")
    (folder := options.results / "flatzinc").mkdir(exist_ok=True)
    solvers["gecode"] = with_its_globals(solvers["gecode"], folder)
    for instance in instances:
        for name, solver in solvers.items():
            if (instance.name, name) in journal.rows:
                continue
            flat, row = compiled(instance, solver, folder)
            if "status" not in row:
                outcome, solution = solve(name, solver, flat, options.seconds)
                row |= outcome
                if solution is not None and name.startswith(OURS):
                    row["check"] = verdict_of(solvers["gecode"], instance, row, solution, folder)
            journal.add(row := {"instance": instance.name, "solver": name, **row})
            print(json.dumps(row), flush=True)
    report(journal, {each.name for each in instances}, list(solvers))


if __name__ == "__main__":
    main()
