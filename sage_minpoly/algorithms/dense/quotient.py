"""The quotient by a cyclic subspace, and what ties the two together.

Let v have the order polynomial f, of degree d. In a basis that begins v, v M, ..., v M^(d-1),

    M = | C  0 |     with C the companion matrix of f.
        | B  Q |

Let M act on columns too, and let u be the unit column of the last row of C. Then f(M) u is zero
beside C, and beside Q it is

    y = B_0 + Q B_1 + ... + Q^(d-1) B_(d-1),     where B_j is column j of B.

So u has the order polynomial f ord(y). The orbit of u and the columns that are zero beside C span
all columns; hence the minimal polynomial of M is the lcm of f ord(y) and that of Q.

Several independent vectors of the same order f come off in one step, each with a y of its own.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sage_minpoly import tuning
from sage_minpoly.algorithms.chains import Chains, Transposed
from sage_minpoly.algorithms.cyclic import Subspace, with_spun_witnesses
from sage_minpoly.algorithms.dense.steps import Step
from sage_minpoly.polynomials.arithmetic import RowPolynomial, companion_blocks
from sage_minpoly.rows import Rows
from sage_minpoly.rows.interface import Places
from sage_minpoly.rows.krylov import orbit
from sage_minpoly.rows.moving import widened


def quotient(M: Rows, subspace: Subspace) -> tuple[Rows, Rows]:
    """Return B and Q, for a dense M and the cyclic subspace of one vector."""
    (basis,) = subspace.bases
    lower = basis.changed(M.take(basis.free))
    return lower.columns(basis.pivots), lower.columns(basis.free)


def transposed_Q_and_y(B: Rows, Q: Rows) -> tuple[Rows, Rows]:
    Q, horner = Q.transpose(), B.transpose()
    for j in reversed(range(len(horner) - 1)):
        horner[j].add_product(horner[j + 1], Q)
    return Q, horner[0]


@dataclass(frozen=True)
class BlockForm:
    """B and Q for a matrix of chains, and the cyclic subspaces of ``generators`` of one order."""

    order: RowPolynomial
    generators: Rows
    #: The basis vectors that are left, on which M acts as Q.
    kept: Places
    Q: Chains
    #: The rows of B at the ends of Q's chains; the others are zero. First the B_0, then the B_1...
    B: Rows

    @cached_property
    def Q_transposed(self) -> Transposed:
        return Transposed(self.Q)

    def horner(self) -> Iterator[Rows]:
        """Yield h_j = B_j + Q h_(j+1) from j = d - 1 down to h_0 = y, a row for each generator."""
        count, B, act = len(self.generators), self.B.transpose(), self.Q_transposed.act
        h = B.backend.zeros(count, len(self.Q))
        for start in reversed(range(0, len(B), count)):
            yield (h := act(h, B[start : start + count]))

    def step(self) -> Step:
        """Return what this block form tells of both polynomials."""
        step = self.step_within(len(self.Q))
        assert step is not None
        return step

    def step_within(self, limit: int) -> Step | None:
        """Do as ``step``, but give up if the lcm of the orders of the y is above this degree."""
        if not len(self.Q):
            return Step(self.order, len(self.generators))
        one, y = RowPolynomial.one(self.order.backend), deque(self.horner(), 1).pop()
        if (order_of_y := with_spun_witnesses(one, y, self.Q_transposed, limit)) is None:
            return None
        return Step(self.order, len(self.generators), order_of_y if order_of_y.degree else None)

    def larger_quotient(self, g: RowPolynomial) -> Chains:
        """Return the quotient by the cyclic subspace of v g(M) alone, for one v and g dividing f.

        In it v has the order g: its chain comes first, and B is read modulo g.
        """
        if not g.degree:
            return self.Q
        backend, b, Q = g.backend, g.degree, self.Q
        C = companion_blocks(backend, [g])
        last_rows = backend.zeros(1 + len(Q.ends), b + len(Q))
        last_rows[0].paste(C[b - 1], 0)
        last_rows[1:].paste(self.B * orbit(backend.unit_vectors([0], b), C, self.B.width), 0)
        last_rows[1:].paste(Q.last_rows, b)
        return Chains(last_rows, b + np.append(-1, Q.ends))


def block_form(M: Chains, subspace: Subspace) -> BlockForm:
    """Return the block form of a subspace whose coordinates are the first of M's."""
    n, width, size = len(M), subspace.generators.width, len(subspace.bases[-1])
    layout = np.arange(n)
    for basis in subspace.bases:
        layout[:width] = layout[basis.layout]
    kept = layout[size:]
    ends = M.ends_among(kept)
    by_power = np.arange(size).reshape(-1, subspace.order.degree).T.ravel()
    last_rows, B = M.backend.zeros(len(ends), len(kept)), M.backend.zeros(len(ends), size)
    for top in range(0, len(ends), tuning.QUOTIENT_BAND):
        band = slice(top, top + tuning.QUOTIENT_BAND)
        lower = M.take(kept[ends[band]])
        if width < n:
            last_rows[band].paste(lower, -size)
            lower = lower.columns(range(width))
        for basis in subspace.bases:
            lower = basis.coordinates(lower)
        last_rows[band].paste(lower, -size)
        B[band].paste(lower.columns(by_power), 0)
    return BlockForm(
        subspace.order, widened(subspace.generators, n), kept, Chains(last_rows, ends), B
    )


def final_block_form(f: RowPolynomial, generators: Rows) -> BlockForm:
    """Return the block form of subspaces that fill the space."""
    nothing = f.backend.zeros(0, 0)
    return BlockForm(f, generators, np.arange(0), Chains(nothing), nothing)
