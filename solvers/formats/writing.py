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

FORMATS = ("xcsp3", "xcsp2", "cnf", "wcnf")
_COMPRESSED = (".xz", ".lzma", ".bz2", ".gz")


def write(
    problem: Problem,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    limits: Limits | None = None,
    budget: Budget | None = None,
) -> None:
    """Write `xcsp3`, `xcsp2`, `cnf` or `wcnf`, with the same solutions and costs. The path "-" is standard output.

    The default format is `cnf` or `wcnf` for a name that ends so, else `xcsp3`. A name that ends in .xz, .lzma, .bz2 or
    .gz is compressed. Raises UnsupportedError if the format cannot state the problem.
    """
    path = os.fspath(path)
    suffix = os.path.splitext(path.lower())[1]
    format = format or format_of(path)
    budget = budget or Budget()
    pieces = _pieces(problem, format, limits or Limits(), budget)
    if path == "-":
        sys.stdout.writelines(list(pieces))
        return
    try:
        with _replacing(path) as file, _compressing(file, suffix) as stream:
            for piece in pieces:
                budget.check()
                stream.write(piece.encode())
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None


def format_of(path: str) -> str:
    """The format that a file of this name gets by default."""
    stem, suffix = os.path.splitext(path.lower())
    name = stem if suffix in _COMPRESSED else path.lower()
    return next((format for format in ("cnf", "wcnf") if name.endswith(f".{format}")), "xcsp3")


def _pieces(problem: Problem, format: str, limits: Limits, budget: Budget) -> Iterable[str]:
    if format == "xcsp3":
        from .xcsp3_writer import write_xcsp3

        return write_xcsp3(problem, limits, budget)
    if format == "xcsp2":
        from .xcsp2_writer import write_xcsp2

        return write_xcsp2(problem, limits, budget)
    if format in ("cnf", "wcnf"):
        from .dimacs_writer import write_cnf, write_wcnf

        return (write_cnf if format == "cnf" else write_wcnf)(problem, limits, budget)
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
    temporary = os.path.join(os.path.dirname(target), f".portfolio-{os.urandom(6).hex()}.part")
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
