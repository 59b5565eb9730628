# C functions only: see cross_exchange.pxd.
