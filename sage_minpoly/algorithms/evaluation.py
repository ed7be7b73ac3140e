"""Polynomials evaluated on vectors and at matrices."""

from collections.abc import Callable

from sage_minpoly.polynomials.arithmetic import RowPolynomial
from sage_minpoly.progress import Callback
from sage_minpoly.rows import Rows


def evaluate_on(vectors: Rows, f: RowPolynomial, act: Callable[[Rows], Rows]) -> Rows:
    """Return ``vectors`` f(M) by Horner's rule, where f is monic and ``act`` multiplies by M."""
    values = vectors.copy()
    for coefficient in f.coefficients[-2::-1]:
        values = act(values)
        if coefficient:
            values.add_multiple(coefficient, vectors)
    return values


def evaluate_at(f: RowPolynomial, M: Rows) -> Rows:
    """Return f(M), for monic f of degree d > 0, by Horner's rule in M^2: (d + 1) // 2 products."""
    c, d, n = f.coefficients, f.degree, len(M)
    square = M * M if d > 1 else M
    # The terms of degree 2 j and 2 j + 1 are added together. Of M^d itself no product is needed.
    value = M.copy() if d % 2 else square.copy()
    identity = M.backend.identity(n)
    for j in reversed(range(0, d, 2)):
        if j + 1 < d:
            value.add_multiple(c[j + 1], M)
        value.add_multiple(c[j], identity)
        if j:
            value = value * square
    return value


def power(M: Rows, exponent: int, progress: Callback | None = None) -> Rows:
    """Return M^exponent, for a positive exponent, by repeated squaring."""
    value, bits = M, f"{exponent:b}"[1:]
    for done, bit in enumerate(bits, 1):
        value = value * value
        if bit == "1":
            value = value * M
        if progress:
            progress(done, len(bits))
    return value


def is_scalar(M: Rows) -> bool:
    """Whether a matrix with at least one row is a multiple of the identity."""
    n, c = len(M), M.entry(0, 0)
    if M.entry(n - 1, n - 1) != c or M.first_nonzero(0, range(1, n)) is not None:
        return False  # A look at the corner and the first row settles most.
    rest = M.copy()
    rest.subtract_multiple(c, M.backend.identity(n))
    return rest.is_zero()


def first_nonzero_row(rows: Rows) -> int | None:
    if rows.is_zero():
        return None
    return next(i for i in range(len(rows)) if not rows[i].is_zero())


def nonzero_row(rows: Rows) -> Rows | None:
    return None if (i := first_nonzero_row(rows)) is None else rows[i]
