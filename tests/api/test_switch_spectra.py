"""Factors, eigenspaces and Jordan forms with ``patch_sage()`` on, against Sage's own."""

import pickle
from copy import copy
from random import Random

import pytest
from fields import FIELDS
from structures import plant

import sage_minpoly as mp
from sage_minpoly._sage import (
    GF,
    QQ,
    FreeModule,
    MatrixSpace,
    load_libgap,
    matrix,
    random_matrix,
    vector,
)
from sage_minpoly.api.switch import choice, spectra
from sage_minpoly.rows.sage_io import subspaces

NAMES = "GF(2)", "GF(4)", "GF(47)", "GF(65521)", "Zmod(7)", "GF(9), not Conway", "GF(2^31-1)"
NAMES += "GF(25) by PARI", "GF(8) by NTL"
KINDS = [(name, False) for name in NAMES] + [("GF(3)", True), ("GF(9), not Conway", True)]
CALLS = {
    "fcp": lambda A: A.fcp("t"),
    "eigenvalues": lambda A: A.eigenvalues(),
    "eigenvalues in the field": lambda A: A.eigenvalues(extend=False),
    "decomposition": lambda A: A.decomposition(),
    "dual decomposition": lambda A: A.decomposition(is_diagonalizable=True, dual=True),
    "all eigenspaces": lambda A: A.eigenspaces_left(),
    "left eigenspaces": lambda A: A.left_eigenspaces("galois", "a", True),
    "right eigenspaces": lambda A: A.eigenspaces_right(format=None),
    "left eigenvectors": lambda A: A.eigenvectors_left(extend=False),
    "right eigenvectors": lambda A: A.right_eigenvectors(),
    "Jordan form": lambda A: A.jordan_form(sparse=True, subdivide=False),
    "Jordan basis": lambda A: A.jordan_form(transformation=True),
}


@pytest.fixture
def factored(monkeypatch):
    """The polynomials that we factor. The switch is off, but knows no matrix as small."""
    seen, own = [], spectra.factors_of
    monkeypatch.setattr(spectra, "factors_of", lambda f: seen.append(f) or own(f))
    monkeypatch.setattr(choice, "_is_packed", lambda field: True)
    monkeypatch.setattr(choice, "is_faster", lambda name, M: M.nrows() > 1)
    yield seen
    mp.unpatch_sage()


def visible(result):
    """Return all that a program can see of a result.

    It is text, as Sage can fail to compare vectors over root fields that differ only in name.
    """
    if isinstance(result, list | tuple) or hasattr(result, "radical_value"):
        inner = list(map(visible, result))
    elif hasattr(result, "basis"):
        inner = visible(result.basis()), result.echelonized_basis_matrix().str(), hash(result)
    else:
        inner = str(result), hasattr(result, "parent") and repr(result.parent())
    return type(result), repr(result), inner


def outcome(call, M):
    A = copy(M)
    try:
        result = visible(call(A))
    except Exception as error:
        return type(error), str(error)
    return result, {key for key in A._get_cache() if str(key).startswith(("eigen", "charpoly"))}


def is_taken_over(call, M, factored):
    mp.unpatch_sage()
    expected = outcome(call, M)
    factored.clear()
    mp.patch_sage()
    assert outcome(call, M) == expected
    return bool(factored)


def planted(field, splits, sparse=False):
    x = field["x"].gen()
    exponents = {x - 1: [3, 1, 1], x: [2, 2]}
    if not splits:
        quadratics = (x**2 + x + field.random_element() for _ in range(1000))
        exponents = {x - 1: [2], next(p for p in quadratics if p.is_irreducible()): [2, 1]}
    M = plant(exponents, Random(0)).matrix
    return MatrixSpace(field, M.nrows(), sparse=sparse)(M.list())


@pytest.mark.parametrize("splits", [True, False], ids=["split", "not split"])
@pytest.mark.parametrize(("name", "sparse"), KINDS)
def test_results_errors_and_caches_are_sages(name, sparse, splits, factored):
    M = planted(FIELDS[name], splits, sparse)
    for title, call in CALLS.items():
        if sparse and title == "Jordan basis":  # For that, SageMath 9.5 gives a singular matrix.
            continue
        # Sage has an algebraic closure for prime fields only.
        assert is_taken_over(call, M, factored) or title == "eigenvalues", title


@pytest.mark.parametrize(("name", "sparse"), KINDS)
def test_the_eigenspace_of_a_single_eigenvalue(name, sparse, factored):
    field = FIELDS[name]
    M = plant({field["x"].gen() + field.gen(): [3, 2, 1]}, Random(0)).matrix
    M = MatrixSpace(field, 6, sparse=sparse)(M.list())
    for title in "all eigenspaces", "left eigenspaces", "right eigenvectors":
        assert is_taken_over(CALLS[title], M, factored), title


@pytest.mark.parametrize("q", [2, 7])
def test_matrices_whose_echelon_bases_have_gaps(q, factored):
    field, cycles = GF(q), [(1, 5, 3), (2, 9, 6), (4, 8, 7, 10)]
    entries = {(c[i - 1], c[i]): 1 for c in cycles for i in range(len(c))}
    nilpotent = matrix(field, 7, 7, {(5, 1): 1, (1, 3): 1, (6, 0): 1, (6, 3): 1}, sparse=False)
    for M in matrix(field, 11, 11, entries, sparse=False), nilpotent, nilpotent**0:
        for title in "decomposition", "left eigenspaces", "Jordan basis":
            assert is_taken_over(CALLS[title], M, factored)


