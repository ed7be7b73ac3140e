"""Entries out of Sage matrices and into them, in bulk, as arrays of codes.

Sage's public ways cost microseconds an entry. The fast ways are private, so each is tried against
the public way on a small matrix before its first use, and dropped if it fails or disagrees.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from random import Random
from typing import cast

import numpy as np

from sage_minpoly._sage import Field, Matrix, MatrixSpace
from sage_minpoly.rows.codes import CodeArray, field_codes
from sage_minpoly.rows.fast_entries import READERS, WRITERS, Reader, Writer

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
    read = _reader(cast(type, type(matrix)), matrix.base_ring())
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
    for (i, j), element in _fresh_copy(matrix).dict().items():
        bands.setdefault(i - i % height, []).append((i % height, j, int(coding.encode(element))))
    for start, entries in bands.items():
        codes = np.zeros((min(height, matrix.nrows() - start), matrix.ncols()), coding.dtype)
        for i, j, code in entries:
            codes[i, j] = code
        yield start, codes


def _fresh_copy(sparse: Matrix) -> Matrix:
    """Copy without ``dict()``, which is cached on the matrix and is stale after ``add_to_entry``.

    ``copy`` asks for it in some classes. Of the two ways here, each is quadratic where the other
    is used.
    """
    if type(sparse).__name__ == "Matrix_modn_sparse":
        return sparse.matrix_from_rows(range(sparse.nrows()))
    return sparse + sparse.parent().zero()


def _read_list(matrix: Matrix) -> CodeArray:
    # A copy, because some classes cache list() on the matrix that it is asked of.
    return field_codes(matrix.base_ring()).encode_all(matrix.__copy__().list())


def _write_list(field: Field, codes: CodeArray) -> Matrix:
    elements = field_codes(field).decode_all(codes.ravel())
    return MatrixSpace(field, *codes.shape)(elements, coerce=False)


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


@lru_cache(maxsize=64)
def _reader(matrix_class: type, field: Field) -> Reader:
    read = READERS.get(matrix_class.__name__)
    if read is None:
        return _read_list

    def agrees() -> bool:
        codes = _sample(field)
        space = MatrixSpace(field, *codes.shape, implementation=matrix_class)
        return np.array_equal(read(space(_write_list(field, codes).list())), codes.ravel())

    return read if _holds(agrees) else _read_list


@lru_cache(maxsize=64)
def _writer(field: Field) -> Writer:
    codes = _sample(field)
    expected = _write_list(field, codes)
    write = WRITERS.get(type(expected).__name__)
    if write is None:
        return _write_list

    def agrees() -> bool:
        written = write(field, codes)
        return written.base_ring() is expected.base_ring() and written.list() == expected.list()

    return write if _holds(agrees) else _write_list
