# C functions only: see swap.pxd.
