"""What the examples in docstrings may use without importing it, as at a Sage prompt."""

import pytest

import sage_minpoly
from sage_minpoly import _sage


@pytest.fixture(autouse=True)
def _sage_prompt(doctest_namespace):
    doctest_namespace.update({name: getattr(_sage, name) for name in _sage.__all__})
    doctest_namespace["mp"] = sage_minpoly
