"""Cross-validate the default training on ASlib scenarios, with their official folds.

python benchmarks/aslib.py FOLDER [SCENARIO...]

FOLDER holds scenarios of coseal/aslib_data, one to a subfolder. The output is a Markdown table.
"""

import argparse
import json
from pathlib import Path

from portfolio.learning import evaluate
from portfolio.models import RunsError
from portfolio.reports.summary import ratio

# The best mean gap closed of seven selectors, from the per-fold results of Tornede et al., "Algorithm Selection on a
# Meta Level" (2023): feature costs charged, no presolver.
PUBLISHED = {"CSP-2010": 0.76, "CSP-Minizinc-Time-2016": 0.59, "MAXSAT12-PMS": 0.77, "SAT11-HAND": 0.64}
HEADER = "scenario", "SBS", "selector", "VBS", "gap closed (95%)", "fold mean", "first choice alone", "published"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("scenarios", nargs="*", default=list(PUBLISHED))
    parser.add_argument("--details", type=Path, metavar="FOLDER", help="write each full evaluation here, as JSON")
    arguments = parser.parse_args()
    print("| " + " | ".join(HEADER) + " |\n" + "|---" * len(HEADER) + "|")
    for name in arguments.scenarios:
        try:
            summary = evaluate(arguments.folder / name).as_dict()
        except RunsError as error:
            parser.exit(1, f"{error}\n")
        low, high = summary["gap_closed_interval"] or (None, None)
        cells = [
            name,
            *(f"{summary[key]:.1f}" for key in ("sbs", "selector", "vbs")),
            f"{ratio(summary['gap_closed'])} ({ratio(low)} to {ratio(high)})",
            ratio(summary["gap_closed_fold_mean"]),
            ratio(summary["choice_only"]["gap_closed_fold_mean"]),
            ratio(PUBLISHED.get(name)),
        ]
        print("| " + " | ".join(cells) + " |", flush=True)
        if arguments.details:
            arguments.details.mkdir(parents=True, exist_ok=True)
            (arguments.details / f"{name}.json").write_text(json.dumps(summary, indent=1))


if __name__ == "__main__":
    main()
