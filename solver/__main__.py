import os
import sys

# Nothing here gains from threaded BLAS, and its threads would delay start-up and precede a fork.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from solver.cli.main import main

sys.exit(main(sys.argv[1:]))
