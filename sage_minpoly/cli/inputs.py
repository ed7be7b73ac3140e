"""The matrix files that a command is given."""

import argparse
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from sage_minpoly.cli.errors import EXPECTED_ERRORS, FAILURE, report

if TYPE_CHECKING:
    from sage_minpoly._sage import Matrix


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    """Add ``FILE...``, ``--field`` and ``--json``."""
    parser.add_argument("files", nargs="+", metavar="FILE", help="a matrix file")
    parser.add_argument("--field", metavar="Q", type=int, help="the size of the field")
    parser.add_argument("--json", action="store_true", help="print one JSON object a line")


def for_each_matrix(
    arguments: argparse.Namespace, action: Callable[[str, "Matrix"], int | None]
) -> int:
    """Call ``action(name, matrix)`` for each file, and return the worst exit status.

    A file that cannot be read, or on which the action fails, is reported, and the rest go on.
    """
    from sage_minpoly.formats import read_matrix

    status = 0
    for name in arguments.files:
        try:
            status = max(status, action(name, read_matrix(name, arguments.field)) or 0)
            sys.stdout.flush()
        except BrokenPipeError:
            raise
        except EXPECTED_ERRORS as error:
            report(error, name)
            status = max(status, FAILURE)
    return status
