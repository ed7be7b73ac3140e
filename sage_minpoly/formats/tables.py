"""Tables of integers: a row on each line, or a row in each pair of brackets."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from sage_minpoly._sage import Field, Matrix
from sage_minpoly.formats import building, limits
from sage_minpoly.formats.building import Options
from sage_minpoly.formats.errors import FormatError, at, counted, quoted
from sage_minpoly.formats.integers import BLANKS, integers, place_of_number, without_separators
from sage_minpoly.formats.text import Text
from sage_minpoly.rows.codes import CodeArray
from sage_minpoly.rows.entries import from_codes

_PADDING = b" \n,;"
_QUOTED_CELL = re.compile(rb'"([^"]*)"')
_ADVICE = "; --reduce (in Python, reduce=True) takes integers modulo the characteristic"


def read_table(text: Text, options: Options) -> Matrix:
    """Return the matrix with a row on each line."""
    with at(text.place):
        field = options.required_field("a table of integers")
    # A spreadsheet writes an empty row as a line of separators.
    rows = (line for line in text.lines() if line.data.strip(_PADDING + b'"'))
    return from_codes(field, table_codes(rows, field, reduce=options.reduce))


def table_codes(rows: Iterable[Text], field: Field, *, reduce: bool) -> CodeArray:
    """Return the codes of rows of integers."""

    def row_codes(row: Text) -> CodeArray:
        cells, values = _cells(row)
        if reduce:
            return building.residues(values, field)

        def locate(index: int) -> str:
            return f"{place_of_number(cells, index)}, column {index + 1}"

        return building.checked_codes(values, field, locate, signed=True, advice=_ADVICE)

    return stack_rows(rows, row_codes)


def stack_rows(rows: Iterable[Text], convert: Callable[[Text], CodeArray]) -> CodeArray:
    """Return the two-dimensional array of the converted rows, which must be equally long."""
    stack: list[CodeArray] = []
    for number, row in enumerate(rows, 1):
        values = convert(row)
        with at(row.place):
            limits.check_shape(number, len(values))
            if stack and len(values) != len(stack[0]):
                raise FormatError(
                    f"row {number} has {counted(len(values), 'entry', 'entries')},"
                    f" but row 1 has {len(stack[0])}"
                )
        stack.append(values)
    return np.stack(stack) if stack else np.zeros((0, 0), np.uint8)


def _cells(row: Text) -> tuple[Text, CodeArray]:
    """Return a row with blanks between its cells, and their values."""
    data = (_unquoted(row) if b'"' in row.data else row.data).rstrip(_PADDING)
    cells = without_separators(Text(data, row.line))
    values = integers(cells)
    if separator := next((mark for mark in b";," if mark in data), None):
        # One separator in each gap rules out "1,5;2", which may hold a decimal comma.
        marks = np.frombuffer(data.translate(None, BLANKS), np.uint8) == separator
        if marks[0] or (marks[1:] & marks[:-1]).any():
            column = [cell.strip() for cell in data.split(bytes([separator]))].index(b"") + 1
            raise FormatError(f"{row.place}, column {column}: the cell is empty; write 0 for zero")
        if np.count_nonzero(marks) != len(values) - 1:
            raise FormatError(
                f"{row.place}: the row is ambiguous, as {chr(separator)!r} separates only some of"
                " its numbers; use one separator, and plain integers"
            )
    return cells, values


def _unquoted(row: Text) -> bytes:
    def content(cell: re.Match[bytes]) -> bytes:
        if re.search(rb"[ ,;]", cell[1].strip()):
            raise FormatError(f"{row.place}: the cell {quoted(cell[1])} is not a plain integer")
        return cell[1]

    return _QUOTED_CELL.sub(content, row.data)
