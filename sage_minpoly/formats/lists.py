"""Matrices in brackets: nested lists as GAP and Python print them, and Sage's rows."""

import re

from sage_minpoly._sage import Matrix
from sage_minpoly.formats import building, limits
from sage_minpoly.formats.building import Options
from sage_minpoly.formats.errors import FormatError, at, quoted
from sage_minpoly.formats.fields import field_of_size
from sage_minpoly.formats.gap_elements import ELEMENT, GapElements, joined
from sage_minpoly.formats.tables import stack_rows, table_codes
from sage_minpoly.formats.text import Text
from sage_minpoly.rows.codes import field_codes
from sage_minpoly.rows.entries import from_codes

# What may stand around the brackets is matched with its blanks removed.
_FIELD = rb"(?:GF\()?(?P<base>\d{1,400})(?:(?:\^|\*\*|,)(?P<exponent>\d{1,400}))?\)?"
_BEFORE = re.compile(
    rb"(?:gap>|sage:|>>>)?(?:return|[\w.]+:?=)?"
    rb"(?P<call>(?:(?:np\.|numpy\.)?array|(?:Immutable|New)?Matrix)\("
    rb"(?:Is\w+,)?(?:" + _FIELD + rb",)?(?:\d+,){0,2})?"
    rb"(?:(?P<scalar>" + ELEMENT + rb")\*)?",
    re.IGNORECASE,
)
_AFTER = re.compile(
    rb"(?:\*(?P<scalar>" + ELEMENT + rb"))?(?P<call>\))?[;,]*(?:return\w+;+)?", re.IGNORECASE
)
_LONGEST_SURROUNDINGS = 4 * limits.DIGITS
_GAP = re.compile(rb"(?:[\s,;]|\\\n)*+")
_UNFINISHED_STATEMENT = re.compile(
    rb"(?::=[ -]*|^return|[(\\]|[\d)] *\*) *$|\[ *\[|\{ *\{", re.IGNORECASE
)
_RULE = re.compile(rb"[-+]+")
_BRACES_TO_BRACKETS = bytes.maketrans(b"{}", b"[]")


def begins_list(line: bytes) -> bool:
    """Return whether a matrix in brackets, or the statement that holds it, begins on a line."""
    before, bracket, _ = line.partition(b"[")
    is_opened = bool(bracket) and _BEFORE.fullmatch(before.replace(b" ", b"")) is not None
    return is_opened or line.strip() == b"{" or _UNFINISHED_STATEMENT.search(line) is not None


def read_list(text: Text, options: Options) -> Matrix:
    """Return the matrix of a text for whose first line :func:`begins_list` holds."""
    if b"[" not in text.data:
        text = Text(text.data.translate(_BRACES_TO_BRACKETS), text.line)
    start = text.data.find(b"[")
    if start < 0:
        raise FormatError(f"{text.place}: expected a matrix in brackets after {quoted(text.data)}")
    before = _surroundings(_BEFORE, text.piece(0, start), "before")
    rows, stop = _rows(text, start)
    after = _surroundings(_AFTER, text.piece(stop), "after")
    if bool(before["call"]) != bool(after["call"]):
        raise FormatError(f"{text.last_place()}: the parentheses around the matrix do not match")
    if before["base"]:
        with at(text.place):
            own = field_of_size(int(before["base"]), int(before["exponent"] or 1))
            options = Options(options.field_containing(own), options.reduce)

    scalars = [
        Text(found["scalar"], line)
        for found, line in ((before, text.line), (after, rows[-1].line if rows else text.line))
        if found["scalar"]
    ]
    # Integers mean their residues in a product with a field element, and in a call to Sage.
    is_reduced = options.reduce or bool(scalars) or bool(before["base"])
    elements = GapElements()
    factors = [int(elements.indices(scalar)[0]) for scalar in scalars]
    indices = stack_rows(rows, elements.indices) if text.data.find(b"(", start, stop) > 0 else None
    with at(text.place):
        field = elements.field(options)
    element_codes = elements.codes(field)
    if indices is None:
        codes = table_codes(map(_integer_row, rows), field, reduce=is_reduced)
    else:
        codes = element_codes[indices]
    coding = field_codes(field)
    scalar = field.prod(coding.decode(int(element_codes[index])) for index in factors)
    if scalar != 1:
        codes = building.map_codes(
            codes, lambda code: coding.encode(scalar * coding.decode(code)), field
        )
    return from_codes(field, codes)


def _surroundings(pattern: re.Pattern[bytes], text: Text, side: str) -> re.Match[bytes]:
    data = joined(text.data).strip()
    is_plausible = len(data) <= _LONGEST_SURROUNDINGS and not re.search(rb"\d\s+\d", data)
    if is_plausible and (found := pattern.fullmatch(b"".join(data.split()))):
        return found
    raise FormatError(
        f"{text.split_first_line()[0].place}: unexpected {quoted(data)} {side} the matrix;"
        " a file holds one matrix, and is not evaluated"
    )


def _rows(text: Text, start: int) -> tuple[list[Text], int]:
    """Return what is inside each row's brackets, and the offset at which the matrix ends."""
    data = text.data
    is_nested = data.startswith(b"[", _skip(data, start + 1))
    rows: list[Text] = []
    stop, counted_to, line = start + is_nested, 0, text.line
    while data.startswith(b"[", opening := _skip(data, stop)):
        line += data.count(b"\n", counted_to, opening)
        counted_to, stop = opening, data.find(b"]", opening) + 1
        row = Text(data[opening + 1 : stop - 1 if stop else None], line)
        with at(row.place):
            if row.data.startswith(b"[", _skip(row.data, 0)):
                raise FormatError("lists are nested past the limit of 2; a file holds one matrix")
            if b"[" in row.data:
                raise FormatError(f"row {len(rows) + 1} has no closing bracket")
            if not stop:
                raise FormatError(f"the data is truncated inside row {len(rows) + 1}")
            if len(rows) == limits.DIMENSION:
                raise FormatError(f"the matrix is past the limit of {limits.DIMENSION} rows")
        if is_nested or not _RULE.fullmatch(row.data):  # Sage draws rules between blocks.
            rows.append(row)
    if not is_nested:
        return (_flat_rows(rows[0]) if len(rows) == 1 else rows), stop
    if opening == len(data):
        raise FormatError(f"{text.last_place()}: the data is truncated after row {len(rows)}")
    if not data.startswith(b"]", opening):
        found = quoted(data[opening:])
        raise FormatError(f"{text.place_of(opening)}: expected a row in brackets, found {found}")
    return rows, opening + 1


def _flat_rows(content: Text) -> list[Text]:
    """Return the rows of a single pair of brackets, as in ``[1 2; 3 4]`` and ``[]``."""
    rows, line = [], content.line
    for part in content.data.split(b";", limits.DIMENSION + 1):
        if part.strip():
            rows.append(Text(part, line))
        line += part.count(b"\n")
    return rows


def _skip(data: bytes, offset: int) -> int:
    gap = _GAP.match(data, offset)
    assert gap is not None
    return gap.end()


def _integer_row(row: Text) -> Text:
    return Text(joined(row.data).replace(b"|", b" "), row.line)
