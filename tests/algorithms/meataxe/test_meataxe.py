"""Submodules and composition factors, against constructions, enumeration and GAP."""

import signal
from itertools import combinations, product
from random import Random

import pytest
from fields import FIELDS
from planted_modules import (
    are_isomorphic,
    conjugated,
    full_algebra,
    glued,
    is_invariant,
    random_matrix,
    written_over_the_prime_field,
)
from shared_data import DATA, needs_shared_data

import sage_minpoly as mp
from gap_bridge import to_gap, to_sage
from sage_minpoly import rows, tuning
from sage_minpoly._sage import (
    GF,
    QQ,
    block_diagonal_matrix,
    companion_matrix,
    current_randstate,
    load_libgap,
    matrix,
)
from sage_minpoly.algorithms.evaluation import evaluate_on, first_nonzero_row
from sage_minpoly.algorithms.meataxe import splitting
from sage_minpoly.algorithms.meataxe.isomorphism import IsomorphismType
from sage_minpoly.algorithms.meataxe.null_vectors import CyclicSummands
from sage_minpoly.polynomials.arithmetic import RowPolynomial
from sage_minpoly.rows.elimination import null_space


def shape(factors):
    return sorted((generators[0].nrows(), count) for generators, count in factors)


def check(module, expected, seeds=range(2)):
    """``expected`` has a pair (an irreducible module, its multiplicity) for each type."""
    is_irreducible = [count for _, count in expected] == [1]
    for seed in seeds:
        found = mp.composition_factors(module, seed=seed)
        assert shape(found) == shape(expected)
        assert [g[0].nrows() for g, _ in found] == [d for d, _ in shape(found)]
        for factor, count in expected:
            assert [m for other, m in found if are_isomorphic(factor, other)] == [count]
        assert mp.is_irreducible(module, seed=seed) is is_irreducible
        basis = mp.proper_submodule(module, seed=seed)
        assert (basis is None) == is_irreducible
        if basis is not None:
            assert 0 < basis.rank() == basis.nrows() < basis.ncols() and is_invariant(basis, module)


def shape_in_gap(module):
    libgap = load_libgap()
    collected = libgap.eval(
        """{generators, q} -> List(MTX.CollectedFactors(GModuleByMats(generators, GF(q))),
                                   pair -> [pair[1].dimension, pair[2]])"""
    )
    pairs = collected([to_gap(g) for g in module], module[0].base_ring().order())
    return sorted(tuple(map(int, pair)) for pair in pairs)


@pytest.mark.parametrize("name", FIELDS)
def test_planted_modules_over_every_field(name):
    field, generator = FIELDS[name], Random(name)
    one, two = full_algebra(field, 1, 0), full_algebra(field, 2, 1)
    check(glued([two, one, two], generator), [(one, 1), (two, 2)], seeds=[0])


@pytest.mark.parametrize("is_split", [False, True])
@pytest.mark.parametrize("q", [2, 3, 4, 65521])
def test_factors_of_one_dimension_are_merged_only_if_isomorphic(q, is_split):
    field, generator = GF(q, "a"), Random(q)
    cycle, corner = full_algebra(field, 4, 1)
    # The traces do not tell them apart, nor does any generator alone.
    first, second = [cycle, corner, cycle], [cycle, corner, ~cycle]
    copies = [conjugated(factor, generator) for factor in (first, second, first, first, second)]
    check(glued(copies, generator, is_split), [(first, 3), (second, 2)])


@pytest.mark.parametrize("is_split", [False, True])
@pytest.mark.parametrize("q", [3, 4, 65521])
def test_many_copies_of_lines(q, is_split):
    """Pieces of scalar matrices are counted at once, and their vectors are spun in bulk."""
    field, generator = GF(q, "a"), Random(q)
    plane = full_algebra(field, 2, 1)
    one = matrix(field, [[1]])
    trivial, other = [one, one], [one, field.multiplicative_generator() * one]
    pieces = [*[trivial] * 30, plane, *[other] * 9]
    check(glued(pieces, generator, is_split), [(trivial, 30), (plane, 1), (other, 9)])
    check(glued([other] * 20, generator, is_split=True), [(other, 20)])


