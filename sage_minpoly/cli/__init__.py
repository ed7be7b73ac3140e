"""The ``sage-minpoly`` command.

Modules here import Sage only inside functions, so that ``--help`` and ``--version`` are immediate.
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import metadata

from sage_minpoly.cli import computations, experiments, gap
from sage_minpoly.cli.errors import EXPECTED_ERRORS, FAILURE, PROGRAM, report

__all__ = ["main"]

# The statuses of a process that SIGINT or SIGPIPE ends.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments (default: the process's) and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A file's name may be in any encoding.
    try:
        if words[:1] == ["gap"]:  # The other words are GAP's, even --help.
            gap.run_gap(words[1:])
        arguments = _parse(words)
        return int(arguments.run(arguments))
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except EXPECTED_ERRORS as error:
        report(error)
        return FAILURE


def _parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog=PROGRAM,
        description="Proven minimal polynomials of matrices over finite fields.",
        epilog=f"'{PROGRAM} COMMAND --help' describes a command.",
    )
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {_version()}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (computations, experiments, gap):
        module.add_commands(commands)

    # argparse takes files only up to the first option that follows one.
    arguments, rest = parser.parse_known_args(words)
    if "files" in arguments and not any(word.startswith("-") and word != "-" for word in rest):
        arguments.files += rest
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    return arguments


def _version() -> str:
    try:
        return metadata.version(PROGRAM)
    except metadata.PackageNotFoundError:
        return "(run from a source tree that is not installed)"
