"""The bytes of a file or of standard input, unpacked if they are gzip's."""

import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterator
from typing import IO

from sage_minpoly.formats import limits
from sage_minpoly.formats.errors import FormatError

_STANDARD_INPUT = "-"
_GZIP_MARK = b"\x1f\x8b"
_OTHER_PACKINGS = {
    b"PK\x03\x04": "a zip archive or a spreadsheet",
    b"BZh91AY": "packed with bzip2",
    b"\xfd7zXZ": "packed with xz",
    b"\x28\xb5\x2f\xfd": "packed with zstd",
    _GZIP_MARK: "packed twice with gzip",
}
_CHUNK_BYTES = 1 << 20


def source_name(path: str | os.PathLike[str]) -> str:
    """Return what a message calls a file."""
    return "standard input" if path == _STANDARD_INPUT else os.fsdecode(path)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """Return the content of a file, or of standard input for the string ``"-"``."""
    if path == _STANDARD_INPUT:
        if sys.stdin is None:
            raise FormatError("it is closed")
        data = _read_stream(sys.stdin.buffer)
    else:
        with open(path, "rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            _check_size(size)
            # A pipe or a device has no size to go by.
            data = stream.read() if size else _read_stream(stream)
    if data.startswith(_GZIP_MARK):
        data = _unpack(data)
    for mark, packing in _OTHER_PACKINGS.items():
        if data.startswith(mark):
            raise FormatError(f"the file is {packing}; save the matrix as plain text or as gzip")
    return data


def _check_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise FormatError(f"the file is past the limit of {limits.FILE_BYTES >> 20} MiB")


def _read_stream(stream: IO[bytes]) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK_BYTES):
        _check_size(content.tell() + len(chunk))
        content.write(chunk)
    return content.getvalue()


def _unpack(data: bytes) -> bytes:
    # The size that gzip records may be false, so a first pass measures and keeps nothing.
    size = 0
    for chunk in _unpacked_chunks(data):
        size += len(chunk)
        if size > limits.UNPACKED_BYTES:
            raise FormatError(
                f"the gzip data unpacks past the limit of {limits.UNPACKED_BYTES >> 20} MiB;"
                " if that is meant, unpack it first"
            )
    return b"".join(_unpacked_chunks(data))


def _unpacked_chunks(data: bytes) -> Iterator[bytes]:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                yield chunk
    except EOFError:
        raise FormatError(f"byte {len(data)}: the gzip data is truncated") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise FormatError(f"the gzip data is damaged ({error})") from None
