"""The cyclic subspace of a vector, spun in batches."""

from dataclasses import dataclass

from sage_minpoly.algorithms.evaluation import power
from sage_minpoly.algorithms.exchange import ExchangeBasis
from sage_minpoly.progress import report
from sage_minpoly.rows import Rows
from sage_minpoly.rows.polynomials import RowPolynomial

# A batch may overshoot the degree, so batches start small and grow with what is already spun.
FIRST_BATCH = 12
LARGEST_BATCH = 192
# A power of M is worth making once 1/16 of the space is spun, as most of the rest tends to follow.
_STRIDE_FRACTION = 16


@dataclass(frozen=True)
class CyclicSubspace:
    """The span of v, v M, ..., v M^(d-1), which ``basis`` has taken in, in this order."""

    order: RowPolynomial
    basis: ExchangeBasis


def orbit(first: Rows, M: Rows, count: int) -> Rows:
    """Return ``count`` rows: those of ``first``, then of ``first`` M, ``first`` M^2, ..."""
    step = len(first)
    rows = M.backend.zeros(count + -count % step, len(M))
    last = rows[:step]
    last.paste(first, 0)
    for start in range(step, count, step):
        previous, last = last, rows[start : start + step]
        last.add_product(previous, M)
    return rows[:count]


def spin(v: Rows, M: Rows, finished: int = 0) -> CyclicSubspace:
    """Return the cyclic subspace of v, of dimension d, in O((d + 1) n^2) operations.

    Reports of progress count ``finished`` dimensions besides those of M.
    """
    n, basis = len(M), ExchangeBasis(len(M))
    # Multiplying by M^s carries s consecutive vectors of the orbit to the next s.
    following, s, M_to_s, stride = v, 1, M, M.backend.rows_per_pass(n)
    while True:
        d = len(basis)
        size = max(FIRST_BATCH, min(d // 2 - d // 2 % FIRST_BATCH, LARGEST_BATCH))
        batch = orbit(following, M_to_s, min(size, n + 1 - d))
        relation = basis.extend(batch)
        report(finished + len(basis), finished + n)
        if relation is not None:
            return CyclicSubspace(RowPolynomial.from_relation(relation, basis.pivots), basis)
        if s < stride <= len(batch) and _STRIDE_FRACTION * len(basis) >= n:
            s, M_to_s = stride, power(M, stride)
        following = batch[len(batch) - s :] * M_to_s
