"""Every threshold and cost estimate, each with its reason. No answer's truth depends on any.

Other modules read them as ``tuning.NAME`` at the time of use, so that a test can lower them.
The sections follow the layers, from the rows up. The GAP package has its own, in ``gap/tuning.g``.
"""

from bisect import bisect
from fractions import Fraction
from math import sqrt
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sage_minpoly.polynomials.arithmetic import RowPolynomial
    from sage_minpoly.rows import Backend, Rows
    from sage_minpoly.rows.krylov import Operator
    from sage_minpoly.rows.sparse import SparseMatrix

# Between Sage and rows

#: Up to this size every element of a field is remembered, as Sage itself keeps them in tables.
REMEMBERED_ELEMENTS = 1 << 16
#: Of a larger field only so many are, since random ones would fill any cache.
FREQUENT_ELEMENTS = 256
#: Polynomials are put together from parts so short that there are no more of their length.
SHORT_POLYNOMIALS = 1024
#: From this many elements on, knowing them by their addresses is the faster way.
ELEMENTS_WORTH_ADDRESSES = 128
#: Below one non-zero entry in so many, it is faster to start a list of elements from zeros.
ENTRIES_PER_RARE_NON_ZERO = 32
#: So many entries are moved at a time, so that the temporary copies stay in cache.
BAND_ENTRIES = 1 << 18
#: From this many entries on, checking a matrix's addresses again costs nothing beside the copying.
CHECKED_ENTRIES = 1 << 20
#: Below this, reading the limits of the machine would cost more than it can save.
BYTES_THAT_ALWAYS_FIT = 1 << 26
#: Elements are looked up by their addresses in bands of this length, which stay in the cache.
ADDRESSES_AT_A_TIME = 1 << 15

# The back ends. The C kernel's own sizes of tiles and tables are at the top of its files.

#: By the bits of a lane: the rows of a product that repay making tables, or packing tiles.
BLOCK_ROWS = {1: 256, 2: 128, 8: 64, 32: 48, 64: 16}
#: In characteristic 5: as many whole tiles of 8 rows as are summed before a reduction.
BLOCK_ROWS_FOR_FIVE = 88
#: Up to this degree k, GF(2^k) is held as k planes of bits. Their large products are the fastest
#: while Karatsuba's method applies. Beyond that, carry-less products of words are about as fast for
#: large matrices, and many times as fast for small ones.
BIT_PLANES = 32

# Elimination

#: So few rows are eliminated one at a time: splitting them would cost more calls than it saves.
#: The second limit is for fields whose entries take more than a word.
UNSPLIT_ROWS, UNSPLIT_WIDE_ROWS = 50, 12
#: Random rows all but surely find their pivots among so many columns more than there are rows.
SPARE_COLUMNS = 16
#: Rows of so many bytes are worth eliminating on those columns first.
WIDE_BYTES = 512


def is_split_in_halves(block: "Rows") -> bool:
    is_wide = block.backend.codes.size > 1 << 64
    return len(block) > (UNSPLIT_WIDE_ROWS if is_wide else UNSPLIT_ROWS)


def is_flat(block: "Rows") -> bool:
    """Whether to find the pivots in a few columns, and treat the others by one product."""
    count, width = len(block), block.width
    is_wide = count >= 4 and width >= 3 * (count + SPARE_COLUMNS)
    return is_wide and block.backend.size_in_bytes(1, width) >= WIDE_BYTES


# The dense route

