"""Matrices in a basis of chains v, v M, v M^2, ..., where most rows are unit vectors."""

from functools import cached_property

import numpy as np

from sage_minpoly.algorithms.evaluation import is_scalar
from sage_minpoly.rows import Rows
from sage_minpoly.rows.interface import Places


class Chains:
    """A matrix whose row i is the unit vector i + 1, unless i is one of the ``ends`` of m chains.

    It takes m n operations to apply. With m = 1 it is a companion matrix; with m = n, the default,
    it is any dense matrix.
    """

    def __init__(self, last_rows: Rows, ends: Places | None = None) -> None:
        self.backend, self.n, self.last_rows = last_rows.backend, last_rows.width, last_rows
        self.is_dense = len(last_rows) == self.n
        self.ends: Places = np.arange(self.n) if ends is None else ends

    def __len__(self) -> int:
        return self.n

    def write_images(self, vectors: Rows, zeros: Rows) -> None:
        """Turn rows of zeros into ``vectors`` M."""
        if self.is_dense:
            zeros.add_product(vectors, self.last_rows)
        else:
            zeros.paste(vectors, 1)
            zeros.subtract_product(vectors.columns(self.ends), self._shift_less_matrix)

    def act(self, vectors: Rows) -> Rows:
        """Return ``vectors`` M."""
        images = self.backend.zeros(len(vectors), self.n)
        self.write_images(vectors, images)
        return images

    def take(self, places: Places) -> Rows:
        """Return these rows of the matrix."""
        chains = self.ends.searchsorted(places)
        rows = self.last_rows.take(chains)
        if len(inner := np.flatnonzero(self.ends[chains] != places)):
            units = self.backend.unit_vectors((places[inner] + 1).tolist(), self.n)
            for i, row in enumerate(inner.tolist()):
                rows[row].paste(units[i], 0)
        return rows

    def ends_among(self, kept: Places) -> Places:
        """Say which of these rising places end a chain, once the others are left out."""
        is_end = np.zeros(self.n, bool)
        is_end[self.ends] = True
        is_end = is_end[kept]
        is_end[:-1] |= kept[1:] != kept[:-1] + 1
        is_end[-1:] = True
        return is_end.nonzero()[0]

    def restricted(self, dimension: int) -> "Chains":
        """Return the action on the span of the first basis vectors, which must be invariant."""
        if dimension == self.n:
            return self
        ends = self.ends[self.ends < dimension]
        return Chains(self.last_rows[: len(ends)].columns(range(dimension)), ends)

    def is_scalar(self) -> bool:
        """Whether this is a multiple of the identity."""
        return self.is_dense and is_scalar(self.last_rows)

    @cached_property
    def _shift_less_matrix(self) -> Rows:
        """The rows at the ends of S - M, where S shifts by one place. Its other rows are zero."""
        rows = self.backend.zeros(len(self.ends), self.n)
        for chain, end in enumerate(self.ends[:-1].tolist()):
            rows.set_entry(chain, end + 1, 1)
        rows.subtract_multiple(1, self.last_rows)
        return rows


class Transposed:
    """The transpose of a matrix of chains, which is as cheap to apply."""

    def __init__(self, M: Chains) -> None:
        self.backend, self.n, self._ends, self._is_dense = M.backend, M.n, M.ends, M.is_dense
        self._columns = M.last_rows.transpose()

    def __len__(self) -> int:
        return self.n

    def act(self, vectors: Rows, at_ends: Rows | None = None) -> Rows:
        """Return ``vectors`` M^T, plus any rows that are given at the ends; those are spoilt."""
        if at_ends is None:
            at_ends = self.backend.zeros(len(vectors), len(self._ends))
        at_ends.add_product(vectors, self._columns)
        if self._is_dense:
            return at_ends
        images = self.backend.zeros(len(vectors), self.n)
        images.paste(vectors, -1)
        images.set_columns(self._ends, at_ends)
        return images

    def write_images(self, vectors: Rows, zeros: Rows) -> None:
        zeros.paste(self.act(vectors), 0)
