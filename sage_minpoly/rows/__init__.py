"""Row arithmetic: the interface the algorithms use, and its back ends."""

from sage_minpoly import _sage as _sage  # Starts Sage before any of its modules is imported.
