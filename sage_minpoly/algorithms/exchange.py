"""Gaussian elimination in blocks, as Steinitz's exchange of basis vectors.

Nearly all its arithmetic is in products of matrices, which keep rows in cache and reduce rarely.
"""

from sage_minpoly.rows import Backend, Rows

# So few rows are eliminated one at a time: splitting them would cost more calls than it saves.
SMALL_BLOCK = 16


class ExchangeBasis:
    """A basis of F^n that starts as the unit vectors, and takes in other vectors in their place.

    The i-th vector taken in has replaced the unit vector ``pivots[i]``; those in ``free`` remain.
    The coordinates of any vector w are w + w[pivots] D, for a matrix D with a row to each pivot.
    """

    def __init__(self, backend: Backend, n: int) -> None:
        self.pivots: list[int] = []
        self.free = list(range(n))
        self._D = backend.zeros(0, n)

    def __len__(self) -> int:
        return len(self.pivots)

    def to_coordinates(self, vectors: Rows) -> None:
        """Replace vectors by their coordinates in this basis."""
        _update(vectors, self.pivots, self._D)

    def extend(self, vectors: Rows) -> Rows | None:
        """Take in vectors until one depends on those taken in, and return its coordinates."""
        old = len(self)
        self._reserve(old + len(vectors))
        block = self._D[old : old + len(vectors)]
        block.paste(vectors, 0)
        self.to_coordinates(block)
        pivots = self._eliminate(block)
        _update(self._D[:old], pivots, block)
        self.pivots += pivots
        return block[len(pivots)] if len(pivots) < len(block) else None

    def _eliminate(self, block: Rows) -> list[int]:
        """Turn the leading independent rows into rows of D, and keep the others coordinates.

        An exchange alters a row of D just as it alters the coordinates of a vector.
        """
        if len(block) <= SMALL_BLOCK:
            pivots = []
            for row in range(len(block)):
                if (column := block.first_nonzero(row, self.free)) is None:
                    break
                block.exchange(row, column)
                self.free.remove(column)
                pivots.append(column)
            return pivots

        top, bottom = block[: len(block) // 2], block[len(block) // 2 :]
        first = self._eliminate(top)
        if len(first) < len(top):
            return first
        _update(bottom, first, top)
        second = self._eliminate(bottom)
        _update(top, second, bottom)
        return first + second

    def _reserve(self, count: int) -> None:
        """Most bases stay small, so D gets its full size only when it outgrows its first block."""
        old, n = self._D, self._D.width
        if count > len(old):
            self._D = old.backend.zeros(max(count, n + 1) if len(old) else count, n)
            self._D[: len(old)].paste(old, 0)


def inverse(matrix: Rows) -> Rows | None:
    """Return the inverse of a square matrix, if it has one."""
    basis = ExchangeBasis(matrix.backend, len(matrix))
    if basis.extend(matrix) is not None:
        return None
    units = matrix.backend.identity(len(matrix))
    basis.to_coordinates(units)
    return units.columns(basis.pivots)


def _update(rows: Rows, pivots: list[int], D: Rows) -> None:
    if pivots and len(rows):
        rows.add_product(rows.columns(pivots), D[: len(pivots)])
