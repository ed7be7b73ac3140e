"""Isomorphisms between a Sage field with any modulus and GAP's field, applied to codes.

GAP's field has the Conway polynomial as its modulus. The generator of the Sage field goes to the
root of its own modulus there that has the least code. The choice depends on the two moduli alone,
so both directions, and all sessions, use the same isomorphism. For equal moduli it is the identity,
since the generator has the least code outside the prime field.
"""

from functools import lru_cache

import numpy as np

from sage_minpoly._sage import GF, Field, PolynomialRing, matrix
from sage_minpoly.rows.codes import CodeArray, FieldCodes, field_codes


def to_conway(codes: CodeArray, field: Field, conway: Field) -> CodeArray:
    """Return the codes in ``conway`` of the elements that have these codes in ``field``."""
    if field_codes(field).modulus == field_codes(conway).modulus:
        return codes
    return _apply(_matrices(field, conway)[0], codes, field_codes(field))


def from_conway(codes: CodeArray, field: Field, conway: Field) -> CodeArray:
    """Undo :func:`to_conway`."""
    if field_codes(field).modulus == field_codes(conway).modulus:
        return codes
    return _apply(_matrices(field, conway)[1], codes, field_codes(field))


@lru_cache(maxsize=64)
def _matrices(field: Field, conway: Field) -> tuple[CodeArray, CodeArray]:
    """Return the isomorphism and its inverse as matrices over GF(p) that act on digits."""
    target = field_codes(conway)
    modulus = PolynomialRing(conway, "x")(list(field_codes(field).modulus))
    root = min(modulus.roots(multiplicities=False), key=target.encode)
    images = [target.digits(int(target.encode(root**i))) for i in range(target.degree)]
    inverse = ~matrix(GF(target.characteristic), images)
    return np.array(images, object), np.array([list(map(int, row)) for row in inverse], object)


def _apply(linear_map: CodeArray, codes: CodeArray, coding: FieldCodes) -> CodeArray:
    if coding.size < codes.size:
        table = _apply(linear_map, np.arange(coding.size), coding)
        return np.asarray(table[codes])
    p = coding.characteristic
    # Codes are below q, and the sums in the product below degree * p^2 <= 2 q.
    integer = np.int64 if coding.size < 1 << 62 else object
    places = np.array([p**i for i in range(coding.degree)], integer)
    digits = codes.astype(integer)[..., np.newaxis] // places % p
    return np.asarray((digits @ linear_map.astype(integer) % p) @ places, coding.dtype)
