# The tuned numbers of an iteration. Those of the search around it are in algorithms/annealed/.

cdef enum:
    # Removal. Small ones make for many iterations, which measured better than large ones.
    MOST_STRINGS = 4
    LONGEST_STRING = 7
    LONGEST_KEPT_BLOCK = 60     # left standing in the middle of every other string

    # Reinsertion
    INSERTION_NEIGHBOURS = 18   # beside which a customer may go; below 64
    TYPICAL_RANK = 11           # an arc nearby is taken to be no longer than the way to this one
    FAR_ROUTES = 16             # whose ends are tried when nothing nearby is cheap
    BLINK_ONE_IN = 50           # insertions that pass over the best place, lest all repeat

    # Reconnection. Nearly all tries end at a test of four arcs, so they are cheap.
    RECONNECTIONS = 8           # tried in each iteration
    RECONNECTION_NEIGHBOURS = 8
    LONG_ROUTE = 400            # a move costs a route's length, so longer routes get fewer

    # Where iterations start
    REPAIR_ONE_IN = 4           # start in a route beyond its limits, if there is one
    SEARCHED_ROUTES = 512       # for such a route, so that the search for it stays cheap
    WINDOW_NEIGHBOURS = 8       # through which a window spreads to other routes
    MULTIPLIER_SWEEPS = 10      # in which a multiplier would learn its penalty's whole slope
