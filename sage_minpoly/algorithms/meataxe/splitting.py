"""Finding submodules, or the proof that there are none.

This is the method of D. Holt and S. Rees, J. Austral. Math. Soc. A 57 (1994) 1-16, with the step
of G. Ivanyos and K. Lux, Experiment. Math. 9 (2000) 373-381, for the modules on which it stalls.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from random import Random

from sage_minpoly import tuning
from sage_minpoly.algorithms.evaluation import evaluate_on
from sage_minpoly.algorithms.meataxe.null_vectors import CyclicSummands
from sage_minpoly.algorithms.meataxe.submodules import Module, Script, Series
from sage_minpoly.algorithms.meataxe.words import Word, random_words, words_along_a_walk
from sage_minpoly.polynomials.arithmetic import RowPolynomial
from sage_minpoly.polynomials.factoring import factors_up_to
from sage_minpoly.rows import Rows
from sage_minpoly.rows.elimination import null_space
from sage_minpoly.rows.moving import stacked


@dataclass(frozen=True)
class Irreducible:
    """A module with the data of Norton's criterion, where A is the matrix of the ``word``.

    p(A) has the nullity deg p, for the irreducible ``factor`` p. The ``null_vector`` generates the
    module, by the ``script``, and a null vector of the transpose generates the transposed module.
    """

    module: Module
    word: Word
    #: Those of A. Their product is its characteristic polynomial.
    invariant_factors: list[RowPolynomial]
    factor: RowPolynomial
    null_vector: Rows
    script: Script


def split(module: Module, rng: Random, lengthens: bool = True) -> Series | Irreducible:
    """Return a series with a proper submodule, or the proof that a module has none.

    The dimension must be positive. The first ``dimensions[0]`` vectors of the series' ``basis``
    span a proper submodule. It ``lengthens`` a short series by more submodules, for chopping.
    """
    words, tries = random_words(module, rng), 0
    while True:
        word, A = next(words)
        tries += 1
        summands = CyclicSummands(A, rng)
        factors = factors_up_to(summands.minimal, tuning.largest_factor_degree(tries))
        for place, p in enumerate(factors):
            is_decisive = summands.has_least_nullity(p)
            if not is_decisive and not tuning.is_worth_a_spin(place, tries):
                continue
            series, v = Series(module), summands.null_vector(p)
            script = series.spin(v)
            if series.is_proper:
                if lengthens:
                    _lengthen(series, map(summands.null_vectors, chain([p], factors)))
                return series
            if is_decisive:
                proof = Irreducible(module, word, summands.orders, p, v, script)
                return _from_the_transpose(module, summands.transposed_null_vector(p)) or proof
            if tries >= tuning.WORDS_BEFORE_COMMUTATORS:
                series = Series(module)
                series.spin(_commutator_image(A, next(words)[1], summands.minimal, p, rng))
                if series.is_proper:
                    return series


def without_mixtures(known: Irreducible, rng: Random) -> Irreducible | None:
    """Return the data of Norton's criterion for a word without mixtures, if one is found soon.

    The module is irreducible, so only the nullity is in question: every null vector generates it.
    """
    if not known.word.mixtures:
        return known
    module = known.module
    words = words_along_a_walk(module, known.null_vector, rng)
    for tries, (word, A) in enumerate(islice(words, tuning.WORDS_ALONG_A_WALK), start=1):
        summands = CyclicSummands(A, rng)
        for p in factors_up_to(summands.minimal, tuning.largest_factor_degree(tries)):
            if summands.has_least_nullity(p):
                v = summands.null_vector(p)
                return Irreducible(module, word, summands.orders, p, v, Series(module).spin(v))
    return None


def _lengthen(series: Series, seeds_by_factor: Iterator[Iterator[Rows]]) -> None:
    """Spin further null vectors, so that no word is spent on taking off one small factor.

    Seeds that add nothing but themselves are likely to be fixed, and are then taken in bulk.
    """
    seeds, count = chain.from_iterable(seeds_by_factor), 1
    while not tuning.is_long_enough(known := len(series.basis), series.n):
        if not (taken := list(islice(seeds, count))):
            return
        series.spin(stacked(taken))
        count = 2 * count if len(series.basis) == known + len(taken) else 1


def _from_the_transpose(module: Module, null_vector: Rows) -> Series | None:
    """Spin a null vector of p(A)'s transpose. What annihilates its span is a submodule."""
    transposed = Series([g.transpose() for g in module])
    transposed.spin(null_vector)
    if not transposed.is_proper:
        return None
    series = Series(module)
    series.spin(null_space(transposed.basis.transpose()))
    return series


def _commutator_image(
    A: Rows, B: Rows, minimal: RowPolynomial, p: RowPolynomial, rng: Random
) -> Rows:
    """Return v c(A) (A B - B A) c(A) for a random v, where c is A's minimal polynomial without p.

    c(A) maps onto the p-primary part. If the quotient by the radical is irreducible, and that part
    of it is a line over its centraliser, then this vector lies in the radical.
    """
    _, c = minimal.remove(p)
    v = evaluate_on(A.backend.random(1, len(A), rng), c, lambda rows: rows * A)
    image = v * A * B
    image.subtract_product(v * B, A)
    return evaluate_on(image, c, lambda rows: rows * A)
