"""Lets ``python -m swipt_core.cli`` stand for the ``swipt`` command."""

import sys

from . import main

if __name__ == "__main__":
    sys.exit(main())
