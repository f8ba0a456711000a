"""Reading text in whatever way it was saved, and writing it so that a kill leaves the old or the new."""

import os
import shutil
from collections.abc import Mapping
from pathlib import Path

from portfolio.delimited import decoded

from .errors import RunsError

StrPath = str | os.PathLike[str]
_DRAFT = ".draft"
_COMMITTED = ".committed"


def read_text(path: Path) -> str:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise RunsError(f"{path}: {error.strerror}") from None
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise RunsError(f"{path}: this is a workbook or an archive; save the sheet as CSV")
    return decoded(content)


def _write_through(path: Path, text: str) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as stream:
        stream.write(text)
        stream.flush()
        os.fsync(stream.fileno())


def replace_file(path: Path, text: str) -> None:
    if path.exists() and not path.is_file():  # A pipe or a device cannot be renamed over.
        path.write_text(text, encoding="utf-8")
        return
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        _write_through(draft, text)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def replace_files(folder: Path, texts: Mapping[str, str]) -> None:
    """Replace several files as one step, as seen through `current`, and leave the folder's other files alone."""
    folder.mkdir(parents=True, exist_ok=True)
    _move_committed(folder)
    draft = folder / _DRAFT
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir()
    for name, text in texts.items():
        _write_through(draft / name, text)
    draft.rename(folder / _COMMITTED)
    _move_committed(folder)


def _move_committed(folder: Path) -> None:
    committed = folder / _COMMITTED
    if committed.is_dir():
        for path in list(committed.iterdir()):
            path.replace(folder / path.name)
        committed.rmdir()


def current(folder: Path, name: str) -> Path:
    """Where the newest version of a file is, even if `replace_files` was killed half-way."""
    waiting = folder / _COMMITTED / name
    return waiting if waiting.exists() else folder / name
