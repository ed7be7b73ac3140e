"""Field elements as integers: c0 + c1 a + ... in GF(p^k) has the *code* c0 + c1 p + ...

Here ``a`` is the field's own generator, whatever its modulus. Zero and one are their own codes.
"""

import gc
import sys
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from itertools import repeat, zip_longest
from math import log
from random import Random
from typing import Any, TypeAlias

import numpy as np

from sage_minpoly import tuning
from sage_minpoly._sage import (
    Element,
    Field,
    FiniteField,
    IntegerModRing_generic,
    Polynomial,
)
from sage_minpoly.rows.memory import require_room_in_sage
from sage_minpoly.rows.sage_io.addresses import HAS_SPARE_BITS, ObjectTable
from sage_minpoly.rows.sage_io.elements import element_bytes, isomorphic_plain_field, own_coders
from sage_minpoly.rows.sage_io.elements import is_held_by_pari as is_held_by_pari
from sage_minpoly.rows.sage_io.integers_mod import residue_values
from sage_minpoly.rows.uniform import uniform_integers

CodeArray: TypeAlias = np.ndarray[Any, Any]

# Up to this size Sage's fields have one object for each element, and matrices share them.
_SHARED_ELEMENTS = 500
# Bytes for each word of a polynomial's coefficients, while Sage's libraries compute with it.
_POLYNOMIAL_WORK = 256