#: A batch of an orbit may overshoot its degree, so batches start so small and grow with the orbit.
FIRST_BATCH = 12
#: Above this dimension products are so dear that a few vectors first look for a very short order.
SCOUTED_DIMENSION, SCOUTING_BATCH = 256, 4
#: Up to this dimension, overshooting costs less than a second batch.
ONE_BATCH_DIMENSION = 48
#: Shrinking a matrix pays once an orbit has taken 1/4 of its dimension, and at least so many
#: vectors, with as many still to come.
STAGE_PARTS, STAGE_LENGTH = 4, 48
#: Up to this degree there are so many chains that a block spin would gain little, and it costs
#: little to try for more vectors of the same order.
SHORT_DEGREE = 16
#: So many more vectors of the same order are tried first, and then four times as many each time.
FIRST_COPIES = 4
#: A matrix of so few bytes stays in the cache, where single vectors are spun as fast as blocks.
CACHED_BYTES = 768 << 10
#: A base change takes about so many passes of single vectors, so blocks pay that much sooner.
PASSES_FOR_A_BASIS = 6
#: Each pass of a base change pays for every chain, so there the chains are to be at least so long.
CHAIN_LENGTH_FOR_A_BASIS = 20
#: So many steps on a small matrix take as long as setting up one that splits off several summands.
MANY_STEPS = 24
#: Up to this degree and dimension, computing f(M) is the quickest proof that it is zero. In larger
#: dimensions it is so only where it takes a single product.
EVALUATED_DEGREE, EVALUATED_DIMENSION = 8, 256
#: For reports of progress: the share of the time that the block spin takes, if there is one.
SHARE_OF_THE_BLOCK_SPIN = 0.7
#: So many rows of a quotient are made at a time, to save memory.
QUOTIENT_BAND = 512


def is_large(M: "Rows", for_a_basis: bool = False) -> bool:
    """Whether a block spin pays."""
    size = M.backend.size_in_bytes(len(M), len(M)) * _passes_of_a_vector(M.backend)
    return size * (PASSES_FOR_A_BASIS if for_a_basis else 1) > CACHED_BYTES


def _passes_of_a_vector(backend: "Backend") -> int:
    """Return what a single vector's product costs, in passes over the matrix."""
    codes = backend.codes
    if codes.size == 3:  # Rows are sliced as they are read, which doubles the work.
        return 2
    is_carry_less = codes.characteristic == 2 and codes.degree > BIT_PLANES
    return 1 if is_carry_less else codes.degree


def block_size(M: "Rows", for_a_basis: bool = False) -> int:
    """Return b. Products lose about n^3 / b to their tables, and the chains cost about b n^2."""
    n = len(M)
    best = min(2.2 * sqrt(n), n / CHAIN_LENGTH_FOR_A_BASIS if for_a_basis else n)
    return min(M.backend.block_rows(), 32 * max(1, round(best / 32)))


