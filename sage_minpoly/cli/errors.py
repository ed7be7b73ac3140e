"""How the command fails: one line on standard error, and a non-zero exit status."""

import sys

PROGRAM = "sage-minpoly"
FAILURE = 1

#: What bad input or a small machine can cause. Anything else is a bug and keeps its traceback.
EXPECTED_ERRORS = (ValueError, TypeError, OSError, ArithmeticError, MemoryError, ImportError)


def report(error: BaseException, name: str | None = None) -> None:
    """Print the cause of an error, after the name of the file that it concerns, if any."""
    cause = " ".join(str(error).split())
    if isinstance(error, OSError) and error.strerror:
        cause = error.strerror
        name = str(error.filename) if error.filename else name
    elif not cause:
        cause = "out of memory" if isinstance(error, MemoryError) else type(error).__name__
    print(f"{PROGRAM}: {name}: {cause}" if name else f"{PROGRAM}: {cause}", file=sys.stderr)
