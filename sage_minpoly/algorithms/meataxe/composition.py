"""The composition factors of a module, sorted into isomorphism types."""

from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import AbstractContextManager
from math import hypot
from random import Random

from sage_minpoly.algorithms.evaluation import is_scalar
from sage_minpoly.algorithms.meataxe.isomorphism import IsomorphismType
from sage_minpoly.algorithms.meataxe.splitting import Irreducible, split
from sage_minpoly.algorithms.meataxe.submodules import Module
from sage_minpoly.progress import portion


def composition_factors(module: Module, rng: Random) -> list[tuple[Irreducible, int]]:
    """Return a module of each type among the factors, with its multiplicity, by dimension."""
    n = len(module[0])
    types: dict[Hashable, list[IsomorphismType]] = {}
    multiplicities = Counter[IsomorphismType]()
    waiting = [module] if n else []
    while waiting:
        with _progress_of_the_last(waiting, n):
            section, copies = _without_copies(waiting.pop())
            similar = types.setdefault(_dimension_and_traces(section), [])
            if known := next((t for t in similar if t.includes(section, rng)), None):
                multiplicities[known] += copies
            elif isinstance(found := split(section, rng), Irreducible):
                similar.append(IsomorphismType(found))
                multiplicities[similar[-1]] += copies
            else:
                waiting += found.sections()
    factors = [(t.irreducible, count) for t, count in multiplicities.items()]
    return sorted(factors, key=lambda pair: len(pair[0].module[0]))


def factors_from_the_bottom(module: Module, rng: Random) -> Iterator[Irreducible]:
    """Yield the factors of a composition series in rising order."""
    waiting = [module]
    while waiting:
        section, copies = _without_copies(waiting.pop())
        if isinstance(found := split(section, rng), Irreducible):
            yield from [found] * copies
        else:
            waiting += reversed(found.sections())


def _without_copies(module: Module) -> tuple[Module, int]:
    """A module of scalar matrices is so many copies of a line. Any other is one copy of itself."""
    if all(map(is_scalar, module)):
        return [g[0].columns([0]) for g in module], len(module[0])
    return module, 1


def _dimension_and_traces(module: Module) -> Hashable:
    """Return what isomorphic modules share, and others seldom do."""
    n, codes = len(module[0]), module[0].backend.codes
    traces = (sum(codes.decode(g.entry(i, i)) for i in range(n)) for g in module)
    return n, *map(codes.encode, traces)


def _progress_of_the_last(waiting: list[Module], n: int) -> AbstractContextManager[None]:
    """The work that is left is taken to go with the square of each dimension, and to be halved."""
    *others, last = (len(module[0]) for module in waiting)
    before, after = int(hypot(*others, last)), int(hypot(*others, last / 2))
    return portion(n - before, before - after, n)
