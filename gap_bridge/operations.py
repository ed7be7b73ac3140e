"""What the worker does for each request: the library's public functions, between two codings."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import sage_minpoly as mp
from gap_bridge import protocol
from gap_bridge.subfields import characteristic_over, minimal_over
from gap_bridge.transfer import coefficient_row, numbers, read_codes, read_field, write_codes
from sage_minpoly._sage import QQ, Matrix, Polynomial
from sage_minpoly.rows.codes import field_codes
from sage_minpoly.rows.entries import from_codes, to_codes

Message: TypeAlias = Mapping[str, str]


def reply_to(line: bytes) -> Message:
    """Return the reply to a request; whatever goes wrong becomes its field ``error``."""
    try:
        request = protocol.parse(line)
        if request.get("protocol") != protocol.VERSION:
            raise ValueError(f"this worker speaks protocol {protocol.VERSION} only")
        operation = _OPERATIONS[request["operation"]]
        return operation(from_codes(read_field(request), read_codes(request)), request)
    except Exception as error:
        cause = " ".join(str(error).split())
        is_plain = cause and isinstance(error, ValueError | TypeError | ArithmeticError)
        return {"error": cause if is_plain else f"{type(error).__name__} in the worker: {cause}"}


def _minimal_polynomial(M: Matrix, request: Message) -> Message:
    minimal = mp.minimal_polynomial(M, **_options(request))
    return {"polynomial": _write(minimal_over(minimal, *_degrees(request)))}


def _characteristic_polynomial(M: Matrix, request: Message) -> Message:
    characteristic = mp.characteristic_polynomial(M)
    return {"polynomial": _write(characteristic_over(characteristic, *_degrees(request)))}


def _analyze(M: Matrix, request: Message) -> Message:
    analysis = mp.analyze(M, **_options(request))
    minimal = minimal_over(analysis.minimal_polynomial, *_degrees(request))
    characteristic = characteristic_over(analysis.characteristic_polynomial, *_degrees(request))
    bound = QQ(analysis.error_bound)
    timings = (f"{phase}:{round(time * 1e9):x}" for phase, time in analysis.timings.items())
    return {
        "minimal": _write(minimal),
        "characteristic": _write(characteristic),
        "is_proven": str(analysis.is_proven).lower(),
        "error_bound": f"{int(bound.numerator()):x} {int(bound.denominator()):x}",
        "is_cyclic": str(minimal.degree() == characteristic.degree()).lower(),
        "algorithm": analysis.algorithm,
        "backend": analysis.backend,
        "nanoseconds": " ".join(timings),
        **({} if analysis.blocks is None else {"blocks": f"{analysis.blocks:x}"}),
    }


def _order(M: Matrix, request: Message) -> Message:
    return {"order": f"{int(mp.multiplicative_order(M, **_options(request))):x}"}


def _projective_order(M: Matrix, request: Message) -> Message:
    order, scalar = mp.projective_order(M, **_options(request))
    codes = field_codes(M.base_ring()).encode_all([scalar])
    return {"order": f"{int(order):x}", "scalar": write_codes(codes.reshape(1, 1))}


def _invariant_factors(M: Matrix, _: Message) -> Message:
    return {"factors": "".join(map(_write, mp.invariant_factors(M)))}


def _frobenius_form(M: Matrix, _: Message) -> Message:
    form, transformation = map(to_codes, mp.frobenius_form(M, transformation=True))
    return {"form": write_codes(form), "transformation": write_codes(transformation)}


def _write(polynomial: Polynomial) -> str:
    return write_codes(coefficient_row(polynomial))


def _degrees(request: Message) -> list[int]:
    """Return the degrees of GAP's fields F and E; without them, any two that are equal."""
    return numbers(request.get("degrees", "1 1"))


def _options(request: Message) -> dict[str, Any]:
    return {name: read(request[name]) for name, read in _OPTIONS.items() if name in request}


_OPTIONS: dict[str, Callable[[str], object]] = {
    "algorithm": str,
    "epsilon": lambda text: QQ(tuple(numbers(text))),
    "proof": lambda text: text == "true",
    "pseudo": lambda text: text == "true",
    "seed": lambda text: int(text, 16),
}
_OPERATIONS: dict[str, Callable[[Matrix, Message], Message]] = {
    "minimal_polynomial": _minimal_polynomial,
    "characteristic_polynomial": _characteristic_polynomial,
    "analyze": _analyze,
    "order": _order,
    "projective_order": _projective_order,
    "invariant_factors": _invariant_factors,
    "frobenius_form": _frobenius_form,
}
