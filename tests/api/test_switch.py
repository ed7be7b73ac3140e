"""Sage's methods with ``patch_sage()`` on, against the same methods with it off."""

from concurrent.futures import ThreadPoolExecutor
from copy import copy
from random import Random

import pytest

import sage_minpoly as mp
from sage_minpoly import _sage, rows, tuning
from sage_minpoly._sage import (
    GF,
    QQ,
    ZZ,
    FreeModule,
    MatrixSpace,
    Zmod,
    block_diagonal_matrix,
    companion_matrix,
    load_libgap,
    matrix,
    set_random_seed,
)
from sage_minpoly.api import arguments
from sage_minpoly.api.switch import choice
from sage_minpoly.experiments import compare
from sage_minpoly.experiments.routines import SAGE
from sage_minpoly.experiments.timing import Rules, measure

F7, F9 = GF(7), GF(9, "a")
#: A field and the options of a matrix space, for each of Sage's classes.
SPACES = {
    "M4RI": (GF(2), {}),
    "M4RIE": (GF(4, "a"), {}),
    "floats": (F7, {}),
    "doubles": (GF(65521), {}),
    "Zmod": (Zmod(7), {}),
    "generic": (F9, {}),
    "generic, prime": (F7, {"implementation": "generic"}),
    "large prime": (GF(2**31 - 1), {}),
    "sparse": (F7, {"sparse": True}),
    "sparse, generic": (F9, {"sparse": True}),
}
FORMATS = "right", "bottom", "left", "top", "invariants"


def planted(field, **options):
    """Return an invertible 8 x 8 matrix with the invariant factors x - 1, f and f (x - 1)."""
    x = field["x"].gen()
    f = (x - 1) * (x**2 + x + 1)
    M = block_diagonal_matrix([companion_matrix(g) for g in (x - 1, f, f * (x - 1))])
    generator = Random(0)
    for _ in range(40):
        i, j = generator.sample(range(8), 2)
        c = field.gen() + generator.randrange(5)
        M.add_multiple_of_row(i, j, c)
        M.add_multiple_of_column(j, i, -c)
    return MatrixSpace(field, 8, **options)(M.list())


@pytest.fixture
def calls(monkeypatch):
    """The matrices that reach our routines. The switch is off, but knows no matrix as small."""
    seen, door = [], arguments.square_matrix
    monkeypatch.setattr(arguments, "square_matrix", lambda M, F: seen.append(M) or door(M, F))
    monkeypatch.setattr(choice, "_is_packed", lambda field: True)
    monkeypatch.setattr(tuning, "SWITCH_NEARLY_TRIANGULAR_DIMENSIONS", {})
    monkeypatch.setattr(choice, "is_faster", lambda name, M: M.nrows() > 1)
    yield seen
    mp.unpatch_sage()


def outcome(call, M):
    """Return all that a program can see of a call on a matrix with nothing cached."""
    try:
        result = call(copy(M))
    except Exception as error:
        return type(error), str(error)
    return result, type(result), hasattr(result, "parent") and result.parent(), repr(result)


def is_taken_over(call, M, calls):
    """Check that the switch changes nothing in the outcome, and say whether we did the work."""
    mp.unpatch_sage()
    calls.clear()
    expected = outcome(call, M)
    assert not calls
    mp.patch_sage()
    assert outcome(call, M) == expected
    return bool(calls)


def assert_taken_over(call, M, calls):
    assert is_taken_over(call, M, calls)
    call(copy(M))  # Two equal errors would not do.


@pytest.mark.parametrize("kind", SPACES)
def test_every_class_gives_sages_results(kind, calls):
    field, options = SPACES[kind]
    M = planted(field, **options)
    for call in (
        lambda A: A.minpoly(),
        lambda A: A.minimal_polynomial(var="t"),
        lambda A: A.charpoly(),
        lambda A: A.characteristic_polynomial("t"),
        lambda A: A.multiplicative_order(),
        lambda A: A.fcp(),
        lambda A: A.rational_form(),
        lambda A: A.is_similar(A.transpose()),
        lambda A: A.is_similar(other=A * A * A),
    ):
        assert_taken_over(call, M, calls)


@pytest.mark.parametrize("field", [F7, F9])
def test_matrices_that_gap_holds(field, calls):
    """Some of Sage's own methods fail on this class, so another class gives the answers."""
    load_libgap()
    for name in "minpoly", "minimal_polynomial", "charpoly", "rational_form":
        mp.unpatch_sage()
        expected = getattr(planted(field), name)()
        mp.patch_sage()
        calls.clear()
        assert getattr(planted(field, implementation="gap"), name)() == expected
        assert calls or (field is F9 and name.startswith("min"))


