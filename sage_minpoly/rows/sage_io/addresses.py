"""This process's memory, by address: as arrays, and with care where an address may be wrong."""

import ctypes
import os
import sys
from collections.abc import Callable, Sequence
from functools import cache
from random import Random
from typing import Any, TypeAlias

import numpy as np

from sage_minpoly import tuning

Array: TypeAlias = np.ndarray[Any, Any]
#: Returns so many machine words from an address.
WordReader: TypeAlias = Callable[[int, int], list[int]]

WORD = ctypes.sizeof(ctypes.c_size_t)
#: Addresses leave the top of a 64-bit word unused, but fill a shorter one.
HAS_SPARE_BITS = WORD >= 8
# Every word but the null pointer's. Nothing is allocated, and a view into it costs far less than a
# new one of ctypes, which counts for small matrices.
_MEMORY = (
    memoryview((ctypes.c_char * (sys.maxsize // 2 + 1)).from_address(WORD)).cast("B").cast("P")
)
_TRIES = 100  # One multiplier in eight or more gives each object a slot of its own.


def array_at(address: int, shape: tuple[int, ...], strides: tuple[int, ...], dtype: Any) -> Array:
    """Return an array on memory whose owner the caller keeps alive."""
    return np.ndarray(shape, dtype, _MEMORY, address - WORD, strides)


def words_at(address: int, count: int) -> list[int]:
    first = address // WORD - 1
    return _MEMORY[first : first + count].tolist()


def checked_words_at(address: int, count: int) -> list[int]:
    """Like :func:`words_at`, but raise ``OSError`` where that would crash."""
    require_readable(address, count * WORD)
    return words_at(address, count)


def require_readable(address: int, size: int) -> None:
    """Raise ``OSError`` unless both ends of a span are there: up to a page, that is all of it.

    The system copies the bytes into a pipe, and answers a bad address with an error, not a signal.
    """
    source, sink = os.pipe()
    try:
        for end in address, address + size - 1:
            os.write(sink, (ctypes.c_char * 1).from_address(end))
    finally:
        os.close(source)
        os.close(sink)


class ObjectTable:
    """Small values for some objects, found for millions at a time by hashing their addresses.

    A hash is the address times an odd number, shifted to make room for a value. Given
    ``HAS_SPARE_BITS``, no address reaches the bits that this loses, so different objects have
    different hashes. A slot holds both the hash and the value, and one look-up gives the value and
    shows whether it is the right object's.
    """

    def __init__(self, objects: Sequence[object], values: Array) -> None:
        self._objects = objects  # While they live, no other object has their addresses.
        self._dtype, self._largest = values.dtype, int(values.max())
        addresses, rng = identities(objects), Random(0)
        bits, room = 2 * len(objects).bit_length() - 2, self._largest.bit_length()
        self._shift = np.uintp(8 * WORD - bits)
        for _ in range(_TRIES):  # An object that is left without a slot is merely not found.
            self._multiplier = np.uintp((rng.getrandbits(8 * WORD - room) | 1) << room)
            hashes = addresses * self._multiplier
            slots, chosen = np.unique(self._slots(hashes), return_index=True)
            if len(slots) == len(np.unique(addresses)):
                break
        self._table = np.zeros(1 << bits, np.uintp)
        self._table[slots] = hashes[chosen] ^ values[chosen].astype(np.uintp)

    def look_up(self, objects: Sequence[object]) -> tuple[Array, Array]:
        """Return a value for each object, and the places of those that were not found."""
        addresses, values = identities(objects), np.empty(len(objects), self._dtype)
        missing = [np.empty(0, np.intp)]
        for start in range(0, len(objects), tuning.ADDRESSES_AT_A_TIME):
            part = slice(start, start + tuning.ADDRESSES_AT_A_TIME)
            found = addresses[part] * self._multiplier
            found ^= self._table.take(self._slots(found), mode="wrap")  # "wrap" checks least.
            values[part] = found
            if found.max() > self._largest:
                missing.append(start + np.flatnonzero(found > self._largest))
        return values, np.concatenate(missing)

    def _slots(self, hashes: Array) -> Array:
        slots: Array = hashes >> self._shift
        return slots.view(np.intp)


def identities(objects: Sequence[object]) -> Array:
    """Return the ``id`` of each object. For a list this is a view, so keep the list as it is."""
    if type(objects) is list and objects and _lists_are_as_expected():
        items = _items(objects, words_at)
        return array_at(items, (len(objects),), (WORD,), np.uintp)
    return np.fromiter(map(id, objects), np.uintp, len(objects))


def _items(objects: Sequence[object], read: WordReader) -> int:
    """CPython's list ends with the address of its items and the number that there is room for."""
    return read(id(objects) + list.__basicsize__ - 2 * WORD, 1)[0]


@cache
def _lists_are_as_expected() -> bool:
    sample = [object(), None, object()]
    try:
        found = checked_words_at(_items(sample, checked_words_at), len(sample))
    except OSError:
        return False
    return WORD == 8 and found == list(map(id, sample))
