"""Lets `python -m mcb_tw2` run the command."""

import sys

from ._command.main import main

sys.exit(main())
