"""Matrix files."""

import re
from pathlib import Path

import numpy as np

from sage_minpoly._sage import GF, Matrix
from sage_minpoly.rows.entries import from_codes

__all__ = ["read_matrix"]


def read_matrix(path: str | Path, field: int | None = None) -> Matrix:
    """Return the matrix in a MeatAxe text file."""
    header, _, body = Path(path).read_text().partition("\n")
    size, count, width = map(int, re.findall(r"\d+", header)[-3:])
    if field not in (None, size):
        raise ValueError(f"{path} is over GF({size}), not GF({field})")
    entries = list("".join(body.split())) if size < 10 else body.split()
    return from_codes(GF(size, "a"), np.array(entries, int).reshape(count, width))