def test_a_sparse_matrix_has_the_jordan_basis_of_the_dense_one(factored):
    M = planted(GF(3), splits=True, sparse=True)
    expected = M.dense_matrix().jordan_form(transformation=True)
    mp.patch_sage()
    J, P = M.jordan_form(transformation=True)
    assert expected == (J, P) and P.parent() is M.parent() and factored


def test_random_matrices(factored):
    for q in 3, 9, 251:
        M = random_matrix(GF(q, "a"), 7)
        for title in "fcp", "decomposition", "left eigenspaces", "eigenvalues in the field":
            assert is_taken_over(CALLS[title], M, factored)


@pytest.mark.parametrize("name", ["a relative extension", "a quotient ring"])
def test_fields_with_a_factoring_of_their_own_stay_with_sage(name, factored):
    M = matrix(FIELDS[name], [[1, 1], [0, 2]])
    assert not is_taken_over(CALLS["fcp"], M, factored)


def test_sage_may_do_the_factoring(factored, monkeypatch):
    monkeypatch.setattr(choice, "is_faster", lambda name, M: name != "fcp")
    for title in "decomposition", "left eigenspaces", "Jordan basis":
        splits = title == "Jordan basis"
        assert not is_taken_over(CALLS[title], planted(GF(9, "a"), splits), factored)


def test_a_matrix_that_gap_holds(factored):
    load_libgap()
    M = planted(GF(7), splits=True)
    expected = M.decomposition(), M.eigenspaces_left(), M.jordan_form()
    mp.patch_sage()
    A = MatrixSpace(GF(7), 9, implementation="gap")(M.list())
    assert (A.decomposition(), A.eigenspaces_left(), A.jordan_form()) == expected


def test_a_second_call_reads_the_cache_until_the_matrix_changes(factored):
    M = planted(GF(7), splits=True)
    mp.patch_sage()
    for call in lambda: M.eigenspaces_right(algebraic_multiplicity=True), M.eigenvalues:
        assert call() is call()
    assert len(factored) == 2
    M.set_block(0, 0, M**0)
    assert M.eigenvalues() == [1] * 9 and M.eigenspaces_right()[0][1].dimension() == 9


def test_other_arguments(factored):
    M = planted(GF(3), splits=False)
    assert is_taken_over(lambda A: A.jordan_form(GF(9, "a"), transformation=True), M, factored)
    assert is_taken_over(
        lambda A: A.eigenspaces_left("galois", "b"), planted(GF(11), False), factored
    )
    for call in (
        lambda A: A.decomposition(algorithm="kernel"),
        lambda A: A.decomposition(algorithm="unknown"),
        lambda A: A.jordan_form(eigenvalues=[(1, 8)]),
        lambda A: A.jordan_form(QQ),
        lambda A: A.eigenspaces_left(format="some"),
        lambda A: A.eigenspaces_left(algebraic_multiplicity="yes"),
        lambda A: A.eigenvectors_left(A),
        lambda A: A[:3].eigenspaces_left(),
        lambda A: A.fcp(colour=1),
    ):
        assert not is_taken_over(call, M, factored)


@pytest.mark.parametrize("with_basis", [False, True])
@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("q", [2, 7, 9])
def test_a_filled_subspace_behaves_as_a_constructed_one(q, sparse, with_basis):
    field = GF(q, "a")
    echelon = matrix(field, [[1, 1, 0, 1], [0, 0, 1, 1]], sparse=sparse)
    V = FreeModule(field, 4, sparse=sparse)
    ours = subspaces.subspace(echelon, with_basis)
    sages = (V.span_of_basis if with_basis else V.span)(echelon.rows())
    assert subspaces._can_fill(field, sparse, with_basis)
    assert ours == sages == pickle.loads(pickle.dumps(ours)) and visible(ours) == visible(sages)
    assert (ours.gen(0) + ours.gen(1)).parent() is ours and len(list(ours)) == q * q
    assert ours.coordinates(vector(field, [1, 1, 1, 2])) == [1, 1] and V.gen(0) not in ours
    assert (V / ours).dimension() == 2 and echelon.row(0).parent() is V


def test_subspaces_are_constructed_where_filling_goes_wrong(monkeypatch):
    monkeypatch.setattr(subspaces, "_filled", lambda E, flag: subspaces._constructed(E[:1], flag))
    monkeypatch.setattr(subspaces, "_can_fill", subspaces._can_fill.__wrapped__)
    assert subspaces.subspace(matrix(GF(5), [[1, 0, 2], [0, 1, 3]])).dimension() == 2


@pytest.mark.parametrize(("level", "p"), [(143, 7), (67, 5)])
def test_hecke_operators_modulo_p(level, p, factored):
    modsym = pytest.importorskip("sage.modular.modsym.modsym", exc_type=ImportError)

    def spectrum():
        modsym.ModularSymbols_clear_cache()
        space = modsym.ModularSymbols(level, 2, sign=1, base_ring=GF(p))
        T = space.hecke_operator(2)
        parts = [part.free_module() for part in T.decomposition()]
        pieces = [part.free_module() for part in space.decomposition(bound=3)]
        return visible([T.fcp(), parts, pieces, T.matrix().eigenspaces_left(format="galois")])

    expected = spectrum()
    mp.patch_sage()
    assert spectrum() == expected and len(factored) >= 2


def test_graphs(factored):
    graphs = pytest.importorskip("sage.graphs.graph_generators", exc_type=ImportError).graphs
    for graph, p in (
        (graphs.PetersenGraph(), 5),
        (graphs.PaleyGraph(13), 7),
        (graphs.CubeGraph(4), 2),
    ):
        for M in graph.adjacency_matrix(), graph.laplacian_matrix(sparse=False):
            for title in "fcp", "decomposition", "left eigenspaces", "Jordan basis":
                assert is_taken_over(CALLS[title], M.change_ring(GF(p)), factored)
