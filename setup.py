"""The row kernel's build; everything else is in pyproject.toml."""

from pathlib import Path

from setuptools import Extension, setup

KERNEL = Path("sage_minpoly/rows/kernel")

setup(
    ext_modules=[
        Extension(
            "sage_minpoly.rows._kernel",
            sources=sorted(map(str, KERNEL.glob("*.c"))),
            depends=sorted(map(str, KERNEL.glob("*.h"))),
            extra_compile_args=["-O3", "-fvisibility=hidden"],
            optional=True,  # Without a compiler the Sage back end takes over.
        )
    ]
)
