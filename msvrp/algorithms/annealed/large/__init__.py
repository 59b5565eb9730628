"""What annealed-ms does on instances that are too large for one pool."""