class FieldCodes:
    """The codes of one finite field.

    EXAMPLES::

        >>> F = GF(9, "a")
        >>> codes = field_codes(F)
        >>> codes.encode(2 * F.gen() + 1), codes.decode(7), codes.modulus
        (7, 2*a + 1, (2, 2, 1))
    """

    def __init__(self, field: Field) -> None:
        require_room_in_sage()
        self.field = field
        self.characteristic = int(field.characteristic())
        self.size = int(field.cardinality())
        #: The smallest array type that holds every code; ``object`` above 64 bits.
        self.dtype = np.min_scalar_type(self.size - 1)
        #: The coefficients of the generator's minimal polynomial, lowest first.
        self.modulus: tuple[int, ...] = (0, 1)
        self.encode: Callable[[Element], int] = int
        decode: Callable[[int], Element] = field

        if not isinstance(field, FiniteField | IntegerModRing_generic):
            from_plain, to_plain, plain_field = isomorphic_plain_field(field)
            plain = field_codes(plain_field)
            self.modulus = plain.modulus
            self.encode = lambda element: plain.encode(to_plain(element))
            decode = lambda code: from_plain(plain.decode(code))  # noqa: E731
        elif self.size > self.characteristic:
            self.modulus = tuple(int(c) for c in field.modulus().monic())
            self.encode, decode = self._extension_coders()
        elif self.size <= sys.hash_info.modulus and hash(field(-1)) == self.size - 1:
            # Residues hash as integers do, which is three times as fast as converting them.
            self.encode = hash

        self.degree = len(self.modulus) - 1
        #: How many elements a cache should hold: all, or few where random ones would fill it.
        self.remembered = (
            self.size if self.size <= tuning.REMEMBERED_ELEMENTS else tuning.FREQUENT_ELEMENTS
        )
        self._short = lru_cache(max(self.remembered, 4 * tuning.SHORT_POLYNOMIALS))(
            self._short_anew
        )
        self._short_length = max(1, int(log(tuning.SHORT_POLYNOMIALS + 1, self.size)))
        self._words = self.degree * (1 + self.characteristic.bit_length() // 64)
        self._decode_anew = decode
        self.decode: Callable[[int], Element] = lru_cache(self.remembered)(decode)

    def digits(self, code: int) -> list[int]:
        """Return c0, c1, ..., as many as the field's degree."""
        digits = []
        for _ in self.modulus[1:]:
            code, digit = divmod(code, self.characteristic)
            digits.append(digit)
        return digits

    def inverse(self, code: int) -> int:
        return int(self.encode(~self._decode_anew(code)))

    def polynomial(self, ring: Polynomial, codes: Sequence[int]) -> Polynomial:
        """Return the element of a polynomial ring with these coefficients, lowest first."""
        require_room_in_sage(_POLYNOMIAL_WORK * self._words * len(codes))
        if ring.Element.__name__ == "Polynomial_zmod_flint":
            return ring.Element(ring, list(codes), check=False)  # FLINT takes the integers.
        if (self.degree == 1 and self.size > 2) or not codes:
            return ring(list(map(self.decode, codes)))
        # Here Sage takes 1 to 70 microseconds over each coefficient, so short parts are made once.
        shift = self._short_length
        padded = [*codes, *[0] * (-len(codes) % shift)]
        parts = list(map(self._short, repeat(ring), *(padded[i::shift] for i in range(shift))))
        while len(parts) > 1:
            pairs = zip_longest(parts[::2], parts[1::2], fillvalue=ring.zero())
            parts, shift = [low + high.shift(shift) for low, high in pairs], 2 * shift
        return parts[0]

    def encode_all(self, elements: Sequence[Element]) -> CodeArray:
        """Return the codes of elements of this field as a flat array."""
        if self.dtype.hasobject:
            codes = map(self.encode, elements)
            return np.fromiter(codes if self.encode is int else map(int, codes), object)
        if len(elements) < tuning.ELEMENTS_WORTH_ADDRESSES:
            return self._encode_each(elements)
        if self.size <= _SHARED_ELEMENTS and HAS_SPARE_BITS:
            return self._encode_shared(elements)
        values = residue_values(self.field, elements)
        return self._encode_each(elements) if values is None else values.astype(self.dtype)

    def decode_all(self, codes: CodeArray) -> list[Element]:
        """Return the elements with a flat array of codes."""
        non_zero = int(np.count_nonzero(codes))
        require_room_in_sage(self.list_bytes(len(codes), non_zero))
        if non_zero * tuning.ENTRIES_PER_RARE_NON_ZERO < len(codes):
            mostly_zeros, places = [self.field.zero()] * len(codes), np.flatnonzero(codes != 0)
            for place, code in zip(places.tolist(), codes[places].tolist(), strict=True):
                mostly_zeros[place] = self.decode(code)
            return mostly_zeros
        if self.size <= min(len(codes), tuning.REMEMBERED_ELEMENTS):
            elements: list[Element] = self._elements.take(codes).tolist()
            return elements
        # Collecting garbage again and again among the new elements would take most of the time.
        was_collecting = gc.isenabled()
        try:
            gc.disable()
            return list(map(self._decode_anew, codes.tolist()))
        finally:
            if was_collecting:
                gc.enable()

    def list_bytes(self, length: int, non_zero: int) -> int:
        """Return about the memory of a list that ``decode_all`` makes. Small fields share."""
        objects = min(non_zero, self.size) if self.size <= tuning.REMEMBERED_ELEMENTS else non_zero
        return 8 * length + objects * self._element_bytes

    @cached_property
    def _element_bytes(self) -> int:
        if isinstance(self.field, FiniteField | IntegerModRing_generic):
            return element_bytes(self.decode(self.size - 1))
        # An element of a quotient ring or a relative extension wraps a polynomial or an element.
        return 2 * field_codes(isomorphic_plain_field(self.field)[2])._element_bytes

    def _short_anew(self, ring: Polynomial, lowest: int, *others: int) -> Polynomial:
        if not others:
            return ring([self.decode(lowest)])
        return self._short(ring, lowest) + self._short(ring, *others).shift(1)

    def _encode_each(self, elements: Sequence[Element]) -> CodeArray:
        quickest = np.int64 if self.size <= 1 << 63 else np.uint64
        codes = np.fromiter(map(self.encode, elements), quickest, len(elements))
        return codes.astype(self.dtype, copy=False)

    def _encode_shared(self, elements: Sequence[Element]) -> CodeArray:
        codes, others = self._shared.look_up(elements)
        if 2 * len(others) > len(elements):
            return self._encode_each(elements)
        if len(others):
            codes[others] = self._encode_each(list(map(elements.__getitem__, others.tolist())))
        return codes

    @cached_property
    def _elements(self) -> CodeArray:
        return np.fromiter(map(self.decode, range(self.size)), object, self.size)

    @cached_property
    def _shared(self) -> ObjectTable:
        elements = [*self._elements, self.field.zero(), self.field.one()]  # Two more objects.
        return ObjectTable(elements, np.array([*range(self.size), 0, 1], self.dtype))

    def random(self, count: int, width: int, rng: Random) -> CodeArray:
        """Return a ``count`` x ``width`` array of independent, exactly uniform codes."""
        return uniform_integers(self.size, count, width, rng)

    def _extension_coders(self) -> tuple[Callable[[Element], int], Callable[[int], Element]]:
        field, p, generator = self.field, self.characteristic, self.field.gen()

        def encode(element: Element) -> int:
            code = 0
            for digit in reversed(element.polynomial().list()):
                code = code * p + int(digit)
            return code

        def decode(code: int) -> Element:
            element = field.zero()
            for digit in reversed(self.digits(code)):
                element = element * generator + digit
            return element

        encoder, decoder = own_coders(field)
        return encoder or encode, decoder or decode


@lru_cache(maxsize=64)
def field_codes(field: Field) -> FieldCodes:
    """Return the codes of a finite field."""
    return FieldCodes(field)


def coefficient_codes(polynomial: Polynomial) -> CodeArray:
    """Return the codes of a Sage polynomial's coefficients, lowest first."""
    return field_codes(polynomial.base_ring()).encode_all(polynomial.list())


def is_finite_field(ring: Any) -> bool:
    try:
        return bool(ring.is_finite() and ring.is_field())
    except (NotImplementedError, AttributeError):
        return False
