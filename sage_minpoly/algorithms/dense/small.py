"""Deflation for matrices that stay in the cache, where the number of calls decides the time.

These are the steps of the plain algorithm, but for one saving. Its spin of y, which finds ord(y),
also serves as the next step's spin, unless y is zero.
"""

from collections.abc import Callable, Iterable, Iterator
from random import Random
from typing import TypeAlias

from sage_minpoly import tuning
from sage_minpoly.algorithms.cyclic import nonzero_vector, with_spun_witnesses
from sage_minpoly.algorithms.dense.quotient import transposed_Q_and_y
from sage_minpoly.algorithms.dense.shrinking import shrinking_spin
from sage_minpoly.algorithms.dense.steps import Step
from sage_minpoly.algorithms.evaluation import evaluate_at, is_scalar
from sage_minpoly.polynomials.arithmetic import RowPolynomial
from sage_minpoly.progress import report
from sage_minpoly.rows import Rows

#: Takes what is left of the matrix, and the orders of the random vectors so far, of which the last
#: is under that matrix. Returns the remaining steps, if it knows a quicker way to them.
Shortcut: TypeAlias = Callable[[Rows, list[RowPolynomial]], Iterable[Step] | None]


def steps(M: Rows, rng: Random, shortcut: Shortcut) -> Iterator[Step]:
    """Yield the steps. The ``shortcut`` is offered a direct summand, or its transpose."""
    n, orders = len(M), []

    def progress(done: int) -> None:
        report(n - len(M) + done, n)

    spun = None  # The last y, unless it was zero.
    while len(M):
        if spun is None:
            if is_scalar(M):
                yield Step(RowPolynomial.from_relation(M[0], range(1)), copies=len(M))
                return
            v = nonzero_vector(M.backend, len(M), rng)
            is_one_batch = len(M) == n <= tuning.ONE_BATCH_DIMENSION
            spun = shrinking_spin(v, M, n if is_one_batch else 0, progress)
            orders.append(spun.order)
            if spun.order.degree < len(M) and (remaining := shortcut(M, orders)) is not None:
                yield from remaining
                return
        f = spun.order
        if f.degree == len(M):
            yield Step(f)
            return
        M, y = transposed_Q_and_y(*spun.quotient())
        spun = None if y.is_zero() else shrinking_spin(y, M, 0, progress)
        yield Step(f, order_of_y=spun.order if spun else None)


def by_evaluation(M: Rows, f: RowPolynomial) -> RowPolynomial | None:
    """Raise a divisor of the minimal polynomial until f(M) = 0, unless its degree grows large."""
    return with_spun_witnesses(f, evaluate_at(f, M), M, tuning.EVALUATED_DEGREE)
