"""The route for matrices that stay in the cache, and its two ways out."""

from itertools import accumulate, cycle, pairwise, product
from random import Random

import pytest
from structures import plant, plant_randomly

import sage_minpoly as mp
from sage_minpoly import rows, tuning
from sage_minpoly._sage import GF, block_diagonal_matrix, companion_matrix, matrix
from sage_minpoly.algorithms.dense import small
from sage_minpoly.algorithms.evaluation import is_scalar
from sage_minpoly.algorithms.forms.invariant_factors import of_string
from sage_minpoly.polynomials.arithmetic import RowPolynomial


@pytest.mark.parametrize("evaluated_degree", [0, 2, 8])
@pytest.mark.parametrize("many_steps", [4, 1000])
def test_every_way_out_gives_the_planted_answer(many_steps, evaluated_degree, monkeypatch):
    monkeypatch.setattr(tuning, "MANY_STEPS", many_steps)
    monkeypatch.setattr(tuning, "EVALUATED_DEGREE", evaluated_degree)
    monkeypatch.setattr(tuning, "EVALUATED_DIMENSION", 2 * evaluated_degree)
    generator = Random(many_steps + evaluated_degree)
    for q in 2, 2, 2, 3, 3, 4:
        planted = plant_randomly(GF(q, "a"), generator.randint(8, 30), generator)
        for seed in range(4):
            assert mp.minimal_polynomial(planted.matrix, seed=seed) == planted.minimal
            assert planted.matrix.charpoly_np() == planted.characteristic
            assert planted.matrix.invariant_factors_np() == planted.invariant_factors


@pytest.mark.parametrize("length", range(1, 10))
def test_the_invariant_factors_of_a_string_are_those_of_its_zigzag_matrix(length):
    x, generator, backend = GF(2)["x"].gen(), Random(length), rows.backend_for(GF(2))
    for _ in range(10):
        exponents = [divmod(generator.randrange(1, 12), 3) for _ in range(length)]
        orders = [x**i * (x + 1) ** j for i, j in exponents]
        sides = zip(orders, cycle(["bottom", "right"]))
        M = block_diagonal_matrix([companion_matrix(*side) for side in sides], sparse=False)
        corners = accumulate((f.degree() for f in orders[:-1]), initial=0)
        for i, (above, below) in enumerate(pairwise(corners)):
            M[(above, below) if i % 2 else (below, above)] = 1
        found = of_string([RowPolynomial.from_sage(backend, f) for f in orders])
        factors = [f.to_sage(x.parent()).list() for f in reversed(found) if f.degree]
        assert factors == M.rational_form(format="invariants")


def test_poor_vectors_give_long_strings_and_the_same_invariant_factors(monkeypatch):
    x, generator, longest = GF(2)["x"].gen(), Random(0), 0
    monkeypatch.setattr(tuning, "MANY_STEPS", 1000)
    monkeypatch.setattr(small, "nonzero_vector", lambda backend, n, _: backend.identity(n)[0])
    for _ in range(20):
        M = matrix(GF(2), 24, 24, lambda i, j: int(i > j and generator.random() < 0.2))
        steps = small.steps(rows.load(M), generator, lambda rest, orders: None)
        links = "".join("-" if step.order_of_y else " " for step in steps)
        longest = max([longest, *(1 + len(run) for run in links.split())])
        ranks = [(M**e).rank() for e in range(26)]
        blocks = [ranks[e - 1] - 2 * ranks[e] + ranks[e + 1] for e in range(1, 25)]
        expected = [x**e for e, count in enumerate(blocks, 1) for _ in range(count)]
        assert M.invariant_factors_np() == expected
    assert longest >= 5


@pytest.mark.parametrize("copies", [1, 2, 5])
def test_reflections_transvections_and_their_like(copies, monkeypatch):
    monkeypatch.setattr(tuning, "EVALUATED_DIMENSION", 0)
    x = GF(3)["x"].gen()
    for exponents in {x - 1: [1] * 9, x + 1: [1] * copies}, {x - 1: [2] * copies + [1] * 9}:
        planted = plant(exponents, Random(copies))
        assert {planted.matrix.minpoly_np(seed=seed) for seed in range(8)} == {planted.minimal}


def test_progress_is_reported_within_one_long_orbit():
    x, seen = GF(251)["x"].gen(), []
    M = plant({x: [60]}, Random(0)).matrix
    with mp.reporting(lambda done, total: seen.append(done)):
        mp.minimal_polynomial(M, seed=0)
    assert seen == sorted(seen) and seen[0] < 30 and seen[-1] == 60


def test_evaluation_raises_a_divisor_or_gives_up():
    x = GF(2)["x"].gen()
    for top, expected in (6, x**6 * (x + 1) ** 2), (7, None):
        M = rows.load(plant({x: [top, 1, 1], x + 1: [2, 1]}, Random(0)).matrix)
        found = small.by_evaluation(M, RowPolynomial.from_sage(M.backend, x))
        assert (found and found.to_sage(x.parent())) == expected


def test_many_equal_summands_are_taken_together(monkeypatch):
    x = GF(251)["x"].gen()
    planted = plant({x**2 + 1: [1] * tuning.MANY_STEPS}, Random(0))
    monkeypatch.delattr(small, "transposed_Q_and_y")  # No single step may be taken.
    assert planted.matrix.charpoly_np() == planted.characteristic
    assert planted.matrix.invariant_factors_np() == planted.invariant_factors


@pytest.mark.parametrize("c", [0, 2])
def test_no_single_entry_is_overlooked_in_a_nearly_scalar_matrix(c):
    scalar = matrix(GF(5), 4, 4, c)
    assert is_scalar(rows.load(scalar))
    for i, j in product(range(4), repeat=2):
        assert not is_scalar(rows.load(scalar + matrix(GF(5), 4, 4, {(i, j): 1})))
