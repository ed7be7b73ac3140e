"""The main job from Sage, GAP and the command line, on an installed copy.

Usage: python smoke.py PATH-OF-THE-COMMAND [--without-kernel]
"""

import json
import subprocess
import sys
import warnings
from pathlib import Path

command, *options = sys.argv[1:]
has_kernel = "--without-kernel" not in options

# Over GF(3), a Jordan block of size 2 beside one of size 1, with eigenvalue 2: (x + 1)^2.
ROWS = [[2, 1, 0], [0, 2, 0], [0, 0, 2]]
COEFFICIENTS = [1, 2, 1]
IN_GAP = f"""
LoadPackage("MinPolyNP");; m := {ROWS} * Z(3)^0;;
Print(MinimalPolynomialNP(m) = MinimalPolynomial(m), " ", OrderNP(m), "\\n");
"""


def output_of(*arguments, text):
    return subprocess.run(
        [command, *arguments], input=text, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    import gap_bridge
    import sage_minpoly as mp
    from sage_minpoly._sage import GF, load_libgap, matrix
    from sage_minpoly.rows import instruction_level

    M = matrix(GF(3), ROWS)
    assert M.minpoly_np().list() == mp.minimal_polynomial(M).list() == COEFFICIENTS
    assert M.charpoly_np() == M.charpoly()
    assert M.order_np() == 6
    assert M.frobenius_form_np() == M.rational_form()

assert "-packages" in mp.__file__, f"{mp.__file__} is not an installed copy"
assert (Path(mp.__file__).parent / "rows" / "_kernel.pyi").exists()
assert (instruction_level() != "off") == has_kernel
about_kernel = [warning for warning in caught if "kernel" in str(warning.message)]
assert len(about_kernel) == (0 if has_kernel else 1), about_kernel

gap_bridge.load()
assert gap_bridge.to_sage(load_libgap().MinimalPolynomialNP(gap_bridge.to_gap(M))).list() == (
    COEFFICIENTS
)

answer = output_of("minpoly", "--json", "--field", "3", "-", text=str(ROWS))
assert json.loads(answer)["coefficients"] == COEFFICIENTS, answer
answer = output_of("gap", "-q", "-b", text=IN_GAP)
assert answer.split() == ["true", "6"], answer
print("Sage, libgap, the command and GAP all give the right answer.")
