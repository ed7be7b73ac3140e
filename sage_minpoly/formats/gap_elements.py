"""Finite field elements as GAP writes them: ``0*Z(2)``, ``Z(3^2)^5``, ``Z(257)+3*Z(257,2)``."""

import re
from math import lcm
from typing import NamedTuple

import numpy as np

from sage_minpoly._sage import Element, Field
from sage_minpoly.formats import limits
from sage_minpoly.formats.building import Options
from sage_minpoly.formats.errors import FormatError, at, quoted
from sage_minpoly.formats.fields import conway_generator, field_name, field_of_size, is_subfield
from sage_minpoly.formats.text import Text
from sage_minpoly.rows.codes import CodeArray, field_codes

#: Where an element ends, in a text without blanks. :func:`_parse` says what it is.
ELEMENT = rb"\w+\((?:GF\([\d^,]+\)|[\d^,]+)\)(?:\^-?\d+)?"

_NUMBER = rb"\d{1,%d}" % limits.DIGITS
_SIZE = rb"(?P<base>%b)(?:[\^;](?P<degree>%b))?" % (_NUMBER, _NUMBER)
_TERM = re.compile(
    rb"""(?P<sign>[+-]?) (?:
        (?:(?P<coefficient>%(n)b)\*)?
        (?: (?P<name>Z\(|One\(GF\(|Zero\(GF\() %(size)b (?P<closing>\)\)?)
            (?:\^(?P<exponent>-?%(n)b|\(-?%(n)b\)))?
          | Zmod[pn]ZObj\( (?P<residue>%(n)b) ; (?P<prime>%(n)b) \) )
        (?:\*(?P<factor>%(n)b))?
      | (?P<integer>%(n)b)
    ) (?=[+-]|\Z)"""
    % {b"n": _NUMBER, b"size": _SIZE},
    re.IGNORECASE | re.VERBOSE,
)
_INNER_COMMA = re.compile(rb"(\([\s\d]*),")
_SPLIT_WORD = re.compile(rb"\w\s+\w")


class _Term(NamedTuple):
    """The element ``coefficient * Z(q)^exponent``, where ``field`` is GF(q); or an integer."""

    coefficient: int
    field: "Field | None" = None
    exponent: int = 0


def joined(data: bytes) -> bytes:
    """Return the text with GAP's continued lines put together."""
    return re.sub(rb"\\ *\n", b"", data) if b"\\" in data else data


class GapElements:
    """The distinct spellings in a file, each parsed once and known by an index.

    They get their values only at the end, when all the fields that they name are known.
    """

    def __init__(self) -> None:
        self._index: dict[bytes, int] = {}
        self._elements: list[tuple[list[_Term], str]] = []

    def indices(self, row: Text) -> CodeArray:
        """Return the indices of the elements of a row, which commas separate."""
        data = joined(row.data).rstrip(b" \n,")
        try:
            return self._known_indices(data.split(b",") if data else [])
        except KeyError:
            words = _INNER_COMMA.sub(rb"\1;", data).split(b",")
        line = row.line
        for column, word in enumerate(words, 1):
            if word not in self._index:
                breaks = word.count(b"\n") - word.lstrip().count(b"\n")
                place = f"line {line + breaks}, column {column}"
                with at(place):
                    self._elements.append((_parse(word), place))
                self._index[word] = len(self._index)
            line += word.count(b"\n")
        return self._known_indices(words)

    def field(self, options: Options) -> Field:
        """Return the caller's field, or else the smallest that has all the fields named."""
        named = dict.fromkeys(term.field for terms, _ in self._elements for term in terms)
        codings = [field_codes(field) for field in named if field is not None]
        if options.field is not None or not codings:
            return options.required_field("a list of integers")
        p = codings[0].characteristic
        return field_of_size(p, lcm(*(c.degree for c in codings if c.characteristic == p)))

    def codes(self, field: Field) -> CodeArray:
        """Return the code in ``field`` for each index."""
        values = []
        for terms, place in self._elements:
            with at(place):
                values.append(sum(_value(term, field) for term in terms))
        return field_codes(field).encode_all(values)

    def _known_indices(self, words: list[bytes]) -> CodeArray:
        found = map(self._index.__getitem__, words)
        if len(self._index) <= 256:
            return np.frombuffer(bytes(found), np.uint8)
        return np.fromiter(found, np.uint32, len(words))


def _parse(word: bytes) -> list[_Term]:
    data = b"".join(word.split())
    if not data:
        raise FormatError("an entry is missing")
    terms, offset = [], 0
    is_whole = not _SPLIT_WORD.search(word)
    while is_whole and (found := _TERM.match(data, offset)):
        if found["name"] and found["name"].count(b"(") != len(found["closing"]):
            break
        terms.append(_term(found))
        offset = found.end()
    if offset < len(data):
        shown = quoted(word.replace(b";", b","))
        raise FormatError(f"{shown} is not a finite field element such as Z(9)^3 or 0*Z(2)")
    return terms


def _term(found: re.Match[bytes]) -> _Term:
    coefficient = -1 if found["sign"] == b"-" else 1
    for factor in found.group("coefficient", "residue", "factor", "integer"):
        coefficient *= int(factor or 1)
    if found["integer"]:
        return _Term(coefficient)
    field = field_of_size(int(found["base"] or found["prime"]), int(found["degree"] or 1))
    if found["prime"]:
        if field.degree() > 1:
            raise FormatError(f"the integers modulo {field.cardinality()} are not a field")
        return _Term(coefficient, field)
    name, exponent = found["name"].lower(), int((found["exponent"] or b"1").strip(b"()"))
    if name == b"z(":
        return _Term(coefficient, field, exponent if coefficient else 0)
    if found["exponent"]:
        raise FormatError("only Z(q) can be raised to a power")
    return _Term(coefficient if name.startswith(b"one") else 0, field)


def _value(term: _Term, field: Field) -> Element:
    if term.field is None:
        return field(term.coefficient)
    own, coding, exponent = field_codes(term.field), field_codes(field), term.exponent
    # Z(q)^e lies in GF(r) if its order divides r - 1. It is then a power of Z(r), by the
    # compatibility of Conway's polynomials.
    is_inside = exponent * (coding.size - 1) % (own.size - 1) == 0
    if own.characteristic != coding.characteristic or not is_inside:
        raise FormatError(f"an entry from {field_name(term.field)} is outside {field_name(field)}")
    if exponent == 0:
        return field(term.coefficient)
    if is_subfield(term.field, field):
        return term.coefficient * conway_generator(field, own.degree) ** (exponent % (own.size - 1))
    power = exponent * (coding.size - 1) // (own.size - 1) % (coding.size - 1)
    return term.coefficient * conway_generator(field, coding.degree) ** power
