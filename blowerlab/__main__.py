import sys

from blowerlab.cli import main

sys.exit(main())
