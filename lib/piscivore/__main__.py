"""`python -m piscivore`, for where the `piscivore` command is not on the path."""

import sys

from piscivore.run.cli import main

sys.exit(main())
