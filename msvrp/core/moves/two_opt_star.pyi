# C functions only: see two_opt_star.pxd.
