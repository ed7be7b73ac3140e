"""From a dense matrix to a few long chains, by spinning a block of vectors.

The vectors V, V M, V M^2, ... are exchanged into the basis in turn, and the matrix is rewritten
each time, as in Danilevsky's method. A chain ends at its first dependent vector. When all have
ended and unit vectors are left, a new block V is drawn among those. Whatever V is, each vector
that is taken in costs O(n^2) operations; for a random matrix the sum is that of one product.
"""

from dataclasses import dataclass
from random import Random

import numpy as np

from sage_minpoly.algorithms.chains import Chains
from sage_minpoly.progress import report
from sage_minpoly.rows import Rows
from sage_minpoly.rows.elimination import change_coordinates, eliminate
from sage_minpoly.rows.interface import Places
from sage_minpoly.rows.moving import shuffled, spread, stacked, widened, window


@dataclass(frozen=True)
class BlockSpin:
    """K M K^-1, where the rows of K are the chains of the ``starts``."""

    chains: Chains
    starts: Rows
    #: What each block added to the dimension. The first few always span an invariant subspace.
    gains: list[int]

    def basis(self, M: Rows) -> Rows:
        """Return K, at the cost of one product."""
        vectors, ends = self.starts, self.chains.ends
        places = np.append(0, ends[:-1] + 1)  # of the vectors, in K
        levels, order = [], []
        while len(places):
            levels.append(vectors)
            order.append(places)
            going = np.flatnonzero(places < ends)
            vectors, places, ends = vectors.take(going) * M, places[going] + 1, ends[going]
        return stacked(levels).take(np.argsort(np.concatenate(order)))


def block_spin(M: Rows, b: int, rng: Random, passengers: Rows | None = None) -> BlockSpin:
    """Spin b random vectors at a time. ``passengers`` are replaced by their new coordinates."""
    matrix, starts, gains = _Rewriting(M, passengers), [], []
    while left := len(matrix.free):
        V = M.backend.random(min(b, left), left, rng)
        if V.is_zero():
            V.set_entry(0, 0, 1)
        V = spread(V, matrix.free, len(M))
        starts.append(V.take(matrix.spin(V)))
        gains.append(left - len(matrix.free))

    layout = np.concatenate(matrix.ended)
    ends = np.cumsum([len(chain) for chain in matrix.ended]) - 1
    if passengers is not None:
        passengers.paste(passengers.columns(layout), 0)
    last_rows = matrix.rows[: len(ends)]
    for top in range(0, len(ends), b):  # In bands, to save memory.
        band = last_rows[top : top + b]
        band.paste(shuffled(band, layout), 0)
    last_rows = last_rows.copy()
    del matrix, band
    return BlockSpin(Chains(last_rows, ends), stacked(starts), gains)


class _Rewriting:
    """M in the current basis, where each new vector has taken over the column of its pivot.

    A chain is a list of columns. Only rows that are not unit vectors are stored: at the top the
    last rows of the chains that have ``ended``, and at the bottom those of the ``free`` columns.
    """

    def __init__(self, M: Rows, passengers: Rows | None) -> None:
        self.n, self.rows, self._passengers = len(M), M.copy(), passengers
        self.free: Places = np.arange(self.n)
        self.ended: list[list[int]] = []
        self._before = np.full(self.n, -1)  # In its chain, column j follows ``before[j]``, if any.
        self._span = 0  # All columns from here on are free.

    def spin(self, V: Rows) -> list[int]:
        """Take in V, V M, V M^2, ..., and return the rows of V in the order their chains ended."""
        growing: dict[int, list[int]] = {origin: [] for origin in range(len(V))}
        origins, candidates = [], self.free.tolist()
        while growing:  # V holds the next vector of each, which is its last row unless it is empty.
            D = V.copy()
            pivots = {} if V.columns(self.free).is_zero() else eliminate(D, candidates)
            chains = list(growing.items())
            for row, (origin, chain) in enumerate(chains):
                if row in pivots:
                    self._before[pivots[row]] = chain[-1] if chain else -1
                    chain.append(pivots[row])
                elif chain:
                    self.rows[len(self.ended)].paste(D[row], 0)
                    self.ended.append(chain)
                    origins.append(origin)

            going = sorted(pivots, key=pivots.__getitem__)  # Rising columns are gathered faster.
            P, D = [pivots[row] for row in going], D.take(going)
            self._span = max(self._span, 1 + max(P, default=-1))
            for vectors in self._free_rows, self._passengers:
                if vectors is not None:  # Chains that have ended are zero in free columns.
                    change_coordinates(vectors, P, D)
            V, growing = self._images(V.take(going)), dict(chains[row] for row in going)
            self._drop_rows(P)
            candidates.sort()
            report(self.n - len(self.free), self.n)
        return origins

    def _images(self, vectors: Rows) -> Rows:
        """Return ``vectors`` M, from coordinates before the exchange to those after it."""
        images = self._moved_along_chains(vectors)
        images.add_product(vectors.columns(self.free), self._free_rows)
        last_rows = self.rows[: len(self.ended)]
        images.add_product(vectors.columns([chain[-1] for chain in self.ended]), last_rows)
        return images

    def _moved_along_chains(self, vectors: Rows) -> Rows:
        """Return ``vectors`` times the rows of M that are unit vectors."""
        after_zeros = window(vectors, -1, 1 + self._span)  # They stand for a column -1.
        return widened(shuffled(after_zeros, 1 + self._before[: self._span]), self.n)

    def _drop_rows(self, pivots: list[int]) -> None:
        """Close up the free columns and their rows without the pivots, which mostly come first."""
        if pivots:
            places = self.free.searchsorted(pivots)
            first = self._free_rows[: int(places[-1]) + 1]
            first[len(pivots) :].paste(first.take(np.delete(np.arange(len(first)), places)), 0)
            self.free = np.delete(self.free, places)

    @property
    def _free_rows(self) -> Rows:
        return self.rows[self.n - len(self.free) :]
