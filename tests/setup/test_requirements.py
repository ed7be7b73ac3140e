"""passagemath is required everywhere but beside a SageMath, which it would overwrite."""

import runpy
from pathlib import Path

import pytest

requirements = runpy.run_path(str(Path(__file__).resolve().parents[2] / "setup.py"))["requirements"]


@pytest.mark.parametrize(
    ("distribution", "has_sage_folder", "wants_passagemath"),
    [
        (None, False, True),
        ("sagemaker", False, True),
        ("passagemath_standard", True, True),
        ("sagemath_standard", True, False),
        ("sagemath-standard", False, False),  # An editable install has no sage/ folder there.
        ("sagemath", False, False),
        (None, True, False),
    ],
)
def test_requirements(tmp_path, distribution, has_sage_folder, wants_passagemath):
    if distribution:
        (tmp_path / "any-1.dist-info").mkdir()
        (tmp_path / "any-1.dist-info" / "METADATA").write_text(f"Name: {distribution}\n")
    if has_sage_folder:
        (tmp_path / "sage").mkdir()
        (tmp_path / "sage" / "all.py").touch()
    required = requirements([str(tmp_path / "absent"), str(tmp_path)])
    assert "numpy" in required
    assert any(name.startswith("passagemath") for name in required) == wants_passagemath
