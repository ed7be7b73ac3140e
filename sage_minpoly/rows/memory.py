"""Refusing at once what cannot fit, instead of being killed for it later."""

import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_ALWAYS_FITS = 1 << 26  # Below this, asking the system would cost more than it can save.
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def require_memory(needed: int, count: int, width: int) -> None:
    """Raise ``MemoryError`` if this process cannot have ``needed`` bytes for a matrix."""
    if needed > _ALWAYS_FITS and needed > (limit := min(_limits(), default=needed)):
        raise MemoryError(
            f"a {count} x {width} matrix over this field needs up to {_amount(needed)} of memory, "
            f"and there are {_amount(limit)}"
        )


def _limits() -> Iterator[int]:
    with suppress(ValueError, OSError):
        yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    address_space, _ = resource.getrlimit(resource.RLIMIT_AS)
    if address_space != resource.RLIM_INFINITY:
        yield address_space
    for path in _CONTAINER_LIMITS:
        with suppress(ValueError, OSError):  # Absent, or "max".
            yield int(Path(path).read_text())


def _amount(size: int) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.0f} MB"
