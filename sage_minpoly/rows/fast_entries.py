"""Private fast ways in and out of Sage's matrix classes; :mod:`.entries` checks them."""

import struct
import sys
import zlib
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from sage_minpoly._sage import Field, Matrix, MatrixSpace
from sage_minpoly.rows.codes import CodeArray, field_codes

Reader: TypeAlias = Callable[[Matrix], CodeArray]
Writer: TypeAlias = Callable[[Field, CodeArray], Matrix]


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
    bits = _read_bit_string(matrix.__reduce__()[1][0])
    count = matrix.nrows() * matrix.ncols()
    size, packed = len(bits) // count, np.packbits(bits, bitorder="little")  # 2, 4, 8 or 16 bits
    if size >= 8:
        return packed.view(f"<u{size // 8}")
    fields = [packed >> shift & (1 << size) - 1 for shift in range(0, 8, size)]
    return np.stack(fields, axis=1).ravel()[:count]


def _read_own_list(matrix: Matrix) -> CodeArray:
    """Read generic matrices, which are a list of elements, without copying it."""
    return field_codes(matrix.base_ring()).encode_all(matrix._list())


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
    signed = memoryview(image).cast("b")  # Every version of Sage takes signed bytes.
    return unpickle_matrix_mod2_dense_v2(count, width, signed, len(image), False)


def _write_bit_fields(field: Field, codes: CodeArray) -> Matrix:
    """Make M4RIE's matrices over GF(2^e), which unpickle from a wider matrix over GF(2)."""
    from sage.matrix.matrix_gf2e_dense import unpickle_matrix_gf2e_dense_v0

    size = 1 << int(field.degree() - 1).bit_length()
    in_bytes = codes.astype("<u2" if size > 8 else "u1").view(np.uint8)
    bits = np.unpackbits(in_bytes, bitorder="little").reshape(codes.size, -1)[:, :size]
    wider = _write_bitmap(field.prime_subfield(), bits.reshape(len(codes), -1))
    return unpickle_matrix_gf2e_dense_v0(wider, field, *codes.shape)


READERS: dict[str, Reader] = {
    "Matrix_mod2_dense": _read_bit_string,
    "Matrix_gf2e_dense": _read_bit_fields,
    "Matrix_modn_dense_float": _read_words,
    "Matrix_modn_dense_double": _read_words,
    "Matrix_generic_dense": _read_own_list,
}
WRITERS: dict[str, Writer] = {
    "Matrix_mod2_dense": _write_bitmap,
    "Matrix_gf2e_dense": _write_bit_fields,
    "Matrix_modn_dense_float": _write_words,
    "Matrix_modn_dense_double": _write_words,
}
