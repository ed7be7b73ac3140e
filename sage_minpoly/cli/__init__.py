"""The ``sage-minpoly`` command.

Modules here import Sage only inside functions, so that ``--help`` and ``--version`` are immediate.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec

from sage_minpoly.cli.errors import EXPECTED_ERRORS, FAILURE, PROGRAM, report

__all__ = ["main"]

_COMMAND_MODULES = ("computations", "experiments", "gap")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments (default: the process's) and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if words[:1] == ["gap"]:
            return int(import_module(f"{__name__}.gap").run_gap(words[1:]))
        arguments = _parser().parse_args(words)
        return int(arguments.run(arguments))
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except EXPECTED_ERRORS as error:
        report(error)
        return FAILURE


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=PROGRAM)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in _COMMAND_MODULES:
        if find_spec(f"{__name__}.{name}"):
            import_module(f"{__name__}.{name}").add_commands(commands)
    return parser
