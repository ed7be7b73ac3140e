"""The word a + b + ab in two ATLAS generators: our answer and time beside Sage's and GAP's."""

import sys
from statistics import median
from time import perf_counter

import gap_bridge
import sage_minpoly as mp
from sage_minpoly._sage import load_libgap

GENERATORS = "Bmax4G0-f2r180B0"
RUNS = 5


def timed(routine, fresh_input):
    """Return the answer and the median time; a new input each run keeps caches out of it."""
    seconds = []
    for _ in range(1 + RUNS):
        argument = fresh_input()
        start = perf_counter()
        answer = routine(argument)
        seconds.append(perf_counter() - start)
    return answer, median(seconds[1:])


libgap = load_libgap()
folder = libgap.DirectoriesPackageLibrary("atlasrep", "datapkg")
a, b = (mp.read_matrix(str(folder.Filename(f"{GENERATORS}.m{i}"))) for i in (1, 2))
M = a + b + a * b
field = M.base_ring()
gap_field = libgap.GF(field.order())

ours, our_time = timed(mp.minimal_polynomial, lambda: a + b + a * b)
sages, sage_time = timed(lambda m: m.minpoly(), lambda: a + b + a * b)
gaps, gap_time = timed(lambda m: gap_field.MinimalPolynomial(m, 1), lambda: gap_bridge.to_gap(M))
gaps = ours.parent()(gap_bridge.to_sage(gaps, field).list())

print(f"a + b + ab in the ATLAS generators {GENERATORS}: {M.nrows()} x {M.ncols()}", end=" ")
print(f"over GF({field.order()})\n\nMinimal polynomial, proven, of degree {ours.degree()}:")
print(f"{ours.factor()}\n")
print(f"{'mp.minimal_polynomial(M)':30}{1000 * our_time:9.2f} ms")
for name, answer, seconds in (
    ("Sage: M.minpoly()", sages, sage_time),
    ("GAP: MinimalPolynomial(m)", gaps, gap_time),
):
    verdict = "the same polynomial" if answer == ours else "A DIFFERENT POLYNOMIAL"
    print(f"{name:30}{1000 * seconds:9.2f} ms {seconds / our_time:7.1f} x ours   {verdict}")
sys.exit(0 if ours == sages == gaps else 1)
