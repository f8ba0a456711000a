"""Runs from two CSV files: features and runtimes, each with a row per instance."""

import math
import re
import unicodedata
from pathlib import Path
from typing import Any

import numpy as np

from .errors import RunsError
from .sheet import Sheet, read_sheet

_FAILURES = {
    "timeout": re.compile(r"time[ _-]?out|timed out|t/?o|dnf|>.*"),
    "memout": re.compile(r"mem[ _-]?out|out of memory|m/?o|oom"),
    "crash": re.compile(r"crash(ed)?|error|fail(ed)?"),
}
_LABELS = ("family", "fold")


def read_fields(features_path: Path, runtimes_path: Path, cutoff: float) -> dict[str, Any]:
    """The arguments of `Runs`."""
    features, runtimes = read_sheet(features_path), read_sheet(runtimes_path)
    feature_rows, runtime_rows = _rows_by_name(features), _rows_by_name(runtimes)
    for sheet, rows, other, other_rows in (
        (runtimes, runtime_rows, features, feature_rows),
        (features, feature_rows, runtimes, runtime_rows),
    ):
        for name, row in rows.items():
            if name not in other_rows:
                raise sheet.error(row, f"instance {name!r} has no row in {other.path}")
    instances = list(runtime_rows)
    labels: dict[str, list[str]] = {}
    for sheet, rows in (features, feature_rows), (runtimes, runtime_rows):
        for column, name in enumerate(sheet.header[1:], 1):
            if name.lower() in _LABELS:
                labels[name.lower()] = _one_spelling([sheet.rows[rows[instance]][column] for instance in instances])
                for row in (row for row in rows.values() if not sheet.rows[row][column]):
                    raise sheet.error(row, f"the {name} is empty")
    feature_columns, runtime_columns = _data_columns(features), _data_columns(runtimes)
    outcomes = [
        [_outcome(runtimes, row, column, cutoff) for column in runtime_columns] for row in runtime_rows.values()
    ]
    return dict(
        instances=instances,
        algorithms=[runtimes.header[column] for column in runtime_columns],
        runtimes=[[seconds for seconds, _ in row] for row in outcomes],
        status=[[status for _, status in row] for row in outcomes],
        cutoff=cutoff,
        feature_names=[features.header[column] for column in feature_columns],
        features=[[features.number(feature_rows[name], column) for column in feature_columns] for name in instances],
        families=labels.get("family"),
        folds=np.unique(labels["fold"], return_inverse=True)[1] + 1 if "fold" in labels else None,
        name=runtimes_path.stem,
    )


def _one_spelling(labels: list[str]) -> list[str]:
    """A family typed in two ways would otherwise be split between training and test."""
    first: dict[str, str] = {}
    return [first.setdefault(unicodedata.normalize("NFKC", label).casefold(), label) for label in labels]


def _rows_by_name(sheet: Sheet) -> dict[str, int]:
    rows: dict[str, int] = {}
    for row, (name, *_) in enumerate(sheet.rows):
        if not name:
            raise sheet.error(row, "the first cell must name the instance, but is empty")
        if name.lower().rstrip(":") in ("total", "sum", "mean", "average", "median"):
            raise sheet.error(row, f"{name!r} looks like a summary, not an instance; delete or rename the row")
        if name in rows:
            raise sheet.error(row, f"instance {name!r} is already in line {sheet.lines[rows[name]]}")
        rows[name] = row
    return rows


def _data_columns(sheet: Sheet) -> list[int]:
    for name in sheet.header[1:]:
        if sheet.header[1:].count(name) > 1:
            raise RunsError(f"{sheet.path}: two columns are named {name!r}")
    return [column for column, name in enumerate(sheet.header) if column and name.lower() not in _LABELS]


def _outcome(sheet: Sheet, row: int, column: int, cutoff: float) -> tuple[float, str]:
    for status, pattern in _FAILURES.items():
        if pattern.fullmatch(sheet.rows[row][column].lower()):
            return cutoff, status
    seconds = sheet.number(row, column)
    if seconds < 0:
        raise sheet.error(row, f"{sheet.header[column]} has the negative runtime {seconds:g}; write 'timeout' for one")
    return (cutoff, "timeout") if math.isnan(seconds) or seconds >= cutoff else (seconds, "ok")
