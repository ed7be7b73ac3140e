"""``read_matrix``, and how it tells the formats apart."""

import os
import re
from contextlib import suppress
from itertools import islice

from sage_minpoly._sage import Field, Matrix
from sage_minpoly.formats import limits, lists, meataxe_binary, meataxe_text, sparse
from sage_minpoly.formats.building import Options
from sage_minpoly.formats.errors import FormatError, at, quoted
from sage_minpoly.formats.fields import named_field
from sage_minpoly.formats.integers import integer
from sage_minpoly.formats.source import read_bytes, source_name
from sage_minpoly.formats.tables import read_table
from sage_minpoly.formats.text import Text, decode

# A line shows its format within so many bytes.
_TELLING_BYTES = 2 * limits.DIGITS
# Of a square table whose first row could be a MeatAxe header.
_SQUARE_WIDTHS = [4, 4, 4, 4]
_CELL = re.compile(rb'[^ ,;"]+')
_NUMBER = re.compile(rb"[+-]?[\d.]+(?:e[+-]?\d*)?", re.IGNORECASE)


def read_matrix(
    path: str | os.PathLike[str], field: "Field | int | str | None" = None, *, reduce: bool = False
) -> Matrix:
    r"""Return the matrix over a finite field that a file holds.

    The format is told from the content: MeatAxe text or binary, a matrix as GAP prints it, a table
    of integers, Matrix Market or SMS, each perhaps packed with gzip.

    INPUT:

    - ``path`` -- the name of the file, or ``"-"`` for standard input
    - ``field`` -- a finite field, or its size as ``9`` or ``"3^2"``. It is needed where the file
      names no field, and must otherwise contain the file's field.
    - ``reduce`` -- whether to take the integers of a table modulo the characteristic. By default
      c0 + c1 p + ... means c0 + c1 a + ..., and an integer outside the field is refused.

    OUTPUT: a Sage matrix, which need not be square. It is sparse if the file gives only a few of
    its entries, as for a permutation. A file that cannot be understood raises a ``ValueError``
    with its name, the place and the cause.

    EXAMPLES::

        >>> import pathlib, tempfile
        >>> folder = tempfile.TemporaryDirectory()
        >>> path = pathlib.Path(folder.name, "m.txt")
        >>> _ = path.write_text("matrix field=9 rows=2 cols=2\n13\n04\n")
        >>> read_matrix(path)
        [    1     a]
        [    0 a + 1]
        >>> _ = path.write_text("1, -1\n0, 7\n")
        >>> read_matrix(path, field=5)
        Traceback (most recent call last):
        ValueError: ...m.txt: line 2, column 2: the entry 7 is outside GF(5), ...
        >>> read_matrix(path, field=5, reduce=True)
        [1 4]
        [0 2]
        >>> folder.cleanup()
    """
    name = source_name(path)
    try:
        options = Options(None if field is None else named_field(field), reduce)
        return parse(read_bytes(path), options)
    except FormatError as error:
        raise ValueError(f"{name}: {error}") from None


def parse(data: bytes, options: Options) -> Matrix:
    """Return the matrix in the unpacked content of a file."""
    if meataxe_binary.is_binary(data):
        return meataxe_binary.read_binary(data, options)
    text = decode(data)
    banner = sparse.find_banner(text)
    text = text.without_comments()
    titles: list[Text] = []
    for offset, line in islice(text.offsets_and_lines(), limits.TITLE_LINES + 1):
        beginning = line.data[:_TELLING_BYTES]
        if banner and line.line > banner.line:
            return sparse.read_matrix_market(banner, text.piece(offset), options)
        if meataxe_text.is_named_header(beginning):
            return meataxe_text.read_meataxe(text.piece(offset), options)
        if sparse.is_sms_header(beginning):
            return sparse.read_sms(text.piece(offset), options)
        if lists.begins_list(beginning):
            return lists.read_list(text.piece(offset), options)
        if _is_numbers(beginning):
            matrix = _header_or_table(text.piece(offset), options)
            if (missing_rows := matrix.ncols() - matrix.nrows()) > 0:
                _refuse_faulty_rows(titles[-missing_rows:])
            return matrix
        titles.append(line)
    if banner:
        raise FormatError(f"{text.last_place()}: the data is truncated before the matrix's size")
    if not titles:
        raise FormatError("the file is empty, or holds only comments")
    _refuse_faulty_rows([line for line in titles if _NUMBER.match(line.data)])
    raise FormatError(
        f"{titles[0].place}: found no matrix in a known format, only text such as"
        f" {quoted(titles[0].data)}"
    )


def _is_numbers(line: bytes) -> bool:
    cells = _CELL.findall(line)
    # The last cell may have been cut down to its sign.
    return any(map(_NUMBER.fullmatch, cells)) and all(
        _NUMBER.fullmatch(cell) or cell in b"+-" for cell in cells
    )


def _refuse_faulty_rows(titles: list[Text]) -> None:
    """Name the fault in the first of these lines that holds a number, and so may be a row."""
    for title in titles:
        cells = _CELL.findall(title.data[:_TELLING_BYTES])
        if any(map(_NUMBER.fullmatch, cells)):
            with at(title.place):
                for cell in cells:
                    integer(cell)


def _header_or_table(text: Text, options: Options) -> Matrix:
    """Read lines of numbers, of which the first may be a MeatAxe header or a row."""
    lines = [line.data for line in islice(text.lines(), 5)]
    header = meataxe_text.numeric_header(lines[0])
    if header is None:
        return read_table(text, options)
    widths = [len(line.split(maxsplit=5)) for line in lines]
    if widths[1:2] != widths[:1]:
        return meataxe_text.read_meataxe(text, options)

    # Both readings are possible, and the one that gives a square matrix is taken to be meant.
    square_table = None
    if widths == _SQUARE_WIDTHS:
        with suppress(FormatError):
            square_table = read_table(text, options)
    try:
        matrix = meataxe_text.read_meataxe(text, options)
    except FormatError as error:
        if options.field is None:
            advice = "; if the first line is a row and not a MeatAxe header, give --field"
            raise FormatError(f"{error}{advice if header.has_field else ''}") from None
        is_header_credible = header.field_size in (0, 1, options.field.cardinality())
        if is_header_credible and square_table is None:
            raise
        return read_table(text, options)
    if square_table is not None and matrix.is_square():
        raise FormatError(
            f"{text.place}: {quoted(lines[0])} is ambiguous, being a MeatAxe header or the first"
            " row of a table; write the header in words, or the table with commas"
        )
    return matrix if square_table is None else square_table
