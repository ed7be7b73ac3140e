"""The forms that each format takes, with values worked out from its description."""

import struct

import pytest
from matrix_files import assert_same, coded, read

from sage_minpoly._sage import GF, Zmod, block_diagonal_matrix, matrix

SAMPLE = [[1, 2], [0, 4]]
CYCLE = [[0, 1, 0], [0, 0, 1], [1, 0, 0]]
MARKET = "%%MatrixMarket matrix "


@pytest.mark.parametrize(
    "text",
    [
        " 1     5     2     2\n12\n04\n",
        "1 5 2 2\n1204",
        "3 5 2 2\n 1 2\n 0 4\n",
        "4 5 2 2\n1\n2\n0\n4\n",
        "5 5 2 2\n 11 -3\n 100000000000000000000 -1\n",
        "6 5 2 2\n1 2 0 4\n",
        "matrix nor=2 noc=2 field=5\n120\n4\n",
        "matrix field = 5, rows = 2, cols = 2\n12\n04\n",
        'MeatAxeFileInfo := "matrix field=5 rows=2 cols=2";\n1 2\n0 4\n',
        "[ [ Z(5)^0, Z(5) ], [ 0*Z(5), Z(5)^2 ] ]",
        "m :=\n[ [ Z(5)^4, Z(\\\n5) ], \n  [ 0*Z(5), Z(5)^1\\\n0 ] ];;",
        "local m;\nm := [[One(GF(5)), 2], [Zero(GF(5)), -Z(5)^0]];\nreturn m;",
        "[[Z(5)^0, Z(5)^-3], [0*Z(5), Z(5)^(-2)]]",
        "[[1, 7], [0, -1]] * Z(5)^0;",
        "[[1, 7], [0, -1]] * One(GF(5));",
        "MeatAxe.Matrix := [\n[3, 1],\n[0, 2]] * Z(5);",
        "Z(5) *\n[[3, 1], [0, 2]]",
        "NewMatrix(IsPlistMatrixRep,GF(5),2,[ [ Z(5)^0, Z(5) ], [ 0*Z(5), Z(5)^2 ] ])",
        "ImmutableMatrix(5, [[Z(5)^0, Z(5)], [0*Z(5), Z(5)^2]])",
        "M = matrix(GF(5), [[6, 2], [0, -1]])",
    ],
)
def test_files_that_name_their_field(text):
    assert_same(read(text), coded(5, SAMPLE))


@pytest.mark.parametrize(
    "content",
    [
        "integer matrix rows=2 cols=2\n6 2\n0 -1\n",
        "integer-matrix nor=2 noc=2\n6 2 0 -1\n",
        "8 0 2 2\n6 2\n0 -1\n",
        struct.pack("<7i", -8, 2, 2, 6, 2, 0, -1),
        "1 -3\n0 \N{MINUS SIGN}1",
        "+1 02\n-0 4",
        '"1","2"\n"",""\n"0","4"',
        '"1";" 2"\n"0";" 4"',
        "*** Generator ***\n```text\n1 2\n0 4\n```",
        "gap> m := RandomMat(2, 2);\n[ [ 1, 2 ], [ 0, 4 ] ]",
        "first;second\n1;2\n;\n0;4",
        "Matrix 1\n1 2\n0 4",
        "1.0, 2.\n0.000, 4.000000000000000000e+00",
        "sage: M\n[1 2]\n[0 4]",
        "[[1 2]\n [0 4]]",
        "array([[1, 2],\n       [0, 4]])",
        "[\n  [\n    1,\n    2\n  ],\n  [\n    0,\n    4\n  ]\n]",
        "A = [1 2; 0 4];",
        "{{1, 2}, {0, 4}}",
        "2 2 M\n2 2 -1\n1 1 6\n1 2 2\n0 0 0",
        MARKET + "coordinate real general\n2 2 3\n1 1 1.0\n1 2 2.0e0\n2 2 -1.0",
        MARKET + "array integer general\n2 2\n1\n0\n2\n9",
    ],
)
def test_files_without_a_field(content):
    assert_same(read(content, 5), coded(5, SAMPLE))


@pytest.mark.parametrize(
    "content",
    [
        "permutation degree=3\n2 3 1",
        "permutation deg=3\n2\n3\n1",
        "12     1     3     1\n2\n3\n1",
        "2 3 3 3\n2\n3\n1",
        struct.pack("<6i", -1, 3, 1, 1, 2, 0),
        struct.pack("<6i", -1, 3, 1, 2, 3, 1),
        MARKET + "coordinate pattern general\n3 3 3\n1 2\n2 3\n3 1",
    ],
)
def test_permutations_act_on_rows(content):
    assert_same(read(content, 9), coded(9, CYCLE))


