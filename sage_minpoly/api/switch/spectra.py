"""What stands in for Sage's methods that begin by factoring the characteristic polynomial.

The others ask the matrix for ``fcp()``. So the faster side factors, and the polynomial is cached as
it would have been.
"""

from functools import lru_cache, partial
from typing import Any

from sage_minpoly import rows
from sage_minpoly._sage import Element, Field, FreeModule, Matrix, Polynomial
from sage_minpoly.algorithms.evaluation import evaluate_at
from sage_minpoly.algorithms.forms import echelon
from sage_minpoly.algorithms.forms.factors import factors_of
from sage_minpoly.algorithms.forms.normal_forms import Form
from sage_minpoly.algorithms.forms.primary import Component, primary_components
from sage_minpoly.api import arguments
from sage_minpoly.api.jordan import unload_factors
from sage_minpoly.polynomials.arithmetic import RowPolynomial
from sage_minpoly.rows import Rows
from sage_minpoly.rows.codes import is_finite_field
from sage_minpoly.rows.elimination import null_space
from sage_minpoly.rows.moving import stacked
from sage_minpoly.rows.sage_io.caches import cache_of
from sage_minpoly.rows.sage_io.subspaces import subspace

# Sage's modules can be imported only once it has started.
from sage.structure.sequence import Sequence  # isort: skip


def fcp(M: Matrix, var: Any = "x") -> Any:
    f = M.charpoly(var)
    return unload_factors(factors_of(_on_rows(f)), f.parent())


def eigenvalues(M: Matrix, extend: Any = True) -> Any:
    cache = cache_of(M)
    if "eigenvalues" in cache:
        return None
    if not extend:
        field = _field_of_roots(M.base_ring())
        return Sequence([field(-p[0]) for p, e in M.fcp() if p.degree() == 1 for _ in range(e)])
    try:
        closure = M.base_ring().algebraic_closure()
    except (NotImplementedError, AttributeError, ValueError):
        return None
    values = []
    for p, e in M.fcp():
        roots = [(-p[0], 1)] if p.degree() == 1 else p.change_ring(closure).roots()
        values += [root for root, _ in roots for _ in range(e)]
    cache["eigenvalues"] = Sequence(values)
    return None


def decomposition(
    M: Matrix, algorithm: Any = "spin", is_diagonalizable: Any = False, dual: Any = False
) -> Any:
    if algorithm != "spin":
        return None
    spaces = partial(_primary_spaces, factors=M.fcp(), is_diagonalizable=is_diagonalizable)
    return (spaces(M), spaces(M.transpose())) if dual else spaces(M)


def _primary_spaces(M: Matrix, factors: Any, is_diagonalizable: Any) -> Any:
    def space(component: Component) -> Any:
        is_linear = component.irreducible.degree == 1
        basis = component.null_space(1) if is_linear and is_diagonalizable else component.basis
        reduced = basis.backend.unload(echelon.reduced_echelon_form(basis))
        # For a linear factor Sage takes a kernel, which is dense whatever the matrix is.
        return subspace(reduced.sparse_matrix() if M.is_sparse() and not is_linear else reduced)

    if len(factors) == 1:
        spaces = [FreeModule(M.base_ring(), M.nrows())]
    else:
        spaces = list(map(space, _components(_load(M), factors)))
    pairs = [(V, e == 1) for V, (_, e) in zip(spaces, factors, strict=True)]
    return Sequence(pairs, universe=tuple, check=False, cr=True)