@pytest.mark.parametrize("kind", ["M4RI", "floats", "generic", "sparse"])
def test_sages_own_clients(kind, calls):
    field, options = SPACES[kind]
    M = planted(field, **options)
    for call in (
        lambda A: A.eigenvalues(extend=False),
        lambda A: A.decomposition(),
        lambda A: FreeModule(field, 8).hom(A.rows(), FreeModule(field, 8)).charpoly(),
    ):
        assert_taken_over(call, M, calls)
    assert_taken_over(lambda A: A.eigenvalues(), planted(F7, **options), calls)


@pytest.mark.parametrize("subdivide", [True, False])
@pytest.mark.parametrize("style", FORMATS)
def test_every_format_of_the_rational_form(style, subdivide, calls):
    x = F9["x"].gen()
    for M in planted(F7), companion_matrix(x**3 + F9.gen() * x + 1):
        assert_taken_over(lambda A: A.rational_form(style, subdivide=subdivide), M, calls)


def test_a_conjugating_matrix_is_over_the_field(calls):
    mp.patch_sage()
    A = planted(GF(5))
    for B in A.transpose(), A.transpose().change_ring(GF(25, "a")):
        is_similar, P = A.is_similar(B, transformation=True)
        assert is_similar is True and P.base_ring() is B.base_ring() and A == ~P * B * P
    assert A.is_similar(A + 1, True) == (False, None)


@pytest.mark.parametrize("kind", ["floats", "generic", "sparse"])
def test_caching(kind, calls):
    field, options = SPACES[kind]
    M, sages = planted(field, **options), planted(field, **options)
    expected = sages.charpoly("t"), sages.minpoly("t")
    mp.patch_sage()
    assert (M.charpoly("t"), M.minpoly("t")) == expected and len(calls) == 2
    keys = [{key for key in A._get_cache() if "poly" in str(key)} for A in (M, sages)]
    assert keys[0] == keys[1]
    assert M.charpoly("u") == expected[0].change_variable_name("u") and len(calls) == 2
    M[0, 0] += 1
    sages[0, 0] += 1
    M.set_immutable()
    changed = M.charpoly("t"), M.minpoly("t")
    mp.unpatch_sage()
    assert changed == (sages.charpoly("t"), sages.minpoly("t")) != expected


def test_what_stays_with_sage(calls):
    for ring in ZZ, QQ, Zmod(6), F7["y"]:
        for name in "minpoly", "charpoly", "rational_form":
            M = matrix(ring, [[0, 1], [1, 1]])
            assert not is_taken_over(lambda A, name=name: getattr(A, name)(), M, calls)
    for field, options in map(SPACES.get, ["floats", "generic", "sparse"]):
        M = planted(field, **options)
        for name in "linbox", "generic", "all", "hessenberg", "df", "unknown":
            for call in (
                lambda A, name=name: A.charpoly("x", name),
                lambda A, name=name: A.charpoly(algorithm=name),
                lambda A, name=name: A.minpoly(algorithm=name),
            ):
                assert not is_taken_over(call, M, calls)


@pytest.mark.parametrize("field", [F7, F9])
def test_errors_are_sages(field, calls):
    M = planted(field)
    for call in (
        lambda A: A[:3].charpoly(),
        lambda A: A[:3].minpoly(),
        lambda A: A[:3].rational_form(),
        lambda A: A[:3].multiplicative_order(),
        lambda A: (A - 1).multiplicative_order(),
        lambda A: A.charpoly(colour=1),
        lambda A: A.minpoly(colour=1),
        lambda A: A.charpoly("1"),
        lambda A: A.minpoly("1"),
        lambda A: A.rational_form("middle"),
        lambda A: A.rational_form(subdivide=2),
        lambda A: A.is_similar(A.rows()),
        lambda A: A.is_similar(A[:3, :3]),
        lambda A: A.is_similar(A, "yes"),
        lambda A: A.is_similar(planted(GF(5))),
        lambda A: A.is_similar(matrix(ZZ, 8, 8)),
    ):
        assert issubclass(outcome(call, M)[0], Exception)
        is_taken_over(call, M, calls)
        mp.unpatch_sage()


@pytest.mark.parametrize("field", [F7, GF(65521)])
def test_a_scalar_needs_no_routine_but_a_matrix_that_begins_like_one_does(field, calls):
    M = matrix(field, 8, 8, 3)
    assert not is_taken_over(lambda A: A.minpoly("t"), M, calls)
    M[7, 6] = 1
    assert_taken_over(lambda A: A.minpoly("t"), M, calls)


def test_a_known_squarefree_charpoly_is_the_minpoly(calls):
    x = F9["x"].gen()
    M = companion_matrix(x**8 - 1)
    mp.patch_sage()
    assert M.charpoly() == M.minpoly() == x**8 - 1 and len(calls) == 1