@pytest.mark.parametrize(("q", "n"), [(4, 1), (4, 3), (8, 2), (9, 2), (64, 1)])
def test_factors_that_are_not_absolutely_irreducible(q, n):
    field, generator = GF(q, "a"), Random(q)
    factor = written_over_the_prime_field(full_algebra(field, n, field.gen()))
    check(conjugated(factor, generator), [(factor, 1)])
    for is_split in False, True:
        check(glued([factor] * 3, generator, is_split), [(factor, 3)])


def test_isomorphism_is_found_from_a_null_space_larger_than_the_centraliser():
    generator, backend = Random(0), rows.backend_for(GF(11))
    cycle, corner = full_algebra(GF(11), 5, 1)
    module, degrees = [cycle, corner, cycle], set()
    for seed in range(20):
        found = splitting.split(list(map(backend.load, module)), Random(seed))
        degrees.add(found.factor.degree)
        for other, is_included in (module, True), ([cycle, corner, ~cycle], False):
            loaded = list(map(backend.load, conjugated(other, generator)))
            assert IsomorphismType(found).includes(loaded, generator) is is_included
    assert max(degrees) > 2


def stalling_module(p, n, generator):
    """Two copies of a module with the centraliser GF(p^2), tied by the field's automorphism.

    A word is singular on both or on neither, and its null vectors seldom lie in the submodule.
    """
    field = GF(p**2, "a")
    factor = written_over_the_prime_field(full_algebra(field, n, field.gen()))
    d = factor[0].nrows()
    conjugation = matrix(GF(p), [[1, 0], (field.gen() ** p).polynomial().list()])
    twist = block_diagonal_matrix([conjugation] * n, sparse=False)
    module = [matrix(g.base_ring(), 2 * d, 2 * d) for g in factor]
    for g, block in zip(module, factor, strict=True):
        g.set_block(0, 0, block)
        g.set_block(d, d, block)
        (tie,) = written_over_the_prime_field([random_matrix(field, n, n, generator)])
        g.set_block(d, 0, tie * twist)
    return conjugated(module, generator), factor


def test_commutators_split_what_null_vectors_do_not(monkeypatch):
    module, factor = stalling_module(10007, 2, Random(0))
    loaded, words = list(map(rows.load, module)), []
    largest = tuning.largest_factor_degree

    def counted(tries):
        words.append(tries)
        if tries == 20:
            raise TimeoutError
        return largest(tries)

    monkeypatch.setattr(tuning, "largest_factor_degree", counted)
    check(module, [(factor, 2)], seeds=range(4))
    assert max(words) < 10
    monkeypatch.setattr(tuning, "WORDS_BEFORE_COMMUTATORS", 100)
    with pytest.raises(TimeoutError):
        splitting.split(loaded, Random(0))


@pytest.mark.parametrize("q", [2, 5])
def test_scalars_zeros_and_p_groups(q):
    field, generator, n = GF(q), Random(q), 40
    one, zero = matrix(field, [[1]]), matrix(field, [[0]])
    check([matrix(field, n, n, 1), matrix(field, n, n)], [([one, zero], n)])
    check([matrix(field, n, n)], [([zero], n)])
    check([zero, zero], [([zero, zero], 1)])
    check(glued([[one, one]] * n, generator), [([one, one], n)])
    check(glued([[zero] * 3] * n, generator), [([zero] * 3, n)])


def test_one_generator_has_the_factors_of_its_characteristic_polynomial():
    x, generator = GF(2)["x"].gen(), Random(0)
    exponents = {x: 2, x**2 + x + 1: 3, x**3 + x + 1: 1, x**3 + x**2 + 1: 2, x**63 + x + 1: 2}
    blocks = [[companion_matrix(p)] for p, e in exponents.items() for _ in range(e)]
    found = mp.composition_factors(glued(blocks, generator))
    assert {g.charpoly(): count for (g,), count in found} == exponents


