"""``python -m sage_minpoly`` is the ``sage-minpoly`` command."""

import sys

from sage_minpoly.cli import main

if __name__ == "__main__":
    sys.exit(main())
