"""The product against ACE, Choco and CP-SAT: one process at a time, interleaved. It resumes from its output folder."""

import argparse
import hashlib
import io
import json
import re
import warnings
from collections import Counter
from pathlib import Path

import corpus
import families
from modelled import fresh, lopsided, unseen, withheld
from modelled.drawing import write_draws
from processes import command, timed
from speed_report import report

import portfolio
from portfolio.solvers import load_solutions

SOLVERS = {"solve": ["portfolio", "ace", "choco", "cp-sat"], "minimal": ["portfolio", "cp-sat"]}
DRAWN = {"solve": "wide.*", "minimal": ""}
HELD_OUT = {"unseen": unseen, "fresh": fresh, "withheld": withheld, "lopsided": lopsided}
BLIND = {"solve": ["unseen"], "minimal": ["withheld", "lopsided"]}
FRESH_SEEDS = 1000
"""No training run or tuning has drawn `families` with a seed from here on."""
UNSEEN_SEEDS = {"solve": 7000, "minimal": 8000}
"""Past those of the recorded runs. Move one on once its draws have prompted a change."""


def candidates(arguments):
    """Paths, each with its known status if it has one."""
    if arguments.unseen:
        groups = arguments.families or BLIND[arguments.task]
        sizes = {family: size for group in groups for family, size in HELD_OUT[group].SIZES.items()}
        paths = write_draws(sizes, arguments.output / "unseen", UNSEEN_SEEDS[arguments.task], arguments.unseen)
        return [(path, "") for path in paths]
    rows = corpus.rows(arguments.corpus)
    wanted = [row for row in rows if (row["bench"] == "yes" if arguments.task == "solve" else row["minimal_values"])]
    found = [(arguments.corpus / row["file"], row["status"]) for row in wanted]
    pattern = DRAWN[arguments.task] if arguments.drawn is None else arguments.drawn
    task = "search" if arguments.task == "solve" else "minimal"
    entries = families.LARGER[task] if arguments.larger else getattr(families, task.upper())
    entries = [entry for entry in entries if re.fullmatch(pattern, entry[0])]
    folder = arguments.output / "drawn" / arguments.task
    return found + [(path, "") for path in families.write_draws(entries, folder, FRESH_SEEDS, 2)]


def instances(arguments):
    """Each family's first, then each one's second, and so on, so that a run cut short is still a fair sample."""
    seen, ranked = Counter(), []
    for path, status in candidates(arguments):
        seen[path.parent] += 1
        if re.search(arguments.match, path.as_posix()) and seen[path.parent] <= arguments.most:
            ranked.append((seen[path.parent], path, status))
    return [(path, status) for _, path, status in sorted(ranked)]


def plain(path, problem, folder):
    """XCSP3 as it was written, or converted. Every solver reads this one file."""
    target = folder / "instance.xml"
    if problem.format == "xcsp3":
        return corpus.decompressed(path, target)
    portfolio.write(problem, target)
    return target


def solve_answer(output, problem, known):
    text = re.sub(rb"\x1b\[[0-9;]*m", b"", output)
    status = re.findall(rb"^s (\w+)", text, re.MULTILINE)[-1:]
    if status == [b"UNSATISFIABLE"]:
        return "wrong" if known == "SAT" else "UNSAT"
    if status != [b"SATISFIABLE"]:
        return "failed"
    try:
        return "wrong" if problem.violations(load_solutions(problem, io.BytesIO(text))[-1]) else "SAT"
    except portfolio.InputError:
        return "wrong"


def minimal_answer(output):
    """The answer, and the seconds that the solver itself reports: without the interpreter's start and the imports."""
    try:
        result = json.loads(output)
    except ValueError:
        return dict(answer="failed")
    digest = hashlib.sha256(json.dumps(result["domains"]).encode()).hexdigest()[:8]
    answer = f"{result['status']} {digest}"
    return dict(answer=answer, inner_seconds=result["seconds"]["total"], algorithm=result.get("algorithm"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--task", choices=SOLVERS, default="solve")
    parser.add_argument("--output", type=Path, default=Path("build/speed"))
    parser.add_argument("--solver", action="append", help="ace, choco, cp-sat, or portfolio with any arguments")
    parser.add_argument("--timeout", type=float, default=20)
    parser.add_argument("--match", default="", help="only paths that this regular expression finds")
    parser.add_argument("--drawn", help="add fresh draws of the families that this regular expression matches")
    parser.add_argument("--larger", action="store_true", help="draw at the larger sizes")
    parser.add_argument("--unseen", type=int, default=0, metavar="N", help="run only N draws of each new family")
    parser.add_argument("--families", choices=HELD_OUT, action="append", help="of --unseen; else the blind test's")
    parser.add_argument("--most", type=int, default=1000, help="instances from one folder")
    parser.add_argument("--report-only", action="store_true")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    solvers = arguments.solver or SOLVERS[arguments.task]
    arguments.output.mkdir(parents=True, exist_ok=True)
    log = arguments.output / f"{arguments.task}-{arguments.timeout:g}s.jsonl"
    records = list(map(json.loads, log.read_text().splitlines())) if log.exists() else []
    done = {(record["instance"], record["solver"]) for record in records}
    for path, known in () if arguments.report_only else instances(arguments):
        name = "/".join(path.parts[-3:])
        if pending := [solver for solver in solvers if (name, solver) not in done]:
            file = plain(path, portfolio.load(path), arguments.output)
            problem = portfolio.load(file)
        for solver in pending:
            seconds, megabytes, output = timed(command(solver, arguments.task, file), arguments.timeout)
            record = dict(instance=name, solver=solver, answer="timeout", seconds=seconds, megabytes=megabytes)
            if output is not None and arguments.task == "solve":
                record["answer"] = solve_answer(output, problem, known)
            elif output is not None:
                record |= minimal_answer(output)
            records.append(record)
            with log.open("a") as lines:
                print(json.dumps(record), file=lines)
            print(f"{name:70} {solver:12} {record['answer']:14}{seconds:7.2f} s{megabytes:7.0f} MB", flush=True)
    print(report(records, solvers, arguments.timeout, log.with_suffix(".png")))


if __name__ == "__main__":
    main()
