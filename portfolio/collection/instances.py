"""Finding the instance files, and naming them and their families."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from portfolio.solvers import InputError, sheet_files

_INSTANCE = re.compile(r".*\.(xml|xcsp\d?|cnf|dimacs|col|uvl)(\.(xz|lzma|bz2|gz))?", re.IGNORECASE)


class Instance(NamedTuple):
    path: Path
    name: str
    """From the given folder down, so that the runs hold no path of one machine."""
    family: str
    digest: str


def find_instances(
    paths: Iterable[str | os.PathLike[str]], family: Callable[[Path], str] | None = None
) -> list[Instance]:
    """A family is a folder; or, if all files share one folder, the start of their names up to a digit."""
    names: dict[Path, str] = {}
    for given in (Path(os.path.abspath(path)) for path in paths):
        if given.is_dir():
            found = [path for path in sorted(given.rglob("*")) if _INSTANCE.fullmatch(path.name) and path.is_file()]
            found = sorted({*found, *_sheet_models(given, bool(found))})
            names |= {path: path.relative_to(given.parent).as_posix() for path in found}
        elif given.is_file():
            names[given] = f"{given.parent.name}/{given.name}"
        else:
            raise InputError(f"{given}: there is no such file or folder")
    if not names:
        raise InputError(
            "found no file that ends in .xml, .xcsp, .cnf, .dimacs, .col, .uvl or .xlsx, and no CSV folder"
        )
    several = len({path.parent for path in names}) > 1
    instances = []
    for path, name in names.items():
        digest = _digest(path)
        default = path.parent.name if several else re.split(r"[\d.]", path.name)[0].strip("-_ ") or path.parent.name
        instances.append(Instance(path, name, family(path) if family else default, digest))
    return instances


def _sheet_models(given: Path, has_files: bool) -> list[Path]:
    """Sheets beside other instances are most often results, so there only a folder that declares variables counts."""
    declaring = [path.parent for path in given.rglob("variables.[ct]sv*")]
    found = declaring if has_files else [*declaring, *given.rglob("[!~.]*.xlsx")]
    return found or ([given] if not has_files and sheet_files(given) else [])


def _digest(path: Path) -> str:
    if path.is_dir():
        listing = "".join([f"{Path(file).name} {_digest(Path(file))}\n" for file in sheet_files(path)])
        return hashlib.sha256(os.fsencode(listing)).hexdigest()[:24]
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:24]
