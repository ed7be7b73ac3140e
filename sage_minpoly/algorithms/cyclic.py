"""The cyclic subspace of a vector, spun in batches."""

from dataclasses import dataclass

from sage_minpoly.algorithms.exchange import ExchangeBasis
from sage_minpoly.progress import report
from sage_minpoly.rows import Rows
from sage_minpoly.rows.polynomials import RowPolynomial

# A batch may overshoot the degree, so batches start small and grow with what is already spun.
FIRST_BATCH = 12
LARGEST_BATCH = 192


@dataclass(frozen=True)
class CyclicSubspace:
    """The span of v, v M, ..., v M^(d-1), which ``basis`` has taken in, in this order."""

    order: RowPolynomial
    basis: ExchangeBasis


def orbit(v: Rows, M: Rows, count: int) -> Rows:
    """Return the rows v, v M, ..., v M^(count-1)."""
    rows = M.backend.zeros(count, len(M))
    last = rows[0]
    last.paste(v, 0)
    for i in range(1, count):
        previous, last = last, rows[i]
        last.add_product(previous, M)
    return rows


def spin(v: Rows, M: Rows, finished: int = 0) -> CyclicSubspace:
    """Return the cyclic subspace of v, of dimension d, in O((d + 1) n^2) operations.

    Reports of progress count ``finished`` dimensions besides those of M.
    """
    n = len(M)
    basis = ExchangeBasis(M.backend, n)
    while True:
        d = len(basis)
        batch = orbit(v, M, min(n + 1 - d, max(FIRST_BATCH, min(d // 24 * 12, LARGEST_BATCH))))
        relation = basis.extend(batch)
        report(finished + len(basis), finished + n)
        if relation is not None:
            return CyclicSubspace(RowPolynomial.from_relation(relation, basis.pivots), basis)
        v = batch[len(batch) - 1] * M
