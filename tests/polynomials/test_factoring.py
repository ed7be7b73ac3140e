"""Factoring against Sage's."""

import sys
from concurrent.futures import ThreadPoolExecutor
from random import Random
from types import SimpleNamespace

import pytest
from fields import FIELDS
from structures import random_elements

from sage_minpoly import tuning
from sage_minpoly._sage import GF
from sage_minpoly.polynomials.arithmetic import RowPolynomial
from sage_minpoly.polynomials.factoring import factor_each, factors_up_to
from sage_minpoly.rows import backend_for

NAMES = ["GF(2)", "GF(3)", "GF(4)", "GF(256)", "GF(9), not Conway", "GF(257^2)", "GF(2^64+13)"]


@pytest.fixture(params=["as tuned", "on rows, in parts"])
def route(request, monkeypatch):
    if request.param != "as tuned":
        monkeypatch.setattr(tuning, "BERLEKAMP_DEGREE", 0)
        monkeypatch.setattr(tuning, "BERLEKAMP_PRIMES", 1 << 100)
        monkeypatch.setattr(tuning, "MANY_FACTORS", 4)
        monkeypatch.setattr(tuning, "VALUES_FIELD", 3)
        monkeypatch.setattr(tuning, "NULL_SPACE_ROWS", 5)
        monkeypatch.setattr(tuning, "SMALL_FACTOR_DEGREE", 2)


def with_repeated_factors(field, generator):
    f = field["x"].one()
    for _ in range(generator.randint(1, 4)):
        monic = f.parent()([*random_elements(field, generator.randint(1, 6), generator), 1])
        f *= monic ** generator.choice([1, 1, 1, 2, 3, 4, 9])
    return f


def factors_of(f):
    (factors,) = factor_each([RowPolynomial.from_sage(backend_for(f.base_ring()), f)])
    return {p.to_sage(f.parent()): e for p, e in factors.items()}


@pytest.mark.parametrize("name", NAMES)
def test_factors_and_multiplicities(name, route):
    generator = Random(name)
    for _ in range(8):
        f = with_repeated_factors(FIELDS[name], generator)
        expected = dict(f.factor())
        assert factors_of(f) == expected
        for degree in 1, 3, f.degree():
            on_rows = RowPolynomial.from_sage(backend_for(f.base_ring()), f)
            found = [p.to_sage(f.parent()) for p in factors_up_to(on_rows, degree)]
            assert sorted(found) == sorted(p for p in expected if p.degree() <= degree)
            assert found == sorted(found, key=lambda p: p.degree())


@pytest.mark.parametrize("name", FIELDS)
def test_planted_roots_over_every_field_and_in_any_thread(name):
    field = FIELDS[name]
    x, roots = field["x"].gen(), set(random_elements(field, 3, Random(1)))
    f = x.parent().prod((x - root) ** 2 for root in roots)
    assert factors_of(f) == {x - root: 2 for root in roots}
    if type(field).__name__.startswith(("FiniteField_prime", "FiniteField_givaro")):
        with ThreadPoolExecutor(1) as pool:
            assert pool.submit(factors_of, f).result() == {x - root: 2 for root in roots}


@pytest.mark.parametrize(("p", "k"), [(2, 6), (2, 8), (2, 16), (2, 70), (3, 5), (3, 14)])
def test_many_roots_are_parted_by_traces(p, k, monkeypatch):
    """Some roots differ in a single digit. From k = 13 on, not all traces are made."""
    monkeypatch.setattr(tuning, "SEARCHED_FIELD", 0)
    field = GF(p**k, "a")
    x, a = field["x"].gen(), field.gen()
    roots = {*random_elements(field, 40, Random(k)), *(a**j for j in range(min(k, 20))), field(0)}
    assert factors_of(x.parent().prod(x - root for root in roots)) == {x - r: 1 for r in roots}


@pytest.mark.parametrize("searched", [0, 256], ids=["by splitting", "by search"])
@pytest.mark.parametrize("q", [2, 4, 9, 125, 243, 251, 256])
def test_every_element_of_a_small_field_can_be_a_root(q, searched, monkeypatch):
    monkeypatch.setattr(tuning, "SEARCHED_FIELD", searched)
    field = GF(q, "a")
    x = field["x"].gen()
    linear, quadratic = {x - c: 1 for c in field}, x.parent().irreducible_element(2)
    assert factors_of(x**q - x) == linear
    assert factors_of((x**q - x) * quadratic) == linear | {quadratic: 1}
    del linear[x - field.gen()]
    assert factors_of((x**q - x) // (x - field.gen())) == linear


@pytest.mark.parametrize("name", ["GF(65521)", "GF(2^64+13)", "GF((2^61-1)^2)"])
def test_a_short_polynomial_is_factored_with_no_import(name, monkeypatch):
    """Python drops a Ctrl-C that arrives as an import ends, and Sage retries those that fail."""
    field, sought = FIELDS[name], []
    x = field["x"].gen()
    f = (x - field.gen()) ** 2 * (x + 2)
    factors_of(f)
    finder = SimpleNamespace(find_spec=lambda module, *_: sought.append(module))
    monkeypatch.setattr(sys, "meta_path", [finder, *sys.meta_path])
    assert factors_of(f) == {x - field.gen(): 2, x + 2: 1}
    assert not sought


def test_a_long_polynomial_over_a_small_prime_field():
    x = GF(3)["x"].gen()
    f = (x**728 - 1) * (x + 1) ** 31 * (x**2 + 1) ** 9 * x**2
    assert factors_of(f) == dict(f.factor())
