# The thresholds of UseMinPolyNP: when the worker is asked in place of the library.
#
# A size is a dimension, or for `factors` a degree. Each list has a size for four kinds of field,
# which differ in how the library stores a row:
#
#   GF(2), in bits;  up to 256 elements, in bytes;  up to 65536, in words;  others, as objects.
#
# The preference "Thresholds" multiplies all of them.

return Load -> rec(
    # From these sizes a running worker is faster, with the way there and back. Below that of
    # `order`, the library tries small orders itself and then asks for the projective order.
    least := rec(
        minimal_polynomial        := [  96,   96,   48,  16],
        characteristic_polynomial := [ 160,  160,   64,  16],
        factors                   := [ 128,   96,   12,   5],
        order                     := [ 512,  128,  128,   4],
        projective_order          := [  96,   96,   24,   4],
        brauer                    := [ 512,  160,   24,   4],
        jordan_decomposition      := [ 144,   96,   48,   8],
        frobenius_transformation  := [   4,    4,    4,   4],
        meataxe                   := [ 144,   64,   16,   6]),

    # Over GF(3) and GF(4) the library packs more entries into a byte, and keeps up for longer.
    leastModuleUpToGF4 := 96,

    # From these the library takes about a second, as the worker does to start. So a call waits.
    waiting := rec(
        minimal_polynomial        := [1900, 1000,  350, 110],
        characteristic_polynomial := [2600, 1000,  350, 110],
        factors                   := [2000,  600,  130,  40],
        order                     := [2000,  600,  200,  24],
        projective_order          := [2000,  600,  200,  24],
        brauer                    := [2000,  600,  180,  40],
        jordan_decomposition      := [1000,  550,  300,  70],
        frobenius_transformation  := [  26,   26,   26,  16],
        meataxe                   := [1100,  400,  100,  30]),

    # Our arithmetic slows down with the degree of the field, and that of the library's tables does
    # not. So `least` grows by a quarter for every so many in the degree.
    degreeStep := 4,

    # The library skips zeros. A vector counts as sparse with so many entries, and this share more.
    fewEntries := 16,
    sparseShare := 1 / 16,

    # The library soon ends its spinning if a matrix is a scalar plus one of less than this rank. It
    # is judged by a square of so many rows.
    smallRank := 6,
    sampleRows := 16,

    # The library finds a small order by a few products of matrices. The order is taken to be small
    # if a row returns within so many steps, and the products to be faster than the worker while
    # their number times the dimension is below the second threshold.
    smallOrder := 64,
    fewProducts := [4000, 400, 100],

    # The library's Brauer character value takes about k - 1 products for the order k. Its `least`
    # holds from so many products, and grows in proportion for fewer.
    brauerOrder := 6);
