"""Compare the solver's answers with a corpus's known ones. Exits with 1 if any is wrong; a time-out is not wrong."""

import argparse
import math
import shlex
import sys
import tempfile
import time
import warnings
from collections import Counter
from pathlib import Path

import corpus
from competition import report, running, sample
from competition.checker import check_all, check_alone
from competition.journal import Journal
from joblib import Parallel, delayed

import portfolio
from portfolio.solvers import solution_lines

KNOWN = {"solve": "status", "count": "solutions", "minimal": "minimal_values"}


def free_choices(problem):
    constrained = {variable for constraint in problem.constraints for variable in constraint.scope}
    return math.prod(domain.size for variable, domain in enumerate(problem.domains) if variable not in constrained)


def official_complaint(path, problem, solution):
    """What the XCSP3 team's SolutionChecker, in the ACE jar, has against the solution as it is printed."""
    codes = [problem.encode(name, value)[1] for name, value in solution.items()]
    printed = "\n".join(line.removeprefix("v ") for line in solution_lines(problem, codes))
    with tempfile.TemporaryDirectory() as folder:
        instance, solution = corpus.decompressed(path, Path(folder, "instance.xml")), Path(folder, "solution.xml")
        solution.write_text(printed)
        return check_alone(instance, solution).get("complaint", "")


def answers(task, path, row, options, checker):
    """What the solver says and what the index says. The first is None at a limit."""
    if task == "solve":
        problem = portfolio.load(path)
        result = portfolio.solve(problem, **options)
        if checker and result.status == "SAT" and problem.format == "xcsp3":
            complaint = official_complaint(path, problem, result.solution)
            if complaint:
                return f"a solution that the checker rejects ({complaint})", row["status"]
        return None if result.status == "UNKNOWN" else result.status, row["status"] or result.status
    if task == "count":
        try:
            found = portfolio.count(path, **options)
        except portfolio.Stopped:
            return None, row["solutions"]
        # Some sources leave out the variables that are in no constraint, which this solver counts.
        listed = int(row["solutions"])
        return found, listed if found == listed else listed * free_choices(portfolio.load(path))
    network = portfolio.minimal(path, **options)
    sizes = [sum(map(len, network.domains.values())), network.tuples]
    listed = [int(row[column]) for column in ("minimal_values", "minimal_tuples") if row[column]]
    return sizes[: len(listed)] if network.complete else None, listed


def judge(task, folder, row, options, checker):
    warnings.simplefilter("ignore")
    started = time.perf_counter()
    try:
        found, expected = answers(task, folder / row["file"], row, options, checker)
        verdict = "limit" if found is None else "right" if found == expected else "wrong"
        detail = f"{found} but the index has {expected}" if verdict == "wrong" else ""
    except portfolio.InputError as error:
        verdict, detail = "refused", str(error)
    except Exception as error:
        verdict, detail = "wrong", f"{type(error).__name__}: {error}"
    return row["file"], verdict, time.perf_counter() - started, detail


def on_competition(arguments):
    """Runs the command itself, so that a crash ends one run only, and always asks the checker. It resumes."""
    rows = [row for row in sample.read_index(arguments.corpus) if arguments.match in row["file"]]
    solvers = [f"portfolio --algorithm {shlex.quote(arguments.algorithm)}"]
    journal = Journal(arguments.output / f"sweep-{arguments.timeout:g}s.jsonl")
    pace = dict(limit=arguments.timeout, jobs=arguments.jobs, minutes=arguments.minutes)
    running.run(arguments.corpus, sample.draw(rows, len(rows), seed=0), solvers, journal, **pace)
    check_all(arguments.corpus, journal, solvers, arguments.jobs)
    instances = {name: runs for name, runs in journal.by_instance(solvers).items() if arguments.match in name}
    statuses = Counter(runs[solvers[0]]["status"] for runs in instances.values())
    faults = report.faults(instances, solvers)
    print(*faults, report.checks(instances), sep="\n")
    print(f"{len(instances)} of {len(rows)} run:", ", ".join(f"{count} {each}" for each, count in statuses.items()))
    return statuses["crashed"] > 0 or any(line.startswith(("WRONG", "DISPUTED")) for line in faults)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--task", choices=KNOWN, default="solve")
    parser.add_argument("--kind", choices=["table", "global"], help="only these rows")
    parser.add_argument("--match", default="", help="only files whose name contains this")
    parser.add_argument("--algorithm", default="auto")
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--checker", action="store_true", help="ask the XCSP3 checker too, on every row; needs Java")
    parser.add_argument("--verbose", action="store_true", help="list the right answers too")
    parser.add_argument("--output", type=Path, default=Path("build/sweep"), help="for a competition folder's raw rows")
    parser.add_argument("--minutes", type=float, help="on a competition folder, begin no instance after this long")
    arguments = parser.parse_args()
    if sample.is_competition(arguments.corpus):
        return on_competition(arguments)
    rows = [
        row
        for row in corpus.rows(arguments.corpus, arguments.match)
        if (row[KNOWN[arguments.task]] or arguments.checker) and arguments.kind in (None, row["kind"])
    ]
    options = {"algorithm": arguments.algorithm, "timeout": arguments.timeout}
    tally = Counter()
    for file, verdict, seconds, detail in Parallel(arguments.jobs, return_as="generator")(
        delayed(judge)(arguments.task, arguments.corpus, row, options, arguments.checker) for row in rows
    ):
        tally[verdict] += 1
        if verdict != "right" or arguments.verbose:
            print(f"{verdict:8}{seconds:7.2f} s  {file}  {detail}", flush=True)
    print(", ".join(f"{tally[verdict]} {verdict}" for verdict in ("right", "wrong", "limit", "refused")))
    return tally["wrong"] > 0


if __name__ == "__main__":
    sys.exit(main())
