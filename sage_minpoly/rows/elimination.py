"""Gaussian elimination in blocks, as Steinitz's exchange of basis vectors.

Exchanging a block of vectors W for the basis vectors P changes the coordinates w of every vector
into w + w[P] D, where D = W[P]^-1 (E - W) and E holds the unit vectors P. So nearly all the
arithmetic is in products of matrices, which keep rows in cache and reduce rarely.
"""

from functools import cached_property, lru_cache

import numpy as np

from sage_minpoly import tuning
from sage_minpoly.rows import Rows
from sage_minpoly.rows.interface import Indices, Places
from sage_minpoly.rows.moving import spread, stacked, window


class ExchangeBasis:
    """A basis of F^n that starts as the unit vectors, and takes in other vectors in their place.

    The i-th vector taken in has replaced the unit vector ``pivots[i]``; those in ``free`` remain.
    The first ``taken`` unit vectors count as taken in already.
    """

    def __init__(self, n: int, taken: int = 0) -> None:
        self.n, self._taken = n, taken
        self.pivots, self.free = _all_columns(n)[:taken], _all_columns(n)[taken:]
        self._changes: list[tuple[list[int], Rows]] = []

    def __len__(self) -> int:
        return len(self.pivots)

    def extend(self, vectors: Rows) -> Rows | None:
        """Take in vectors until one depends on those taken in, and return its coordinates."""
        block = self.changed(vectors.copy())
        pivots = list(eliminate(block, self.free, stops=True).values())
        D = block[: len(pivots)]
        self._changes.append(_in_rising_order(pivots, D))
        self.pivots += pivots
        return block[len(pivots)] if len(pivots) < len(block) else None

    def extend_by_groups(self, rows: Rows, places: list[int], size: int, batch: int) -> int:
        """Take in these rows, in whole groups, up to the first group with a dependent vector.

        Return the number of groups. About ``batch`` rows are eliminated at a time.
        """
        before, step = len(self), max(1, batch // size) * size
        for start in range(0, len(places), step):
            vectors, free, known = rows.take(places[start : start + step]), self.free[:], len(self)
            if self.extend(vectors) is not None:
                whole = (len(self) - known) // size * size
                if known + whole < len(self):  # The rows of D are mixed, so none can be kept.
                    del self.pivots[known:], self._changes[-1]
                    self.free = free
                    self.extend(vectors[:whole])
                break
        return (len(self) - before) // size

    @cached_property
    def layout(self) -> Places:
        """The pivots, and then the other columns in rising order. It is for a finished basis."""
        pivots = np.arange(len(self))
        pivots[self._taken :] = self.pivots[self._taken :]
        is_free = np.ones(self.n, bool)
        is_free[pivots] = False
        return np.concatenate([pivots, is_free.nonzero()[0]])

    def coordinates(self, vectors: Rows) -> Rows:
        """Return coordinates in the order of the ``layout``. The vectors are spoilt."""
        return self.changed(vectors).columns(self.layout)

    def changed(self, vectors: Rows) -> Rows:
        """Replace vectors by their coordinates, each in the column of its pivot."""
        for pivots, D in self._changes:
            change_coordinates(vectors, pivots, D)
        return vectors


def eliminate(block: Rows, free: list[int], stops: bool = False) -> dict[int, int]:
    """Exchange the rows of a block for basis vectors in ``free``, and return each row's pivot.

    Those rows become rows of D. A row that depends on the earlier ones and on the basis vectors
    that are not free becomes its new coordinates; if ``stops``, the rows after it are spoilt.
    ``free`` loses the pivots, and may be reordered.
    """
    if not tuning.is_flat(block):
        return _by_halves(block, free, stops)
    first = _on_few_columns(block, free)
    return _finish(block, len(first), first, free, stops)


def change_coordinates(vectors: Rows, pivots: Indices, D: Rows) -> None:
    vectors.add_product(vectors.columns(pivots), D)


def inverse(matrix: Rows) -> Rows | None:
    """Return the inverse of a square matrix, if it has one."""
    n, block = len(matrix), matrix.copy()
    pivots = list(eliminate(block, list(range(n)), stops=True).values())
    if len(pivots) < n:
        return None
    block.add_multiple(1, matrix.backend.unit_vectors(pivots, n))  # the coordinates of these
    return _in_rising_order(pivots, block)[1].columns(pivots)


def null_space(matrix: Rows) -> Rows:
    """Return a basis of the v with v ``matrix`` = 0.

    The top rows are eliminated, and then only the other rows and columns are worked on. That takes
    less than half the arithmetic of eliminating the whole.
    """
    n, block, free = len(matrix), matrix.copy(), list(range(matrix.width))
    height = n if n <= tuning.NULL_SPACE_ROWS else n // tuning.NULL_SPACE_PARTS
    top, bottom = block[:height], block[height:]
    pivots = eliminate(top, free)
    rows, columns = sorted(pivots, key=pivots.__getitem__), sorted(pivots.values())
    dependent = [i for i in range(height) if i not in pivots]
    basis, combinations = block.backend.unit_vectors(dependent, n), top.take(dependent)
    if height < n:
        change_coordinates(bottom, columns, top.take(rows))
        below = null_space(bottom.columns(sorted(free)))
        basis = stacked([basis, window(below, -height, n)])
        combinations = stacked([combinations, below * bottom])
    # These combinations of rows lie in the span of those with pivots, and hold their coordinates.
    basis.subtract_multiple(1, spread(combinations.columns(columns), rows, n))
    return basis


@lru_cache(maxsize=1)
def _all_columns(n: int) -> list[int]:
    """A long orbit has many bases, which save time and memory by sharing these integers."""
    return list(range(n))


def _on_few_columns(block: Rows, free: list[int]) -> dict[int, int]:
    """Eliminate as many leading rows as are independent in the first free columns."""
    candidates = free[: len(block) + tuning.SPARE_COLUMNS]
    narrow, left = block.columns(candidates), list(range(len(candidates)))
    found = list(_by_halves(narrow, left, stops=True).values())
    free[: len(candidates)] = [candidates[i] for i in left]
    pivots, W = [candidates[i] for i in found], block[: len(found)]
    D_at_pivots = narrow[: len(found)].columns(found)  # This is W[P]^-1 - 1.
    D = block.backend.zeros(len(W), W.width)
    D.subtract_product(D_at_pivots, W)
    D.subtract_multiple(1, W)
    D.set_columns(pivots, D_at_pivots)
    W.paste(D, 0)
    return dict(enumerate(pivots))


def _by_halves(block: Rows, free: list[int], stops: bool) -> dict[int, int]:
    count = len(block)
    if tuning.is_split_in_halves(block):
        half = count // 2
        first = _by_halves(block[:half], free, stops)
        return first if stops and len(first) < half else _finish(block, half, first, free, stops)
    pivots, first_nonzero, exchange = {}, block.first_nonzero, block.exchange
    for row in range(count):
        if (column := first_nonzero(row, free)) is None:
            if stops:
                break
            continue
        exchange(row, column)  # It alters a row of D just as it alters coordinates.
        pivots[row] = column
        if column == free[0]:
            del free[0]
        elif (place := free.index(column)) <= tuning.SPARE_COLUMNS:
            del free[place]
        else:  # Zeros by structure, not by chance: try them last.
            free[:] = free[place + 1 :] + free[:place]
    return pivots


def _finish(
    block: Rows, done: int, first: dict[int, int], free: list[int], stops: bool
) -> dict[int, int]:
    """Eliminate the rows after the ``done`` whose pivots are ``first``."""
    if done == len(block):
        return first
    top, bottom = block[:done], block[done:]
    change_coordinates(bottom, list(first.values()), _rows_of(top, first))
    second = _by_halves(bottom, free, stops)
    change_coordinates(top, list(second.values()), _rows_of(bottom, second))
    return first | {done + row: column for row, column in second.items()}


def _in_rising_order(pivots: list[int], D: Rows) -> tuple[list[int], Rows]:
    """Sort the pivots and their rows of D, as runs of columns are gathered fastest."""
    if (rising := sorted(pivots)) == pivots:
        return pivots, D
    return rising, D.take(sorted(range(len(pivots)), key=pivots.__getitem__))


def _rows_of(block: Rows, pivots: dict[int, int]) -> Rows:
    return block if len(pivots) == len(block) else block.take(list(pivots))
