"""The product against other solvers, interleaved, on a corpus or a competition folder. It resumes from its output."""

import argparse
import hashlib
import io
import json
import re
import statistics
import warnings
from collections import Counter
from pathlib import Path

import corpus
import families
from competition import report as competition_report
from competition import running, sample
from competition.checker import check_all
from competition.journal import Journal
from processes import PEERS, command, timed
from speed_report import report

import portfolio
from portfolio.solvers import load_solutions

SOLVERS = {"solve": ["portfolio", "ace", "choco", "cp-sat"], "minimal": ["portfolio", "cp-sat"]}
COMPETITORS = ["auto", "auto(libraries=false)", "ace", "cosoco", "cpmpy"]
TINY = Path(__file__).parents[1] / "data" / "samples" / "car.xml"
DRAWN = {"solve": "wide.*", "minimal": ""}
FRESH_SEEDS = 1000
"""No training run or tuning has drawn `families` with a seed from here on."""


def candidates(arguments):
    """Paths, each with its known status if it has one."""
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


def on_corpus(arguments):
    warnings.simplefilter("ignore")
    solvers, limit = arguments.solver or SOLVERS[arguments.task], arguments.timeout or 20
    arguments.output.mkdir(parents=True, exist_ok=True)
    log = arguments.output / f"{arguments.task}-{limit:g}s.jsonl"
    records = list(map(json.loads, log.read_text().splitlines())) if log.exists() else []
    done = {(record["instance"], record["solver"]) for record in records}
    for number, (path, known) in enumerate(() if arguments.report_only else instances(arguments)):
        name = "/".join(path.parts[-3:])
        if pending := [solver for solver in solvers if (name, solver) not in done]:
            file = plain(path, portfolio.load(path), arguments.output)
            problem = portfolio.load(file)
        # Whoever runs first finds the caches cold, so the order changes.
        for solver in pending[:: -1 if number % 2 else 1]:
            seconds, megabytes, output = timed(command(solver, arguments.task, file), limit)
            record = dict(instance=name, solver=solver, answer="timeout", seconds=seconds, megabytes=megabytes)
            if output is not None and arguments.task == "solve":
                record["answer"] = solve_answer(output, problem, known)
            elif output is not None:
                record |= minimal_answer(output)
            records.append(record)
            with log.open("a") as lines:
                print(json.dumps(record), file=lines)
            print(f"{name:70} {solver:12} {record['answer']:14}{seconds:7.2f} s{megabytes:7.0f} MB", flush=True)
    print(report(records, solvers, limit, log.with_suffix(".png")))


def on_competition(arguments):
    solvers, limit = arguments.solver or COMPETITORS, arguments.timeout or 10
    if strangers := {solver for team in arguments.best_of for solver in team} - set(solvers):
        raise SystemExit(f"--best-of names {min(strangers)!r}, which is not among the solvers")
    rows = [row for row in sample.read_index(arguments.corpus) if sample.is_for_tuning(row) == arguments.tuning]
    drawn = sample.draw(
        [row for row in rows if re.search(arguments.match, row["file"])], arguments.size, arguments.seed
    )
    journal = Journal(arguments.output / f"{'tuning' if arguments.tuning else 'competition'}-{limit:g}s.jsonl")
    if not arguments.report_only:
        pace = dict(limit=limit, grace=arguments.grace, jobs=arguments.jobs, minutes=arguments.minutes)
        running.run(arguments.corpus, drawn, solvers, journal, cores=arguments.cores, **pace)
    if arguments.check:
        check_all(arguments.corpus, journal, solvers, arguments.jobs)
    names = {row["file"] for row in drawn}
    measured = {name: runs for name, runs in journal.by_instance(solvers).items() if name in names}
    print(competition_report.report(measured, solvers, arguments.best_of))


def start_up(arguments):
    """A tiny solve, by each solver in turn. The first round only warms the caches."""
    solvers = arguments.solver or ["portfolio"]
    seconds = {solver: [] for solver in solvers}
    for number in range(arguments.start_up + 1):
        for solver in solvers[:: -1 if number % 2 else 1]:
            ended = timed(command(solver, "solve", TINY), arguments.timeout or 20)
            if b"s SATISFIABLE" not in (ended.output or b""):
                raise SystemExit(f"{solver} did not solve {TINY}")
            seconds[solver] += [ended.seconds] if number else []
    print("| solver | median, ms | least, ms |\n|---|---|---|")
    for solver, times in seconds.items():
        print(f"| {solver} | {1000 * statistics.median(times):.1f} | {1000 * min(times):.1f} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, nargs="?", help="a folder with an INDEX.tsv")
    parser.add_argument("--output", type=Path, default=Path("build/speed"))
    parser.add_argument("--solver", action="append", help=f"{', '.join(PEERS)}, a spec, or [PATH/]portfolio ARGUMENTS")
    parser.add_argument("--timeout", type=float, help="seconds; 20 on a corpus and 10 on a competition folder")
    parser.add_argument("--match", default="", help="only paths that this regular expression finds")
    parser.add_argument("--report-only", action="store_true")
    parser.add_argument("--start-up", type=int, default=0, metavar="ROUNDS", help="time only a tiny solve")
    group = parser.add_argument_group("on a corpus")
    group.add_argument("--task", choices=SOLVERS, default="solve")
    group.add_argument("--drawn", help="add fresh draws of the families that this regular expression matches")
    group.add_argument("--larger", action="store_true", help="draw at the larger sizes")
    group.add_argument("--most", type=int, default=1000, help="instances from one folder")
    group = parser.add_argument_group("on a competition folder")
    group.add_argument("--size", type=int, default=100, help="instances of each kind")
    group.add_argument("--seed", type=int, default=0)
    group.add_argument("--tuning", action="store_true", help="draw from the tuning groups, which are else left out")
    group.add_argument("--jobs", type=int, default=1, help="instances at once, each on a core of its own")
    group.add_argument("--cores", type=int, default=1, help="for each job")
    group.add_argument("--grace", type=float, default=running.GRACE, help="seconds from SIGTERM to SIGKILL")
    group.add_argument("--minutes", type=float, help="begin no instance after this long")
    group.add_argument("--check", action="store_true", help="afterwards, ask the XCSP3 checker about the solutions")
    group.add_argument("--best-of", nargs="+", action="append", default=[], metavar="SOLVER", help="a virtual best")
    arguments = parser.parse_args()
    if arguments.start_up > 0:
        start_up(arguments)
    elif arguments.corpus is None or not (arguments.corpus / "INDEX.tsv").is_file():
        parser.error("give a folder with an INDEX.tsv")
    else:
        (on_competition if sample.is_competition(arguments.corpus) else on_corpus)(arguments)


if __name__ == "__main__":
    main()
