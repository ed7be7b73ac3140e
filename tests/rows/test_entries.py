"""Entries in and out of Sage matrices, against ``.list()``; codes; and random codes."""

from collections import Counter
from random import Random

import numpy as np
import pytest
from fields import FIELDS

from sage_minpoly._sage import GF, MatrixSpace, matrix
from sage_minpoly.rows import entries
from sage_minpoly.rows.codes import field_codes


def _element(field, code):
    codes = field_codes(field)
    if codes.degree == 1:
        return field(code)
    generator = codes.decode(codes.characteristic)
    return sum(digit * generator**place for place, digit in enumerate(codes.digits(code)))


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("options", [{}, {"sparse": True}, {"implementation": "generic"}], ids=str)
def test_entries_in_and_out(name, options, monkeypatch):
    monkeypatch.setattr(entries, "WHOLE_ENTRIES", 20)
    monkeypatch.setattr(entries, "BAND_ENTRIES", 20)
    field = FIELDS[name]
    for shape in (0, 0), (0, 2), (1, 1), (3, 5), (7, 9):
        codes = field_codes(field).random(*shape, Random(2))
        elements = [_element(field, code) for code in codes.ravel().tolist()]
        M = MatrixSpace(field, *shape, **options)(elements)
        assert entries.to_codes(M).tolist() == codes.tolist()
        assert entries.from_codes(field, codes).list() == elements
        assert entries.from_codes(field, codes).base_ring() is field


@pytest.mark.parametrize("q", [2, 4, 5, 9, 65521, 2**61 - 1])
@pytest.mark.parametrize("options", [{}, {"sparse": True}, {"implementation": "generic"}], ids=str)
def test_what_sage_has_cached_is_not_trusted(q, options):
    M = MatrixSpace(GF(q, "a"), 2, **options)([0, 1, 0, 0])
    M.dict(), M.list(), M.nonzero_positions()
    M.add_to_entry(0, 0, 1)
    assert entries.to_codes(M).tolist() == [[1, 1], [0, 0]]


@pytest.mark.parametrize("name", FIELDS)
def test_codes_of_polynomials_and_inverses(name):
    field = FIELDS[name]
    codes, ring = field_codes(field), field["y"]
    for length in 0, 1, 40:
        sample = codes.random(1, length, Random(3))[0].tolist()
        f = codes.polynomial(ring, [*sample, 1])
        assert f.parent() is ring
        assert f == ring([_element(field, code) for code in [*sample, 1]])
    for code in filter(None, sample):
        assert _element(field, code) * _element(field, codes.inverse(code)) == 1


@pytest.mark.parametrize("slots", [4, 1 << 14])
@pytest.mark.parametrize("cache", [True, False])
def test_shared_and_unshared_elements_are_told_apart(slots, cache, monkeypatch):
    monkeypatch.setattr("sage_minpoly.rows.codes._SLOTS", slots)
    field = GF(27, "a", elem_cache=cache)
    expected = Random(0).choices(range(27), k=3000)
    elements = [_element(field, code) for code in expected]
    assert field_codes(field).encode_all(elements).tolist() == expected


def test_a_private_reader_that_has_changed_is_dropped(monkeypatch):
    M = matrix(GF(5), [[1, 2], [3, 4]])
    monkeypatch.setitem(entries.READERS, type(M).__name__, lambda M: np.zeros(201, int))
    entries._reader.cache_clear()
    assert entries.to_codes(M).tolist() == [[1, 2], [3, 4]]
    entries._reader.cache_clear()


def test_codes_outside_the_field_are_refused():
    with pytest.raises(ValueError, match="from 0 to 4"):
        entries.from_codes(GF(5), np.array([[5]]))


def test_more_random_codes_than_python_draws_at_once():
    class Limited(Random):
        def randbytes(self, count):
            assert count <= 1 << 20
            return super().randbytes(count)

    codes = field_codes(GF(3)).random(3, 1 << 20, Limited(0))
    assert all(abs(row.mean() - 1) < 0.01 for row in codes)


@pytest.mark.parametrize("size", [2, 3, 101, 251, 256])
def test_random_codes_are_exactly_uniform(size):
    """A source that gives every byte equally often must give every code equally often."""

    class EveryByte:
        def randbytes(self, count):
            return bytes(range(256))

    counts = Counter(field_codes(GF(size, "a")).random(3, 256 // size * size, EveryByte()).flat)
    assert counts == dict.fromkeys(range(size), 3 * (256 // size))