def largest_batch(backend: "Backend") -> int:
    """Return the vectors of an orbit to eliminate at a time. Over GF(p^k), each is k planes."""
    rows = backend.block_rows()
    return max(min(rows, 64), rows // backend.codes.degree)


def next_batch(M: "Operator", degree: int, likely_degree: int) -> int:
    """Return how many vectors to make next, for an orbit that has reached this degree."""
    if degree == likely_degree == 0 and len(M) > SCOUTED_DIMENSION:
        return SCOUTING_BATCH
    wanted = max(degree // 2 - degree // 2 % FIRST_BATCH, likely_degree + 1 - degree)
    return max(FIRST_BATCH, min(wanted, largest_batch(M.backend)))


def is_worth_shrinking(Q: "Rows", taken: int) -> bool:
    """Whether to rewrite Q without the vectors that have been taken in."""
    return taken >= max(STAGE_LENGTH, len(Q) // STAGE_PARTS) and len(Q) - taken >= STAGE_LENGTH


def head_size(gains: list[int], block_size: int) -> int:
    """Return the dimension of the blocks up to the first one with short chains.

    Random vectors tend to span the largest summands first, so after it only short ones come.
    """
    is_short = [gain <= SHORT_DEGREE * block_size for gain in gains]
    return sum(gains[: is_short.index(True) + 1] if any(is_short) else gains)


def probed_degree(n: int) -> int:
    """Spinning single vectors through 1/32 of the space is a small part of a block spin's cost."""
    return max(SHORT_DEGREE, n // 32)


def has_many_copies(n: int, orders: list["RowPolynomial"]) -> bool:
    """Whether many summands are left, and a short or a repeated order suggests equal ones."""
    f = orders[-1]
    if MANY_STEPS * f.degree > n or _may_be_a_reflection(n, orders):
        return False
    return f.degree <= SHORT_DEGREE or orders[-3:] == [f, f, f]


def is_worth_evaluating(n: int, orders: list["RowPolynomial"]) -> bool:
    """Whether f(M), for the order f of the last vector, is likely to be the quickest proof."""
    degree, limit = orders[-1].degree, EVALUATED_DEGREE if n <= EVALUATED_DIMENSION else 2
    return degree <= min(limit, n // 4) and not _may_be_a_reflection(n, orders)


def _may_be_a_reflection(n: int, orders: list["RowPolynomial"]) -> bool:
    """Of a reflection or a transvection one step leaves a scalar, for less than any other way."""
    return n > EVALUATED_DIMENSION and len(orders) == 1 and orders[0].degree == 2


# The Frobenius form

#: The probability that a sample of vectors falls short of the minimal polynomial. That costs time,
#: and so does a larger sample.
SAMPLE_RISK = Fraction(1, 4)
#: After so many failed tries in a whole run, the head is given up. This keeps the time cubic.
FAILURES_IN_THE_HEAD = 6
#: An orbit is long if it fills 1/4 of the space. Few can be, so few are regrouped.
LONG_SHARE = 4
#: Summands from a head that lacks long ones can be far out of order. Beyond so many passes over the
#: dimension, starting again without it keeps the time cubic.
REGROUPING_PASSES = 8

# The MeatAxe

#: A word with fewer products tends to have few eigenvalues, and large null spaces.
PRODUCTS_IN_A_FIRST_WORD = 3
#: So many products settle nearly any module that they can settle at all.
PRODUCTS_BEFORE_MIXTURES = 20
#: Few modules need a commutator, so it waits for the word with this number.
WORDS_BEFORE_COMMUTATORS = 3
#: A walk gives a few words before it has met every generator, and seldom needs many more.
WORDS_ALONG_A_WALK = 40


def largest_factor_degree(tries: int) -> int:
    """Long factors are dear to find, but some modules have no others."""
    return 2 << 2 * tries


def is_worth_a_spin(place: int, tries: int) -> bool:
    """Whether to try a factor that cannot prove irreducibility. A new word costs two spins."""
    return place < min(tries, 3)


def spun_at_once(backend: "Backend") -> int:
    """Enough vectors for fast products, and few in vain when the space is nearly spanned."""
    return backend.block_rows()


def is_long_enough(dimension: int, n: int) -> bool:
    """Whether a submodule is worth splitting at. A further vector may well span the whole space."""
    return 4 * dimension >= n


# Dense or sparse

#: Up to this dimension the dense route ends before the sparse one has arranged the entries.
LARGEST_ALWAYS_DENSE = 64
#: A matrix counts as filled from this share of entries on. Then it is not scanned for them, and if
#: it is stored as sparse, Sage hands it over faster as a dense one.
FILLED_SHARE = 1 / 10
#: A search of the graph may take this share of the dense route's time.
GRAPH_SEARCH_SHARE = 0.25
#: A sparse step that may be in vain may take this share of the dense route's time.
SPARSE_RISK = 0.4
#: With epsilon, memory is to stay linear in the entries: no dense matrix or block is larger.
DENSE_BYTES_WITH_EPSILON, DENSE_BYTES_AN_ENTRY = 1 << 24, 64
#: With no dense route to fall back on, a proof may take this many passes, even if that is slower.
PASSES_WITHOUT_ROOM = 16
#: Then a warning comes before the first step of so many seconds.
LONG_WAIT_SECONDS = 3

# The sparse proofs

#: Sources or sinks are taken away if they are this share of the vertices. Putting them back takes
#: a third of a pass; and each such step spares the proof by the rank a layer, which costs more.
SOURCES_SHARE = 1 / 32
#: One vector misses a factor about once in q times, and then the cheap proofs fail. Below this q,
#: so many are taken: one bundle.
LARGE_FIELD_SIZE, VECTORS_OVER_SMALL_FIELDS = 32, 16
#: This share of the time of the next way is risked on finding a small degree.
SMALL_DEGREE_SHARE = 1 / 10
#: A recurrence is worth trying once it has predicted this many terms. It is confirmed afterwards.
PREDICTED_TERMS = 16
#: The largest power whose rank is bounded. It keeps the memory linear in the entries.
MOST_RANK_LAYERS = 64
#: With so many entries in each row, a block's U is about as good as a dense one of 7/8 its width.
PROJECTION_ENTRIES = 4
#: Chains of this mean length take little more memory as a dense matrix.
SHORT_CHAIN_LENGTH = 4


def vectors_for_a_divisor(q: int) -> int:
    """Return how many random vectors are likely to have the minimal polynomial as their order."""
    return 1 if q >= LARGE_FIELD_SIZE else VECTORS_OVER_SMALL_FIELDS


def has_many_sources(M: "SparseMatrix", sources: int) -> bool:
    """Whether to solve M without them. Putting them back must cost less than they add if dense."""
    if sources < SOURCES_SHARE * (n := len(M)):
        return False
    vectors = vectors_for_a_divisor(M.backend.codes.size)
    putting_back = survey_seconds(M) + sparse_products_seconds(M, n - sources, vectors)
    return putting_back < dense_route_seconds(M.backend, n) - dense_route_seconds(
        M.backend, n - sources
    )


def block_width(p: int, invariant_factors: int) -> int:
    """Return a width that will do for so many invariant factors, and fills whole lanes.

    Some vectors are spare, as U is sparse, and as random ones are dependent over small fields.
    """
    vectors, unit = invariant_factors + invariant_factors // 7 + 8, 64 if p == 2 else 16
    return -(-vectors // unit) * unit


def lanes_worth_a_tile(p: int) -> int:
    """Return what a sparse product costs for a tile that stays in the cache, in single lanes."""
    return 3 if p == 2 else 4 if p < 1 << 16 else 1


# Estimates, in seconds of one core with AVX2. They hold within a factor of about two.

#: The kernel's speeds change at these primes.
SPEED_CHANGING_PRIMES = (3, 5, 17, 1 << 8, 1 << 16, 1 << 23, 1 << 64)
#: For each range of primes, a multiplication and an addition: in a product of dense matrices, in a
#: multiple of one row, and in a sparse product.
SECONDS_IN_A_DENSE_PRODUCT = (3.2e-13, 1.2e-12, 8e-12, 1.4e-11, 3.5e-11, 5.5e-11, 3e-10, 3e-9)
SECONDS_IN_A_ROW = (5e-11, 1e-10, 1e-10, 1e-10, 4e-10, 4e-10, 1e-9, 3e-8)
SECONDS_IN_A_SPARSE_PRODUCT = (4e-10, 6e-10, 6e-10, 6e-10, 6e-10, 2e-9, 2e-9, 1e-7)
#: The same three without the kernel.
SECONDS_IN_SAGE_VECTORS, SECONDS_IN_SAGE_LISTS, SECONDS_IN_NUMPY = 3e-9, 3e-7, 1e-8
#: One round of a loop in Python that calls the kernel.
KERNEL_CALL_SECONDS = 2e-6
#: For each entry: to sort it, to follow it in a search of the graph, and in a matching.
SORTING_SECONDS, SEARCHING_SECONDS, MATCHING_SECONDS = 1.2e-7, 6e-7, 3e-6
#: To make a small component dense, and solve it.
SMALL_COMPONENT_SECONDS = 1e-4
#: Beyond this dimension, a tile of vectors no longer stays in the cache.
CACHED_TILE_DIMENSION = 50_000


def dense_product_seconds(backend: "Backend", n: int) -> float:
    return n * n * _row_in_a_product_seconds(backend, n)


def dense_route_seconds(backend: "Backend", n: int) -> float:
    """The dense route takes about 1.3 products, and five calls for each row."""
    return 1.3 * dense_product_seconds(backend, n) + 5 * KERNEL_CALL_SECONDS * n


def most_entries_to_search(n: int, dense_seconds: float) -> float:
    """Return up to how many entries a search of the graph is worth its time."""
    return GRAPH_SEARCH_SHARE * dense_seconds / SEARCHING_SECONDS - n


def most_entries_to_scan(backend: "Backend", n: int) -> float:
    """Return the same for a dense matrix, or 0 if not even a permutation would be worth it.

    Only the dense route's arithmetic counts: on few entries its calls are no dearer than ours.
    """
    most = most_entries_to_search(n, dense_product_seconds(backend, n))
    return most if most >= n else 0


def arrangement_seconds(M: "SparseMatrix") -> float:
    """Return the time to sort the entries for products, which each new sequence needs."""
    return 50 * KERNEL_CALL_SECONDS + SORTING_SECONDS * (len(M.codes) + len(M))


def survey_seconds(M: "SparseMatrix") -> float:
    """Return the time to find a component, and the nullities that its places show."""
    return SEARCHING_SECONDS * (len(M.codes) + len(M)) + 2 * arrangement_seconds(M)


def sparse_products_seconds(M: "SparseMatrix", count: int, vectors: int, entries: int = 0) -> float:
    """Return the time to multiply vectors ``count`` times by M, with so many more ``entries``."""
    p, k = M.backend.codes.characteristic, M.backend.codes.degree
    (per_lane, per_tile), tile = M.bundle_sizes, lanes_worth_a_tile(p)
    operation = _operation_seconds(SECONDS_IN_A_SPARSE_PRODUCT, M.backend)
    if k > 2:  # Their sums do not stay in registers.
        operation *= 2
    if not M.is_multiplied_in_the_kernel:
        operation, tile = max(operation, SECONDS_IN_NUMPY * k**2), per_tile // per_lane
    elif len(M) > CACHED_TILE_DIMENSION and per_tile > 1:
        tile *= 2
    tiles, rest = divmod(vectors, per_tile)
    lanes = tiles * tile + min(tile, -(-rest // per_lane))
    # To reduce and store a coordinate costs about as much as two entries.
    return count * lanes * (KERNEL_CALL_SECONDS + operation * (len(M.codes) + entries + 2 * len(M)))


def wiedemann_seconds(M: "SparseMatrix", degree: int, vectors: int) -> float:
    """Return the time to find an order of this degree. For the degree n, that is a *pass*."""
    terms = 2 * degree + PREDICTED_TERMS
    in_a_row = _operation_seconds(SECONDS_IN_A_ROW, M.backend)
    if M.backend.name == "sage":
        in_a_row = SECONDS_IN_SAGE_LISTS
    sequence = arrangement_seconds(M) + sparse_products_seconds(M, terms, 1)
    recurrence = terms * (KERNEL_CALL_SECONDS + 1.5 * terms * in_a_row)
    return sequence + recurrence + sparse_products_seconds(M, degree, vectors)


def wiedemann_degree(M: "SparseMatrix", seconds: float, vectors: int) -> int:
    """Return the largest degree of an order that can be found in this time."""
    degrees = range(1, len(M) + 1)
    return bisect(degrees, seconds, key=lambda degree: wiedemann_seconds(M, degree, vectors))


def rank_proof_cost(M: "SparseMatrix", layers: int) -> tuple[float, int]:
    """Return the seconds and the bytes of a matching. An edge takes 160 bytes in Python's lists."""
    edges = layers * (len(M.codes) + len(M))
    return MATCHING_SECONDS * edges, 160 * (edges + layers * len(M))


def block_seconds(M: "SparseMatrix", w: int) -> tuple[float, float]:
    """Return the time to try a block of w vectors, and that to finish if it succeeds."""
    backend, n = M.backend, len(M)
    series = sparse_products_seconds(M, 2 * n // w + 3, w, 3 * n) + 2 * arrangement_seconds(M)
    converting = 1e-8 * backend.codes.degree * w * (n + w)
    # Both take a few products of w x n by n x n entries. Below `rows`, those are not at full speed.
    rows, calls = backend.block_rows(), 3 * KERNEL_CALL_SECONDS * (n + w)
    recurrences = 4 * (w + rows / 2) * (n + 2 * w) * _row_in_a_product_seconds(backend, n + w)
    on_chains = 2.7 * (w + rows) * n * _row_in_a_product_seconds(backend, n)
    return series + converting + recurrences + calls, on_chains + calls


def block_bytes(M: "SparseMatrix", w: int) -> int:
    """At its peak, the work on a block holds 14 copies of it."""
    return 14 * M.backend.size_in_bytes(w, len(M) + 2 * w)


def _row_in_a_product_seconds(backend: "Backend", width: int) -> float:
    if backend.name == "sage":
        return KERNEL_CALL_SECONDS + width * SECONDS_IN_SAGE_VECTORS * backend.codes.degree
    return width * _operation_seconds(SECONDS_IN_A_DENSE_PRODUCT, backend)


def _operation_seconds(times: tuple[float, ...], backend: "Backend") -> float:
    """Over GF(p^k) an operation is about k^2 over GF(p)."""
    codes = backend.codes
    return times[bisect(SPEED_CHANGING_PRIMES, codes.characteristic)] * codes.degree**2


# Polynomials and residues

#: A table of a polynomial's shifts should stay in the second cache. Longer operands are halved.
SHIFT_TABLE_BYTES = 1 << 19
#: From this degree of both operands on, FLINT's and NTL's products repay the conversion.
LIBRARY_PRODUCT_DEGREE = 2048
#: A step of Euclid's algorithm costs Python far more than the library, so it takes over sooner.
LIBRARY_GCD_DEGREE = 12
#: Over GF(2), up to this degree, Euclid's algorithm on integers ends before a conversion to NTL.
INTEGER_GCD_DEGREE = 8192

#: So many multiples of a residue are made by one product.
RESIDUE_STRIDE = 16
#: The matrix of q-th powers is made by shifting if the degree is at least so many times q.
SHIFTED_FROBENIUS_RATIO = 24
#: From this size on, that matrix is made in blocks of rows: a single row would wait for memory.
BLOCKED_FROBENIUS_BYTES = 1 << 19
#: From so many bits of the exponent on, a power in the library repays the conversion.
LIBRARY_POWER_BITS = 9
#: Beyond matrices of this size, powers of residues do without any.
LARGEST_RESIDUE_MATRIX_BYTES = 32 << 20
#: A squaring modulo f takes as long as this many products of a vector by a d x d matrix.
SQUARING_COST = 5
#: Over a prime field, digits in base q beat the library's squarings from the first of these degrees
#: on, up to the second for each bit of q but one.
DIGITS_DEGREE, DIGITS_DEGREE_A_BIT = 48, 128
#: Once the exponent's bits times the degree pass this, a power is made step by step, with reports.
LONG_POWER_WORK = 1 << 21
#: It then takes so many bits at a time, from a table of small powers.
POWER_WINDOW_BITS = 4

# Factoring

#: Over primes below this, Berlekamp's algorithm on rows beats FLINT from the next degree on...
BERLEKAMP_PRIMES = 1 << 64
BERLEKAMP_DEGREE = 96
#: ...until its matrix has this size: its time is cubic, and FLINT's is not.
BERLEKAMP_BYTES = 128 << 20
#: PARI factors faster than rows do over odd extension fields with more elements than this.
BERLEKAMP_EXTENSIONS = 1 << 64
#: With more factors than this, each part of a splitting starts afresh, on shorter polynomials.
MANY_FACTORS = 32
#: Up to this size of the field, a product of linear factors is evaluated at every element.
SEARCHED_FIELD = 256
#: From this size of the field on, Berlekamp's splitting first finds the values of an element.
VALUES_FIELD = 32
#: Over GF(2^k) and GF(3^k) an element gives k tests. So many part nearly all pairs of factors.
TRACES_AT_ONCE = 12
#: A null space takes this share of the rows at a time, down to so many rows.
NULL_SPACE_PARTS, NULL_SPACE_ROWS = 5, 256
#: Factors up to this degree are sought one degree at a time; then factoring all is the cheaper.
SMALL_FACTOR_DEGREE = 12

# Orders and logarithms

#: In a field of more bits than this, an order is sought on norms in subfields where it can be.
ORDER_SUBFIELD_BITS = 256
#: Over GF(p^k), powers of a root are faster over GF(p) up to so many times k for its degree.
PRIME_FIELD_DEGREE_RATIO = 8
#: A pseudo-order tries Pollard's rho on a single large part with at most so many bits.
PSEUDO_RHO_BITS = 1024

#: Baby steps and giant steps find an exponent below this in a twentieth of a second...
QUICK_LOGARITHM = 1 << 32
#: ...and below this in seconds, with 400 MB. In a large field that beats PARI's index calculus.
SEARCHED_LOGARITHM = 1 << 46
#: In a field up to this size PARI finds any logarithm within a second.
EASY_LOGARITHM_FIELD = 1 << 64


# Functions of a matrix

#: The way through the Frobenius form costs so many matrix products.
PRODUCTS_OF_THE_FORM = 12
#: It also costs Python's seconds for each dimension, and for so many more.
FORM_SECONDS_A_DIMENSION, FORM_EXTRA_DIMENSIONS = 2e-5, 16
#: The least time of a product of two matrices, and of two residues.
MATRIX_PRODUCT_SECONDS, RESIDUE_PRODUCT_SECONDS = 3e-6, 1e-5
#: A row alone is multiplied about so many times slower than as one of a matrix.
SLOWNESS_OF_A_ROW = 16
#: A squaring of a residue takes as long as so many rows of a matrix product. This only shares out
#: the progress.
ROWS_OF_A_SQUARING = 10
#: The least time of a product of two sparse matrices, and that for each pair of entries and each
#: degree of the field. Most of it is sorting.
SPARSE_PRODUCT_SECONDS, SPARSE_MULTIPLICATION_SECONDS = 3e-4, 2e-7

# The switch in Sage

#: Short polynomials are factored by FLINT or PARI on both sides, so we would only add conversions.
_FOR_FACTORING: dict[str | None, int] = {
    "Matrix_mod2_dense": 256,
    "Matrix_modn_dense_float": 512,
    "Matrix_modn_sparse": 192,
    None: 64,
}
#: The dimension from which we are the faster: for each method, by Sage's class, or for any other.
SWITCH_DIMENSIONS: dict[str, dict[str | None, int]] = {
    "charpoly": {
        "Matrix_mod2_dense": 80,
        "Matrix_modn_dense_double": 64,
        "Matrix_modn_dense_flint": 64,
        "Matrix_modn_dense_float": 176,
        "Matrix_modn_sparse": 160,
        None: 24,
    },
    "minpoly": {
        "Matrix_mod2_dense": 24,
        "Matrix_modn_dense_double": 56,
        "Matrix_modn_dense_flint": 64,
        "Matrix_modn_dense_float": 88,
        "Matrix_modn_sparse": 48,
        None: 16,
    },
    "rational_form": {"Matrix_mod2_dense": 24, None: 16},
    "is_similar": {"Matrix_mod2_dense": 24, None: 16},
    "fcp": _FOR_FACTORING,
    "eigenvalues": _FOR_FACTORING,
    "decomposition": {"Matrix_gf2e_dense": 32, "Matrix_modn_dense_float": 40, None: 24},
    "eigenspaces_left": {"Matrix_mod2_dense": 32, "Matrix_modn_dense_float": 48, None: 24},
    "jordan_form": {None: 24},
    "multiplicative_order": {None: 2},
}
#: Over GF(p^k) the cost of each of our steps grows faster with k than Sage's. That is repaid from
#: so many rows for each degree of the field: for odd p, and for p = 2.
SWITCH_ROWS_A_DEGREE, SWITCH_ROWS_A_BINARY_DEGREE = 1.0, 0.35
#: PARI parts many linear factors faster than we do. A faster characteristic polynomial makes up for
#: that from so many rows for each degree of the field, and in any case from so many rows.
SWITCH_FACTORING_ROWS_A_DEGREE, SWITCH_FACTORING_ROWS = 8, 192
#: Below these dimensions, Sage's characteristic polynomial is the faster if it has little to clear.
SWITCH_NEARLY_TRIANGULAR_DIMENSIONS = {"Matrix_mod2_dense": 144, "Matrix_gf2e_dense": 48}


# The paper's algorithms

#: Up to this dimension Python takes longer than the arithmetic of Algorithm 3, and the fewest steps
#: are the best: S is one panel, and no vector is made before it is wanted.
PAPER_SMALL_DIMENSION = 64
#: One step of Algorithm 4 takes about as long in Python as so many field operations in the kernel.
ORDER_POLYNOMIAL_STEP_COST = 10**6
#: The value in the paper's experiments. Before a verification it affects only the time.
EPSILON_BEFORE_VERIFICATION = Fraction(1, 100)
#: For reports of progress: the likely times of Algorithm 3 and of the rest of Algorithm 5; and of
#: Algorithm 5 and of its verification.
MONTE_CARLO_PHASES = VERIFIED_PHASES = 9, 1


def cheap_verification_cost(n: int) -> int:
    """This is a fifth of the cost of Algorithm 3, and not worth a search for a cheaper proof."""
    return n**3


def panel_rows(backend: "Backend") -> int:
    """Return the rows of a panel of S. Each costs n^2 operations that the paper does not have."""
    return backend.block_rows() // (2 * min(4, backend.codes.degree))


def vectors_made_ahead(length: int) -> int:
    """Return the next batch of an orbit. It grows with the orbit, so that few are made in vain."""
    return 1 + length // 4
