"""Spinning a vector under a dense matrix that shrinks as the orbit grows.

Let v, v M, ..., v M^(d-1) have replaced d unit vectors, and write a row as (a | u): the vector
v a(M), for a polynomial a, plus a combination u of the other unit vectors. Let those have the
images (B | Q), and let v M^d be (a | u). Then u = v p(M) for p = x^d - a, and so

    u Q = v p'(M),     where p' = x p - u B.

So u, u Q, u Q^2, ... can take the place of the orbit, and only Q ever multiplies a single vector.
"""

from collections.abc import Callable
from typing import NamedTuple

from sage_minpoly import tuning
from sage_minpoly.polynomials.arithmetic import RowPolynomial
from sage_minpoly.rows import Rows
from sage_minpoly.rows.elimination import ExchangeBasis
from sage_minpoly.rows.krylov import orbit
from sage_minpoly.rows.moving import stacked, widened


class Spun(NamedTuple):
    order: RowPolynomial
    #: Returns B and Q for the vector's cyclic subspace. Not every caller needs them.
    quotient: Callable[[], tuple[Rows, Rows]]


def shrinking_spin(v: Rows, M: Rows, likely_degree: int, progress: Callable[[int], None]) -> Spun:
    """Do as ``spin``, for a vector other than zero."""
    stage = _Stage(M.backend.zeros(len(M), 0), M)
    a, u = stage.spin(M.backend.zeros(1, 0), v, likely_degree, progress)
    while not u.is_zero():
        stage = _Stage(*stage.quotient())
        a, u = stage.spin(a, u, likely_degree, progress)
    return Spun(RowPolynomial.from_relation(a, range(a.width)), stage.quotient)


class _Stage:
    """A part of the orbit that is spun under one Q."""

    def __init__(self, B: Rows, Q: Rows) -> None:
        self._B, self._Q, self._basis = B, Q, ExchangeBasis(len(Q))
        self._P: Rows | None = None  # The first stage has 1, x, x^2, ..., which need no arithmetic.

    def spin(
        self, a: Rows, u: Rows, likely_degree: int, progress: Callable[[int], None]
    ) -> tuple[Rows, Rows]:
        """Take in u, u Q, ... for a while, and return (a | u) for the next vector of the orbit."""
        Q, basis, d = self._Q, self._basis, a.width
        batches, relation = [], None
        while relation is None and not tuning.is_worth_shrinking(Q, len(basis)):
            wanted = tuning.next_batch(Q, d + len(basis), likely_degree)
            count = min(wanted, len(basis.free) + 1)
            vectors = orbit(u, Q, count + 1)
            batches.append(vectors[:count])
            relation, u = basis.extend(vectors[:count]), vectors[count]
            progress(d + len(basis))
        if d:
            self._P = _polynomials(a, stacked(batches)[: len(basis)] * self._B)
        a, u = self._parts(basis.changed(u) if relation is None else relation)
        if self._P is not None:
            a.subtract_multiple(1, self._P[len(basis)])
        return a, u

    def quotient(self) -> tuple[Rows, Rows]:
        """Return B and Q for the unit vectors that are left."""
        free = self._basis.free
        B, Q = self._parts(self._basis.changed(self._Q.take(free)))
        if self._P is not None:
            B.add_multiple(1, widened(self._B.take(free), B.width))
        return B, Q

    def _parts(self, coordinates: Rows) -> tuple[Rows, Rows]:
        """Write combinations of u, u Q, ... and the unit vectors that are left as (a | u)."""
        left = coordinates.columns(self._basis.pivots)
        if self._P is not None:
            left = left * self._P[: left.width]
        return left, coordinates.columns(self._basis.free)


def _polynomials(a: Rows, terms: Rows) -> Rows:
    """Return p, p', ..., given the u B, with constant terms first. The last lacks its leading 1."""
    d, count = a.width, len(terms)
    P, terms = a.backend.zeros(count + 1, d + count), widened(terms, d + count)
    p = P[0]
    p.subtract_multiple(1, widened(a, P.width))
    p.set_entry(0, d, 1)
    for t in range(count):
        previous, p = p, P[t + 1]
        p.paste(previous, 1)
        p.subtract_multiple(1, terms[t])
    return P
