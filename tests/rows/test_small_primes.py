"""The methods for p < 256 that only large or lopsided products reach, at every level."""

from random import Random

import numpy as np
import pytest
from fields import FIELDS
from rounding_modes import ROUNDING_MODES, rounding

from sage_minpoly import rows
from sage_minpoly._sage import GF

LEVELS = rows.available_levels()[1:]
pytestmark = pytest.mark.skipif(not LEVELS, reason="no kernel is built")


def each_backend(field, monkeypatch):
    for level in LEVELS:
        monkeypatch.setenv("SAGE_MINPOLY_KERNEL", level)
        yield rows.backend_for(field)


def plus_product(codes, C, A, B):
    """Return C + A B by Horner's rule in the generator. Sums in doubles are exact here."""
    p, k = codes.characteristic, codes.degree
    C, A, B = (np.array([X // p**d % p for d in range(k)], float) for X in (C, A, B))
    total = np.zeros_like(C)
    for digit in B[::-1]:
        total = np.roll(total, 1, axis=0)
        top, total[0] = total[0].copy(), 0
        total += A @ digit - np.multiply.outer(np.array(codes.modulus[:k], float), top)
        total -= p * np.floor(total / p)
    return sum((C[d] + total[d]).astype(np.int64) % p * p**d for d in range(k))


def check(field, shapes, monkeypatch):
    codes, generator = rows.backend_for(field).codes, np.random.default_rng(1)
    for count, depth, width in shapes:
        sizes = (count, width), (count, depth), (depth, width)
        operands = [generator.integers(0, codes.size, size, np.int32) for size in sizes]
        expected = plus_product(codes, *operands)
        for backend in each_backend(field, monkeypatch):
            C, A, B = (backend.from_codes(X.astype(codes.dtype)) for X in operands)
            before = bytes(C)
            monkeypatch.setenv("SAGE_MINPOLY_THREADS", "1")
            C.add_product(A, B)
            assert (backend.read(C) == expected).all()
            monkeypatch.setenv("SAGE_MINPOLY_THREADS", "3")
            C.subtract_product(A, B)
            assert bytes(C) == before


@pytest.mark.parametrize("p", [2, 3])
def test_patterns_and_tables(p, monkeypatch):
    few = [(count, depth, 2561) for count in (2, 3, 5, 7) for depth in (49, 300)]
    check(GF(p), [*few, (1025, 2100, 65), (30, 70, 3073), (2100, 700, 513)], monkeypatch)


@pytest.mark.parametrize("p", [2, 3])
def test_every_depth_of_a_last_pass(p, monkeypatch):
    check(GF(p), [(25, depth, 513) for depth in range(1, 66)], monkeypatch)


def test_every_entry_of_a_ternary_table(monkeypatch):
    """Each choice of four coefficients, in each table of a pass."""
    A = np.tile(np.indices((3, 3, 3, 3)).reshape(4, -1).T, 4).astype(np.uint8)
    for backend in each_backend(GF(3), monkeypatch):
        assert (backend.read(backend.from_codes(A) * backend.identity(16)) == A).all()


@pytest.mark.parametrize("q", [4, 9, 243, 2**32, 3**32, 3**33])
def test_an_exchange_in_several_bands(q, monkeypatch):
    """It must be the product that defines it, whether or not the digits of an entry fit a word."""
    for backend in each_backend(GF(q, "a"), monkeypatch):
        before = backend.random(135, 70, Random(q))
        before.set_entry(66, 65, 2)
        after = before.copy()
        after.exchange(66, 65)
        expected = before.copy()
        expected.add_product(before.columns([65]), after[66].copy())
        assert (backend.read(expected[66]) == backend.read(backend.unit_vectors([65], 70))).all()
        expected[66].paste(after[66], 0)
        assert bytes(after) == bytes(expected)


@pytest.mark.parametrize("p", [5, 13, 47, 251])
def test_tiles(p, monkeypatch):
    check(GF(p), [(4, 515, 1100), (5, 33, 4200), (9, 1, 65), (403, 130, 200)], monkeypatch)


def test_look_ups_over_five_elements(monkeypatch):
    """Every way in which a depth ends in groups of 3 rows and 3 look-ups; and several strips."""
    shapes = [(6 + depth % 9, depth, 97) for depth in (*range(6, 16), 89, 90, 91)]
    check(GF(5), [*shapes, (9, 181, 4200)], monkeypatch)
    check(GF(25, "a"), [(3, 100, 130), (130, 200, 200)], monkeypatch)


def test_the_largest_sums_of_look_ups_fit(monkeypatch):
    """With z = 4 taken as 2 + 2, both x + 2 * 1 and y + 2 * 1 are 4."""
    for backend in each_backend(GF(5), monkeypatch):
        A, B = np.ones((8, 90), np.uint8), np.repeat([[2], [2], [4]] * 30, 96, axis=1)
        C = backend.from_codes(np.full((8, 96), 4, np.uint8))
        C.add_product(backend.from_codes(A), backend.from_codes(B))
        assert (backend.read(C) == (4 + 30 * 8) % 5).all()


@pytest.mark.parametrize(
    ("q", "shape"),
    [
        (4, (530, 1030, 200)),
        (9, (300, 300, 2100)),
        (32, (150, 150, 130)),
        (243, (200, 200, 257)),
        (256, (130, 130, 130)),
        (7**3, (140, 300, 530)),
        (251**2, (260, 260, 130)),
        (257**2, (260, 260, 130)),
    ],
)
def test_karatsuba(q, shape, monkeypatch):
    check(GF(q, "a"), [shape], monkeypatch)


@pytest.mark.parametrize("p", [2, 3, 5, 47, 53, 127, 131, 251])
def test_every_multiple_of_every_residue(p, monkeypatch):
    X, Y = np.indices((p, p)).reshape(2, 1, -1)
    for backend in each_backend(GF(p), monkeypatch):
        target, source = (backend.from_codes(Z.astype(backend.codes.dtype)) for Z in (X, Y))
        for c in range(p):
            result = target.copy()
            result.add_multiple(c, source)
            assert (backend.read(result) == (X + c * Y) % p).all()


@pytest.mark.skipif(not ROUNDING_MODES, reason="the modes' numbers are not known")
@pytest.mark.parametrize("name", ["GF(2)", "GF(3)", "GF(47)", "GF(53)", "GF(251)", "GF(251^2)"])
def test_no_rounding_mode_changes_a_product(name, monkeypatch):
    """Sums are close to their extremes, of both signs, and meet every residue."""
    codes = rows.backend_for(FIELDS[name]).codes
    p, generator = codes.characteristic, np.random.default_rng(1)
    A = np.repeat([[p // 2], [(p + 1) // 2], [1], [p - 1], [0], [p // 2]], 256, axis=1)
    B, C = np.full((256, 2000), codes.size - 1), generator.integers(0, codes.size, (6, 2000))
    B[:8] = generator.integers(0, codes.size, (8, 2000))
    expected = plus_product(codes, C, A, B)
    for backend in each_backend(FIELDS[name], monkeypatch):
        for mode in ROUNDING_MODES:
            with rounding(mode):
                target, left, right = (backend.from_codes(X.astype(codes.dtype)) for X in (C, A, B))
                target[:5].add_product(left[:5], right)
                target[5].add_product(left[5], right)
                result = backend.read(target)
            assert (result == expected).all()
