# C functions only: see ejection_chain.pxd.
