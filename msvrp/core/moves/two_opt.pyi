# C functions only: see two_opt.pxd.