def eigenspaces_left(
    M: Matrix, format: Any = "all", var: Any = "a", algebraic_multiplicity: Any = False
) -> None:
    """Put the spaces in the cache. Sage's right eigenspaces and its eigenvectors come here too."""
    if algebraic_multiplicity not in (True, False):
        return
    format = M._eigenspace_format(format)
    if (key := f"eigenspaces_left_{format}{var}") in cache_of(M):
        return
    factors = M.fcp()
    if format == "all" and any(p.degree() > 1 for p, _ in factors):
        raise NotImplementedError(  # Sage's own words, which come after its first large kernel.
            "unable to construct eigenspaces for eigenvalues outside the base field,\n"
            "try the keyword option: format='galois'"
        )
    if len(factors) == 1 and (p := factors[0][0]).degree() == 1:  # One null space needs no form.
        spaces = [(-p[0], _span(null_space(evaluate_at(_on_rows(p), _load(M)))))]
    else:
        components = _components(_load(M), factors)
        spaces = [_eigenspace(p, components[i], f"{var}{i}") for i, (p, _) in enumerate(factors)]
    triples = [(*space, e) for space, (_, e) in zip(spaces, factors, strict=True)]
    cache_of(M)[key] = Sequence(triples, cr=True, check=False)


def _span(basis: Rows) -> Any:
    return subspace(basis.backend.unload(echelon.reduced_echelon_form(basis)), with_basis=True)


def _eigenspace(p: Polynomial, component: Component, name: str) -> tuple[Element, Any]:
    """Return a root of the irreducible p, with this name if it is new, and its eigenspace."""
    backend, ring = component.basis.backend, p.parent()
    if p.degree() == 1:
        return -p[0], _span(component.null_space(1))
    root = p.root_field(name, check_irreducible=False).gen()
    ambient = FreeModule(root.parent(), component.basis.width)
    larger = ambient.base_ring()  # Sage may remember an equal field, whose root has another name.
    vectors = [
        [larger(backend.codes.polynomial(ring, codes)) for codes in backend.read(v).tolist()]
        for v in echelon.eigenvectors(component)
    ]
    return root, ambient.span_of_basis(vectors, check=False, already_echelonized=True)


def jordan_form(
    M: Matrix,
    base_ring: Any = None,
    sparse: Any = False,
    subdivide: Any = True,
    transformation: Any = False,
    eigenvalues: Any = None,
    check_input: Any = True,
) -> Any:
    if eigenvalues is not None or (base_ring is not None and not is_finite_field(base_ring)):
        return None
    if base_ring is not None:
        return M.change_ring(base_ring).jordan_form(None, sparse, subdivide, transformation)
    factors = M.fcp()
    if any(p.degree() > 1 for p, _ in factors):
        raise RuntimeError(f"Some eigenvalue does not exist in {M.base_ring()}.")
    on_columns = _load(M).transpose()
    components = _components(on_columns, factors, with_bases=bool(transformation))
    backend = on_columns.backend
    form = Form(backend, [(c.irreducible, e) for c in components for e in c.exponents], None)
    J = backend.unload(form.matrix())
    if (field := _field_of_roots(M.base_ring())) is not M.base_ring():
        J = J.change_ring(field)
    J = J.sparse_matrix() if sparse else J
    if subdivide:
        J.subdivide(form.borders(), form.borders())
    if not transformation:
        return J
    chains = stacked([echelon.jordan_chains(component, on_columns) for component in components])
    return J, M.parent()(backend.unload(chains.transpose()))


def _on_rows(f: Polynomial) -> RowPolynomial:
    return RowPolynomial.from_sage(rows.backend_for(f.base_ring()), f)


def _load(M: Matrix) -> Rows:
    return rows.load(arguments.square_matrix(M, None), rows.MANY_COPIES, results=2)


def _components(M: Rows, factors: Any, with_bases: bool = True) -> list[Component]:
    """Return the component of each of Sage's factors, in their order."""
    irreducibles = [_on_rows(p) for p, _ in factors]
    found = primary_components(M, arguments.random_source(), with_bases, irreducibles)
    component_of = {component.irreducible: component for component in found}
    return [component_of[p] for p in irreducibles]


@lru_cache(maxsize=64)
def _field_of_roots(field: Field) -> Field:
    """Some versions of Sage find the roots of a polynomial over Zmod(p) in GF(p)."""
    ((zero, _),) = arguments.polynomial_ring(field, "x").gen().roots()
    return zero.parent()
