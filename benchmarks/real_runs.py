"""Hold the replay to real runs, each with a model that has not seen the instance's family. It resumes.

`replay` runs a seeded sample of the instances. `easy` times the whole command against the quickest arm's, where that
arm needs under half a second.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import public
from joblib import Parallel, delayed
from rebuild_models import ROOT, runs_of

from portfolio.models import cross_validate
from portfolio.recipes import RECIPES

EASY_SECONDS = 0.5


def real_run(path, model, cutoff):
    command = [sys.executable, "-P", Path(__file__).with_name("timed_solve.py"), path, model, str(cutoff)]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def whole_command(path, *options):
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "portfolio", "solve", path, "-t", "10", *options], capture_output=True)
    return time.perf_counter() - started


def against_replay(evaluation, rows, real):
    """The real runs join the recorded ones as one more algorithm, so that both are scored against the same best."""
    runs = evaluation.runs.subset(instances=rows)
    seconds = np.array([[each["seconds"]] for each in real])
    steps = runs.improvements and [[*row, each["steps"]] for row, each in zip(runs.improvements, real, strict=True)]
    status = np.hstack([runs.status, np.where(seconds < runs.cutoff, "ok", "timeout")])
    both = runs.replace(
        algorithms=[*runs.algorithms, "real"],
        runtimes=np.hstack([runs.runtimes, seconds]),
        status=status,
        improvements=steps,
    )
    *arms, actual = both.weights @ both.losses / len(rows)
    perfect, replayed = (
        both.weights @ each / len(rows) for each in (both.losses[:, :-1].min(axis=1), evaluation.selector_times[rows])
    )
    print(f"{runs.task}, {len(rows)} instances, {runs.measure}: real {actual:.3f}, replay {replayed:.3f}", end=" ")
    print(f"({actual / replayed - 1:+.0%}); single best {min(arms):.3f}, perfect choice {perfect:.3f}", end="; ")
    print(f"real gap closed {(min(arms) - actual) / (min(arms) - perfect):.2f}", end="; ")
    print(f"finished: real {both.solved[:, -1].sum()}, replay {evaluation.finished[rows].sum()}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=("replay", "easy"))
    parser.add_argument("corpus", type=Path)
    parser.add_argument("competition", type=Path)
    parser.add_argument("--task", choices=("search", "optimise"), default="search")
    parser.add_argument("--size", type=int, default=60)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--output", type=Path, default=ROOT / "build/real-runs")
    arguments = parser.parse_args()
    runs = runs_of(arguments.task)
    found = public.instances(arguments.competition, arguments.corpus)
    paths = {(f"{each.path.parent.name}/{each.path.name}", each.family): str(each.path) for each in found}
    evaluation = cross_validate(runs, RECIPES[arguments.task])
    wanted = runs.needed.min(axis=1) < EASY_SECONDS if arguments.measure == "easy" else np.ones(len(runs), dtype=bool)
    rows = random.Random(0).sample(np.flatnonzero(wanted).tolist(), wanted.sum())[: arguments.size]
    kept = arguments.output / f"{arguments.measure}-{arguments.task}"
    kept.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        for fold, model in enumerate(evaluation.models):
            model.save(f"{folder}/{fold}.json")

        def measured(row):
            path, model = paths[runs.instances[row], runs.families[row]], f"{folder}/{evaluation.folds[row]}.json"
            if not (file := kept / f"{row}.json").exists():
                if arguments.measure == "replay":
                    result = real_run(path, model, runs.cutoff)
                else:
                    quickest = runs.algorithms[runs.needed[row].argmin()]
                    result = whole_command(path, "--model", model) / whole_command(path, "-a", quickest)
                file.write_text(json.dumps(result))
            return json.loads(file.read_text())

        results = Parallel(arguments.jobs, backend="threading")(map(delayed(measured), rows))
    if arguments.measure == "replay":
        against_replay(evaluation, rows, results)
    else:
        median, high = np.quantile(results, [0.5, 0.9])
        print(f"{runs.task}, {len(rows)} easy instances: median {median:.2f} times, 90th percentile {high:.2f}")


if __name__ == "__main__":
    main()
