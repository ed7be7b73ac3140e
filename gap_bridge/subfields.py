"""Polynomials of a matrix over K, for GAP's argument F, a field that need not contain K.

Let s be the map x -> x^|F| on coefficients. A polynomial is over F exactly if s fixes it. So one
that vanishes at the matrix is a multiple of every conjugate of the minimal polynomial under s, and
their least common multiple, which s fixes, is the minimal polynomial over F. As an F-linear map on
vectors over E, the matrix has the norm from E to F of its characteristic polynomial: the product
of [E : F] successive conjugates. Neither needs the larger matrix that GAP's library builds.
"""

from functools import reduce
from math import prod

from sage_minpoly._sage import Polynomial


def minimal_over(minimal: Polynomial, degree_of_f: int, degree_of_e: int) -> Polynomial:
    """Return the minimal polynomial over F; E contains F and the entries of the matrix."""
    return reduce(lambda f, g: f.lcm(g).monic(), _conjugates(minimal, degree_of_f, degree_of_e))


def characteristic_over(
    characteristic: Polynomial, degree_of_f: int, degree_of_e: int
) -> Polynomial:
    """Return the characteristic polynomial of the F-linear map on vectors over E."""
    return prod(_conjugates(characteristic, degree_of_f, degree_of_e))


def _conjugates(polynomial: Polynomial, degree_of_f: int, degree_of_e: int) -> list[Polynomial]:
    size_of_f = polynomial.base_ring().characteristic() ** degree_of_f
    conjugates = [polynomial]
    for _ in range(degree_of_e // degree_of_f - 1):
        conjugates.append(polynomial.parent()([c**size_of_f for c in conjugates[-1].list()]))
    return conjugates
