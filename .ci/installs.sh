#!/usr/bin/env bash
# Install the project in one of the ways that people do, and use it outside the checkout.
# Run by `make test-dist`, `test-no-compiler`, `test-sage` and `test-sanitizers`.
set -euo pipefail

checkout=$PWD
python=$(cd "$VENV" && pwd)/bin/python
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Everything starts from the sdist: no product of an earlier build can get in.
"$python" -m build --sdist --outdir "$work/dist" >"$work/log" 2>&1 || { cat "$work/log"; exit 1; }
mkdir "$work/source" "$work/elsewhere"
tar -xf "$work"/dist/*.tar.gz -C "$work/source" --strip-components 1
cd "$work/elsewhere"

# Usage: in_empty_environment WHAT-TO-INSTALL [the smoke test's arguments]
in_empty_environment() {
    echo "== pip install $1"
    "$PYTHON" -m venv --clear "$work/empty"
    "$work/empty/bin/python" -m pip install --quiet "$1"
    "$work/empty/bin/python" "$work/source/.ci/smoke.py" "$work/empty/bin/sage-minpoly" "${@:2}"
}

# Leave the tests, with the outside data beside them, but no package that they could import.
enter_tests() {
    rm -rf "$work"/source/{sage_minpoly,gap_bridge,build,*.egg-info}
    ln -s "$checkout/../shared" "$work/shared"
    cd "$work/source"
}

check_dist() {
    "$python" -m build --wheel --outdir "$work/dist" "$work/source" >"$work/log" 2>&1 ||
        { cat "$work/log"; exit 1; }
    in_empty_environment "$work"/dist/*.whl
    in_empty_environment "$work"/dist/*.tar.gz
    if [ -e "$checkout/.git" ]; then in_empty_environment "git+file://$checkout"; fi
}

check_no_compiler() {
    CC=/no/compiler in_empty_environment "$work/source" --without-kernel
}

check_sage() {
    # A private user base: whatever happens, the SageMath itself stays as it is.
    export PYTHONUSERBASE=$work/user PIP_USER=1 PIP_BREAK_SYSTEM_PACKAGES=1
    (cd "$work/source" && "$SAGE" -pip install --quiet --no-warn-script-location ".[test]")
    if find "$PYTHONUSERBASE" -name 'passagemath*' -o -name sage -path '*-packages/sage' | grep .
    then
        echo "passagemath was installed over the existing SageMath" >&2
        exit 1
    fi
    "$SAGE" -python "$work/source/.ci/smoke.py" "$PYTHONUSERBASE/bin/sage-minpoly"
    "$SAGE" -c 'import sage_minpoly; M = random_matrix(GF(9), 9); assert M.minpoly_np() == M.minpoly()'
    enter_tests
    "$SAGE" -python -m pytest -q tests
}

check_sanitizers() {
    local flags="-fsanitize=address,undefined -fno-sanitize-recover=all"
    local compiler=${CC:-gcc} levels level
    CC=$compiler CFLAGS="$flags -g -fno-omit-frame-pointer -fno-wrapv" LDFLAGS=$flags \
        "$python" -m pip install --quiet --no-deps --target "$work/sanitized" "$work/source"
    grep -q __asan_report "$work"/sanitized/sage_minpoly/rows/_kernel*.so
    enter_tests
    # Python is not built with the sanitizer, so that is loaded first, with the C++ library whose
    # exceptions it intercepts. Python and Sage free little at exit: leaks cannot be told apart.
    # The warning about __asan_handle_no_return comes from cysignals' own stack, and is harmless.
    local sanitized=(
        env "PYTHONPATH=$work/sanitized" PYTHONMALLOC=malloc UBSAN_OPTIONS=print_stacktrace=1
        "LD_PRELOAD=$("$compiler" -print-file-name=libasan.so) libstdc++.so.6"
        ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1
    )
    levels=$("${sanitized[@]}" "$python" -c 'from sage_minpoly.rows import _kernel, available_levels
assert "/sanitized/" in _kernel.__file__
print(*available_levels()[1:])')
    for level in $levels; do
        echo "== $level"
        # A sanitizer ends the process at once, and a captured report would be lost.
        "${sanitized[@]}" "SAGE_MINPOLY_KERNEL=$level" "$python" -m pytest -q --capture=sys tests/rows
    done
}

"check_${1//-/_}"
