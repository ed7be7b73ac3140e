"""The plain algorithm against constructions, and every faster route against it."""

from random import Random

import pytest
from fields import FIELDS
from structures import plant_randomly

import sage_minpoly as mp
from sage_minpoly import rows, tuning
from sage_minpoly._sage import GF, matrix
from sage_minpoly.algorithms.dense import default


def plain(M, generator):
    return default.plain_minimal_polynomial(rows.load(M), generator).to_sage(M.base_ring()["x"])


@pytest.mark.parametrize("name", FIELDS)
def test_it_gives_the_planted_answer(name):
    planted = plant_randomly(FIELDS[name], 9, Random(name))
    assert plain(planted.matrix, Random(0)) == planted.minimal


@pytest.mark.parametrize(
    "lowered",
    [
        {},
        {"STAGE_LENGTH": 1, "FIRST_BATCH": 2, "ONE_BATCH_DIMENSION": 0},
        {"MANY_STEPS": 2, "EVALUATED_DEGREE": 0, "SCOUTED_DIMENSION": 0},
        {"CACHED_BYTES": 0, "SCOUTED_DIMENSION": 0},
        {"CACHED_BYTES": 0, "SHORT_DEGREE": 1},
    ],
    ids=["small", "shrinking", "handed on", "large", "block spin"],
)
@pytest.mark.parametrize("q", [2, 3, 4])
def test_the_faster_routes_agree_with_it(q, lowered, monkeypatch):
    for name, value in lowered.items():
        monkeypatch.setattr(tuning, name, value)
    field, generator = GF(q, "a"), Random(q)
    elements = list(field)

    def seldom_nonzero(i, j):  # Such matrices have many blocks, of many sizes.
        return generator.choice(elements) if generator.random() < 0.06 else 0

    for n in range(0, 40, 3):
        M = matrix(field, n, n, seldom_nonzero)
        assert mp.minimal_polynomial(M) == plain(M, generator)
