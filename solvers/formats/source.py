"""From a path or a stream, however compressed and encoded, to UTF-8 bytes."""

from __future__ import annotations

import codecs
import io
import os
import re
import select
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, TypeAlias

from ..errors import InputError
from .reading import Reading

Source: TypeAlias = str | os.PathLike[str] | IO[bytes]

CHUNK = 2**20
_KEPT_UNCOUNTED = 2**26
_COMPRESSIONS = {b"\xfd7zXZ\0": "xz", b"\x5d\0\0": "lzma", b"BZh": "bz2", b"\x1f\x8b": "gzip"}
_OTHER_ARCHIVES = {b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}
_ESCAPED_TO_LATIN_1 = {0xDC00 + byte: byte for byte in range(128, 256)}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "<stdin>" if source == "-" else os.fspath(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "<stream>"


def read_text(source: Source, reading: Reading) -> bytes:
    return to_utf8(read_bytes(source, reading), reading)


def read_bytes(source: Source, reading: Reading) -> bytes:
    try:
        with ExitStack() as stack:
            if isinstance(source, str | os.PathLike):
                stream = sys.stdin.buffer if source == "-" else stack.enter_context(open(source, "rb"))
                if source != "-":
                    reading.limits.check("size", os.fstat(stream.fileno()).st_size, "the file's size in bytes")
            else:
                stream = source
            data = _joined(_chunks(stream, reading, waits=source == "-"))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    return unpacked(data, reading)


def read_stream(stream: IO[bytes], reading: Reading) -> bytes:
    return _joined(_chunks(stream, reading))


def unpacked(data: bytes, reading: Reading) -> bytes:
    for magic, kind in _OTHER_ARCHIVES.items():
        if data.startswith(magic):
            raise InputError(f"this is a {kind} archive; unpack it, or compress with xz, bzip2 or gzip")
    for magic, kind in _COMPRESSIONS.items():
        if data.startswith(magic):
            return _decompress(data, kind, reading)
    return data


def _chunks(stream: IO[bytes] | io.BufferedIOBase, reading: Reading, waits: bool = False) -> Iterator[bytes]:
    size = 0
    read = getattr(stream, "read1", stream.read) if waits else stream.read
    while True:
        if waits:
            _wait_for(stream, reading)
        chunk = read(CHUNK)
        if not chunk:
            return
        size += len(chunk)
        reading.limits.check("size", size, "the content's size in bytes")
        reading.budget.check()
        yield chunk.encode() if isinstance(chunk, str) else chunk


def _joined(chunks: Iterator[bytes]) -> bytes:
    """`bytes.join` would hold everything twice."""
    whole = io.BytesIO()
    whole.writelines(chunks)
    return whole.getvalue()


def _wait_for(stream: IO[bytes] | io.BufferedIOBase, reading: Reading) -> None:
    """A silent pipe must not outlast the budget."""
    if isinstance(stream, io.BufferedReader) and isinstance(stream.raw, io.FileIO):
        while not select.select([stream], [], [], 0.1)[0]:
            reading.budget.check()


def _decompressed(data: bytes, kind: str, reading: Reading) -> Iterator[bytes]:
    stream: io.BufferedIOBase
    failure: type[Exception] = OSError
    if kind == "gzip":
        import gzip
        import zlib

        stream, failure = gzip.GzipFile(fileobj=io.BytesIO(data)), zlib.error
    elif kind == "bz2":
        import bz2

        stream = bz2.BZ2File(io.BytesIO(data))
    else:
        import lzma

        stream = lzma.LZMAFile(io.BytesIO(data))  # noqa: SIM115  (It holds no file.)
        failure = lzma.LZMAError
    try:
        yield from _chunks(stream, reading)
    except EOFError:
        raise InputError(f"the {kind} archive is cut short; fetch it again") from None
    except (OSError, MemoryError, failure) as error:
        raise InputError(f"the {kind} archive is damaged ({error})") from None


def _decompress(data: bytes, kind: str, reading: Reading) -> bytes:
    kept = io.BytesIO()
    chunks = _decompressed(data, kind, reading)
    for chunk in chunks:
        kept.write(chunk)
        if kept.tell() > _KEPT_UNCOUNTED:
            # Measure a large content before keeping it, so that one past the limit costs little memory.
            kept.close()
            reading.budget.reserve(2 * (_KEPT_UNCOUNTED + sum(map(len, chunks))))
            return _joined(_decompressed(data, kind, reading))
    return kept.getvalue()


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    zeros = tuple(byte == 0 for byte in data[:4])
    unmarked: dict[tuple[bool, ...], str] = {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }
    return unmarked.get(zeros)


def to_utf8(data: bytes, reading: Reading) -> bytes:
    if encoding := _wide_encoding(data):
        data = _recode(data, encoding)
    elif not data.isascii():
        declared = re.match(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", data)
        encoding = declared[1].decode() if declared else "utf-8"
        if not encoding.lower().startswith(("utf", "ascii", "us-ascii")):
            data = _recode(data, encoding)
        else:
            try:
                data.decode()
            except UnicodeDecodeError as error:
                reading.line = data.count(b"\n", 0, error.start) + 1
                reading.warn("the text names no other encoding, so bytes that are not UTF-8 are read as Latin-1")
                reading.line = 0
                data = data.decode(errors="surrogateescape").translate(_ESCAPED_TO_LATIN_1).encode()
    data = data.removeprefix(codecs.BOM_UTF8).removeprefix(codecs.BOM_UTF8)
    if not data.isascii():
        data = _with_one_spelling(data.replace("\N{NO-BREAK SPACE}".encode(), b" "))
    if b"\n" not in data:
        data = data.replace(b"\r", b"\n")
    # Old DOS tools end a file with Ctrl-Z.
    return data.rstrip(b"\x1a\0")


def _with_one_spelling(data: bytes) -> bytes:
    """An accent may be part of its letter or follow it. Where a file does both, equal words must still be equal."""
    import unicodedata

    text = data.decode()
    return data if unicodedata.is_normalized("NFD", text) else unicodedata.normalize("NFC", text).encode()


def _recode(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except LookupError:
        raise InputError(f"the encoding {encoding!r} is not known; save the file as UTF-8") from None
    except UnicodeError as error:
        raise InputError(f"the text is not valid {encoding} ({error})") from None
