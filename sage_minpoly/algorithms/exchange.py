"""Gaussian elimination in blocks, as Steinitz's exchange of basis vectors.

Nearly all its arithmetic is in products of matrices, which keep rows in cache and reduce rarely.
"""

from sage_minpoly.rows import Rows

# So few rows are eliminated one at a time: splitting them would cost more calls than it saves.
# Over extension fields single steps are dearer, and the blocks smaller.
SMALL_BLOCK = 16


class ExchangeBasis:
    """A basis of F^n that starts as the unit vectors, and takes in other vectors in their place.

    The i-th vector taken in has replaced the unit vector ``pivots[i]``; those in ``free`` remain.
    Taking in a block of vectors changes the coordinates w of every vector into w + w[P] D, where P
    lists the block's pivots, and the matrix D has a row for each.
    """

    def __init__(self, n: int) -> None:
        self.pivots: list[int] = []
        self.free = list(range(n))
        self._changes: list[tuple[list[int], Rows]] = []

    def __len__(self) -> int:
        return len(self.pivots)

    def to_coordinates(self, vectors: Rows) -> None:
        """Replace vectors by their coordinates in this basis."""
        for pivots, D in self._changes:
            _update(vectors, pivots, D)

    def extend(self, vectors: Rows) -> Rows | None:
        """Take in vectors until one depends on those taken in, and return its coordinates."""
        block = vectors.copy()
        self.to_coordinates(block)
        pivots = self._eliminate(block)
        self._changes.append((pivots, block[: len(pivots)]))
        self.pivots += pivots
        return block[len(pivots)] if len(pivots) < len(block) else None

    def _eliminate(self, block: Rows) -> list[int]:
        """Turn the leading independent rows into rows of D, and keep the others coordinates.

        An exchange alters a row of D just as it alters the coordinates of a vector.
        """
        if len(block) <= max(1, SMALL_BLOCK // min(4, block.backend.codes.degree)):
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
        _update(top, second, bottom[: len(second)])
        return first + second


def inverse(matrix: Rows) -> Rows | None:
    """Return the inverse of a square matrix, if it has one."""
    basis = ExchangeBasis(len(matrix))
    if basis.extend(matrix) is not None:
        return None
    units = matrix.backend.identity(len(matrix))
    basis.to_coordinates(units)
    return units.columns(basis.pivots)


def _update(rows: Rows, pivots: list[int], D: Rows) -> None:
    rows.add_product(rows.columns(pivots), D)
