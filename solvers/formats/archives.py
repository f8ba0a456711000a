"""The files in a zip or tar archive. They are read in memory, and nothing is unpacked to the disk."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TypeAlias

from ..errors import InputError, UnsupportedError
from .reading import Reading
from .source import read_stream

Members: TypeAlias = dict[str, Callable[[], bytes]]


@contextmanager
def _naming_damage(kind: str, *failures: type[Exception]) -> Iterator[None]:
    failures += (OSError, EOFError, ValueError, OverflowError, RuntimeError)
    try:
        yield
    except InputError:
        raise
    except failures as error:
        raise InputError(f"the {kind} archive is damaged or cut short ({error})") from None


def members_of(data: bytes, reading: Reading) -> Members:
    return _zipped(data, reading) if data.startswith(b"PK\3\4") else _tarred(data, reading)


def _zipped(data: bytes, reading: Reading) -> Members:
    def content(entry: zipfile.ZipInfo) -> bytes:
        if entry.flag_bits & 1:
            raise UnsupportedError("the zip archive has a password; save it without one")
        # Python unpacks the other methods without a bound on the memory.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise UnsupportedError("the zip archive uses a method other than deflate; unpack it")
        reading.budget.reserve(entry.file_size)
        with _naming_damage("zip", zipfile.BadZipFile, zlib.error), archive.open(entry) as stream:
            return read_stream(stream, reading)

    with _naming_damage("zip", zipfile.BadZipFile):
        archive = zipfile.ZipFile(io.BytesIO(data))
    # A member gives no more than the size that it declares.
    reading.limits.check("size", sum(entry.file_size for entry in archive.infolist()), "the content's size in bytes")
    return {entry.filename.replace("\\", "/"): partial(content, entry) for entry in archive.infolist()}


def _tarred(data: bytes, reading: Reading) -> Members:
    import tarfile

    members: Members = {}
    with _naming_damage("tar", tarfile.TarError), tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        position = -1
        for entry in archive:
            reading.budget.check()
            if entry.offset <= position or entry.size < 0 or entry.issparse():
                raise ValueError(f"{entry.name} is no plain file")
            position = entry.offset
            if entry.isfile():
                members[entry.name] = memoryview(data)[entry.offset_data : entry.offset_data + entry.size].tobytes
        # The library takes a damaged or missing header for the end.
        if not data.startswith(bytes(512), archive.offset):
            raise ValueError("it has no end mark")
    return members