@pytest.mark.parametrize("q", [2, 3])
def test_many_sparse_generators_of_all_matrices(q):
    """A word settles these only if it joins the whole cycle, which no sum of few products does."""
    n = 64
    units = [matrix(GF(q), n, n, {(i, (i + 1) % n): 1}, sparse=False) for i in range(n)]
    transvections = [unit + 1 for unit in units]
    assert mp.is_irreducible(units) and mp.is_irreducible(transvections)
    twice = [block_diagonal_matrix([g, g], sparse=False) for g in transvections]
    assert shape(mp.composition_factors(twice)) == [(n, 2)]
    assert shape(mp.composition_factors(units[1:])) == [(1, n)]


@pytest.mark.parametrize("identity", [0, 1])
def test_a_word_with_mixtures_is_replaced_by_one_of_products(identity):
    n, backend = 64, rows.backend_for(GF(3))
    units = [matrix(GF(3), n, n, {(i, (i + 1) % n): 1}, sparse=False) for i in range(n)]
    module = [rows.load(unit + identity) for unit in units]
    proofs = (splitting.split(module, Random(seed)) for seed in range(50))
    known = next(proof for proof in proofs if proof.word.mixtures)
    found = splitting.without_mixtures(known, Random(0))
    A = found.word.at(module)
    value = evaluate_on(backend.unit_vectors(range(n), n), found.factor, lambda rows: rows * A)
    assert found.word.mixtures == []
    assert len(null_space(value)) == found.factor.degree
    assert first_nonzero_row(found.null_vector) == 0
    assert first_nonzero_row(found.null_vector * value) is None


@pytest.mark.parametrize("q", [2, 9, 7, 65537, 2**61 - 1])
def test_null_vectors_of_the_transpose(q):
    field, generator = GF(q, "a"), Random(q)
    x = field["x"].gen()
    a, b = x**2 * (x - 1) ** 3, (x**5 + x**2 + 1) * (x**4 + x + field.gen())
    for orders in ([x], [a], [b], [x, a, a * b], [x - 1] * 3, [b, b * (x**20 + x + 1)]):
        blocks = block_diagonal_matrix([companion_matrix(f) for f in orders], sparse=False)
        (A,) = conjugated([blocks], generator)
        loaded = rows.load(A)
        summands = CyclicSummands(loaded, generator)
        for p, _ in orders[-1].factor():
            form = summands.transposed_null_vector(RowPolynomial.from_sage(loaded.backend, p))
            assert len(form) == 1 and first_nonzero_row(form) == 0
            assert first_nonzero_row(form * rows.load(p(A).transpose())) is None


def test_every_pair_of_binary_2_by_2_matrices_against_their_lines():
    matrices = [matrix(GF(2), 2, 2, entries) for entries in product((0, 1), repeat=4)]
    lines = [matrix(GF(2), [row]) for row in ([0, 1], [1, 0], [1, 1])]
    for module in combinations(matrices, 2):
        assert mp.is_irreducible(module) != any(is_invariant(line, module) for line in lines)


@pytest.mark.parametrize("q", [2, 3, 4, 11, 9])
def test_permutation_and_tensor_modules_against_gap(q):
    libgap, field = load_libgap(), GF(q, "a")
    matrices = libgap.eval(
        "{G, q} -> List(GeneratorsOfGroup(G), g -> PermutationMat(g, LargestMovedPoint(G), GF(q)))"
    )
    for group in (
        "Action(MathieuGroup(11), Combinations([1 .. 11], 2), OnSets)",
        "Image(RegularActionHomomorphism(AlternatingGroup(5)))",
        "Image(RegularActionHomomorphism(DihedralGroup(32)))",
    ):
        module = [to_sage(g, field) for g in matrices(libgap.eval(group), q)]
        assert shape(mp.composition_factors(module)) == shape_in_gap(module)
    natural = [to_sage(g, field) for g in libgap.SL(5, q).GeneratorsOfGroup()]
    square = [g.tensor_product(g, subdivide=False) for g in natural]
    assert shape(mp.composition_factors(square)) == shape_in_gap(square)


