"""Cross-validate the default training on ASlib scenarios, with their official folds.

python benchmarks/aslib.py FOLDER [SCENARIO...]

FOLDER holds scenarios of coseal/aslib_data, one to a subfolder. The output is a Markdown table.
"""

import argparse
import json
import statistics
from pathlib import Path

from joblib import Parallel, delayed

from portfolio.learning import evaluate
from portfolio.models import RunsError
from portfolio.reports.summary import ratio

# The best mean gap closed of seven selectors, from the per-fold results of Tornede et al., "Algorithm Selection on a
# Meta Level" (2023): feature costs charged, no presolver.
PUBLISHED = {"CSP-2010": 0.76, "CSP-Minizinc-Time-2016": 0.59, "MAXSAT12-PMS": 0.77, "SAT11-HAND": 0.64}
HEADER = "scenario", "SBS", "selector", "VBS", "gap closed", "fold mean (range)", "first choice alone", "published"


def summarised(folder: Path, seed: int) -> dict:
    return evaluate(folder, seed=seed).as_dict()


def cells(summaries: list[dict]) -> list[str]:
    def mean(key):
        return statistics.mean(summary[key] for summary in summaries)

    by_seed = [summary["gap_closed_fold_mean"] for summary in summaries]
    return [
        *(f"{mean(key):.1f}" for key in ("sbs", "selector", "vbs")),
        ratio(mean("gap_closed")),
        f"{statistics.mean(by_seed):.3f} ({ratio(min(by_seed))} to {ratio(max(by_seed))})",
        ratio(statistics.mean(summary["choice_only"]["gap_closed_fold_mean"] for summary in summaries)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("scenarios", nargs="*", default=list(PUBLISHED))
    parser.add_argument("--details", type=Path, metavar="FOLDER", help="write each full evaluation here, as JSON")
    parser.add_argument("--seeds", type=int, default=5, help="train with each seed from 0, and average")
    arguments = parser.parse_args()
    print("| " + " | ".join(HEADER) + " |\n" + "|---" * len(HEADER) + "|")
    for name in arguments.scenarios:
        try:
            jobs = (delayed(summarised)(arguments.folder / name, seed) for seed in range(arguments.seeds))
            summaries = Parallel(n_jobs=2)(jobs)
        except RunsError as error:
            parser.exit(1, f"{error}\n")
        print("| " + " | ".join([name, *cells(summaries), ratio(PUBLISHED.get(name))]) + " |", flush=True)
        if arguments.details:
            arguments.details.mkdir(parents=True, exist_ok=True)
            for seed, summary in enumerate(summaries):
                file = f"{name}-{seed}.json" if seed else f"{name}.json"
                (arguments.details / file).write_text(json.dumps(summary, indent=1))


if __name__ == "__main__":
    main()
