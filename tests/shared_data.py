"""Test data that is kept outside the project, in ``../shared/data``."""

from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

needs_shared_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="the outside test data is not in ../shared/data"
)
