"""The problem and its answer as validated values, and the check. Plain NumPy only."""
