"""The commands ``minpoly``, ``charpoly``, ``order`` and ``frobenius``."""

import argparse
import re
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

import sage_minpoly as mp
from sage_minpoly.cli.answers import Answer, Computation, answer_each
from sage_minpoly.cli.inputs import add_input_arguments

if TYPE_CHECKING:
    from sage_minpoly._sage import Matrix, Polynomial

_POWER = re.compile(r"(\d{1,3})(?:\^|\*\*)(-\d{1,3})")
_FRACTION = re.compile(r"[+-]?[\d.]{1,100}(?:/\d{1,100}|e[+-]?\d{1,3})?", re.IGNORECASE)


def add_commands(subparsers: Any) -> None:
    """Add the four commands to the command's parser."""

    def command(name: str, summary: str, compute: Computation) -> argparse.ArgumentParser:
        parser: argparse.ArgumentParser = subparsers.add_parser(
            name, help=summary, description=f"Print {summary} of the matrix in each file."
        )
        add_input_arguments(parser)
        parser.set_defaults(run=partial(answer_each, compute))
        return parser

    minpoly = command("minpoly", "the minimal polynomial", _minpoly)
    charpoly = command("charpoly", "the characteristic polynomial", _charpoly)
    order = command("order", "the multiplicative or projective order", _order)
    frobenius = command("frobenius", "the invariant factors or the Frobenius form", _frobenius)
    for parser in (minpoly, charpoly, frobenius):
        parser.add_argument("--factor", action="store_true", help="factor into irreducibles")

    minpoly.add_argument(
        "--epsilon",
        type=_probability,
        metavar="E",
        help="do without a proof, and be wrong with probability at most E, as 0.01, 1/100 or 2^-40",
    )
    minpoly.add_argument("--seed", type=int, metavar="S", help="seed of the random vectors")
    minpoly.add_argument(
        "--algorithm",
        choices=("auto", "neunhoeffer_praeger", "steel"),
        default="auto",
        help="default: auto, the fastest",
    )
    order.add_argument(
        "--projective", action="store_true", help="the least power that is a scalar, and the scalar"
    )
    order.add_argument(
        "--pseudo",
        action="store_true",
        help="accept a multiple of the order, where the order needs a hard factorization",
    )
    frobenius.add_argument("--form", action="store_true", help="also print the form as a matrix")
    frobenius.add_argument(
        "--transformation",
        action="store_true",
        help="also print the form, and a matrix P with P^-1 M P = form",
    )


def _probability(word: str) -> Fraction:
    try:
        if power := _POWER.fullmatch(word):
            value = Fraction(power[1]) ** int(power[2])
        else:
            value = Fraction(word if _FRACTION.fullmatch(word) else "")
    except (ValueError, ZeroDivisionError):
        raise argparse.ArgumentTypeError(
            f"{word!r} is not a number such as 0.01, 1/100 or 2^-40"
        ) from None
    if not 0 < value < Fraction(1, 2):
        raise argparse.ArgumentTypeError(f"{word} does not lie strictly between 0 and 1/2")
    return value


def _minpoly(matrix: "Matrix", arguments: argparse.Namespace) -> Answer:
    analysis = mp.analyze(
        matrix,
        algorithm=arguments.algorithm,
        proof=arguments.epsilon is None,
        epsilon=arguments.epsilon,
        seed=arguments.seed,
    )
    answer = _polynomial(analysis.minimal_polynomial, arguments.factor)
    answer.record.update(proven=bool(analysis.is_proven), error_bound=str(analysis.error_bound))
    if not analysis.is_proven:
        answer.lines.append(f"not proven: wrong with probability at most {arguments.epsilon}")
    return answer


def _charpoly(matrix: "Matrix", arguments: argparse.Namespace) -> Answer:
    answer = _polynomial(mp.characteristic_polynomial(matrix), arguments.factor)
    answer.record.update(proven=True)
    return answer


def _order(matrix: "Matrix", arguments: argparse.Namespace) -> Answer:
    from sage_minpoly.rows.codes import field_codes

    pseudo = arguments.pseudo
    if not arguments.projective:
        order = mp.multiplicative_order(matrix, pseudo=pseudo)
        return Answer([str(order)], {"order": int(order), "pseudo": pseudo})
    order, scalar = mp.projective_order(matrix, pseudo=pseudo)
    code = int(field_codes(matrix.base_ring()).encode(scalar))
    return Answer(
        [str(order), f"scalar: {scalar}"],
        {"projective_order": int(order), "scalar": code, "pseudo": pseudo},
    )


def _frobenius(matrix: "Matrix", arguments: argparse.Namespace) -> Answer:
    from sage_minpoly.rows.entries import to_codes

    factors = [_polynomial(f, arguments.factor) for f in mp.invariant_factors(matrix)]
    answer = Answer(
        [factor.lines[0] for factor in factors],
        {"invariant_factors": [factor.record["coefficients"] for factor in factors]},
    )
    if arguments.factor:
        answer.record["factors"] = [factor.record["factors"] for factor in factors]
    matrices: dict[str, Any] = {}
    if arguments.transformation:
        form, transformation = mp.frobenius_form(matrix, transformation=True)
        matrices.update(form=form, transformation=transformation)
    elif arguments.form:
        matrices.update(form=mp.frobenius_form(matrix))
    for title, result in matrices.items():
        rows = to_codes(result).tolist()
        if arguments.json:
            answer.record[title] = rows
        else:
            answer.lines.extend([f"{title}:", *_aligned(rows)])
    return answer


def _polynomial(polynomial: "Polynomial", is_factored: bool) -> Answer:
    if not is_factored:
        return Answer([str(polynomial)], {"coefficients": _codes(polynomial)})
    factorization = polynomial.factor()
    factors = [
        {"coefficients": _codes(factor), "multiplicity": int(multiplicity)}
        for factor, multiplicity in factorization
    ]
    return Answer([str(factorization)], {"coefficients": _codes(polynomial), "factors": factors})


def _codes(polynomial: "Polynomial") -> list[int]:
    from sage_minpoly.rows.codes import coefficient_codes

    return list(coefficient_codes(polynomial).tolist())


def _aligned(rows: list[list[int]]) -> list[str]:
    """Return rows of codes in brackets, which can be read back as a table."""
    width = len(str(max(map(max, rows), default=0)))
    return [f"[{' '.join(str(code).rjust(width) for code in row)}]" for row in rows]
