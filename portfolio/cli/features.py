"""`portfolio features`."""

from __future__ import annotations

import csv
import json
import sys
from typing import Any

import click

from portfolio.features import GROUPS, INVARIANT_GROUPS, STATED_GROUPS, all_groups
from portfolio.solvers import InputError, Stopped

from ..inspection import measure, measure_clusters
from .options import assume_option, assumptions, memory_option, timeout_option
from .reading import ReadingOptions, load_problem, reading_options
from .supervision import command_budget, exit_status, supervised

Row = dict[str, Any]


def _print_csv(rows: list[Row]) -> None:
    writer = csv.DictWriter(sys.stdout, list(rows[0]) if rows else ["file"], lineterminator="\n")
    writer.writeheader()
    for row in rows:
        # A spreadsheet would run a name that starts like a formula.
        writer.writerow({**row, "file": f"./{row['file']}" if row["file"][:1] in "=+-@\t\r" else row["file"]})


def _print_table(rows: list[Row]) -> None:
    """A feature a line, since there are many, with the rows side by side in batches."""
    for start in range(0, len(rows), 4):
        batch = rows[start : start + 4]
        cells = {
            name: [f"{row[name]:.6g}" if isinstance(row[name], float) else str(row[name]) for row in batch]
            for name in batch[0]
        }
        widths = [max(map(len, column)) for column in zip(*cells.values(), strict=True)]
        lines = [
            "  ".join([name.ljust(max(map(len, cells))), *map(str.rjust, values, widths)])
            for name, values in cells.items()
        ]
        print("\n" * bool(start) + "\n".join(lines))


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--clusters", is_flag=True, help="A row for each cluster of the tree decomposition.")
@click.option(
    "--group",
    "groups",
    multiple=True,
    help=f"Repeatable: {', '.join([*GROUPS, *STATED_GROUPS])} or all.  [default: the first three]",
)
@click.option("--json", "form", flag_value="json", help="A list of objects, one for each row, of numbers alone.")
@click.option("--csv", "form", flag_value="csv", help="Comma-separated, with a header.")
@click.option("--quiet", "-q", is_flag=True, help="Print no warnings.")
@assume_option
@timeout_option
@memory_option
@reading_options
def command(
    files: tuple[str, ...],
    clusters: bool,
    groups: tuple[str, ...],
    form: str | None,
    quiet: bool,
    assume: tuple[str, ...],
    timeout: float | None,
    memory: int | None,
    reading: ReadingOptions,
) -> None:
    """Print the features of each file. One that cannot be read is reported, and the others go on."""
    chosen = [*all_groups(), *STATED_GROUPS] if "all" in groups else groups or INVARIANT_GROUPS
    budget = command_budget(timeout, memory)
    rows: list[Row] = []
    status = 0

    def report(_: str = "") -> None:
        if form == "json":
            # The objects hold numbers alone, so among several files a row names its own by position.
            print(json.dumps([{key: value for key, value in row.items() if key != "file"} for row in rows]))
        else:
            (_print_csv if form == "csv" else _print_table)(rows)

    with supervised(budget, report):
        for position, file in enumerate(files):
            label = {"file": file, **({"file_number": position} if form == "json" and len(files) > 1 else {})}
            try:
                problem = load_problem(file, reading, budget, quiet)
                if clusters:
                    measured = measure_clusters(problem, chosen, assume=assumptions(assume), budget=budget)
                else:
                    measured = [measure(problem, chosen, assume=assumptions(assume), budget=budget)]
                rows += [{**label, **row} for row in measured]
            except InputError as error:
                click.echo(f"error: {error}", err=True)
                status = 1
            except Stopped as stop:
                click.echo(f"stopped at {file}: {stop.reason}", err=True)
                status = exit_status(stop.reason)
                break
    report()
    sys.exit(status)
