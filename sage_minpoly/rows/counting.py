"""The counting back end: Sage's vectors, with a count of elementary field operations."""

from sage_minpoly._sage import Element, Field, Vector
from sage_minpoly.rows.codes import field_codes
from sage_minpoly.rows.sage_vectors import SageBackend

_REMEMBERED_SPANS = 1 << 14


class CountingBackend(SageBackend):
    """Counts each addition, subtraction, multiplication and inversion, as the paper does.

    A row is worked on from its first entry other than zero to its last, which is how the paper
    counts triangular matrices. A zero scalar costs nothing, and neither does moving entries.

    EXAMPLES::

        >>> backend = CountingBackend(GF(5))
        >>> M = backend.load(matrix(GF(5), [[1, 2, 3], [4, 1, 2], [3, 4, 1]]))
        >>> _ = M * M
        >>> backend.operations == 2 * 3**3 - 3**2
        True
    """

    name = "counting"

    def __init__(self, field: Field) -> None:
        super().__init__(field_codes(field))
        self.operations = 0
        self._spans: dict[int, tuple[Vector, int]] = {}
        self.inverse = self._count_inverse  # Not cached: each inversion counts.

    def combine(self, target: Vector, scalar: Element, source: Vector) -> Vector:
        self.operations += self._span(source) * (2 if target else 1)
        return super().combine(target, scalar, source)

    def invert(self, scalar: Element) -> Element:
        self.operations += 1
        return super().invert(scalar)

    def _count_inverse(self, code: int) -> int:
        self.operations += 1
        return self.codes.inverse(code)

    def _span(self, vector: Vector) -> int:
        # Vectors never change, and holding one keeps its id from being used again.
        if id(vector) not in self._spans:
            if len(self._spans) > _REMEMBERED_SPANS:
                self._spans.clear()
            support = vector.nonzero_positions()
            self._spans[id(vector)] = vector, support[-1] - support[0] + 1 if support else 0
        return self._spans[id(vector)][1]
