"""The cyclic subspace of a vector, spun in batches, and the order of several vectors."""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

import numpy as np

from sage_minpoly import tuning
from sage_minpoly.algorithms.chains import Chains
from sage_minpoly.algorithms.evaluation import evaluate_on, nonzero_row
from sage_minpoly.polynomials.arithmetic import RowPolynomial
from sage_minpoly.rows import Backend, Rows
from sage_minpoly.rows.elimination import ExchangeBasis
from sage_minpoly.rows.krylov import Operator, images, orbit
from sage_minpoly.rows.moving import stacked


class Subspace(NamedTuple):
    """The direct sum of the cyclic subspaces of some vectors, which all have one order.

    The ``bases`` have taken in v, v M, ..., v M^(d-1) for each v in turn. Each goes on in the
    coordinates of the one before.
    """

    order: RowPolynomial
    generators: Rows
    bases: list[ExchangeBasis]
    #: If only the last basis was kept: the matrix in the coordinates in which that began.
    rewritten: Chains | None = None


def spin(
    v: Rows, M: Operator, likely_degree: int = 0, progress: Callable[[int], None] | None = None
) -> Subspace:
    """Return the cyclic subspace of v, of dimension d, in O((d + ``likely_degree`` + 1) n^2) steps.

    ``progress`` is told the dimension so far.
    """
    subspace = spin_within(len(M), v, M, likely_degree, progress)
    assert subspace is not None
    return subspace


def spin_within(
    limit: int,
    v: Rows,
    M: Operator,
    likely_degree: int = 0,
    progress: Callable[[int], None] | None = None,
    keeps_bases: bool = True,
) -> Subspace | None:
    """Do as ``spin``, but give up if the dimension is above ``limit``.

    The bases take d n entries of memory. For m chains, the last alone takes O(m n).
    """
    bases, start, rewritten = [ExchangeBasis(len(M))], 0, None
    following, largest = v, tuning.largest_batch(M.backend)
    while (d := len(basis := bases[-1])) <= limit:
        count = min(tuning.next_batch(M, d, likely_degree), limit + 1 - d)
        batch = orbit(following, M, count)
        relation = basis.extend(batch)
        if progress:
            progress(len(basis))
        if relation is not None:
            order = RowPolynomial.from_relation(relation, basis.pivots)
            return Subspace(order, v, bases, rewritten)
        following = orbit(batch[len(batch) - 1], M, 2)[1]
        # A new vector pays for each one since the start of its basis; rewriting M, for each chain.
        if isinstance(M, Chains) and len(M) > len(basis) >= start + max(len(M.ends), largest):
            M, start = _rewritten(M, basis, following), len(basis)
            following = M.last_rows[0]
            if not keeps_bases:
                bases, rewritten = [], M
            bases.append(ExchangeBasis(len(M), start))
    return None


def with_witnesses(
    f: RowPolynomial,
    values: Rows,
    order_of: Callable[[Rows, RowPolynomial], RowPolynomial | None],
    apply: Callable[[Rows, RowPolynomial], Rows],
) -> RowPolynomial | None:
    """Return the lcm of f and the orders of vectors V, given the ``values`` V f(M).

    A *witness* is a row w = v f(M) that is not zero. Then f ord(w) is lcm(f, ord v), so if f
    divides the minimal polynomial, so does that. ``order_of(w, f)`` returns ord(w), or None to
    give up. ``apply(rows, g)`` returns ``rows`` g(M).
    """
    while (witness := nonzero_row(values)) is not None:
        if (g := order_of(witness, f)) is None:
            return None
        f, values = f * g, apply(values, g)
    return f


def with_spun_witnesses(
    f: RowPolynomial, values: Rows, M: Operator, limit: int
) -> RowPolynomial | None:
    """Do as ``with_witnesses`` by spinning, and give up if the degree would pass ``limit``."""

    def order_of(witness: Rows, f: RowPolynomial) -> RowPolynomial | None:
        subspace = spin_within(limit - f.degree, witness, M)
        return subspace.order if subspace else None

    def apply(rows: Rows, g: RowPolynomial) -> Rows:
        return evaluate_on(rows, g, lambda vectors: images(vectors, M))

    return with_witnesses(f, values, order_of, apply)


def _rewritten(M: Chains, basis: ExchangeBasis, following: Rows) -> Chains:
    """Return M in the new basis, whose first chain is the orbit so far."""
    kept = basis.layout[len(basis) :]
    ends = M.ends_among(kept)
    last_rows = basis.coordinates(stacked([following, M.take(kept[ends])]))
    return Chains(last_rows, len(basis) + np.append(-1, ends))


def nonzero_vector(backend: Backend, n: int, rng: Random) -> Rows:
    v = backend.random(1, n, rng)
    if v.is_zero():
        v.set_entry(0, 0, 1)
    return v
