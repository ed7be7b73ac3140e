"""The matrix files that a command is given."""

import argparse
import errno
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from sage_minpoly.cli.errors import EXPECTED_ERRORS, FAILURE, report
from sage_minpoly.cli.progress import ProgressLine

if TYPE_CHECKING:
    from sage_minpoly._sage import Matrix


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    """Add ``FILE...``, ``--field``, ``--reduce`` and ``--json``."""
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="a matrix in MeatAxe, GAP, Matrix Market or SMS format, or a table of integers;"
        " perhaps gzipped; - is standard input",
    )
    parser.add_argument(
        "--field", metavar="Q", help="the field's size, as 7, 9 or 3^2, where a file names none"
    )
    parser.add_argument(
        "--reduce", action="store_true", help="take a table's integers modulo the characteristic"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object a line")


def for_each_matrix(
    arguments: argparse.Namespace, action: Callable[[str, "Matrix"], int | None]
) -> int:
    """Call ``action(name, matrix)`` for each file, and return the worst exit status.

    A file that cannot be read, or on which the action fails, is reported, and the rest go on.
    """
    from sage_minpoly.formats import read_matrix
    from sage_minpoly.formats.source import source_name

    status = 0
    for name in arguments.files:
        try:
            with ProgressLine(f"reading {source_name(name)}", is_silent=_is_typed(name)):
                matrix = read_matrix(name, arguments.field, reduce=arguments.reduce)
            status = max(status, action(name, matrix) or 0)
            sys.stdout.flush()
        except EXPECTED_ERRORS as error:
            if isinstance(error, OSError) and error.errno in (errno.EPIPE, errno.ENOSPC):
                raise  # The fault is the output's, and no other file would fare better.
            report(error, source_name(name))
            status = max(status, FAILURE)
    return status


def _is_typed(name: str) -> bool:
    return name == "-" and sys.stdin is not None and sys.stdin.isatty()
