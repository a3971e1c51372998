import sys

from crowdcore.cli import main

sys.exit(main())
