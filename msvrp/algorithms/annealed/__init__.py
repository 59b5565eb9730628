"""annealed-ms, the default engine. Start reading at strategy.py."""