@pytest.mark.parametrize("field", [GF(2), GF(4, "a")])
def test_a_small_triangular_matrix_stays_with_sage(field, calls, monkeypatch):
    limits = {type(matrix(field, 8)).__name__: 9}
    monkeypatch.setattr(tuning, "SWITCH_NEARLY_TRIANGULAR_DIMENSIONS", limits)
    for n in 8, 9:
        M = matrix(field, n, n, lambda i, j: int(i <= j))
        assert is_taken_over(lambda A: A.charpoly(), M, calls) == (n == 9)
        M[n - 2, 0] = M[n - 1, 1] = 1
        assert_taken_over(lambda A: A.charpoly(), M, calls)


def test_answers_are_proven_whatever_is_asked(calls, monkeypatch):
    asked, allowed_error = [], arguments.allowed_error
    monkeypatch.setattr(
        arguments, "allowed_error", lambda *given: asked.append(allowed_error(*given))
    )
    mp.patch_sage()
    with _sage.proof.WithProof("linear_algebra", False):
        assert planted(F9).minpoly().degree() == planted(F7).minpoly(proof=False).degree() == 4
    assert asked == [None, None]


def test_a_seeded_program_draws_the_same_numbers(calls):
    M = planted(F7)
    mp.patch_sage()
    set_random_seed(0)
    state = arguments.random_source().getstate()
    M.minpoly(), M.charpoly(), M.rational_form(), M.is_similar(M), M.multiplicative_order()
    assert len(calls) >= 5 and arguments.random_source().getstate() == state


def test_the_switch_comes_off_without_a_trace():
    kinds = {type(matrix(F, 2, 2, sparse=s)) for F in (GF(2), F7, F9) for s in (False, True)}
    before = {base: dict(vars(base)) for kind in kinds for base in kind.__mro__}
    M = planted(F9)
    own = type(M).minpoly
    mp.patch_sage()
    mp.patch_sage()
    try:
        assert M.minpoly.__wrapped__ is own and M.minpoly.__doc__ == own.__doc__
    finally:
        mp.unpatch_sage()
    mp.unpatch_sage()
    assert {base: dict(vars(base)) for base in before} == before


def test_only_large_matrices_are_taken(monkeypatch):
    sizes, door = [], arguments.square_matrix
    monkeypatch.setattr(
        arguments, "square_matrix", lambda M, F: sizes.append(M.nrows()) or door(M, F)
    )
    mp.patch_sage()
    try:
        for n in 0, 1, 4, 256:
            assert matrix(F7, n, n, 1).charpoly() == (F7["x"].gen() - 1) ** n
    finally:
        mp.unpatch_sage()
    assert sizes == ([] if rows.instruction_level() == "off" else [256])


@pytest.mark.parametrize(("q", "small", "large"), [(2**283, 60, 150), (3**40, 30, 50), (9, 20, 24)])
def test_a_field_of_high_degree_needs_a_larger_matrix(q, small, large):
    for n in small, large:
        assert choice.is_faster("charpoly", matrix(GF(q, "a"), n, sparse=True)) == (n == large)


def test_a_residue_field_that_would_swallow_the_variable_stays_with_sage(calls):
    ring = GF(3)["x"]
    M = matrix(ring.residue_field(ring.ideal(ring.gen() + 1)), [[1, 1], [0, 1]])
    mp.patch_sage()
    assert copy(M).minpoly("t").list() == copy(M).charpoly("t").list() == [1, 1, 1]


def test_a_field_that_we_cannot_read_stays_with_sage():
    M = matrix(_sage.PolynomialRing(GF(5), 0, "t"), 25, 25, 1)
    mp.patch_sage()
    try:
        assert M.charpoly().list() == [4] + [0] * 24 + [1]
    finally:
        mp.unpatch_sage()


def test_other_threads(calls):
    M = planted(F7)
    expected = copy(M).charpoly()
    mp.patch_sage()
    with choice.suspended(), ThreadPoolExecutor(1) as pool:
        assert copy(M).charpoly() == expected and not calls
        assert pool.submit(M.charpoly).result() == expected and calls


def test_comparisons_time_sages_own_routine(calls, monkeypatch):
    def refuse(*given, **options):
        raise AssertionError("Sage's routine was not the one timed")

    monkeypatch.setattr(arguments, "own_randomness", refuse)  # Only the switch calls it.
    mp.patch_sage()
    # A child of this process would have the switch on, so comparisons must start a new one.
    assert "not the one timed" in measure(planted(F9), [SAGE], Rules(20, 1, 0))[0].reason
    for M, field, routines in (
        (planted(F7).lift().rows(), 7, ["auto", "sage", "sage-unproven"]),
        (planted(F9), None, ["auto", "sage"]),
    ):
        cells = compare(M, routines, repeats=1, field=field).cells
        assert {name: cell.status for name, cell in cells.items()} == dict.fromkeys(routines, "ok")
