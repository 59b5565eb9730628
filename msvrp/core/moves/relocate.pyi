# C functions only: see relocate.pxd.
