"""The commands ``gap`` and ``gap-install``."""

import argparse
import os
import signal
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from gap_bridge.installation import gap_command, install


def add_commands(subparsers: Any) -> None:
    """Add ``gap`` and ``gap-install`` to the command's parser."""
    gap = subparsers.add_parser("gap", help="start GAP with the package MinPolyNP available")
    gap.add_argument("words", nargs=argparse.REMAINDER, metavar="ARGUMENT", help="passed to GAP")
    gap.set_defaults(run=lambda arguments: run_gap(arguments.words))

    summary = "install the package MinPolyNP for a GAP of your own"
    installer = subparsers.add_parser("gap-install", help=summary, description=summary)
    installer.add_argument(
        "--root",
        type=Path,
        metavar="DIR",
        help="the GAP root whose pkg folder gets the package (default: the user's GAP root)",
    )
    installer.set_defaults(run=_run_install)


def run_gap(words: Sequence[str]) -> NoReturn:
    """Become GAP, so that signals, the terminal and the exit status are GAP's own."""
    command = [*gap_command(), *words]
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and GAP would inherit that.
    os.execv(command[0], command)


def _run_install(arguments: argparse.Namespace) -> int:
    print(f"Installed MinPolyNP in {install(arguments.root)}")
    print('In GAP: LoadPackage("MinPolyNP");')
    return 0
