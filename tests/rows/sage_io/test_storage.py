"""Sage's own memory as arrays: that it is found, and that a wrong guess does no harm."""

import os
import tracemalloc
from random import Random

import numpy as np
import pytest

from sage_minpoly import rows, tuning
from sage_minpoly._sage import GF, ZZ, Zmod, dense_space, matrix, random_matrix
from sage_minpoly.rows.codes import field_codes
from sage_minpoly.rows.sage_io import addresses, entries, storage

COMPILED = [GF(2), Zmod(2), GF(3), GF(251), GF(65521), GF(8388593)]
COMPILED += [GF(2**e, "a") for e in (2, 3, 4, 5, 8, 9, 16)]

strays = pytest.mark.skipif(
    "libasan" in os.getenv("LD_PRELOAD", ""), reason="it reads at wrong addresses on purpose"
)


@pytest.fixture
def checks_anew():
    entries._has_known_storage.cache_clear()
    yield
    entries._has_known_storage.cache_clear()


@pytest.mark.parametrize("field", COMPILED, ids=lambda field: str(field.order()))
def test_compiled_classes_take_the_fast_way(field):
    coding, backend = field_codes(field), rows.backend_for(field)
    for width in 1, 7, 8, 31, 32, 33, 63, 64, 65, 129:
        codes = coding.random(3, width, Random(width))
        M = dense_space(field, 3, width)(coding.decode_all(codes.ravel()))
        M.swap_rows(0, 2)
        assert entries.storage_of(M)
        loaded = backend.load(M)
        assert backend.read(loaded).tolist() == codes[::-1].tolist()
        written = backend.unload(loaded)
        assert written.parent() is M.parent()
        assert written.is_mutable()
        # Unlike list(), these see whole words, with the bits after the last column.
        assert written == M
        assert not written - M


def test_flints_layout(monkeypatch):
    """FLINT's matrices of small integers are laid out as its matrices of residues are."""
    M = matrix(ZZ, [[1, 2, 3], [4, 5, 2**61]])
    monkeypatch.setitem(storage.LOCATORS, type(M).__name__, storage._in_flint)
    cells = storage.Storage(M, checked=True).cells
    assert cells.tolist() == [[1, 2, 3], [4, 5, 2**61]]
    cells[1, 0] = 7
    assert M[1, 0] == 7


def test_a_padded_stride_is_not_taken_for_an_address():
    header = np.array([1 << 40, 3, 128, 136], np.uintp)
    assert storage._in_flint(header.ctypes.data, 3, 128, addresses.words_at)[:2] == (1 << 40, 1088)


def test_rows_that_flint_has_exchanged_are_refused():
    words = np.zeros((3, 5), np.uintp)
    places = np.array([row.ctypes.data for row in words], np.uintp)
    header = np.array([words.ctypes.data, 3, 5, places.ctypes.data], np.uintp)
    locate = lambda: storage._in_flint(header.ctypes.data, 3, 5, addresses.words_at)  # noqa: E731
    assert locate()[:2] == (words.ctypes.data, 40)
    places[1:] = places[:0:-1].copy()
    with pytest.raises(storage.UnknownLayoutError):
        locate()


@strays
@pytest.mark.parametrize("q", [2, 4, 251, 65521])
@pytest.mark.parametrize("locator", storage.LOCATORS.values(), ids=list(storage.LOCATORS))
def test_a_class_whose_layout_has_changed_is_read_the_public_way(
    q, locator, monkeypatch, checks_anew
):
    M = random_matrix(GF(q, "a"), 2, 131)
    expected, backend = (
        field_codes(M.base_ring())._encode_each(M.list()),
        rows.backend_for(M.base_ring()),
    )
    own = storage.LOCATORS[type(M).__name__]
    for shift in -16, -8, 0, 8, 16:
        moved = lambda fields, *rest, shift=shift: locator(fields + shift, *rest)  # noqa: E731
        monkeypatch.setitem(storage.LOCATORS, type(M).__name__, moved)
        entries._has_known_storage.cache_clear()
        assert bool(entries.storage_of(M)) == (locator is own and not shift)
        assert backend.read(backend.load(M)).ravel().tolist() == expected.tolist()
        assert backend.unload(backend.load(M)) == M


@strays
@pytest.mark.parametrize("address", [0, 8, 1 << 47, (1 << 64) - 8])
def test_a_bad_address_is_an_error(address):
    with pytest.raises(OSError, match="Bad address"):
        addresses.checked_words_at(address, 1)


def test_objects_that_share_a_slot_are_not_confused(monkeypatch):
    monkeypatch.setattr(addresses.ObjectTable, "_slots", lambda _, found: np.zeros(len(found), int))
    objects = [object() for _ in range(4)]
    values, missing = addresses.ObjectTable(objects[:3], np.array([5, 6, 7])).look_up(objects)
    assert missing.tolist() == [1, 2, 3]
    assert values[0] == 5


def test_addresses_are_not_hashed_where_they_fill_a_word(monkeypatch):
    monkeypatch.setattr("sage_minpoly.rows.codes.HAS_SPARE_BITS", False)
    monkeypatch.delattr(addresses.ObjectTable, "look_up")
    field = GF(9, "a")
    elements = [field(0), field(2), field.gen(), 2 * field.gen() + 1] * 100
    assert field_codes(field).encode_all(elements).tolist() == [0, 2, 3, 7] * 100


def test_neighbours_of_known_objects_are_missing_in_every_band(monkeypatch):
    monkeypatch.setattr(tuning, "ADDRESSES_AT_A_TIME", 64)
    objects = [object() for _ in range(1500)]
    table = addresses.ObjectTable(objects[::3], np.arange(500, dtype=np.uint16))
    values, missing = table.look_up(objects)
    assert missing.tolist() == [place for place in range(1500) if place % 3]
    assert values[::3].tolist() == list(range(500))


@pytest.mark.skipif(rows.instruction_level() == "off", reason="Sage's vectors are not packed")
@pytest.mark.parametrize("q", [2, 3, 4, 256])
def test_loading_holds_no_large_copy(q):
    backend, n = rows.backend_for(GF(q, "a")), 4000
    M = backend.unload(backend.identity(n))
    tracemalloc.start()
    try:
        backend.load(M)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 1.5 * backend.size_in_bytes(n, n)
