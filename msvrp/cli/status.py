"""Exit statuses."""

DONE = 0
INFEASIBLE = 1
BAD_INPUT = 2
CUT_SHORT = 3  # a worker failed; the best routes so far were written
SIGNALLED = 128  # plus the signal's number, as shells report it
INTERRUPTED = SIGNALLED + 2
