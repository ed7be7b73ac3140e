"""Each aim for speed and memory that the paper's table does not cover, beside its figure."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from functools import partial

from sage_minpoly._sage import GF
from sage_minpoly.experiments import other_routines as other
from sage_minpoly.experiments.families import FAMILIES, PAPER_MATRICES
from sage_minpoly.experiments.gap_routines import CVEC, FROM_GAP, GAP, NOFOMA
from sage_minpoly.experiments.results import Results, grouped
from sage_minpoly.experiments.routines import AUTO, AUTO_UNPROVEN, FLINT, SAGE, SAGE_UNPROVEN
from sage_minpoly.experiments.specimens import FileName, Specimen, generate
from sage_minpoly.experiments.studies import drawing, timed
from sage_minpoly.experiments.studies import target_rows as ways
from sage_minpoly.experiments.study import Study, Task
from sage_minpoly.experiments.tables import NOTHING, Table, number, time_text
from sage_minpoly.experiments.timing import Cell, Record, Rules
from sage_minpoly.formats import read_matrix
from sage_minpoly.planted import random_invertible

# Field size: dimension, and the speed-up wanted over the fastest proving peer.
_FIELDS = {4: (600, 5), 9: (500, 5), 256: (400, 3), 3**7: (200, 3), 65521: (600, 3)}
_LARGE_PRIMES = {"2^31-1": 2**31 - 1, "2^61-1": 2**61 - 1}
# Field size: dimension, and the most time allowed in units of Sage's product.
_PRODUCTS = {2: (10000, 10), 7: (4000, 3)}
_HARD_FAMILIES = "eigenvalues", "staircase", "twins"
# The paper's matrices over the odd primes, where Sage has LinBox.
_LINBOX_MATRICES = "M1", "M1'", "M3", "M4", "M5", "M8", "M9", "M10"
_FROBENIUS_MATRICES = "M1", "M3", "M4", "M5", "M6", "M10"
_ORDERS = (other.ORDER, other.GAP_ORDER), (other.PROJECTIVE_ORDER, other.GAP_PROJECTIVE_ORDER)

_TITLES = {
    "fields": "Random matrices over other fields, against the fastest proving peer",
    "small": "Small random matrices, against Sage",
    "gap": "MinimalPolynomialNP in GAP, transfer included, against GAP's library",
    "product": "Large random matrices, against one matrix product",
    "cubic": "Hard families, against random matrices and against half the dimension",
    "monte-carlo": "proof=False, against one unproven run of LinBox",
    "memory": "Peak memory beyond the input",
    "frobenius": "Frobenius form with base change, against nofoma",
    "orders": "Orders, against GAP",
    "conversion": "Conversion between Sage and GAP, against libgap(M)",
}


def targets(
    *,
    quick: bool = False,
    generators: Iterable[Sequence[FileName]] = (),
    limit: float | None = None,
    repeats: int = 5,
    seed: int = 0,
) -> Study:
    """Plan the measurement of the project's other aims for speed and memory.

    INPUT:

    - ``quick`` -- take a sixth of each large dimension; the aims are meant for the full size
    - ``generators`` -- pairs of matrix files a, b; the orders of a, b and ab are timed as well
    - ``limit`` -- the seconds after which a run is stopped: 15, or 2 when quick
    - ``repeats``, ``seed`` -- as for :func:`compare`

    OUTPUT: a :class:`Study` whose rows are named ``group/case``

    EXAMPLES::

        >>> [row for row in targets().rows if row.startswith("cubic/")]
        ['cubic/eigenvalues', 'cubic/staircase', 'cubic/twins']
    """
    rules = Rules((2 if quick else 15) if limit is None else limit, repeats, seed)

    def size(family: str, n: int | None = None) -> int:
        return timed.quick_dimension(family, n) if quick else n or FAMILIES[family].dimension

    def maker(family: str, n: int | None = None, q: int | None = None) -> ways.Maker:
        return partial(generate, family, size(family, n), field=q, seed=rules.seed)

    race, duels = partial(ways.race, rules=rules), partial(ways.duels, rules=rules)
    tasks: dict[str, Task] = {}
    for q, (n, target) in _FIELDS.items():
        routines = AUTO, FLINT, GAP, NOFOMA, CVEC, SAGE  # Likely winners first: they set the limit.
        tasks[f"fields/{q}"] = partial(race, maker("random", n, q), routines, target)
    for name, q in _LARGE_PRIMES.items():
        tasks[f"fields/{name}"] = partial(race, maker("random", 300, q), (AUTO, FLINT), 1)
    for q, n in (2, 8), (2, 32), (3, 8), (3, 32):
        make = partial(generate, "random", n, field=q, seed=rules.seed)
        tasks[f"small/{q}-{n}"] = partial(race, make, (AUTO, SAGE), 1)
    for name in PAPER_MATRICES:
        tasks[f"gap/{name}"] = partial(race, maker(name), (FROM_GAP, GAP), 3)
    for q, (n, target) in _PRODUCTS.items():
        tasks[f"product/{q}"] = partial(ways.against_product, maker("random", n, q), target, rules)
    for name in _HARD_FAMILIES:
        tasks[f"cubic/{name}"] = partial(ways.cubic, name, size(name), 11, 5, rules)
    for name in _LINBOX_MATRICES:
        tasks[f"monte-carlo/{name}"] = partial(race, maker(name), (AUTO_UNPROVEN, SAGE_UNPROVEN), 1)
    tasks["memory/2"] = partial(ways.memory, size("random", 20000), 600, rules)
    for name in _FROBENIUS_MATRICES:
        pair = other.FROBENIUS, other.NOFOMA_FROBENIUS
        tasks[f"frobenius/{name}"] = partial(duels, maker(name), [pair], 5)
    elements = {"M8": maker("M8"), "GL": partial(_group_element, 8 if quick else 64, rules.seed)}
    for name, element in (elements | _words(generators)).items():
        tasks[f"orders/{name}"] = partial(duels, element, _ORDERS, 1)
    for q in 2, 3, 9, 256, 65521, 2**31 - 1:
        converters = other.TO_GAP, other.TO_SAGE, other.LIBGAP
        tasks[f"conversion/{q}"] = partial(duels, maker("random", 1000, q), [converters], 30)
    return Study("targets", {"quick": quick} | asdict(rules), tasks)


def _group_element(n: int, seed: int) -> Specimen:
    return Specimen("random invertible", random_invertible(GF(289, "a"), n, seed=seed)[0])


def _words(generators: Iterable[Sequence[FileName]]) -> dict[str, ways.Maker]:
    makers: dict[str, ways.Maker] = {}
    for pair in generators:
        a, b = map(os.path.abspath, pair)
        for files in [a], [b], [a, b]:
            os.stat(files[-1])  # A missing file is an error now, and not many rows later.
            name = "*".join(os.path.basename(file).removesuffix(".txt") for file in files)
            makers[name] = partial(_word, name, files)
    return makers


def _word(name: str, files: list[str]) -> Specimen:
    first, *rest = map(read_matrix, files)
    return Specimen(name, first * rest[0] if rest else first)


def tables(results: Results) -> list[Table]:
    """Return a table for each group."""
    size = " (reduced size)" if results.settings["quick"] else ""
    shown = []
    for records in grouped(
        [record | {"group": _group(record)} for record in results.records], "group"
    ):
        first = records[0]
        timing = ["routine", "against", "ours, s", "theirs, s"] if first["ours"] else []
        headings = ["matrix", *timing[:2], "q", "n", *timing[2:], first["quantity"], "target", ""]
        notes = [f"{record['row']}: {record['note']}" for record in records if record["note"]]
        if any(record["against"] and record["against"]["agrees"] is False for record in records):
            notes.append('"!" marks a wrong answer in at least one run.')
        title = f"{first['group']}: {_TITLES[first['group']]}{size}"
        shown.append(Table(title, headings, [*map(_row, records)], notes, 3 if timing else 1))
    return shown


def draw(results: Results, figure: drawing.Figure) -> None:
    """Draw by what factor each figure beats its target, or misses it."""
    records = [record for record in results.records if record["figure"]]
    figure.set_size_inches(9, 1.4 + 0.19 * len(records))
    axes = figure.subplots()
    for height, record in enumerate(records):
        margin = record["figure"] / record["target"]
        margin = margin if record["relation"] == ways.AT_LEAST else 1 / margin
        colour = {True: "C0", False: "C3", None: "0.6"}[record["met"]]
        hatch = "///" * record["is_lower_bound"]
        axes.barh(height, margin - 1, left=1, color=colour, hatch=hatch, edgecolor="white")
    axes.set_yticks(range(len(records)), [*map(_label, records)], fontsize="small")
    axes.axvline(1, color="black")
    axes.use_sticky_edges = False
    axes.set(xscale="log", ylim=(len(records) - 0.4, -0.6), title="Figures beside their targets")
    axes.set_xlabel("times better than the target (hatched: a run was stopped)")
    axes.grid(axis="x", alpha=0.4)


def _group(record: Record) -> str:
    return str(record["row"]).partition("/")[0]


def _label(record: Record) -> str:
    side = {"cubic": "against", "orders": "against", "conversion": "ours"}.get(_group(record))
    detail = f", n = {record['dimension']}" * (_group(record) == "cubic")
    row: str = record["row"] + " stand-in" * record["matrix"].endswith("stand-in")
    return row + detail + (f" ({record[side]['title']})" if side else "")


def _row(record: Record) -> list[str]:
    cells = [Cell.from_record(record[side]) for side in ("ours", "against") if record[side]]
    field = {q: name for name, q in _LARGE_PRIMES.items()}.get(record["field"], record["field"])
    return [
        record["matrix"],
        *(cell.title for cell in cells),
        str(field),
        str(record["dimension"]),
        *map(time_text, cells),
        ">" * bool(record["figure"] and record["is_lower_bound"]) + number(record["figure"]),
        f"{record['relation']} {record['target']}",
        {True: "met", False: "MISSED", None: NOTHING}[record["met"]],
    ]
