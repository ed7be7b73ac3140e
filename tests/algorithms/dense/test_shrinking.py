"""Spinning under a shrinking matrix, against the plain spin and against constructions."""

from random import Random

import pytest
from fields import FIELDS
from structures import plant, plant_randomly

import sage_minpoly as mp
from sage_minpoly import rows, tuning
from sage_minpoly._sage import GF, companion_matrix, matrix
from sage_minpoly.algorithms.cyclic import nonzero_vector, spin
from sage_minpoly.algorithms.dense.quotient import quotient
from sage_minpoly.algorithms.dense.shrinking import shrinking_spin


@pytest.fixture(params=[(1, 1), (1, 2), (3, 2), (2, 5)], ids=str)
def short_stages(request, monkeypatch):
    monkeypatch.setattr(tuning, "STAGE_LENGTH", request.param[0])
    monkeypatch.setattr(tuning, "FIRST_BATCH", request.param[1])
    monkeypatch.setattr(tuning, "ONE_BATCH_DIMENSION", 0)


def both_spins(planted, generator):
    M = rows.load(planted.matrix)
    v = nonzero_vector(M.backend, len(M), generator)
    return M, spin(v, M), shrinking_spin(v, M, 0, lambda done: None)


@pytest.mark.parametrize("name", FIELDS)
def test_it_finds_the_same_order(name, short_stages):
    planted = plant_randomly(FIELDS[name], 12, Random(name))
    _, plain, shrunk = both_spins(planted, Random(0))
    ring = planted.minimal.parent()
    assert shrunk.order.to_sage(ring) == plain.order.to_sage(ring)
    assert mp.minimal_polynomial(planted.matrix, seed=0) == planted.minimal


@pytest.mark.parametrize("q", [2**61 - 1, 65521**2])
def test_it_finds_the_same_quotient(q, short_stages):
    """Over a large field no pivot is zero by chance, so both keep the same unit vectors."""
    x = GF(q, "a")["x"].gen()
    M, plain, shrunk = both_spins(plant({x - 1: [9, 4, 1], x + 2: [8, 3]}, Random(0)), Random(1))
    assert shrunk.order.degree == 17
    for found, expected in zip(shrunk.quotient(), quotient(M, plain), strict=True):
        assert M.backend.unload(found) == M.backend.unload(expected)


@pytest.mark.parametrize("q", [2, 3, 4])
def test_the_order_and_the_quotient_make_a_similar_matrix(q, short_stages):
    field, generator = GF(q, "a"), Random(q)
    x = field["x"].gen()
    for _ in range(6):
        planted = plant({x: [7, 5, 2], x + 1: [6, 3, 3]}, generator)
        M, _, shrunk = both_spins(planted, generator)
        C = companion_matrix(shrunk.order.to_sage(x.parent()), "bottom")
        B, Q = map(M.backend.unload, shrunk.quotient())
        similar = C.augment(matrix(field, B.ncols(), B.nrows())).stack(B.augment(Q))
        for eigenvalue in 0, -1:
            for e in range(1, 8):
                expected = ((planted.matrix - eigenvalue) ** e).rank()
                assert ((similar - eigenvalue) ** e).rank() == expected
