"""Submodules and composition factors, by the MeatAxe. Every answer is proven."""

from typing import Any

from sage_minpoly import rows
from sage_minpoly._sage import ZZ, Element, Matrix, SageMatrix
from sage_minpoly.algorithms.meataxe import composition
from sage_minpoly.algorithms.meataxe.splitting import Irreducible, split
from sage_minpoly.algorithms.meataxe.submodules import Module
from sage_minpoly.api import arguments
from sage_minpoly.progress import whole_call

# The matrices of the module's size that are held at a time: for each generator, and for a word.
_COPIES_OF_A_GENERATOR, _COPIES_FOR_A_WORD = 4, 14


def composition_factors(
    generators: Any, *, seed: int | None = None, field: Any = None
) -> list[tuple[list[Matrix], Element]]:
    """Return a pair ``(generators, multiplicity)`` for each isomorphism type of composition factor.

    INPUT:

    - ``generators`` -- a list of square matrices of one size over a finite field, or a matrix
      group. They act on rows, and may be singular.

    - ``seed`` -- an integer, to make the random choices apart from Sage's ``set_random_seed``

    - ``field`` -- as for :func:`minimal_polynomial`

    OUTPUT: the pairs, by rising dimension. Each factor has a matrix for each generator given. The
    random choices decide the time, the factors' bases, and the order within one dimension.

    EXAMPLES::

        >>> cycle = matrix(GF(3), [[0, 1, 0], [0, 0, 1], [1, 0, 0]])
        >>> swap = matrix(GF(3), [[0, 1, 0], [1, 0, 0], [0, 0, 1]])
        >>> sorted(mp.composition_factors([cycle, swap]))
        [([[1], [1]], 2), ([[1], [2]], 1)]
    """
    module, rng = loaded_module(generators, field), arguments.random_source(seed)
    with whole_call(len(module[0])):
        factors = composition.composition_factors(module, rng)
        unload = module[0].backend.unload
        return [(list(map(unload, factor.module)), ZZ(count)) for factor, count in factors]


def is_irreducible(generators: Any, *, seed: int | None = None, field: Any = None) -> bool:
    """Return whether a module is not zero, and has no submodule but zero and itself.

    The arguments are those of :func:`composition_factors`. The proof is Norton's criterion.

    EXAMPLES::

        >>> rotation = matrix(GF(3), [[0, 1], [2, 0]])
        >>> mp.is_irreducible([rotation]), mp.is_irreducible([rotation], field=9)
        (True, False)
    """
    module, rng = loaded_module(generators, field), arguments.random_source(seed)
    with whole_call(n := len(module[0])):
        return n > 0 and isinstance(split(module, rng, lengthens=False), Irreducible)


def proper_submodule(
    generators: Any, *, seed: int | None = None, field: Any = None
) -> Matrix | None:
    """Return a basis of a submodule other than zero and the module, or ``None`` if there is none.

    The arguments are those of :func:`composition_factors`. The basis is the rows of a matrix.

    EXAMPLES::

        >>> mp.proper_submodule([matrix(GF(2), [[1, 1], [0, 1]])])
        [0 1]
    """
    module, rng = loaded_module(generators, field), arguments.random_source(seed)
    with whole_call(n := len(module[0])):
        if not n or isinstance(found := split(module, rng, lengthens=False), Irreducible):
            return None
        return module[0].backend.unload(found.basis[: found.dimensions[0]])


def loaded_module(generators: Any, field: Any) -> Module:
    """Return the generators as rows over one field."""
    matrices = arguments.over_one_field(_listed(generators), field)
    backend, n = rows.backend_for(matrices[0].base_ring()), matrices[0].nrows()
    copies = _COPIES_OF_A_GENERATOR * len(matrices) + _COPIES_FOR_A_WORD
    rows.require_room(backend, n, n, copies, results=len(matrices))
    return [backend.load(g) for g in matrices]


def _listed(generators: Any) -> list[Any]:
    """Return the generators of a group, or those that were listed. The trivial group gives 1."""
    if type(generators).__name__ == "GapElement" and generators.IsGroup():
        return list(generators.GeneratorsOfGroup()) or [generators.One()]
    if hasattr(generators, "gens") and hasattr(generators, "matrix_space"):
        return list(generators.gens()) or [generators.one()]
    if isinstance(generators, SageMatrix) or not hasattr(generators, "__len__"):
        advice = "; put a single matrix in a list" if hasattr(generators, "nrows") else ""
        raise TypeError(
            "expected a list of matrices or a matrix group, not "
            f"{type(generators).__name__}{advice}"
        )
    if hasattr(generators, "gens"):
        raise TypeError(f"{generators} is no matrix group: give a list of matrices")
    if not len(generators):
        raise ValueError("a module needs at least one generator, which gives its dimension")
    return list(generators)
