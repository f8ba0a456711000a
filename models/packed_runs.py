"""The runs that come with the package: the files of a scenario, with rounded features, in one archive."""

import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .scenario import read_fields
from .scenario_writer import scenario_texts
from .shipped_files import shipped_runs_path

DIGITS = 4


def read_packed(name: str) -> dict[str, Any]:
    with zipfile.ZipFile(shipped_runs_path(name)) as archive, tempfile.TemporaryDirectory() as folder:
        archive.extractall(folder)
        return read_fields(Path(folder))


def write_packed(fields: Mapping[str, Any], path: Path) -> None:
    """The same runs always give the same bytes."""
    shorter = np.vectorize(lambda number: float(f"{number:.{DIGITS}g}"), otypes=[float])
    rounded = {**fields, **{table: shorter(fields[table]) for table in ("features", "costs")}}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in scenario_texts(rounded).items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_LZMA)
