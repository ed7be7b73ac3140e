"""Irreducible factors, from Sage. Only the paper's algorithms need them."""

from collections.abc import Sequence

import numpy as np

from sage_minpoly._sage import PolynomialRing
from sage_minpoly.rows.codes import field_codes
from sage_minpoly.rows.polynomials import RowPolynomial


def factor_each(polynomials: Sequence[RowPolynomial]) -> list[dict[RowPolynomial, int]]:
    """Return for each monic polynomial its irreducible factors, with their multiplicities."""
    known = {f: _factor(f) for f in dict.fromkeys(polynomials)}
    return [known[f] for f in polynomials]


def _factor(f: RowPolynomial) -> dict[RowPolynomial, int]:
    if f.degree == 1:
        return {f: 1}
    codes = field_codes(f.backend.codes.plain_field)
    factors = codes.polynomial(PolynomialRing(codes.field, "x"), f.coefficients).factor()
    return {
        RowPolynomial(f.backend.from_codes(codes.encode_all(q.list()[::-1])[np.newaxis])): int(e)
        for q, e in factors
    }
