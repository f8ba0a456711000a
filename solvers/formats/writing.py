"""Write a problem to a file, whole or not at all."""

from __future__ import annotations

import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO

from ..core.budget import Budget
from ..errors import InputError, UsageError, suggestion
from ..limits import Limits
from ..problem.problem import Problem

FORMATS = ("xcsp3", "xcsp2", "cnf", "wcnf", "uvl", "featureide", "xlsx", "csv")
COMPRESSED = (".xz", ".lzma", ".bz2", ".gz")


def write(
    problem: Problem,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    limits: Limits | None = None,
    budget: Budget | None = None,
) -> None:
    """Write one of `FORMATS`, with the same solutions and costs. The path "-" is standard output.

    The default format is `cnf`, `wcnf`, `uvl` or `xlsx` for a name that ends so, `csv` (a new folder) for one that ends
    in a slash, else `xcsp3`. A name that ends in .xz, .lzma, .bz2 or .gz is compressed. Raises UnsupportedError if the
    format cannot state the problem.
    """
    path = os.fspath(path)
    suffix = os.path.splitext(path.lower())[1]
    format = format or format_of(path)
    budget = budget or Budget()
    if path == "-" and format in ("csv", "xlsx"):
        raise UsageError(f"{format} cannot go to standard output; give a name to write to")
    pieces = () if format == "csv" else _pieces(problem, format, limits or Limits(), budget)
    if path == "-":
        sys.stdout.writelines(list(map(str, pieces)))
        return
    try:
        if format == "csv":
            _write_folder(problem, path, limits or Limits(), budget)
            return
        with _replacing(path) as file, _compressing(file, suffix) as stream:
            for piece in pieces:
                budget.check()
                stream.write(piece.encode() if isinstance(piece, str) else piece)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None


def _write_folder(problem: Problem, path: str, limits: Limits, budget: Budget) -> None:
    """It must be new or empty, since any CSV file left in it would be part of the model."""
    import shutil

    from .sheet_writer import book_of, csv_text

    target = os.path.realpath(path)
    temporary = _beside(target)
    os.mkdir(temporary)
    try:
        for name, rows in book_of(problem, limits, budget).items():
            budget.check()
            with _replacing(os.path.join(temporary, f"{name}.csv")) as file:
                file.write(csv_text(rows).encode())
        os.rename(temporary, target)
    finally:
        shutil.rmtree(temporary, ignore_errors=True)


def _beside(target: str) -> str:
    return os.path.join(os.path.dirname(target), f".portfolio-{os.urandom(6).hex()}.part")


def format_of(path: str) -> str:
    """The format that a file of this name gets by default."""
    stem, suffix = os.path.splitext(path.lower())
    name = stem if suffix in COMPRESSED else path.lower()
    named = (format for format in ("cnf", "wcnf", "uvl", "xlsx") if name.endswith(f".{format}"))
    return next(named, "csv" if path.endswith(os.sep) else "xcsp3")


def _pieces(problem: Problem, format: str, limits: Limits, budget: Budget) -> Iterable[str | bytes]:
    if format == "xcsp3":
        from .xcsp3_writer import write_xcsp3

        return write_xcsp3(problem, limits, budget)
    if format == "xcsp2":
        from .xcsp2_writer import write_xcsp2

        return write_xcsp2(problem, limits, budget)
    if format in ("cnf", "wcnf"):
        from .dimacs_writer import write_cnf, write_wcnf

        return (write_cnf if format == "cnf" else write_wcnf)(problem, limits, budget)
    if format in ("uvl", "featureide"):
        from .feature_writer import write_featureide, write_uvl

        return (write_uvl if format == "uvl" else write_featureide)(problem, limits, budget)
    if format == "xlsx":
        from .sheet_writer import book_of
        from .workbook_writer import workbook_bytes

        return [workbook_bytes(book_of(problem, limits, budget), budget)]
    raise UsageError(f"the format {format!r} is not one of {', '.join(FORMATS)}{suggestion(format, FORMATS)}")


@contextmanager
def _replacing(path: str) -> Iterator[IO[bytes]]:
    mode = os.stat(path).st_mode if os.path.exists(path) else None
    if mode is not None and not stat.S_ISREG(mode):
        # A device or a pipe cannot be replaced, so it gets the content only once that is complete.
        buffer = io.BytesIO()
        yield buffer
        with open(path, "wb") as device:
            device.write(buffer.getbuffer())
        return
    target = os.path.realpath(path)
    temporary = _beside(target)
    try:
        with open(temporary, "xb") as file:
            if mode is not None:
                os.chmod(temporary, stat.S_IMODE(mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    finally:
        with suppress(OSError):
            os.unlink(temporary)


@contextmanager
def _compressing(file: IO[bytes], suffix: str) -> Iterator[IO[bytes] | io.BufferedIOBase]:
    if suffix == ".gz":
        import gzip

        with gzip.GzipFile("", "wb", 6, file, mtime=0) as gzipped:
            yield gzipped
    elif suffix == ".bz2":
        import bz2

        with bz2.BZ2File(file, "wb") as bzipped:
            yield bzipped
    elif suffix in (".xz", ".lzma"):
        import lzma

        with lzma.LZMAFile(file, "wb", format=lzma.FORMAT_XZ if suffix == ".xz" else lzma.FORMAT_ALONE) as packed:
            yield packed
    else:
        yield file
