"""The minimal, characteristic and order polynomials of a dense matrix, by deflation.

The first function is the algorithm. The others take the same steps faster: :mod:`.small` for a
matrix that stays in the cache, and :mod:`.large` for any other.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from random import Random

from sage_minpoly import tuning
from sage_minpoly.algorithms.cyclic import nonzero_vector, spin, spin_within
from sage_minpoly.algorithms.dense import large, small
from sage_minpoly.algorithms.dense.block_spin import block_spin
from sage_minpoly.algorithms.dense.quotient import quotient, transposed_Q_and_y
from sage_minpoly.algorithms.dense.sampling import likely_minimal_polynomial
from sage_minpoly.algorithms.dense.steps import Step, characteristic_from, minimal_from
from sage_minpoly.algorithms.stopwatch import Stopwatch
from sage_minpoly.polynomials.arithmetic import RowPolynomial
from sage_minpoly.progress import phases, report
from sage_minpoly.rows import Rows


def plain_minimal_polynomial(M: Rows, rng: Random) -> RowPolynomial:
    """Apply the lemma mu(M) = lcm(f ord(y), mu(Q)) until nothing is left.

    The faster routes are tested against this one.
    """
    minimal = RowPolynomial.one(M.backend)
    while len(M):
        v = nonzero_vector(M.backend, len(M), rng)
        subspace = spin(v, M)
        f = subspace.order
        # The column y is spun as a row under Q's transpose, which has Q's minimal polynomial.
        Q_transposed, y = transposed_Q_and_y(*quotient(M, subspace))
        order_of_y = spin(y, Q_transposed).order
        minimal = minimal.lcm(f * order_of_y)
        M = Q_transposed
    return minimal


def minimal_polynomial(
    M: Rows, rng: Random, epsilon: Fraction | None = None, stopwatch: Stopwatch | None = None
) -> tuple[RowPolynomial, Fraction]:
    """Return the minimal polynomial and a bound on the probability of error.

    The bound is 0 unless an ``epsilon`` is given and a sample of vectors is cheaper than a proof.
    """
    stopwatch = stopwatch or Stopwatch()
    if epsilon and (likely := likely_minimal_polynomial(M, epsilon, rng, stopwatch)):
        return likely
    if tuning.is_large(M):
        steps = list(large.steps_with_y(M, rng, stopwatch))
    else:
        steps = list(small.steps(M, rng, partial(_minimal_shortcut, rng, stopwatch)))
    stopwatch.lap("spin")
    minimal = minimal_from(M.backend, steps)
    stopwatch.lap("order_polynomials")
    return minimal, Fraction(0)


def characteristic_polynomial(M: Rows, rng: Random) -> RowPolynomial:
    if tuning.is_large(M):
        steps = large.steps_without_y(M, rng)
    else:
        steps = small.steps(M, rng, partial(_characteristic_shortcut, rng))
    return characteristic_from(M.backend, steps)


def order_polynomial(v: Rows, M: Rows, rng: Random) -> RowPolynomial:
    """Return the monic f of least degree with v f(M) = 0."""
    n = len(M)

    def progress(done: int) -> None:
        report(done, n)

    limit = tuning.probed_degree(n) if tuning.is_large(M) else n
    if subspace := spin_within(limit, v, M, progress=progress):
        return subspace.order
    v = v.copy()
    share = tuning.SHARE_OF_THE_BLOCK_SPIN
    rewriting, spinning = phases(n, share, 1 - share)
    with rewriting:
        chains = block_spin(M, tuning.block_size(M), rng, passengers=v).chains
    with spinning:
        return spin(v, chains, progress=progress).order


def _minimal_shortcut(
    rng: Random, stopwatch: Stopwatch, rest: Rows, orders: list[RowPolynomial]
) -> Iterable[Step] | None:
    is_promising = tuning.is_worth_evaluating(len(rest), orders)
    if is_promising and (minimal := small.by_evaluation(rest, orders[-1])):
        return [Step(minimal)]  # It stands for all the other steps, whose lcm it is.
    if tuning.has_many_copies(len(rest), orders):
        return large.steps_with_y(rest, rng, stopwatch)
    return None


def _characteristic_shortcut(
    rng: Random, rest: Rows, orders: list[RowPolynomial]
) -> Iterable[Step] | None:
    if tuning.has_many_copies(len(rest), orders):
        return large.steps_without_y(rest, rng)
    return None