@needs_shared_data
@pytest.mark.parametrize("name", ["a5reg", "ac", "m11", "Th-m", "C0"])
def test_the_meataxes_own_modules_against_gap(name):
    module = [mp.read_matrix(DATA / "meataxe" / "binary" / f"{name}.{i}") for i in (1, 2)]
    assert shape(mp.composition_factors(module)) == shape_in_gap(module)


def test_a_seed_fixes_the_bases_and_leaves_sages_generator_alone():
    module = glued([full_algebra(GF(7), 3, c) for c in (1, 2, 1)], Random(0))
    state = current_randstate().python_random().getstate()
    assert mp.composition_factors(module, seed=5) == mp.composition_factors(module, seed=5)
    assert mp.proper_submodule(module, seed=5) == mp.proper_submodule(module, seed=5)
    assert current_randstate().python_random().getstate() == state


def test_groups_and_other_objects():
    from sage.groups.matrix_gps.finitely_generated import MatrixGroup

    libgap, unipotent = load_libgap(), matrix(GF(3), [[1, 1], [0, 1]])
    assert mp.is_irreducible(libgap.SL(3, 4))
    assert mp.is_irreducible(MatrixGroup([unipotent, unipotent.transpose()]))
    assert mp.proper_submodule(MatrixGroup([unipotent])).echelon_form() == matrix(GF(3), [[0, 1]])
    assert shape(mp.composition_factors(libgap.TrivialSubgroup(libgap.SL(3, 2)))) == [(1, 3)]
    rotation = [[0, 1], [-1, 0]]
    assert mp.is_irreducible([rotation], field=3) and not mp.is_irreducible([rotation], field=5)
    assert not mp.is_irreducible([matrix(GF(3), rotation), matrix(GF(9, "a"), 2, 2, 1)])


def test_the_zero_module():
    module = [matrix(GF(2), 0, 0)]
    assert mp.composition_factors(module) == []
    assert mp.is_irreducible(module) is False and mp.proper_submodule(module) is None


@pytest.mark.parametrize(
    ("generators", "error", "words"),
    [
        ([], ValueError, "at least one generator"),
        (matrix(GF(2), 2, 2), TypeError, "put a single matrix in a list"),
        (7, TypeError, "a list of matrices or a matrix group"),
        (GF(2) ** 2, TypeError, "a list of matrices"),
        ([matrix(GF(2), 2, 2), matrix(GF(2), 3, 3)], ValueError, "different sizes, 2 and 3"),
        ([matrix(GF(2), 2, 3)], ValueError, "must be square"),
        ([matrix(GF(2), 2, 2), matrix(GF(3), 2, 2)], TypeError, "no common field"),
        ([matrix(QQ, 2, 2)], TypeError, "finite field"),
    ],
)
def test_bad_generators(generators, error, words):
    with pytest.raises(error, match=words):
        mp.composition_factors(generators)


def test_progress_rises_to_the_dimension_and_ctrl_c_arrives():
    module, seen = glued([full_algebra(GF(5), 10, c) for c in (1, 2, 3, 4)], Random(0)), []
    with mp.reporting(lambda done, total: seen.append((done, total))):
        factors = mp.composition_factors(module)
    assert seen == sorted(seen) and seen[-1] == (40, 40) and len(set(seen)) > 8

    def press_ctrl_c(done, total):
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt), mp.reporting(press_ctrl_c):
        mp.composition_factors(module)
    assert shape(mp.composition_factors(module)) == shape(factors) == [(10, 1)] * 4
