"""Berlekamp's factoring algorithm, which is linear algebra and so runs well on rows."""

from functools import lru_cache
from itertools import accumulate
from random import Random

import numpy as np

from sage_minpoly import tuning
from sage_minpoly.polynomials.arithmetic import RowPolynomial, product
from sage_minpoly.polynomials.residues import Residues, as_polynomial, as_vector, frobenius_map
from sage_minpoly.progress import phases, report
from sage_minpoly.rows import Backend, Rows
from sage_minpoly.rows.elimination import ExchangeBasis, null_space
from sage_minpoly.rows.moving import stacked


def split(f: RowPolynomial, rng: Random) -> tuple[list[RowPolynomial], bool]:
    """Return factors of a squarefree monic polynomial, and whether all are irreducible.

    They are, unless there are so many that the first few parts had better start afresh.
    """
    backend = f.backend
    powering, solving, splitting = phases(f.degree, 3, 2, 2)
    # The h with h^q = h are those that are constant modulo each irreducible factor.
    with powering:
        difference = frobenius_map(backend.codes.size, f)
    with solving:
        difference.subtract_multiple(1, backend.identity(f.degree))
        if backend.codes.size <= tuning.SEARCHED_FIELD and difference.is_zero():
            return _linear_factors(f), True
        fixed = null_space(difference)
    factors, wanted = [f], len(fixed) if len(fixed) <= tuning.MANY_FACTORS else 2
    with splitting:
        while len(factors) < wanted:
            h = as_polynomial(backend.random(1, len(fixed), rng) * fixed)
            factors = _refined(factors, h, f, len(fixed), rng)
            report(len(factors), wanted)
    return factors, len(factors) == len(fixed)


def _linear_factors(f: RowPolynomial) -> list[RowPolynomial]:
    """Factor a divisor of x^q - x, by its values at all elements of the field."""
    powers = _powers_of_all_elements(f.backend)
    values = f.backend.read(as_vector(f, f.degree + 1) * powers[: f.degree + 1])
    roots = np.flatnonzero(values == 0).tolist()
    return [RowPolynomial.from_relation(powers[1], [root]) for root in roots]


@lru_cache(maxsize=8)
def _powers_of_all_elements(backend: Backend) -> Rows:
    """Return rows 0, ..., q, which hold these powers of the element with each code."""
    codes = np.arange(backend.codes.size, dtype=backend.codes.dtype)
    elements = backend.from_codes(codes[None])
    products = backend.read(elements.transpose() * elements)
    powers = accumulate(codes, lambda power, _: products[power, codes], initial=np.ones_like(codes))
    return backend.from_codes(np.array(list(powers)))


def _refined(
    factors: list[RowPolynomial], h: RowPolynomial, f: RowPolynomial, count: int, rng: Random
) -> list[RowPolynomial]:
    """Split factors of f by the values of h, which is constant modulo each of ``count`` factors."""
    if f.backend.codes.size < tuning.VALUES_FIELD or count > min(tuning.MANY_FACTORS, f.degree / 2):
        return [part for g in factors for part in _split_by_tests(g, _tests(h % g, g))]
    # A few powers of h replace the many products of a character. Its values are the roots of their
    # relation, and each test is zero at about half of them.
    residues = accumulate([h] * count, lambda a, b: a * b % f, initial=RowPolynomial.one(f.backend))
    powers = stacked([as_vector(power, f.degree) for power in residues])
    basis = ExchangeBasis(f.degree)
    relation = basis.extend(powers)
    assert relation is not None
    linear, _ = split(RowPolynomial.from_relation(relation, basis.pivots), rng)
    for bit in range((len(linear) - 1).bit_length()):
        half = product(f.backend, (p for i, p in enumerate(linear) if i >> bit & 1))
        test = as_polynomial(as_vector(half, count + 1) * powers)
        factors = [part for g in factors for part in _parts(g, test % g)]
    return factors


def _tests(h: RowPolynomial, g: RowPolynomial) -> list[RowPolynomial]:
    """Return residues, each of which is zero at a good share of the values of h.

    For p = 2 and 3 they are the traces of h, a h, a^2 h, ... down to GF(p). The trace of c h is
    c h + c^p h^p + ..., so the same powers of h serve every c. For a larger p there is one test,
    which is zero where h is a square.
    """
    codes, p = g.backend.codes, g.backend.codes.characteristic
    if h.degree < 1:
        return []
    if p > 3:
        return [Residues(g).power(h, codes.size // 2) - RowPolynomial.one(g.backend)]
    powers = accumulate(range(codes.degree - 1), lambda s, _: pow(s, p, g), initial=h)
    traces = _conjugates(g.backend) * stacked([as_vector(s, g.degree) for s in powers])
    return [as_polynomial(traces[j]) for j in range(len(traces))]


@lru_cache(maxsize=8)
def _conjugates(backend: Backend) -> Rows:
    """Return the rows c, c^p, c^(p^2), ... for c = 1, a, a^2, ..."""
    codes, p, k = backend.codes, backend.codes.characteristic, backend.codes.degree
    rows = []
    for j in range(min(k, tuning.TRACES_AT_ONCE)):
        powers = accumulate(range(k - 1), lambda c, _: c**p, initial=codes.decode(p**j))
        rows.append(backend.from_codes(codes.encode_all(list(powers)).reshape(1, k)))
    return stacked(rows)


def _split_by_tests(g: RowPolynomial, tests: list[RowPolynomial]) -> list[RowPolynomial]:
    """Split g by the first test that is not constant, and the parts by the later ones."""
    if g.degree == 1:
        return [g]
    useful = [rest for test in tests if (rest := test % g).degree > 0]
    if not useful:
        return [g]
    return [p for part in _parts(g, useful[0]) for p in _split_by_tests(part, useful[1:])]


def _parts(g: RowPolynomial, test: RowPolynomial) -> list[RowPolynomial]:
    if test.degree < 1 or not (part := g.gcd(test)).degree:
        return [g]
    return [part, g // part]
