"""The worker's answers for GAP's MeatAxe. ``gap/meataxe.g`` is the other half.

The generators of a module come as one matrix, each below the one before.
"""

from gap_bridge.request import Message, Request, hexadecimals, polynomials
from gap_bridge.transfer import write_row
from sage_minpoly.algorithms.forms.echelon import reduced_echelon_form
from sage_minpoly.algorithms.meataxe import composition
from sage_minpoly.algorithms.meataxe.splitting import Irreducible, split, without_mixtures
from sage_minpoly.algorithms.meataxe.submodules import Module
from sage_minpoly.polynomials.arithmetic import product
from sage_minpoly.rows import Rows
from sage_minpoly.rows.krylov import orbit


def irreducibility_test(request: Request) -> Message:
    found = split(_module(request), request.rng(), lengthens=False)
    if isinstance(found, Irreducible):
        return _described(request, [found])
    # GAP's MeatAxe takes the first entry of a basis vector that is not zero for its pivot.
    return {"submodule": request.written(reduced_echelon_form(found.basis[: found.dimensions[0]]))}


def collected_factors(request: Request) -> Message:
    pairs = composition.composition_factors(_module(request), request.rng())
    multiplicities = hexadecimals(*(count for _, count in pairs))
    return {**_described(request, [f for f, _ in pairs]), "multiplicities": multiplicities}


def composition_factors(request: Request) -> Message:
    factors = composition.factors_from_the_bottom(_module(request), request.rng())
    return _described(request, list(factors))


def _module(request: Request) -> Module:
    stacked = request.matrix()
    n = stacked.width
    return [stacked[start : start + n] for start in range(0, len(stacked), n)]


def _described(request: Request, factors: list[Irreducible]) -> Message:
    """Each field has a part, ended by /, for each factor. A part is empty if there is no value."""
    each = [{**_generators(request, f.module), **_norton(request, f)} for f in factors]
    names = {name for fields in each for name in fields}
    return {name: "".join(f"{fields.get(name, '')}/" for fields in each) for name in names}


def _generators(request: Request, module: Module) -> Message:
    is_given = len(module[0]) == request.width()  # Then GAP has them.
    return {"generators": "" if is_given else " ".join(map(request.written, module))}


def _norton(request: Request, known: Irreducible) -> Message:
    """Return the data of Norton's criterion, or none: a word of GAP's MeatAxe has no mixtures."""
    if not (irreducible := without_mixtures(known, request.rng())):
        if request.flag("needs_words"):
            raise ArithmeticError("no word of the library's shape was found for a factor")
        return {}
    word, p = irreducible.word, irreducible.factor
    A = word.at(irreducible.module)
    return {
        "products": hexadecimals(*(place + 1 for pair in word.products for place in pair)),
        "coefficients": write_row(word.coefficients),
        "word": request.written(A),
        "polynomials": polynomials(product(p.backend, irreducible.invariant_factors), p),
        "null_vector": request.written(
            _first_relation(orbit(irreducible.null_vector, A, p.degree))
        ),
    }


def _first_relation(null_space: Rows) -> Rows:
    """Return the vector that GAP's NullspaceMat lists first: it ends soonest, and with a 1.

    With this one, the library finds the identity as the isomorphism of a module with itself.
    """
    backwards = range(null_space.width - 1, -1, -1)
    form = reduced_echelon_form(null_space.columns(backwards))
    return form[len(form) - 1].columns(backwards)
