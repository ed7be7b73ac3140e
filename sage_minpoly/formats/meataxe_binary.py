"""The C MeatAxe's binary files: three little-endian 32-bit integers, then the data."""

import codecs
import struct

import numpy as np

from sage_minpoly._sage import Matrix
from sage_minpoly.formats import building, limits
from sage_minpoly.formats.building import Options
from sage_minpoly.formats.errors import FormatError, at, counted
from sage_minpoly.formats.fields import field_of_size
from sage_minpoly.rows.codes import CodeArray
from sage_minpoly.rows.entries import from_codes

_HEADER = struct.Struct("<iii")
# The first integer is a field size, or one of these negative kinds.
_PERMUTATION, _INTEGER_MATRIX = -1, -8
_LARGEST_FIELD = 1 << 16


def is_binary(data: bytes) -> bool:
    """Return whether a file begins as the MeatAxe's binary files do, and no text does."""
    kind = int.from_bytes(data[:4], "little", signed=True)
    is_known = _INTEGER_MATRIX <= kind <= _LARGEST_FIELD and kind != 0
    return len(data) >= 4 and is_known and not data.startswith(codecs.BOM_UTF32_LE)


def read_binary(data: bytes, options: Options) -> Matrix:
    """Return the matrix, integer matrix or permutation of a binary file."""
    if len(data) < _HEADER.size:
        raise FormatError(f"byte {len(data)}: the binary file is truncated inside its header")
    kind, rows, columns = _HEADER.unpack_from(data)
    if kind == _PERMUTATION:
        return _permutation(data, rows, columns, options)
    if kind == _INTEGER_MATRIX:
        with at("binary header"):
            limits.check_shape(rows, columns)
            field = options.required_field("an integer matrix")
        values = _body(data, "<i4", rows, columns)
        return from_codes(field, building.residues(values, field))
    with at("binary header"):
        if kind < 0:
            raise FormatError("the file holds a polynomial or another object that is no matrix")
        own = field_of_size(kind)
        if kind > 256:
            raise FormatError("binary files are read up to GF(256); convert it to text with zpr")
        limits.check_shape(rows, columns)
        field = options.field_containing(own)
    return building.conway_matrix(_unpacked(data, kind, rows, columns), own, field)


def _permutation(data: bytes, degree: int, count: int, options: Options) -> Matrix:
    with at("binary header"):
        if count != 1:
            raise FormatError(f"the file holds {count} permutations, not one")
        limits.check_shape(degree, degree, is_dense=False)
        field = options.required_field("a permutation")
    images = _body(data, "<i4", degree, 1).ravel()
    # Older versions of the MeatAxe count points from 1, and newer ones from 0.
    first = 0 if 0 in images else 1
    return building.permutation_matrix(
        field, images, lambda index: f"byte {_HEADER.size + 4 * index}", first
    )


def _unpacked(data: bytes, size: int, rows: int, columns: int) -> CodeArray:
    """A byte holds as many codes as fit, as digits to the base ``size``, the first one highest."""
    per_byte = max(count for count in range(1, 9) if size**count <= 256)
    width = -(-columns // per_byte)
    packed = _body(data, "u1", rows, width)
    if int(packed.max(initial=0)) >= size**per_byte:
        index = int(np.argmax(packed >= size**per_byte))
        raise FormatError(
            f"byte {_HEADER.size + index}, row {index // width + 1}: the value"
            f" {packed.flat[index]} holds an entry outside GF({size})"
        )
    weights = size ** np.arange(per_byte - 1, -1, -1)
    digits = (np.arange(256)[:, None] // weights % size).astype(np.uint8)
    return digits[packed].reshape(rows, width * per_byte)[:, :columns]


def _body(data: bytes, item: str, rows: int, width: int) -> CodeArray:
    end = _HEADER.size + rows * width * np.dtype(item).itemsize
    if len(data) < end:
        raise FormatError(
            f"byte {len(data)}: the binary file is truncated; its header asks for {end} bytes"
        )
    if len(data) > end:
        raise FormatError(
            f"byte {end}: {counted(len(data) - end, 'byte')} after the end of the matrix;"
            " a file holds one matrix"
        )
    return np.frombuffer(data, item, offset=_HEADER.size).reshape(rows, width)
