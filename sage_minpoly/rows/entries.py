"""Entries out of Sage matrices and into them, in bulk, as arrays of codes.

Sage's public ways cost microseconds an entry. The fast ways are private, so each is tried against
the public way on a small matrix before its first use, and dropped if it fails or disagrees.
"""

import struct
import sys
import zlib
from collections.abc import Callable, Iterator
from functools import lru_cache
from random import Random

import numpy as np

from sage_minpoly._sage import Field, Matrix, MatrixSpace
from sage_minpoly.rows.codes import CodeArray, field_codes

_Reader = Callable[[Matrix], CodeArray]
_Writer = Callable[[Field, CodeArray], Matrix]

# Entries read at a time from a large matrix: the temporary copies stay in cache.
BAND_ENTRIES = 1 << 18
# Up to this many entries a matrix is read whole, as cutting a band costs a copy.
WHOLE_ENTRIES = 1 << 21


def code_bands(matrix: Matrix) -> Iterator[tuple[int, CodeArray]]:
    """Yield ``(first row, codes)`` for bands of rows; the rows that are left out are zero."""
    count, width = matrix.nrows(), matrix.ncols()
    if not count * width:
        return
    height = count if count * width <= WHOLE_ENTRIES else max(1, BAND_ENTRIES // width)
    if matrix.is_sparse():
        yield from _sparse_bands(matrix, height)
        return
    read = _reader(type(matrix), matrix.base_ring())
    for start in range(0, count, height):
        band = matrix
        if height < count:
            band = matrix.submatrix(start, 0, min(height, count - start), width)
        yield start, read(band).reshape(-1, width)


def to_codes(matrix: Matrix) -> CodeArray:
    """Return the codes of a matrix over a finite field, as a new two-dimensional array.

    EXAMPLES::

        >>> F = GF(4, "a")
        >>> to_codes(matrix(F, [[0, 1], [F.gen(), F.gen() + 1]])).tolist()
        [[0, 1], [2, 3]]
    """
    codes = np.zeros(matrix.dimensions(), field_codes(matrix.base_ring()).dtype)
    for start, band in code_bands(matrix):
        codes[start : start + len(band)] = band
    return codes


def from_codes(field: Field, codes: CodeArray) -> Matrix:
    """Return the dense matrix over ``field`` with a two-dimensional integer array of codes.

    EXAMPLES::

        >>> from_codes(GF(4, "a"), np.array([[0, 1], [2, 3]]))
        [    0     1]
        [    a a + 1]
    """
    if not codes.size:
        return MatrixSpace(field, *codes.shape)(0)
    coding = field_codes(field)
    if int(codes.min()) < 0 or int(codes.max()) >= coding.size:
        raise ValueError(f"the codes of GF({coding.size}) run from 0 to {coding.size - 1}")
    return _writer(field)(field, np.ascontiguousarray(codes, coding.dtype))


def _sparse_bands(matrix: Matrix, height: int) -> Iterator[tuple[int, CodeArray]]:
    coding = field_codes(matrix.base_ring())
    bands: dict[int, list[tuple[int, int, int]]] = {}
    # dict() is cached on the matrix that it is asked of, and some classes copy by asking for it.
    for (i, j), element in (matrix + matrix.parent().zero()).dict().items():
        bands.setdefault(i - i % height, []).append((i % height, j, int(coding.encode(element))))
    for start, entries in bands.items():
        codes = np.zeros((min(height, matrix.nrows() - start), matrix.ncols()), coding.dtype)
        for i, j, code in entries:
            codes[i, j] = code
        yield start, codes


def _read_list(matrix: Matrix) -> CodeArray:
    # A copy, because some classes cache list() on the matrix that it is asked of.
    return field_codes(matrix.base_ring()).encode_all(matrix.__copy__().list())


def _read_words(matrix: Matrix) -> CodeArray:
    """Read LinBox's matrices, which pickle as an array of machine words."""
    (word_size, is_little_endian, data), _ = matrix._pickle()
    return np.frombuffer(data, f"{'<' if is_little_endian else '>'}u{word_size}")


def _read_bit_string(matrix: Matrix) -> CodeArray:
    """Read M4RI's matrices over GF(2), which print as "0 1 1 ..."."""
    pairs = np.frombuffer((matrix._export_as_string() + " ").encode(), "<u2")
    return pairs.astype(np.uint8) & 1


def _read_bit_fields(matrix: Matrix) -> CodeArray:
    """Read M4RIE's matrices over GF(2^e), which pickle as a wider matrix over GF(2)."""
    bits = _read_bit_string(matrix.__reduce__()[1][0]).reshape(matrix.nrows() * matrix.ncols(), -1)
    codes = np.zeros(len(bits), np.uint16)
    for place in range(bits.shape[1]):
        codes |= bits[:, place].astype(np.uint16) << place
    return codes


def _write_list(field: Field, codes: CodeArray) -> Matrix:
    elements = list(map(field_codes(field).decode, codes.ravel().tolist()))
    return MatrixSpace(field, *codes.shape)(elements)


def _write_words(field: Field, codes: CodeArray) -> Matrix:
    matrix = MatrixSpace(field, *codes.shape)(0).__copy__()
    words = codes if codes.itemsize == 1 else codes.astype(np.uint64)
    matrix._unpickle((words.itemsize, sys.byteorder == "little", words.tobytes()), 10)
    return matrix


def _write_bitmap(field: Field, codes: CodeArray) -> Matrix:
    """Make M4RI's matrices over GF(2), which unpickle from a PNG image with 0 for an entry 1."""
    from sage.matrix.matrix_mod2_dense import unpickle_matrix_mod2_dense_v2

    def chunk(kind: bytes, data: bytes) -> bytes:
        checksum = zlib.crc32(kind + data)
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", checksum)

    count, width = codes.shape
    lines = np.pad(~np.packbits(codes, axis=1), ((0, 0), (1, 0)))  # Filter type 0 leads each.
    image = (
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR", struct.pack(">IIBBBBB", width, count, 1, 3, 0, 0, 0))
        + chunk(b"PLTE", b"\0\0\0\xff\xff\xff")
        + chunk(b"IDAT", zlib.compress(lines.tobytes(), 0))
        + chunk(b"IEND", b"")
    )
    return unpickle_matrix_mod2_dense_v2(count, width, image, len(image), False)


def _sample(field: Field) -> CodeArray:
    """Return codes to try a fast way on: not square, wider than a word, the extremes included."""
    coding = field_codes(field)
    codes = coding.random(3, 67, Random(0)).copy()
    codes[0, :3] = 0, 1, coding.size - 1
    return codes


def _holds(check: Callable[[], object]) -> bool:
    try:
        return bool(check())
    except Exception:  # A private method that has changed may fail in any way.
        return False


_FAST_READERS: dict[str, _Reader] = {
    "Matrix_mod2_dense": _read_bit_string,
    "Matrix_gf2e_dense": _read_bit_fields,
    "Matrix_modn_dense_float": _read_words,
    "Matrix_modn_dense_double": _read_words,
}
_FAST_WRITERS: dict[str, _Writer] = {
    "Matrix_mod2_dense": _write_bitmap,
    "Matrix_modn_dense_float": _write_words,
    "Matrix_modn_dense_double": _write_words,
}


@lru_cache(maxsize=64)
def _reader(matrix_class: type, field: Field) -> _Reader:
    read = _FAST_READERS.get(matrix_class.__name__)
    if read is None:
        return _read_list

    def agrees() -> bool:
        codes = _sample(field)
        space = MatrixSpace(field, *codes.shape, implementation=matrix_class)
        return np.array_equal(read(space(_write_list(field, codes).list())), codes.ravel())

    return read if _holds(agrees) else _read_list


@lru_cache(maxsize=64)
def _writer(field: Field) -> _Writer:
    codes = _sample(field)
    expected = _write_list(field, codes)
    write = _FAST_WRITERS.get(type(expected).__name__)
    if write is None or not _holds(lambda: write(field, codes).list() == expected.list()):
        return _write_list
    return write