def test_header_whose_columns_run_together():
    n = 100_000
    shift = read("12     1100000     1\n" + "\n".join(str(i % n + 1) for i in range(1, n + 1)), 3)
    assert shift.is_sparse()
    assert shift.dict() == {(i, (i + 1) % n): 1 for i in range(n)}


@pytest.mark.parametrize(
    ("text", "size", "rows"),
    [
        ("coordinate integer symmetric\n2 2 2\n1 1 3\n2 1 1", 5, [[3, 1], [1, 0]]),
        ("coordinate integer skew-symmetric\n2 2 1\n2 1 5", 9, [[0, 7], [5, 0]]),
        ("array integer symmetric\n3 3\n1\n2\n3\n4\n5\n6", 7, [[1, 2, 3], [2, 4, 5], [3, 5, 6]]),
        ("array integer skew-symmetric\n3 3\n1\n2\n3", 7, [[0, 6, 5], [1, 0, 4], [2, 3, 0]]),
        ("coordinate integer general\n2 2 0", 2, [[0, 0], [0, 0]]),
    ],
)
def test_matrix_market_symmetries(text, size, rows):
    assert_same(read(MARKET + text, size), coded(size, rows))


@pytest.mark.parametrize(
    "content",
    [
        "[ ]",
        "matrix field=3 rows=0 cols=0\n",
        "permutation degree=0\n",
        struct.pack("<3i", 3, 0, 0),
        "0 0 M\n0 0 0",
        MARKET + "array integer general\n0 0",
    ],
)
def test_empty_matrix(content):
    assert_same(read(content, 3), matrix(GF(3), 0, 0))


def test_what_sage_prints_for_a_block_matrix():
    blocks = block_diagonal_matrix(coded(13, [[1, 12], [0, 4]]), coded(13, [[7]]))
    assert "[-----+--]" in blocks.str()
    assert_same(read(blocks.str(), 13), blocks)


def test_first_row_that_looks_like_a_header():
    rows = [[1, 2, 3, 3], [0, 1, 0, 1], [1, 1, 0, 0], [4, 0, 0, 1]]
    assert_same(read("\n".join(" ".join(map(str, row)) for row in rows), 5), coded(5, rows))
    with_header = "6 11 4 4\n" + "\n".join(" ".join(map(str, row)) for row in rows)
    assert_same(read(with_header, 121), coded(121, rows))


def test_reduce_takes_any_integer_to_the_prime_field():
    text = f"7 -8\n{10**30} 3"
    assert_same(read(text, 9, reduce=True), coded(9, [[1, 1], [1, 0]]))
    assert_same(read("3 -1\n8 0", 9), coded(9, [[3, 2], [8, 0]]))


@pytest.mark.parametrize("field", [9, "9", "3^2", "3**2", "GF(9)", " gf(3^2) ", GF(9, "a")])
def test_ways_to_name_the_field(field):
    assert_same(read("3", field), matrix([[GF(9, "a").gen()]]))


def test_callers_own_field_is_kept():
    assert read("1 5 1 1\n3", Zmod(5)).base_ring() is Zmod(5)
    assert read("1 9 1 1\n3", GF(9, "b"))[0, 0] == GF(9, "b").gen()


def test_subfield_goes_to_the_norm_of_conways_generator():
    b = GF(81, "a").gen() ** 10
    expected = matrix([[b, 2], [b + 1, 0]])
    assert_same(read("1 9 2 2\n32\n40", 81), expected)
    assert_same(read("[[Z(9), Z(3)], [Z(9)^2, 0*Z(3)]]", 81), expected)


def test_element_written_in_a_larger_field():
    assert_same(read("[[Z(81)^10, Z(27)^13]]", 9), coded(9, [[3, 2]]))


def test_another_modulus_is_reached_by_an_isomorphism():
    field = GF(9, "i", modulus=[1, 0, 1])
    for text in "1 9 1 3\n345", "[[Z(9), Z(9)^2, Z(9)^7]]":
        a, a_plus_1, a_plus_2 = read(text, field).list()
        assert a.parent() is field
        assert a**2 + 2 * a + 2 == 0  # Conway's polynomial, of which i is no root.
        assert (a_plus_1, a_plus_2) == (a + 1, a + 2)
    assert read("3", field)[0, 0] == field.gen()
