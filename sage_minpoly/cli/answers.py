"""What the computing commands share: progress and warnings, then an answer as text or JSON."""

import argparse
import json
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from sage_minpoly.cli.errors import report
from sage_minpoly.cli.inputs import for_each_matrix
from sage_minpoly.cli.progress import ProgressLine

if TYPE_CHECKING:
    from sage_minpoly._sage import Matrix

#: Raised when a key of the JSON output changes its meaning or goes.
JSON_VERSION = 1


@dataclass(frozen=True)
class Answer:
    """One result, for people and for programs."""

    lines: list[str]
    record: dict[str, object]


Computation: TypeAlias = Callable[["Matrix", argparse.Namespace], Answer]


def answer_each(compute: Computation, arguments: argparse.Namespace) -> int:
    """Print the answer for each file, and return the exit status."""

    def action(name: str, matrix: "Matrix") -> None:
        answer = _with_progress(name, lambda: compute(matrix, arguments))
        if arguments.json:
            print(_json_line(name, matrix, answer))
            return
        for line in answer.lines:
            print(f"{name}: {line}" if len(arguments.files) > 1 else line)

    return for_each_matrix(arguments, action)


def _with_progress(name: str, compute: Callable[[], Answer]) -> Answer:
    from sage_minpoly.formats.source import source_name
    from sage_minpoly.progress import reporting

    def show_warning(message: Warning | str, *details: object, **more: object) -> None:
        with progress.paused():
            report(Warning(message), source_name(name))

    progress = ProgressLine(source_name(name))
    with progress, reporting(progress.update), warnings.catch_warnings():
        warnings.showwarning = show_warning
        return compute()


def _json_line(name: str, matrix: "Matrix", answer: Answer) -> str:
    from sage_minpoly.rows.codes import field_codes

    coding = field_codes(matrix.base_ring())
    record = {
        "format_version": JSON_VERSION,
        "file": name,
        "field": coding.size,
        "modulus": coding.modulus if coding.degree > 1 else None,
        "dimension": int(matrix.nrows()),
        **answer.record,
    }
    # An order can have more digits than Python prints by default.
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        return json.dumps(record)
    finally:
        sys.set_int_max_str_digits(limit)
